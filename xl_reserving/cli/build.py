from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.console import progress, report
from xl_reserving.cli.data_options import with_data_options
from xl_reserving.cli.options import BUNDLED, Host, output_option
from xl_reserving.data.losses.options import Given

_SOURCE = typer.Argument(help=f"Your data files, a study folder, or a bundled study: {BUNDLED}.")
_OUTPUT = output_option("The workbook to write. By default, named for SOURCE.")
_HOST = typer.Option("--for", case_sensitive=False, help="The program that will open the workbook.")
_FORCE = typer.Option("--force", help="Replace the workbook even if it has been edited.")


@with_data_options
def build(
    source: Annotated[list[str], _SOURCE],
    output: Annotated[Path | None, _OUTPUT] = None,
    host: Annotated[Host, _HOST] = Host.EXCEL,
    force: Annotated[bool, _FORCE] = False,
    *,
    given: Given,
) -> None:
    """Build a study as a workbook of live formulas, and calculate it."""
    with progress() as stage:
        from xl_reserving.runs.build import build_study

        run = build_study(source, output, force, stage, host, given)
    report(run)
