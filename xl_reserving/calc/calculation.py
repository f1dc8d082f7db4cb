"""Evaluating every formula of a workbook, and storing the results in it."""

import weakref
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import formualizer as fz

from xl_reserving import udfs
from xl_reserving.calc import native, plain
from xl_reserving.calc.faults import ErrorCell, Fault, first_causes
from xl_reserving.calc.references import Area, Position, cell_name
from xl_reserving.calc.spills import Spill
from xl_reserving.calc.storage import store_array_range, store_value
from xl_reserving.calc.syntax import FormulaError
from xl_reserving.calc.translation import CALLBACK, Translation
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell, CellError
from xl_reserving.refusal import Refusal

_Key = tuple[Sheet, Position]


@dataclass(frozen=True)
class Calculated:
    formulas: int
    function_cells: int
    error_cells: int
    errors: list[ErrorCell]

    def faults(self, behind: _Key | None = None) -> list[Fault]:
        """The cells where errors start: all of them, or only those that reach `behind`."""
        return first_causes(self.errors, behind)


def calculate(book: Workbook, trust_stored: bool = False) -> Calculated:
    """Replace every stored result in `book`. What cannot be calculated becomes an error value."""
    calculation = Calculation(book, trust_stored)
    calculation.evaluate()
    return calculation.store()


