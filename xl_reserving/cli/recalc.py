from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from xl_reserving.cli.console import DONE, FAULTS, MOST_SHOWN, Batch, progress, tell_reading
from xl_reserving.cli.options import Books, Force, Host, Jobs, output_option
from xl_reserving.refusal import Refusal
from xl_reserving.wording import counted, joined

if TYPE_CHECKING:
    from xl_reserving.runs.scenarios import Outcomes

_OUTPUT = output_option(
    "Write a copy here, and leave BOOK as it is. For several, name a folder; for scenarios, a "
    ".csv or .json file."
)
_SET = typer.Option(
    "--set",
    metavar="TARGET=VALUE",
    help="Change an input first: a name that `targets` lists, a defined name, or "
    "'Sheet name'!B5. May be repeated.",
)
_SCENARIOS = typer.Option(
    metavar="TABLE",
    help="Run each row of a table whose columns are TARGETs. BOOK is left as it is.",
)
_RESULT = typer.Option(
    "--result",
    metavar="TARGET",
    help="A result to give for each scenario, in place of the headline. May be repeated.",
)
_HOST = typer.Option("--for", case_sensitive=False, help="Also convert it for this program.")


def recalc(
    book: Books,
    output: Annotated[Path | None, _OUTPUT] = None,
    assignments: Annotated[list[str] | None, _SET] = None,
    scenarios: Annotated[Path | None, _SCENARIOS] = None,
    results: Annotated[list[str] | None, _RESULT] = None,
    host: Annotated[Host | None, _HOST] = None,
    jobs: Jobs = None,
    force: Force = False,
) -> None:
    """Recalculate workbooks without Excel, and store the results in them."""
    if results and not scenarios:
        raise Refusal("--result chooses the results of --scenarios, which is not given.")
    if scenarios:
        if book[1:] or host:
            raise Refusal("--scenarios takes one BOOK, and no --for.")
        with progress() as stage:
            from xl_reserving.runs.scenarios import run_scenarios

            outcomes = run_scenarios(
                book[0], scenarios, results or [], assignments or [], output, force, stage
            )
        _report_scenarios(outcomes, output)

    batch = Batch()
    with progress() as stage:
        from xl_reserving.runs.recalc import recalc_all

        for _, run in recalc_all(book, output, assignments or [], force, host, jobs, stage):
            if isinstance(run, Refusal):
                batch.refused(run)
            else:
                tell_reading((), run.notices)
                batch.done(run.lines(MOST_SHOWN), run.clean)
    batch.end()


def _report_scenarios(outcomes: Outcomes, output: Path | None) -> NoReturn:
    from xl_reserving.delivery.tables import csv_text

    if output:
        print(f"Wrote {output}: {counted(len(outcomes.rows), 'scenario')}")
    else:
        print(csv_text([outcomes.headings, *outcomes.rows], "\n"), end="")
    notices = outcomes.notices
    if failing := outcomes.failing:
        notices.append(
            f"Errors or failed checks in {counted(len(failing), 'scenario')}: "
            f"{joined(failing)}. To see why, run one with --set and -o."
        )
    tell_reading((), notices)
    raise typer.Exit(FAULTS if failing else DONE)
