"""Hidden names that follow each row and column of a study as others are inserted or deleted.

A name is a sum of addresses, such as Paid!$A$8+Paid!$A$9. Nothing evaluates it, but a spreadsheet
keeps each address up to date, and makes it #REF! if its row or column is deleted.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xl_reserving.calc.references import Area, cell_name, parse_area, qualified, split_sheet
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.conventions import ANCHOR_PREFIX
from xl_reserving.stored.manifest import Damaged, SheetRecord, text_digest

_PER_NAME = 40  # which keeps a name far within the 8,192 characters of a formula
_ADDRESS = re.compile(r"(?:'(?:[^']|'')*'|[^+'])+")


class Anchors(NamedTuple):
    """Where a sheet's rows and columns are now, by where they were built."""

    sheet: Sheet
    rows: dict[int, int]
    columns: dict[int, int]


def anchor_names(number: int, record: SheetRecord) -> Iterator[tuple[str, str]]:
    """Yield the names for the manifest's sheet of this number, and their definitions."""
    letters = (cell_name((1, column))[:-1] for column in range(1, record["width"] + 1))
    local = [*(f"${each}:${each}" for each in letters), *(f"$A${row}" for row in record["rows"])]
    for start in range(0, len(local), _PER_NAME):
        addresses = (qualified(record["tab"], each) for each in local[start : start + _PER_NAME])
        yield f"{ANCHOR_PREFIX}{number}_{start // _PER_NAME}", "+".join(addresses)


def follow(book: Workbook, number: int, record: SheetRecord) -> Anchors | None:
    """Find a sheet's rows and columns. Return None if the sheet has been deleted."""
    width, count = record["width"], record["width"] + len(record["rows"])
    names = (f"{ANCHOR_PREFIX}{number}_{n}" for n in range(-(-count // _PER_NAME)))
    texts = [book.names.get((None, name)) for name in names]
    found = [split_sheet(each.strip()) for text in texts for each in _ADDRESS.findall(text or "")]
    areas = [parse_area(local) if name != "#REF" else None for name, local in found]
    tab = next((name for (name, _), area in zip(found, areas, strict=True) if area), None)
    if None in texts or (tab and len(areas) != count):
        raise Damaged(f"the hidden names that tie its manifest to '{record['tab']}' are not intact")
    if not tab or not (sheet := book.sheets.get(tab.casefold()) or _by_titles(book, record)):
        return None
    columns = {built: area.left for built, area in enumerate(areas[:width], 1) if area}
    rows: dict[int, Area] = {r: x for r, x in zip(record["rows"], areas[width:], strict=True) if x}
    tabs = {name for name, local in found if parse_area(local)}
    if len(tabs) > 1 or any(area.left != columns.get(1) for area in rows.values()):
        raise Damaged(f"part of '{sheet.name}' has been cut from column A and pasted elsewhere")
    anchors = Anchors(sheet, {built: area.top for built, area in rows.items()}, columns)
    if _has_drifted(anchors, record):
        raise Damaged(
            f"its manifest no longer fits '{sheet.name}', whose cells have been sorted, or moved "
            "by a program that leaves formulas and names behind"
        )
    return anchors


def _by_titles(book: Workbook, record: SheetRecord) -> Sheet | None:
    """Find a sheet whose tab was renamed by a library, which does not update names."""
    titles = [((row, column), built) for row, column, _, built in record["texts"] if row in (2, 3)]
    sheets = [
        sheet
        for sheet in book.sheets.values()
        if all(text_digest(sheet.values.get(at)) == built for at, built in titles)
    ]
    return sheets[0] if len(sheets) == 1 else None


def _has_drifted(anchors: Anchors, record: SheetRecord) -> bool:
    """Tell whether labels have left their own cells for those of other labels."""
    sheet, rows, columns = anchors
    left, arrived = set(), set()
    for row, column, _, built in record["texts"]:
        now = text_digest(sheet.values.get((rows.get(row, 0), columns.get(column, 0))))
        if now != built:
            left.add(built)
            arrived.add(now)
    return len(left & arrived) > 1
