from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.console import progress, report
from xl_reserving.cli.data_options import with_data_options
from xl_reserving.cli.options import Force, output_option
from xl_reserving.data.losses.options import Given

_MORE_DATA = typer.Argument(hidden=True, metavar="[FILE]...")
_DATA = typer.Option(
    "--data", metavar="FILE...", help="The new data. By default, the same files as before."
)
_OUTPUT = output_option("The workbook to write. By default, BOOK-DATE.xlsx.")


@with_data_options
def refresh(
    book: Annotated[Path, typer.Argument(help="A study built from your own data.")],
    more_data: Annotated[list[Path] | None, _MORE_DATA] = None,
    data: Annotated[list[Path] | None, _DATA] = None,
    output: Annotated[Path | None, _OUTPUT] = None,
    force: Force = False,
    *,
    given: Given,
) -> None:
    """Bring new data into a study, and keep its selections. BOOK is left as it is."""
    with progress() as stage:
        from xl_reserving.runs.refresh import refresh_study

        # An option takes one value, so any further files arrive as arguments.
        run = refresh_study(book, [*(data or ()), *(more_data or ())], output, force, stage, given)
    report(run)
