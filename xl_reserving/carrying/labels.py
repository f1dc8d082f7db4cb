"""Finding a study's cells as a person would: by sheet, headings and row label.

So a cell is found again although rows or columns have moved.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import Cell
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.tables import Input

_MARK = re.compile(r"^\(\w+\) ")


@dataclass(frozen=True)
class Landmarks:
    """By sheet name: the words that start its tables' heading rows, and its input cells."""

    first_headings: dict[str, set[Cell]]
    inputs: dict[str, dict[Position, Input]]

    @classmethod
    def of(cls, book: Book) -> "Landmarks":
        """The book must have been written, so that its tables know their rows."""
        return cls(
            {page.tab: {str(t.headings[0].text) for t in page.tables} for page in book.pages},
            {
                page.tab: {
                    (table.row_number(row) + 1, column + 1): entry.value
                    for table in page.tables
                    for (row, column), entry in table.entries.items()
                    if isinstance(entry.value, Input)
                }
                for page in book.pages
            },
        )


def labelled(sheet: Sheet, first_headings: Collection[Cell]) -> dict[Label, Position]:
    """Every cell that is under a heading and beside a label, by those words."""
    rows: dict[int, dict[int, Cell]] = defaultdict(dict)
    # Results cannot serve as labels, since a new workbook has none yet.
    for row, column in sorted(sheet.values.keys() - sheet.calculated().keys()):
        rows[row][column] = sheet.values[row, column]
    spans = {area.corner: area.width for area in sheet.merged}
    found: dict[Label, Position] = {}
    columns: dict[int, tuple[str, str, int]] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for row, cells in rows.items():
        if (row, 1) in spans or cells.get(1) == "(A)":
            continue  # a title, a caption, a footnote or the columns' letters
        if cells.get(1) in first_headings:
            groups = {
                column: _words(text)
                for left, text in rows.get(row - 1, {}).items()
                if left > 1
                for column in range(left, left + spans.get((row - 1, left), 1))
            }
            headings = {c: (groups.get(c, ""), _words(cells[c])) for c in cells if c > 1}
            # A heading that is a formula, such as a percentile's level, is known by its place.
            headings |= {
                c: (groups.get(c, ""), f"column {c}") for r, c in sheet.formulas if r == row
            }
            headings = headings or {2: ("", "")}  # a list of figures may have no heading
            seen.update(headings.values())  # two tables of a sheet may share a heading
            columns = {column: (*words, seen[words]) for column, words in headings.items()}
        elif 1 in cells:
            found |= {Label(*words, _words(cells[1])): (row, c) for c, words in columns.items()}
    return found


def _words(value: Cell) -> str:
    return _MARK.sub("", str(value))
