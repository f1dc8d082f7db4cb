from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.data_options import with_data_options
from xl_reserving.cli.options import Host
from xl_reserving.cli.reporting import progress, report
from xl_reserving.data.losses.options import Given


@with_data_options
def build(
    source: Annotated[
        list[str],
        typer.Argument(
            help="Your data files, a study folder, or a bundled study: general, tennessee, "
            "minnesota, california, pennsylvania or schedule-p."
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The workbook to write. By default, named for SOURCE."),
    ] = None,
    host: Annotated[
        Host,
        typer.Option(
            "--for", case_sensitive=False, help="The program that will open the workbook."
        ),
    ] = Host.EXCEL,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the workbook even if it has been edited.")
    ] = False,
    *,
    given: Given,
) -> None:
    """Build a study as a workbook of live formulas, and calculate it."""
    with progress() as stage:
        from xl_reserving.runs.build import build_study

        run = build_study(source, output, force, stage, host, given)
    report(run)
