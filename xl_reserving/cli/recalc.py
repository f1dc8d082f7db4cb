from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.hosts import Host
from xl_reserving.cli.reporting import progress, report


def recalc(
    book: Annotated[Path, typer.Argument(help="Any .xlsx or .xlsm workbook.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write a copy here, and leave BOOK as it is."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="TARGET=VALUE",
            help="Change an input first: a defined name, or 'Sheet name'!B5. May be repeated.",
        ),
    ] = None,
    host: Annotated[
        Host | None,
        typer.Option("--for", case_sensitive=False, help="Also convert it for this program."),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the output even if it holds other work.")
    ] = False,
) -> None:
    """Recalculate a workbook without Excel, and store the results in it."""
    with progress() as stage:
        from xl_reserving.runs import recalculating

        run = recalculating.recalc(book, output, assignments or [], force, stage, host)
    report(run)
