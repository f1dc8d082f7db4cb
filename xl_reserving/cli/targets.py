from pathlib import Path
from typing import Annotated

import typer

from xl_reserving.cli.console import print_json, print_lines, progress
from xl_reserving.cli.options import Json


def targets(
    book: Annotated[Path, typer.Argument(help="A study built by xl-reserving.")],
    words: Annotated[
        list[str] | None, typer.Argument(help="List only those whose name or headings hold these.")
    ] = None,
    with_results: Annotated[bool, typer.Option("--all", help="List the results too.")] = False,
    as_json: Json = False,
) -> None:
    """List the names that --set, --result and scenario tables can give a study's cells."""
    with progress() as stage:
        from xl_reserving.runs.targets import as_records, list_targets

        stored, listings = list_targets(book, words or [], with_results, stage)
    if as_json:
        print_json({"targets": as_records(stored, listings)})
    else:
        print_lines(map(str, listings))
