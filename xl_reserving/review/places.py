"""Naming a cell as a reader would: by segment, exhibit, row and column.

A study's tables are told by their colours, so this needs no template and suits every release. A
sheet that is not ours has only its addresses.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xl_reserving.calc.cell_styles import CellStyle, CellStyles
from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.conventions import SUBTITLE, TITLE, segment_in
from xl_reserving.sheets import styles

_FIRST_ROW = 5  # below the titles
_MARK = re.compile(r"^\(([A-Z]{1,3}|\d+)\)( |$)")


class Place(NamedTuple):
    """`group` is a heading over several columns. `copy` tells apart those with the same words."""

    segment: str
    exhibit: str
    table: str = ""
    group: str = ""
    row: str = ""
    column: str = ""
    copy: int = 1

    @property
    def page(self) -> str:
        return ", ".join(filter(None, (self.segment, self.exhibit)))

    @property
    def on_page(self) -> str:
        words = (self.row, self.group or self.table, self.column)
        return ", ".join(dict.fromkeys(word for word in words if word not in ("", "Value")))

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.page, self.on_page)))


def is_page(looks: CellStyles, sheet: Sheet) -> bool:
    return _is(looks.at(sheet, TITLE), styles.TITLE)


def places(looks: CellStyles, sheet: Sheet) -> Iterator[tuple[Place, Position, bool]]:
    """Each cell, and whether it is in one of a study's tables."""
    if is_page(looks, sheet):
        return _Page(looks, sheet).places()
    filled = sorted(sheet.values.keys() | sheet.formulas.keys())
    return ((Place("", sheet.name, row=cell_name(at)), at, False) for at in filled)


@dataclass(frozen=True)
class _Page:
    looks: CellStyles
    sheet: Sheet

    def places(self) -> Iterator[tuple[Place, Position, bool]]:
        sheet = self.sheet
        segment, exhibit = segment_in(sheet.values.get(SUBTITLE)), self._label(TITLE) or sheet.name
        rows: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(sheet.elements):
            rows[row].append(column)
        spans = {area.corner: area.width for area in sheet.merged}
        caption, columns = "", dict[int, tuple[str, str]]()
        for row, present in rows.items():
            look, label = self._look((row, 1)), self._label((row, 1))
            if look.fill == styles.HEADING["bg_color"]:
                if label:  # not the groups above the headings, or the letters below
                    columns = self._headings(row, present, spans)
                continue
            is_text = row < _FIRST_ROW or (row, 1) in spans or (bool(label) and not columns)
            if _is(look, styles.PART_TITLE):
                exhibit, caption, columns = label, "", {}
            elif _is(look, styles.CAPTION):
                caption, columns = label, {}
            elif is_text:
                caption, columns = "", {}
                if row >= _FIRST_ROW and label:
                    yield Place(segment, exhibit), (row, 1), False
            for column in present:
                at = (row, column)
                if label and column in columns:
                    group, heading = columns[column]
                    yield Place(segment, exhibit, caption, group, label, heading), at, True
                elif column > 1 and (at in sheet.values or at in sheet.formulas):
                    yield Place(segment, exhibit, row=cell_name(at)), at, False
            if columns and label and self._ends_table(row):
                caption = ""

    def _ends_table(self, row: int) -> bool:
        """Whether another table's headings come next, after a gap."""
        below = self._look((row + 2, 1))
        return (row + 1, 1) not in self.sheet.values and below.fill == styles.HEADING["bg_color"]

    def _headings(
        self, row: int, present: list[int], spans: dict[Position, int]
    ) -> dict[int, tuple[str, str]]:
        groups: dict[int, str] = {}
        columns = [
            column
            for column in present
            if column > 1 and self._look((row, column)).fill == styles.HEADING["bg_color"]
        ]
        for left in columns:
            if self._look((row - 1, left)).fill and left not in groups:
                span = range(left, left + spans.get((row - 1, left), 1))
                groups |= dict.fromkeys(span, self._label((row - 1, left)))
        return {c: (groups.get(c, ""), self._label((row, c), False)) for c in columns}

    def _label(self, position: Position, may_be_marked: bool = True) -> str:
        words = self.looks.words(self.sheet.values.get(position), self._look(position), 12, "")
        return _MARK.sub("", words) if may_be_marked else words

    def _look(self, position: Position) -> CellStyle:
        return self.looks.at(self.sheet, position)


def _is(look: CellStyle, style: styles.Look) -> bool:
    return (look.size, look.ink) == (style["font_size"], style["font_color"])
