"""From a CSV file of transactions to a finished workbook. Not on Windows.

`python -m tests.benchmarks.transactions [MILLIONS...]`. The reference, in the same run, is pandas
reading the file and chainladder making only the triangle.
"""

import subprocess
import sys
import tempfile

from tests.benchmarks.cold_build import heading, report

RUNS = 5
# In a process of its own, since a child's peak memory starts from its parent's.
WRITE = """
import sys, numpy as np, pyarrow as pa, pyarrow.csv
rows, random = int(sys.argv[1]), np.random.default_rng(1)
claim = random.integers(0, rows // 5, rows)
loss = random.integers(0, 3653, rows // 5)[claim]
paid = loss + (random.exponential(600, rows) % (3653 - loss)).astype(int)
start = np.datetime64("2015-01-01")
table = pa.table({
    "Claim No": np.char.add("C", claim.astype(str)), "Date of Loss": start + loss,
    "Transaction Date": start + paid, "Paid": random.lognormal(6, 1.5, rows).round(2),
})
pyarrow.csv.write_csv(table, "ledger.csv", pyarrow.csv.WriteOptions(quoting_style="none"))
"""
REFERENCE = """
import chainladder, pandas
chainladder.Triangle(
    pandas.read_csv("ledger.csv"), origin="Date of Loss", development="Transaction Date",
    columns="Paid", cumulative=False,
).grain("OYDY").incr_to_cum()
"""
JOBS = {
    "build": ["-m", "xl_reserving", "build", "ledger.csv"],
    "reference": ["-W", "ignore", "-c", REFERENCE],
}


def main():
    heading(RUNS)
    for millions in map(int, sys.argv[1:] or (1, 10)):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-c", WRITE, str(millions * 10**6)]
            subprocess.run(command, cwd=folder, check=True)
            report(f"{millions} million", JOBS, folder, RUNS)


if __name__ == "__main__":
    main()
