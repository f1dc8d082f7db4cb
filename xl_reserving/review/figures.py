"""Every cell of a workbook, named as a reader would name it.

A study's tables are told by their colours, so this needs no template and suits every release. A
sheet that is not ours has only its addresses.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from xl_reserving.calc.looks import Look, Looks
from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell
from xl_reserving.conventions import NOTE, SUBTITLE, SUBTITLE_JOINT, TITLE, is_override
from xl_reserving.sheets import styles

_FIRST_ROW = 5  # below the titles
_MARK = re.compile(r"^\(([A-Z]{1,3}|\d+)\)( |$)")
_INPUT_FILLS = (styles.INPUT["bg_color"], styles.CARRIED["bg_color"])


class Role(StrEnum):
    INPUT = "input"  # in the input colour, whatever it holds
    RESULT = "formula"
    CONSTANT = "constant"
    EMPTY = "empty"
    PROSE = "text"  # a footnote or a paragraph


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


class Figure(NamedTuple):
    """`in_table` is false for a cell that has only its address, in `place.row`."""

    place: Place
    sheet: Sheet
    position: Position
    role: Role
    look: Look
    in_table: bool

    @property
    def value(self) -> Cell:
        value = self.sheet.values.get(self.position)
        return None if value == "" else value

    @property
    def formula(self) -> str | None:
        """An array's is in its first cell alone."""
        formula = self.sheet.formulas.get(self.position)
        return f"={formula.text_at(self.position)}" if formula else None

    @property
    def is_link(self) -> bool:
        """To another page, as in the contents."""
        return self.in_table and self.look.ink == styles.LINK["font_color"]

    @property
    def is_override(self) -> bool:
        words = (self.place.group, self.place.column, self.place.row)
        return self.role is Role.INPUT and NOTE not in words and is_override(words, self.value)

    @property
    def address(self) -> str:
        return self.sheet.address(self.position)


class Figures:
    """In reading order. Make it after calculating, since some labels are results."""

    def __init__(self, book: Workbook) -> None:
        self.book, self.looks = book, Looks(book)
        self.by_place: dict[Place, Figure] = {}
        self.by_cell: dict[tuple[Sheet, Position], Figure] = {}
        self.pages = {sheet for sheet in book.sheets.values() if self._is_page(sheet)}
        copies: Counter[Place] = Counter()
        for sheet in book.sheets.values():
            results = sheet.calculated()
            for place, position, in_table in self._places(sheet):
                look = self.looks.at(sheet, position)
                if look.fill in _INPUT_FILLS and in_table:
                    role = Role.INPUT
                elif position in results:
                    role = Role.RESULT
                elif sheet.values.get(position) in (None, ""):
                    role = Role.EMPTY
                else:
                    role = Role.CONSTANT if place.row else Role.PROSE
                if place in self.by_place:
                    copies[place] += 1
                    place = place._replace(copy=copies[place] + 1)
                figure = Figure(place, sheet, position, role, look, in_table)
                self.by_place[place] = self.by_cell[sheet, position] = figure

    def __iter__(self) -> Iterator[Figure]:
        return iter(self.by_place.values())

    def is_typed_over(self, figure: Figure) -> bool:
        """Whether it is a constant in a table, and is neither an input nor marked as ours."""
        if not (figure.in_table and figure.role is Role.CONSTANT and self._marks_constants):
            return False
        is_remark = isinstance(figure.value, str) and figure.sheet.is_unstyled(figure.position)
        return not (is_remark or figure.is_link or figure.look.ink == styles.FIXED["font_color"])

    @cached_property
    def _marks_constants(self) -> bool:
        """The earliest workbooks do not."""
        return any(each.in_table and each.look.ink == styles.FIXED["font_color"] for each in self)

    def shown(self, figure: Figure, digits: int = 6) -> str:
        """Its value, to at least so many significant digits."""
        return self.words(figure.value, figure.look, digits) or "blank"

    def datum(self, figure: Figure) -> Cell:
        """Its value for another program, to which a date's serial number would mean nothing."""
        return self.looks.day(figure.value, figure.look) or figure.value

    def _is_page(self, sheet: Sheet) -> bool:
        return _is(self.looks.at(sheet, TITLE), styles.TITLE)

    def _places(self, sheet: Sheet) -> Iterator[tuple[Place, Position, bool]]:
        if sheet in self.pages:
            return self._page_places(sheet)
        filled = sorted(sheet.values.keys() | sheet.formulas.keys())
        return ((Place("", sheet.name, row=cell_name(at)), at, False) for at in filled)

    def _page_places(self, sheet: Sheet) -> Iterator[tuple[Place, Position, bool]]:
        segment, joint, _ = str(sheet.values.get(SUBTITLE)).partition(SUBTITLE_JOINT)
        segment, exhibit = segment if joint else "", self._label(sheet, TITLE) or sheet.name
        rows: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(sheet.elements):
            rows[row].append(column)
        spans = {area.corner: area.width for area in sheet.merged}
        caption, columns = "", dict[int, tuple[str, str]]()
        for row, present in rows.items():
            look, label = self.looks.at(sheet, (row, 1)), self._label(sheet, (row, 1))
            if look.fill == styles.HEADING["bg_color"]:
                if label:  # not the groups above the headings, or the letters below
                    columns = self._headings(sheet, row, present, spans)
                continue
            is_text = row < _FIRST_ROW or (row, 1) in spans or (bool(label) and not columns)
            if _is(look, styles.PART_TITLE):
                exhibit, caption, columns, is_text = label, "", {}, True
            elif _is(look, styles.CAPTION):
                caption, columns, is_text = label, {}, True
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
            if columns and label and self._ends_table(sheet, row, rows):
                caption = ""

    def _ends_table(self, sheet: Sheet, row: int, rows: dict[int, list[int]]) -> bool:
        """Whether another table's headings come next, after a gap."""
        below = self.looks.at(sheet, (row + 2, 1))
        return (row + 1, 1) not in sheet.values and below.fill == styles.HEADING["bg_color"]

    def _headings(
        self, sheet: Sheet, row: int, present: list[int], spans: dict[Position, int]
    ) -> dict[int, tuple[str, str]]:
        groups: dict[int, str] = {}
        columns = [
            column
            for column in present
            if column > 1 and self.looks.at(sheet, (row, column)).fill == styles.HEADING["bg_color"]
        ]
        for left in columns:
            if self.looks.at(sheet, (row - 1, left)).fill and left not in groups:
                span = range(left, left + spans.get((row - 1, left), 1))
                groups |= dict.fromkeys(span, self._label(sheet, (row - 1, left)))
        return {c: (groups.get(c, ""), self._label(sheet, (row, c), False)) for c in columns}

    def _label(self, sheet: Sheet, position: Position, may_be_marked: bool = True) -> str:
        words = self.words(sheet.values.get(position), self.looks.at(sheet, position), 12, "")
        return _MARK.sub("", words) if may_be_marked else words

    def words(self, value: Cell, look: Look, digits: int, thousands: str = ",") -> str:
        if isinstance(value, bool):
            return str(value).upper()
        if not isinstance(value, float):
            return value or ""
        if day := self.looks.day(value, look):
            return day
        if "%" in look.code:
            return f"{100 * value:z{thousands}.{digits}g}%"
        is_long = 10 ** (digits - 2) <= abs(value) + 0.5 < 1e15
        return f"{value:{thousands}.0f}" if is_long else f"{value:z{thousands}.{digits}g}"


def _is(look: Look, style: styles.Look) -> bool:
    return (look.size, look.ink) == (style["font_size"], style["font_color"])
