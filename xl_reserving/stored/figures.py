"""A stored workbook's pages and cells, as the reader of either format gives them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, Protocol

from xl_reserving.calc.references import Area, Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import Cell
from xl_reserving.sheets.ids import Target


class Role(StrEnum):
    """What a cell was built as, whatever it holds now."""

    DATA = "data"
    SELECTION = "selection"
    RESULT = "result"
    FIXED = "fixed"  # a constant that is no input, such as an age or a tolerance
    EMPTY = "empty"  # a gap in a table, such as the lower half of a triangle
    LABEL = "label"  # a title, a heading, a row's label or a link
    PROSE = "prose"  # a footnote or a paragraph
    OWN = "own"  # not ours at all


class Place(NamedTuple):
    """A cell in the words round it. `group` is a heading over several columns."""

    segment: str
    exhibit: str
    table: str = ""
    group: str = ""
    row: str = ""
    column: str = ""

    @property
    def page(self) -> str:
        return ", ".join(filter(None, (self.segment, self.exhibit)))

    @property
    def on_page(self) -> str:
        words = (self.row, self.group or self.table, self.column)
        return ", ".join(dict.fromkeys(word for word in words if word not in ("", "Value")))

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.page, self.on_page)))


@dataclass(eq=False, slots=True)
class Figure:
    """One cell. Only those in the body of a study's table have a `target`.

    `built` is the value that it was built with, or a digest of its formula or words. `edited` says
    whether it has changed since, and is None if the workbook does not record that.
    """

    sheet: Sheet
    position: Position
    place: Place
    role: Role
    target: Target | None = None
    built: Cell = None
    edited: bool | None = False
    choices: Mapping[str, float | str] = field(default_factory=dict)

    @property
    def value(self) -> Cell:
        value = self.sheet.values.get(self.position)
        return None if value == "" else value

    @property
    def formula(self) -> str | None:
        """An array's formula is in its first cell alone."""
        formula = self.sheet.formulas.get(self.position)
        return f"={formula.text_at(self.position)}" if formula else None

    @property
    def choice(self) -> str | None:
        """The name of what is chosen, if the cell has named choices."""
        wanted = self.value.casefold() if isinstance(self.value, str) else self.value
        offered = {x.casefold() if isinstance(x, str) else x: n for n, x in self.choices.items()}
        return None if wanted is None else offered.get(wanted)

    @property
    def is_input(self) -> bool:
        return self.role in (Role.DATA, Role.SELECTION)

    @property
    def id(self) -> str:
        return self.target.id if self.target else ""

    @property
    def address(self) -> str:
        return self.sheet.address(self.position)


class StoredPage(Protocol):
    """One of a study's sheets. `tables` include their headings; `charts` are where ours start."""

    sheet: Sheet
    segment: str
    key: str
    title: str
    tables: list[Area]
    charts: list[Position]
    deleted: list[Target]  # cells whose rows or columns are gone; `read` fills it

    def read(self) -> Iterator[Figure]:
        """Yield the cells that are ours."""


def own_figures(sheet: Sheet, page: StoredPage | None, ours: set[Position]) -> Iterator[Figure]:
    """Yield the filled cells that are neither `ours` nor spilled from one of ours."""
    segment, exhibit = (page.segment, page.title) if page else ("", sheet.name)
    others = (sheet.values.keys() | sheet.formulas.keys()) - ours
    anchors = sheet.calculated() if others else {}
    for at in (at for at in others if anchors.get(at) not in ours):
        place, is_spilled = Place(segment, exhibit, row=cell_name(at)), anchors.get(at, at) != at
        yield Figure(sheet, at, place, Role.OWN, edited=not is_spilled)