class Calculation:
    """A workbook in the engine. After a change, only what depends on it is evaluated again.

    With `trust_stored`, a formula that needs Excel keeps any result that Excel has stored for it.
    """

    def __init__(self, book: Workbook, trust_stored: bool = False) -> None:
        self.book, self.trust_stored = book, trust_stored
        self.trusted: dict[_Key, str] = {}  # cells that keep Excel's result, and why
        self.engine = native.new_engine(book.date1904)
        self.callbacks: list[Callable[..., Any]] = []
        self.translations: dict[_Key, Translation] = {}
        self.plain_patterns: set[plain.Pattern] = set()
        self.spills: dict[_Key, Spill] = {}
        self.spill_callbacks: dict[Spill, int] = {}
        self.given_up: dict[_Key, CellError] = {}
        self.owners: dict[Sheet, dict[Position, Spill | None]] = {}
        self.crash: Exception | None = None

        # A weak reference, as Python cannot collect a cycle that runs through the engine.
        owner = weakref.proxy(self)
        self.engine.register_function(CALLBACK, lambda *values: owner._dispatch(*values))
        for sheet in book.sheets.values():
            self.engine.add_sheet(sheet.name)
        for sheet in book.sheets.values():
            self._load_constants(sheet)
        for sheet in book.sheets.values():
            for position in sheet.formulas:
                self._load_formula(sheet, position)

    def evaluate(self) -> None:
        """Evaluate every formula, repeating until each array has found its size."""
        resizes: Counter[Spill] = Counter()
        while True:
            try:
                self.engine.evaluate_all()
            except (fz.ExcelEvaluationError, fz.FormualizerHostError) as error:
                source = self.book.package.source
                raise Refusal(f"{source}: the formula engine gave up ({error}).") from None
            if self.crash:
                raise self.crash
            live = (spill for key, spill in self.spills.items() if key not in self.trusted)
            resized = [spill for spill in live if spill.wanted != spill.area]
            if not resized:
                return
            for spill in resized:
                resizes[spill] += 1
                # An array can change size once for each array upstream of it.
                if resizes[spill] > len(self.spills) + 10:
                    spill.resizable = False
                    error_value = CellError("#SPILL!", "the size of the result keeps changing")
                    self._give_up(spill.sheet, spill.area, error_value)
                elif spill.obstacle():  # another array has just taken the room
                    self._load_formula(spill.sheet, spill.area.corner)
                else:
                    self._resize(spill)
            for key, translation in list(self.translations.items()):
                if translation.follows_spill or (key in self.spills and self.spills[key].blocked):
                    self._load_formula(*key)

    def change(self, sheet: Sheet, position: Position, value: Cell) -> None:
        """Type over a cell, in the engine alone."""
        self.engine.set_value(sheet.name, *position, native.to_engine(value))
        owners = self.owners[sheet]
        if value is not None:
            owners.setdefault(position, None)
        elif position not in sheet.formulas and not owners.get(position):
            owners.pop(position, None)

    def restore(self, sheet: Sheet, position: Position) -> None:
        """Undo a `change`."""
        spill = self.owners[sheet].get(position)
        if spill or position in sheet.formulas:
            self._load_formula(sheet, spill.area.corner if spill else position)
        else:
            self.change(sheet, position, sheet.values.get(position))

    def precedents(self, sheet: Sheet, position: Position) -> list[tuple[Sheet, Area]]:
        if (sheet, position) not in self.translations:  # plain formulas skip translation
            text = sheet.formulas[position].text_at(position)
            self._translation(sheet, position).translate(text, False)
        return self.translations[sheet, position].precedents

    def value(self, sheet: Sheet, position: Position) -> Cell:
        value = native.from_engine(self.engine.get_value(sheet.name, *position))
        is_result = position in sheet.formulas or self.owners[sheet].get(position)
        return 0.0 if value is None and is_result else value

    def store(self) -> Calculated:
        errors = [
            ErrorCell(sheet, Area.at(position), CellError(value, "the error is typed in"), [])
            for sheet, owners in self.owners.items()
            for position, value in sheet.values.items()
            if isinstance(value, CellError)
            and owners.get(position, True) is None
            and position not in sheet.formulas
        ]
        error_cells = len(errors)
        for (sheet, position), spill in self.spills.items():
            old = sheet.formulas[position].area
            if spill.area != (old or Area.at(position)):
                for vacated in old.positions() if old else ():
                    store_value(sheet, vacated, None)
                store_array_range(self.book, sheet, spill.area)
        for sheet in self.book.sheets.values():
            for position in sheet.formulas:
                spill_here, failed = self.spills.get((sheet, position)), []
                for cell in spill_here.area.positions() if spill_here else (position,):
                    value = self.value(sheet, cell)
                    store_value(sheet, cell, value)
                    if isinstance(value, CellError):
                        failed.append(value)
                if failed:
                    error_cells += len(failed)
                    errors.append(self._error_cell(sheet, position, failed[0]))
        formulas = sum(len(sheet.formulas) for sheet in self.book.sheets.values())
        function_cells = sum(each.calls_ours for each in self.translations.values())
        return Calculated(formulas, function_cells, error_cells, errors)

    def _load_constants(self, sheet: Sheet) -> None:
        owners: dict[Position, Spill | None] = dict.fromkeys([*sheet.values, *sheet.formulas])
        self.owners[sheet] = owners
        for formula in sheet.formulas.values():
            if formula.area:
                self._add_spill(sheet, formula.area, formula.dynamic)
        constants = [p for p in sheet.values if owners[p] is None and p not in sheet.formulas]
        # The engine is slow to call and to grow, so send runs of cells, from the last row up.
        constants.sort(key=lambda position: (-position[0], position[1]))
        for _, run in groupby(enumerate(constants), lambda c: (c[1][0], c[1][1] - c[0])):
            positions = [position for _, position in run]
            row = [native.to_engine(sheet.values[position]) for position in positions]
            self.engine.set_values_batch(sheet.name, *positions[0], [row])

    def _load_formula(self, sheet: Sheet, position: Position) -> None:
        key, formula = (sheet, position), sheet.formulas[position]
        if key in self.given_up or key in self.trusted:
            return
        stored = formula.text_at(position)
        # Spreadsheets mark each formula that may spill, so any other gives one value.
        one_value = (
            self.book.saved_by_spreadsheet
            and not formula.area
            and udfs.PREFIX not in formula.text.upper()
        )
        pattern = plain.pattern(stored)
        if pattern in self.plain_patterns and key not in self.spills:
            self.engine.set_formula(sheet.name, *position, "=" + stored)
            return
        translation = self._translation(sheet, position)
        try:
            if formula.data_table:
                raise FormulaError("#N/A", "a what-if data table needs Excel")
            translation.translate(stored, intersect=one_value)
        except FormulaError as error:
            if not (self.trust_stored and self._trust(sheet, position, str(error))):
                self._give_up(sheet, self._array_area(*key), CellError(error.code, str(error)))
            return

        text = translation.text
        if not formula.area and plain.is_plain(stored, translation):
            self.plain_patterns.add(pattern)
        if translation.may_be_array and key not in self.spills:
            self._add_spill(sheet, Area.at(position), resizable=not one_value)
        if spill := self.spills.get(key):
            # openpyxl and LibreOffice save a dynamic array as a fixed one.
            spill.resizable |= translation.calls_ours
            text = f"{CALLBACK}({self._add_callback(spill.keep)},{text})"
            self._load_spilled_cells(spill)
        self.engine.set_formula(sheet.name, *position, "=" + text)

    def _translation(self, sheet: Sheet, position: Position) -> Translation:
        if (sheet, position) not in self.translations:
            self.translations[sheet, position] = Translation(
                self.book, sheet, position, self._add_callback, self._array_area
            )
        return self.translations[sheet, position]

    def _add_spill(self, sheet: Sheet, area: Area, resizable: bool) -> None:
        spill = self.spills[sheet, area.corner] = Spill(sheet, area, resizable, self.owners[sheet])
        spill.occupy(area)
        self.spill_callbacks[spill] = self._add_callback(spill.pick)

    def _load_spilled_cells(self, spill: Spill) -> None:
        top, left = spill.area.corner
        callback, corner = self.spill_callbacks[spill], cell_name((top, left))
        for row, column in list(spill.area.positions())[1:]:
            formula = f"={CALLBACK}({callback},{row - top},{column - left},{corner})"
            self.engine.set_formula(spill.sheet.name, row, column, formula)

    def _resize(self, spill: Spill) -> None:
        wanted = spill.wanted
        for position in spill.area.positions():
            if not wanted.holds(position):
                self.engine.set_value(spill.sheet.name, *position, None)
        spill.occupy(wanted)
        self._load_spilled_cells(spill)

    def _trust(self, sheet: Sheet, position: Position, reason: str) -> bool:
        stored = {at: sheet.values.get(at) for at in self._array_area(sheet, position).positions()}
        if any(value is None or isinstance(value, CellError) for value in stored.values()):
            return False
        self.trusted[sheet, position] = reason
        for cell, value in stored.items():
            self.engine.set_value(sheet.name, *cell, value)
        return True

    def _give_up(self, sheet: Sheet, area: Area, error: CellError) -> None:
        self.given_up[sheet, area.corner] = error
        for position in area.positions():
            self.engine.set_value(sheet.name, *position, native.to_engine(error))

    def _array_area(self, sheet: Sheet, position: Position) -> Area:
        spill = self.spills.get((sheet, position))
        return spill.area if spill else Area.at(position)

    def _add_callback(self, callback: Callable[..., Any]) -> int:
        self.callbacks.append(callback)
        return len(self.callbacks) - 1

    def _dispatch(self, number: float, *values: Any) -> Any:
        try:
            return self.callbacks[int(number)](*values)
        except Exception as error:
            self.crash = error  # the engine would hide a bug of ours behind #VALUE!
            raise

    def _error_cell(self, sheet: Sheet, position: Position, value: CellError) -> ErrorCell:
        key, area = (sheet, position), self._array_area(sheet, position)
        precedents = self.precedents(sheet, position)
        translation, spill = self.translations[key], self.spills.get(key)
        if own := self.given_up.get(key) or (spill.blocked if spill else None):
            return ErrorCell(sheet, area, own, [])
        if translation.failure and value is not native.CIRCULAR and value == translation.failure:
            value = translation.failure
        elif value == "#NAME?" and translation.unknown_name:
            value = CellError(value, f"the name {translation.unknown_name} is not defined")
        return ErrorCell(sheet, area, value, precedents)
