"""A digest of the kinds of formula that a study was built with, so that `check` can tell edits.

It is in document properties, since Excel, LibreOffice and openpyxl all keep those. It holds no
address, so it outlasts inserted rows.
"""

import base64
import hashlib
import textwrap

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.properties import MAX_PROPERTY, properties, set_properties
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.conventions import FORMULAS_PROPERTY
from xl_reserving.review.neighbours import Neighbours

_LETTERS = 4  # in each digest


class Record:
    """It is false for a workbook that has none."""

    def __init__(self, book: Workbook) -> None:
        found = properties(book.package).items()
        lines = (text for name, text in found if name.startswith(FORMULAS_PROPERTY))
        self._digests = {each for line in lines for each in textwrap.wrap(line, _LETTERS)}

    def __bool__(self) -> bool:
        return bool(self._digests)

    def has_formula(self, sheet: Sheet, position: Position) -> bool:
        return _digest(sheet, position) in self._digests

    def has_exception(self, sheet: Sheet, position: Position) -> bool:
        """Whether the template itself breaks a run of formulas in this way, in this row."""
        return _digest(sheet, position, with_row=True) in self._digests


def record_formulas(book: Workbook) -> None:
    digests = set()
    for sheet in book.sheets.values():
        neighbours = Neighbours(sheet)
        digests |= {_digest(sheet, copies[0]) for copies in neighbours.copies()}
        digests |= {_digest(sheet, odd.position, True) for odd in neighbours.odd_formulas()}
    lines = textwrap.wrap("".join(sorted(digests)), MAX_PROPERTY - MAX_PROPERTY % _LETTERS)
    set_properties(book.package, {f"{FORMULAS_PROPERTY} {n}": x for n, x in enumerate(lines, 1)})


def _digest(sheet: Sheet, position: Position, with_row: bool = False) -> str:
    """Stored workbooks hold these, so neither this nor `outline` may change its results."""
    steps = repr([outline(sheet, position, False), with_row and sheet.values.get((position[0], 1))])
    return base64.b64encode(hashlib.sha256(steps.encode()).digest()).decode()[:_LETTERS]
