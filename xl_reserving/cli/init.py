from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.options import BUNDLED


def init(
    study: Annotated[str, typer.Argument(help=f"A bundled study: {BUNDLED}.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to put its files in.")],
) -> None:
    """Copy a bundled study's settings and tables to a folder, to replace with your own."""
    from xl_reserving.runs.build import init_folder

    names = init_folder(study, folder)
    typer.echo(f"Wrote {len(names)} files to {folder}. Start with study.toml, then run:")
    typer.echo(f'  xl-reserving build "{folder}"')
