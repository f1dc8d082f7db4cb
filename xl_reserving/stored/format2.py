"""Reading a study by its manifest. Its words and colours decide nothing."""

import re
from collections.abc import Collection, Iterator
from functools import cache

from xl_reserving.calc.cell_styles import CellStyles
from xl_reserving.calc.fingerprints import fingerprint
from xl_reserving.calc.references import Area, Position, cell_name
from xl_reserving.calc.workbook import Workbook
from xl_reserving.cells import Cell, same
from xl_reserving.sheets.ids import Target
from xl_reserving.stored.anchors import Anchors, follow
from xl_reserving.stored.figures import Figure, Place, Role
from xl_reserving.stored.manifest import (
    Block,
    Manifest,
    SheetRecord,
    TableRecord,
    digest,
    text_digest,
)

_MARK = re.compile(r"^\(([A-Z]{1,3}|\d+)\)( |$)")
_TITLE = (2, 1)


def read_pages(book: Workbook, styles: CellStyles, manifest: Manifest) -> list["Page"]:
    """Return the manifest's sheets that the workbook still has."""
    by_name: dict[str, Page] = {}
    for number, record in enumerate(manifest["sheets"]):
        if anchors := follow(book, number, record):
            by_name[anchors.sheet.name.casefold()] = Page(number, record, anchors, styles, by_name)
    return list(by_name.values())


def _cells(block: Block) -> Iterator[tuple[int, int, Cell]]:
    """Yield each of a block's cells: its row and column as built, and what it held."""
    for row, cells in enumerate(block["cells"], block["top"]):
        for column, built in enumerate(cells, block["left"]):
            if built is not None:
                yield row, column, None if built == "" else built


class Page:
    """One sheet beside its record. `others` has every page by tab, as formulas refer to them."""

    def __init__(
        self,
        number: int,
        record: SheetRecord,
        anchors: Anchors,
        styles: CellStyles,
        others: dict[str, "Page"],
    ) -> None:
        self.number, self.record, self._styles, self._others = number, record, styles, others
        self.sheet, self._rows, self._columns = anchors
        self._built_rows = {now: built for built, now in self._rows.items()}
        self._built_columns = {now: built for built, now in self._columns.items()}
        self.segment, self.key = record["segment"], record["key"]
        self.title = self._words(*_TITLE) or self.sheet.name
        self.charts = [at for row in record["charts"] if (at := self.position(row, 1))]
        self.tables = [area for table in record["tables"] if (area := self._area(table))]
        self.deleted: list[Target] = []

    def read(self) -> Iterator[Figure]:
        results = self.sheet.calculated()
        for table in self.record["tables"]:
            yield from self._table(table, results)
        for row, column, name, built in self.record["texts"]:
            if at := self.position(row, column):
                role, words = Role(name), "" if name == Role.PROSE else cell_name(at)
                text = text_digest(self.sheet.values.get(at))
                now = self.digest(at) if role is Role.RESULT else text
                place = Place(self.segment, self._exhibit(row), row=words)
                yield Figure(self.sheet, at, place, role, None, built, now != built)

    def position(self, row: int, column: int) -> Position | None:
        """Return where a cell is now, given where it was built, or None if it is deleted."""
        is_kept = row in self._rows and column in self._columns
        return (self._rows[row], self._columns[column]) if is_kept else None

    def digest(self, at: Position) -> str:
        """Return the digest that a cell's formula would have had with no row or column moved."""

        def locate(name: str, cell: Position) -> tuple[object, Position]:
            page = self._others.get(name) if name else self
            return (page.number, page._as_built(cell)) if page else (name, cell)

        if (formula := self.sheet.formulas.get(at)) is None:
            return text_digest(self.sheet.values.get(at))  # in an export, calls become values
        return digest(fingerprint(formula.text_at(at), self._as_built(at), locate))

    def record_again(self, cells: Collection[Position]) -> None:
        """Take what these results' cells now hold as what they were built with."""
        digests = {self._as_built(at): self.digest(at) for at in cells}
        for block in (block for table in self.record["tables"] for block in table["blocks"]):
            for row, column, _ in (each for each in _cells(block) if each[:2] in digests):
                block["cells"][row - block["top"]][column - block["left"]] = digests[row, column]
        texts = self.record["texts"]
        texts[:] = [(r, c, role, digests.get((r, c), built)) for r, c, role, built in texts]

    def _as_built(self, at: Position) -> Position:
        return self._built_rows.get(at[0], 0), self._built_columns.get(at[1], 0)

    def _table(self, table: TableRecord, results: dict[Position, Position]) -> Iterator[Figure]:
        page = self.segment, self._exhibit(table["top"]), self._words(table["caption"], 1)
        words, headings = cache(self._words), table["headings"]
        for block in table["blocks"]:
            role, choices = Role(block["role"]), block["choices"]
            for row, column, built in _cells(block):
                key = table["columns"][column - 1] if block["by_column"] else ""
                target = Target(self.segment, block["id"], table["rows"][row - table["top"]], key)
                if at := self.position(row, column):
                    group = words(headings - 1, table["groups"][column - 1])
                    place = Place(*page, group, words(row, 1), words(headings, column, False))
                    edited = self._is_edited(at, role, built, results)
                    yield Figure(self.sheet, at, place, role, target, built, edited, choices)
                elif role is not Role.EMPTY:
                    self.deleted.append(target)

    def _is_edited(
        self, at: Position, role: Role, built: Cell, results: dict[Position, Position]
    ) -> bool:
        if role is not Role.RESULT:
            return at in self.sheet.formulas or not same(self.sheet.values.get(at), built)
        if built or at in self.sheet.formulas:
            return self.digest(at) != built
        return at not in results and at in self.sheet.values  # a blank follows a blocked spill

    def _area(self, table: TableRecord) -> Area | None:
        built = range(table["headings"] - any(table["groups"]), table["top"] + len(table["rows"]))
        rows = [self._rows[row] for row in built if row in self._rows]
        columns = [now for was, now in self._columns.items() if was <= len(table["columns"])]
        return Area(min(rows), min(columns), max(rows), max(columns)) if rows and columns else None

    def _exhibit(self, row: int) -> str:
        """Return the title of the part of the sheet that a row is in."""
        top = max((top for top in self.record["parts"] if top <= row), default=0)
        return self._words(top, 1) or self.title

    def _words(self, row: int, column: int, may_be_marked: bool = True) -> str:
        words = self._styles.label(self.sheet, self.position(row, column) or (0, 0))
        return _MARK.sub("", words) if may_be_marked else words
