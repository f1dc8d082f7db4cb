from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.options import Host


def install(
    host: Annotated[
        Host | None,
        typer.Argument(case_sensitive=False, help="By default, excel on Windows and else calc."),
    ] = None,
    to: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Only write the files to this folder, on any system."),
    ] = None,
) -> None:
    """Add the XLR_ functions to Excel or LibreOffice Calc."""
    from xl_reserving.hosts import installer

    if to is None:
        typer.echo(installer.install(host or installer.default_host()))
    else:
        for path in installer.write_files(host or Host.EXCEL, to):
            typer.echo(f"Wrote {path}")


def uninstall() -> None:
    """Remove the add-in, its settings and the LibreOffice extension."""
    from xl_reserving.hosts import installer

    removed = installer.uninstall()
    typer.echo("\n".join(f"Removed {each}" for each in removed) or "Nothing was installed.")
