"""Array results, and the cells they fill.

The engine's own spilling loses track of what depends on a spilled cell. So the corner cell hands
its whole result to `Spill.keep`, and each other cell reads its part through `Spill.pick`, naming
the corner so that the engine sees the dependency.
"""

from dataclasses import dataclass, field
from typing import Any

from xl_reserving.calc import native
from xl_reserving.calc.reader import MAX_ARRAY_CELLS
from xl_reserving.calc.references import LAST_COLUMN, LAST_ROW, Area, Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import CellError


@dataclass(eq=False)
class Spill:
    """One array formula. `owners` maps each used cell of the sheet to its array, or to None."""

    sheet: Sheet
    area: Area
    resizable: bool
    owners: dict[Position, "Spill | None"]
    rows: list[list[Any]] = field(default_factory=lambda: [[None]])
    blocked: CellError | None = None

    def keep(self, result: Any) -> Any:
        self.rows = native.as_rows(result)
        self.blocked = self.obstacle()
        if self.blocked:
            self.rows = [[native.to_engine(self.blocked)]]
        return self.rows[0][0]

    def pick(self, i: float, j: float, corner: Any) -> Any:
        if native.from_engine(corner) is native.CIRCULAR:
            return corner  # `keep` never ran
        return native.element(self.rows, int(i), int(j))

    @property
    def wanted(self) -> Area:
        """The area that the result needs. An error fills the old one, so no reader sees blanks."""
        height, width = len(self.rows), len(self.rows[0])
        failed = height == width == 1 and isinstance(self.rows[0][0], dict)
        if failed or not self.resizable:
            return self.area
        return Area.at(self.area.corner, height, width)

    def obstacle(self) -> CellError | None:
        wanted = self.wanted
        if wanted == self.area:
            return None
        needs = f"the result needs {wanted.height:,} by {wanted.width:,} cells"
        if wanted.bottom > LAST_ROW or wanted.right > LAST_COLUMN or wanted.size > MAX_ARRAY_CELLS:
            return CellError("#SPILL!", f"{needs}, which is more than fits")
        merged = [area for area in self.sheet.merged if area.overlaps(wanted)]
        if merged and wanted.size > 1:
            return CellError("#SPILL!", f"{needs}, but {merged[0]} is merged")
        for position in wanted.positions():
            if self.owners.get(position, self) is not self:
                return CellError("#SPILL!", f"{needs}, but {cell_name(position)} is in the way")
        return None

    def occupy(self, area: Area) -> None:
        for position in self.area.positions():
            self.owners.pop(position, None)
        self.area = area
        self.owners.update(dict.fromkeys(area.positions(), self))
