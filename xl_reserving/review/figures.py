"""Every cell of a workbook, with its name in words and the part that it plays."""

from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from xl_reserving.calc.cell_styles import CellStyle, CellStyles
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell
from xl_reserving.conventions import NOTE, is_override
from xl_reserving.review.places import Place, is_page, places
from xl_reserving.sheets import styles

_INPUT_FILLS = (styles.INPUT["bg_color"], styles.CARRIED["bg_color"])


class Role(StrEnum):
    INPUT = "input"  # in the input colour, whatever it holds
    RESULT = "formula"
    CONSTANT = "constant"
    EMPTY = "empty"
    PROSE = "text"  # a footnote or a paragraph


class Figure(NamedTuple):
    """`in_table` is false for a cell that has only its address, in `place.row`."""

    place: Place
    sheet: Sheet
    position: Position
    role: Role
    look: CellStyle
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
        self.book, self.looks = book, CellStyles(book)
        self.by_place: dict[Place, Figure] = {}
        self.by_cell: dict[tuple[Sheet, Position], Figure] = {}
        self.pages = {sheet for sheet in book.sheets.values() if is_page(self.looks, sheet)}
        copies: Counter[Place] = Counter()
        for sheet in book.sheets.values():
            results = sheet.calculated()
            for place, position, in_table in places(self.looks, sheet):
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
        return self.looks.words(figure.value, figure.look, digits) or "blank"

    def datum(self, figure: Figure) -> Cell:
        """Its value for another program, to which a date's serial number would mean nothing."""
        return self.looks.day(figure.value, figure.look) or figure.value
