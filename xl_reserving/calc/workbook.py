"""What a workbook holds, as far as calculation needs it."""

from dataclasses import dataclass, field

from xl_reserving.calc.package import Element, Package
from xl_reserving.calc.references import (
    Area,
    Position,
    cell_name,
    parse_area,
    qualified,
    split_sheet,
)
from xl_reserving.calc.syntax import copied
from xl_reserving.cells import Cell
from xl_reserving.refusal import Refusal, did_you_mean


@dataclass(slots=True)
class Formula:
    """A cell's formula, with the `area` of an array or the source of a shared one."""

    text: str
    area: Area | None = None
    dynamic: bool = False
    copied_from: Position | None = None
    data_table: bool = False

    def text_at(self, position: Position) -> str:
        if self.copied_from is None:
            return self.text
        (row, column), (source_row, source_column) = position, self.copied_from
        return copied(self.text, row - source_row, column - source_column)


@dataclass(frozen=True)
class ExcelTable:
    sheet: str
    area: Area
    headings: tuple[str, ...]
    header_rows: int
    total_rows: int


@dataclass(eq=False)
class Sheet:
    """A worksheet. Its `values` are those stored in the file, formulas' results included."""

    name: str
    part: str
    root: Element
    elements: dict[Position, Element] = field(default_factory=dict)
    values: dict[Position, Cell] = field(default_factory=dict)
    formulas: dict[Position, Formula] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    is_hidden: bool = False
    changed: bool = False

    def address(self, position: Position) -> str:
        return qualified(self.name, cell_name(position))

    def style(self, position: Position) -> str:
        """Return the number of a cell's style."""
        return self.elements[position].get("s", "0") if position in self.elements else "0"

    def calculated(self) -> dict[Position, Position]:
        """Map each cell that holds a result to the cell of its formula."""
        return {
            position: anchor
            for anchor, formula in self.formulas.items()
            for position in (formula.area.positions() if formula.area else [anchor])
        }


@dataclass
class Workbook:
    """A workbook's sheets, names and tables, keyed in folded case; a name also by any scope."""

    package: Package
    part: str
    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    date1904: bool = False
    saved_by_spreadsheet: bool = False
    dynamic_array_flag: str | None = None

    def definition(self, name: str, sheet: str | None) -> str | None:
        local = self.names.get((sheet.casefold(), name.casefold())) if sheet else None
        return local or self.names.get((None, name.casefold()))

    def locate(self, target: str) -> tuple[Sheet, Area]:
        """The cells that a defined name or an address such as 'Sheet name'!B5 stands for."""
        sheet_name, local = split_sheet(target)
        if sheet_name is None and "!" in target:
            sheet_name, _, local = target.rpartition("!")  # as typed, with a bare apostrophe
            sheet_name = sheet_name.strip("'")
        where = f"{self.package.source}: {target}"
        if parse_area(local) is None:
            on_sheets = [text for (_, name), text in self.names.items() if name == local.casefold()]
            unique = on_sheets[0] if len(on_sheets) == 1 and sheet_name is None else None
            definition = self.definition(local, sheet_name) or unique
            if definition is None:
                hint = did_you_mean(local, (name for _, name in self.names))
                raise Refusal(f"{where} is neither a defined name nor a cell address.{hint}")
            sheet_name, local = split_sheet(definition)
            if sheet_name is None or parse_area(local) is None:
                raise Refusal(f"{where} stands for ={definition}, not for a cell.")
        if sheet_name is None:
            raise Refusal(f"{where} needs its sheet, as in 'Sheet name'!{local}.")
        sheet, area = self.sheets.get(sheet_name.casefold()), parse_area(local)
        if sheet is None or area is None:
            hint = did_you_mean(sheet_name, (each.name for each in self.sheets.values()))
            raise Refusal(f"{where}: there is no sheet '{sheet_name}'.{hint}")
        return sheet, area

    def find(self, name: str) -> tuple[Sheet, Area] | None:
        """Return a defined name's cells, or None if it is undefined or they are deleted."""
        try:
            return self.locate(name) if self.definition(name, None) else None
        except Refusal:
            return None

    def rows(self, target: str) -> list[list[Cell]]:
        sheet, area = self.locate(target)
        columns = range(area.left, area.right + 1)
        return [
            [sheet.values.get((row, column)) for column in columns]
            for row in range(area.top, area.bottom + 1)
        ]
