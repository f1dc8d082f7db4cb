"""Listing the names of a study's cells. Nothing is written."""

from collections.abc import Sequence
from pathlib import Path

from xl_reserving.calc.reader import open_workbook
from xl_reserving.refusal import Refusal
from xl_reserving.runs.results import Progress
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.targets import Listing, listings


def list_targets(
    path: Path, words: Sequence[str], with_results: bool, progress: Progress
) -> tuple[StoredBook, list[Listing]]:
    progress("Reading the workbook")
    stored = StoredBook(open_workbook(path))
    stored.require_manifest("listed")
    if not stored.pages:
        raise Refusal(f"{path}: this is not a study, so name its cells by address or defined name.")
    if not (found := list(listings(stored, words, with_results))):
        hint = "" if with_results else " Add --all to search the results too."
        raise Refusal(f"{path}: no target has the words {' '.join(words)}.{hint}")
    return stored, found


def as_records(stored: StoredBook, found: Sequence[Listing]) -> list[dict[str, object]]:
    return [
        {"target": str(f.target), **f.target._asdict(), "role": f.role, "cell": f.address}
        | {"value": stored.datum(f), "edited": f.edited}
        for listing in found
        for f in listing.figures
        if f.target
    ]
