"""Finding a stored general study's pages, and where each of their cells is in a new one."""

import re
from functools import cache

import formualizer as fz

from xl_reserving.calc.references import Position, moved, parse_area, qualified, split_sheet
from xl_reserving.calc.spelling import respelled
from xl_reserving.calc.syntax import FormulaError, tokens
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell
from xl_reserving.runs.labels import labelled
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.layout import SUBTITLE_JOINT
from xl_reserving.sheets.pages import full_title
from xl_reserving.studies.general import pages

_TITLE, _SUBTITLE, _DATE = (2, 1), (3, 1), (4, 1)
_NUMBERS = {full_title(number, title or number): number for number, title in pages.TITLES.items()}


class StoredPages:
    """Pages are known by their titles or, failing that, their tabs: a user may change either."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.sheets: dict[tuple[str | None, str], Sheet] = {}
        # A copy that the user has made of a page is a sheet of their own.
        for sheet in sorted(
            book.sheets.values(), key=lambda s: bool(re.search(r"\(\d+\)$| Copy$", s.name))
        ):
            by_tab = [n for n in pages.TITLES if f" {sheet.name}".endswith(f" {n}")]
            number = _NUMBERS.get(str(sheet.values.get(_TITLE))) or max(
                by_tab, key=len, default=None
            )
            if number and _DATE in sheet.formulas:
                segment, joint, _ = str(sheet.values.get(_SUBTITLE)).partition(SUBTITLE_JOINT)
                self.sheets.setdefault((segment if joint else None, number), sheet)
        self.segments = list(dict.fromkeys(segment for segment, _ in self.sheets if segment))
        self.labels = cache(lambda sheet: labelled(sheet, pages.FIRST_HEADINGS))

    def cells(self, segment: str | None, number: str) -> dict[Label, Cell]:
        sheet = self.sheets.get((segment, number))
        return (
            {label: sheet.values.get(at) for label, at in self.labels(sheet).items()}
            if sheet
            else {}
        )


class Moves:
    """Rewrites the user's formulas to point at the same origins, ages and columns as before."""

    def __init__(self, old: Workbook, own_sheets: list[Sheet], names: set[str]) -> None:
        self._old, self._own, self._names = old, own_sheets, names
        self._pages: dict[Sheet, tuple[Sheet, dict[Position, Position]]] = {}

    def add(self, old: Sheet, new: Sheet, places: dict[Position, Position]) -> None:
        row_labels = {(row, 1): (to[0], 1) for (row, _), to in places.items()}
        self._pages[old] = new, {_DATE: _DATE} | row_labels | places

    def formula(self, text: str, home: Sheet | None) -> str | None:
        """None if it refers to something that the new workbook lacks."""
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
        area = parse_area(local)
        if area is None:
            is_known = local.casefold() in self._names or local.startswith("_xlpm.")
            return local if is_known else None
        sheet = self._old.sheets.get(name.casefold()) if name else home
        if sheet in self._own:
            return reference
        if sheet not in self._pages:
            return None
        new, places = self._pages[sheet]
        corners = [places.get(area.corner), places.get((area.bottom, area.right))]
        if not (corners[0] and corners[1]):
            return None
        text = moved(local, corners[0], corners[1])
        return qualified(new.name, text) if name else text
