from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.console import DONE, FAULTS, print_json, print_lines, progress, tell_reading
from xl_reserving.cli.options import Everything, Json


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier workbook.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    as_json: Json = False,
    everything: Everything = False,
) -> None:
    """Show which inputs and selections changed, and what that did to the results."""
    with progress() as stage:
        from xl_reserving.runs.diff import diff_workbooks

        compared = diff_workbooks(old, new, stage)
    tell_reading((), compared.notices)
    if as_json:
        print_json(compared.as_json())
    else:
        print_lines(compared.lines(everything))
    raise typer.Exit(FAULTS if compared.differences else DONE)
