"""100 scenarios on Tennessee against one run: `python -m tests.benchmarks.scenarios`.

Each scenario changes the discount rate, which reaches every segment, and one segment's paid losses
and another's factor. It does not run on Windows.
"""

import tempfile
from pathlib import Path

from tests.benchmarks.cold_build import heading, measure, report
from tests.losses.made_up import write
from tests.support import Exhibits

RUNS, SCENARIOS = 5, 100
OURS = ["-m", "xl_reserving"]


def main():
    with tempfile.TemporaryDirectory() as folder:
        measure([*OURS, "build", "tennessee", "-o", "book.xlsx"], folder)
        book = Exhibits(Path(folder, "book.xlsx"))
        targets = [
            "discount_rate",
            book.target("Correction 1", "2021-22", "Paid losses"),
            book.target("All Other A2 fit", 24, "Entered factor"),
        ]
        rows = [
            [0.02 + n / 5_000, 1_000_000 + 1_000 * n, 2.1 + n / 1_000] for n in range(SCENARIOS)
        ]
        write([targets, *rows], Path(folder, "scenarios.csv"))
        sets = [w for t, x in zip(targets, rows[0], strict=True) for w in ("--set", f"{t}={x}")]
        jobs = {
            "scenarios": [*OURS, "recalc", "book.xlsx", "--scenarios", "scenarios.csv"],
            "reference": [*OURS, "recalc", "book.xlsx", "-o", "one.xlsx", *sets],
        }
        heading(RUNS)
        report("tennessee", jobs, folder, RUNS)


if __name__ == "__main__":
    main()
