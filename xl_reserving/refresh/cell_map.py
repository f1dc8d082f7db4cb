"""Where each cell of a stored study is in its successor."""

from collections.abc import Mapping

import formualizer as fz

from xl_reserving.calc.references import (
    LAST_ROW,
    Area,
    Position,
    moved,
    parse_area,
    qualified,
    split_sheet,
)
from xl_reserving.calc.spelling import respelled
from xl_reserving.calc.syntax import FormulaError, tokens
from xl_reserving.calc.workbook import Sheet
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Figure, Role

_TITLE_ROWS = 4


class CellMap:
    """`names` gives the earlier name of each of the new study's segments that has one."""

    def __init__(self, old: StoredBook, new: StoredBook, names: Mapping[str, str]) -> None:
        self.old, self.new, self.book = old, new, old.book
        self._names = {"": "", **{was: now for now, was in names.items()}}
        pages = {(page.segment, page.key): page.sheet for page in new.pages.values()}
        self.sheets = {
            sheet: successor
            for sheet, page in old.pages.items()
            if page.segment in self._names
            and (successor := pages.get((self._names[page.segment], page.key)))
        }
        self.own_sheets = [
            sheet for sheet in old.own_sheets if sheet.name.casefold() not in new.book.sheets
        ]
        self.tabs = {sheet: successor.name for sheet, successor in self.sheets.items()}
        self.new_names = {name for _, name in new.book.names}
        self._known = {name for _, name in (*old.book.names, *new.book.names)} | set(
            old.book.tables
        )

    def successor(self, figure: Figure, id: str | None = None) -> Figure | None:
        """Return the new cell of the same name, or with the same keys under another `id`."""
        if not (target := figure.target) or target.segment not in self._names:
            return None
        segment = self._names[target.segment]
        return self.new.by_target.get(target._replace(segment=segment, id=id or target.id))

    def position(self, sheet: Sheet, at: Position) -> Position | None:
        """Return where any cell of a page is on that page's successor, if it is there."""
        if (successor := self.sheets.get(sheet)) is None:
            return None
        figure = self.old.by_cell.get((sheet, at))
        if figure and (new := self.successor(figure)):
            return new.position if new.sheet is successor else None
        if figure and figure.target and figure.role is not Role.EMPTY:
            return None
        table = next((area for area in self.old.pages[sheet].tables if area.holds(at)), None)
        if table and (position := self._in_table(sheet, table, at)):
            return position
        if not figure or figure.role in (Role.OWN, Role.EMPTY):
            return None
        # Anything else is found by the words or the formula that it was built with.
        was, now = (
            [f.position for f in figures if f.built == figure.built and not f.target]
            for figures in (self.old.on(sheet), self.new.on(successor))
        )
        return dict(zip(was, now, strict=False)).get(at, at if at[0] <= _TITLE_ROWS else None)

    def _in_table(self, sheet: Sheet, table: Area, at: Position) -> Position | None:
        """Place a heading, a label or a gap by the cells of its row and its column."""
        body = [f for f in self.old.on(sheet) if f.target and table.holds(f.position)]
        moves = {
            f.position: new.position
            for f in body
            if (new := self.successor(f)) and new.sheet is self.sheets[sheet]
        }
        rows = {old[0]: new[0] for old, new in moves.items()}
        columns = {table.left: 1} | {old[1]: new[1] for old, new in reversed(moves.items())}
        for area in self.new.pages[self.sheets[sheet]].tables:
            if moves and area.holds(min(moves.values())):
                rows |= {
                    row: area.top + row - table.top for row in range(table.top, body[0].position[0])
                }
        return (rows[at[0]], columns[at[1]]) if at[0] in rows and at[1] in columns else None

    def formula(self, text: str, home: Sheet | None) -> str | None:
        """Point a user's formula at the same origins and ages. Return None if one is gone."""
        if "INDIRECT(" in text.upper():
            return None  # its address is text, which cannot follow a move
        try:
            parts = [
                self._reference(t.value, home) if t.subtype == fz.TokenSubType.Range else t.value
                for t in tokens(respelled(text, ""))
            ]
        except FormulaError:
            return None
        return None if None in parts else "".join(filter(None, parts))

    def _reference(self, reference: str, home: Sheet | None) -> str | None:
        name, local = split_sheet(reference)
        sheet = self.book.sheets.get(name.casefold()) if name else home
        if (area := parse_area(local)) is None:
            word = local.partition("[")[0].casefold()  # a name, or a table and its columns
            if word and word not in self._known and not word.startswith("_xlpm."):
                return None
            if name and sheet in self.sheets:
                return qualified(self.sheets[sheet].name, local)
            return reference if sheet in self.own_sheets else None if name and sheet else local
        if sheet in self.own_sheets:
            return reference
        if sheet not in self.sheets or (text := self._area(sheet, area, local)) is None:
            return None
        return qualified(self.sheets[sheet].name, text) if name else text

    def _area(self, sheet: Sheet, area: Area, local: str) -> str | None:
        if area.height == LAST_ROW:  # whole columns will do if none of them has moved
            pairs = ((f, self.successor(f)) for f in self.old.on(sheet) if area.holds(f.position))
            return (
                local
                if all(old.position[1] == new.position[1] for old, new in pairs if new)
                else None
            )
        first, last = (self.position(sheet, at) for at in (area.corner, (area.bottom, area.right)))
        return moved(local, first, last) if first and last else None
