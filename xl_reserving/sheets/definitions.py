"""What all the pages of a book share, and may add to."""

from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TypeVar

from xl_reserving.sheets.ranges import Range
from xl_reserving.sheets.titles import Section

_Cells = TypeVar("_Cells", bound=Range)


@dataclass
class Definitions:
    title: str
    template: str
    units: str
    largest_amount: float
    _: KW_ONLY
    valuation_date: Range | None = None
    sections: list[Section] = field(default_factory=list)
    names: dict[str, Range] = field(default_factory=dict)
    required: dict[Section | None, list[tuple[Range, int]]] = field(default_factory=dict)

    def require(self, cells: _Cells, count: int = 1) -> _Cells:
        """Mark inputs that have no default, so that a check notices if one is cleared."""
        marked = self.required.setdefault(cells.table.page.section, [])
        marked.append((cells.whole_column.whole_row, count))
        return cells

    def define(self, name: str, cells: _Cells) -> _Cells:
        self.names[name] = cells
        return replace(cells, name=name)
