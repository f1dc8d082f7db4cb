"""Cells that break the pattern of the formulas round them. This suits any workbook."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import formualizer as fz

from xl_reserving.calc.fingerprints import fingerprints, operations
from xl_reserving.calc.references import Position, parse_area, shifted, split_sheet
from xl_reserving.calc.syntax import FormulaError, tokens
from xl_reserving.calc.workbook import Sheet, Workbook

_DOWN, _ACROSS = (1, 0), (0, 1)
_LONGEST_GAP, _SHORTEST_RUN = 3, 3
_SUM = re.compile(r"SUM\(([$A-Z\d:]+)\)")


class Odd(NamedTuple):
    """A cell, and one that shows it up: a copy of the usual formula, or a figure that it omits."""

    position: Position
    witness: Position
    enclosed: bool = False
    omits: bool = False


class Neighbours:
    def __init__(self, book: Workbook, sheet: Sheet) -> None:
        self._book, self._sheet, self.shapes = book, sheet, fingerprints(sheet)

    def odd_formulas(self) -> Iterator[Odd]:
        """Yield each formula that interrupts or ends a run of copies, or is a short total."""
        shapes = self.shapes
        for position, shape in shapes.items():
            row, column = position
            above, below = shapes.get((row - 1, column)), shapes.get((row + 1, column))
            if shape in (above, below):
                continue  # a column's formula, whatever the columns beside it hold
            left, right = shapes.get((row, column - 1)), shapes.get((row, column + 1))
            if omitted := self._omitted_by(position):
                yield Odd(position, omitted, omits=True)
            elif shape in (left, right):
                continue  # likewise a row's, such as a subtotal
            elif above and above == below:
                yield Odd(position, (row - 1, column), enclosed=True)
            elif left and left == right and not self._is_among_totals(position):
                yield Odd(position, (row, column - 1), enclosed=True)
            elif model := self._run_misread_by(position):
                yield Odd(position, model)

    def is_slip(self, position: Position, model: Position) -> bool:
        """Tell whether a formula has the model's own steps, or those and a number."""
        own, usual = (operations(self._sheet.formulas[each].text) for each in (position, model))
        extra = own - usual
        has_number = any(step[:1].isdecimal() for step in extra)
        return usual <= own and (not extra or (has_number and len(extra - {"("}) <= 2))

    def lost_formulas(self, is_suspect: Callable[[Position], bool]) -> Iterator[Odd]:
        """Yield each constant or blank where a run of copies calls for another."""
        sheet, results = self._sheet, self._sheet.calculated()
        numbers = {p for p, value in sheet.values.items() if type(value) is float} - results.keys()
        for position in filter(is_suspect, sorted(numbers) if self.shapes else ()):
            gaps = (self._round_gap(position, step, numbers) for step in (_DOWN, _ACROSS))
            if model := next(filter(None, gaps), None):
                yield Odd(position, model, enclosed=True)
            elif model := self._run_ended_by(position):
                yield Odd(position, model)
        for model, shape in self.shapes.items():
            position = _moved(model, _DOWN, 1)
            is_gap = position not in results and position not in numbers and is_suspect(position)
            is_enclosed = is_gap and self.shapes.get(_moved(model, _DOWN, 2)) == shape
            if is_enclosed and self._would_have_data(model, position):
                yield Odd(position, model, enclosed=True)

    def _omitted_by(self, total: Position) -> Position | None:
        """Return any figure of a total's column that lies just outside the range it adds."""
        sheet, (row, column) = self._sheet, total
        match = _SUM.fullmatch(sheet.formulas[total].text_at(total))
        area = parse_area(match[1]) if match else None
        if not (area and area.left == area.right == column and row - 3 <= area.bottom < row):
            return None
        for end, beyond in ((area.bottom, area.bottom + 1), (area.top, area.top - 1)):
            shape, cell = self.shapes.get((end, column)), (beyond, column)
            is_typed = beyond > end and type(sheet.values.get(cell)) is float
            if cell != total and self.shapes.get(cell) == shape and (shape or is_typed):
                return cell
        return None

    def _is_among_totals(self, position: Position) -> bool:
        """Tell whether a formula with no range stands beside sums, as a ratio of totals does."""
        own, beside = (self._sheet.formulas[_moved(position, _ACROSS, n)].text for n in (0, -1))
        return ":" in beside and ":" not in own

    def _run_misread_by(self, position: Position) -> Position | None:
        for step, starts, near in self._runs_beside(position):
            if not (starts and self._looks_back(near, step)) and self.is_slip(position, near):
                return near
        return None

    def _run_ended_by(self, position: Position) -> Position | None:
        for step, starts, near in self._runs_beside(position):
            # With no label before it, a first number may itself be the heading.
            is_labelled = isinstance(self._sheet.values.get(_moved(position, step, -1)), str)
            may_be_typed = starts and (not is_labelled or self._looks_back(near, step))
            if not may_be_typed and self._would_have_data(near, position):
                return near
        return None

    def _runs_beside(self, position: Position) -> Iterator[tuple[Position, bool, Position]]:
        """Yield each run's direction, whether the cell comes before it, and its nearest copy."""
        for step in (_DOWN, _ACROSS):
            for sign in (-1, 1):
                cells = [_moved(position, step, sign * n) for n in range(1, _SHORTEST_RUN + 1)]
                shape = self.shapes.get(cells[0])
                if shape and all(self.shapes.get(cell) == shape for cell in cells):
                    yield step, sign > 0, cells[0]

    def _round_gap(
        self, position: Position, step: Position, numbers: set[Position]
    ) -> Position | None:
        ends = []
        for sign in (-1, 1):
            cells = (_moved(position, step, sign * n) for n in range(1, _LONGEST_GAP + 1))
            ends.append(next((cell for cell in cells if cell not in numbers), position))
        first, last = ends
        shape = self.shapes.get(first)
        if not shape or shape != self.shapes.get(last) or not self._references(first):
            return None
        # Formulas may rightly alternate with the columns or rows of data that they use.
        axis = step[0]
        sources = (cell for sheet, cell in self._sources(first, first) if sheet is self._sheet)
        return None if any(c[axis] == position[axis] and c in numbers for c in sources) else first

    def _looks_back(self, model: Position, step: Position) -> bool:
        """Tell whether each copy reads the one before, so that the run needs a typed start."""
        axis = step[1]
        sources = self._sources(model, model)
        return any(sheet is self._sheet and cell[axis] < model[axis] for sheet, cell in sources)

    def _would_have_data(self, model: Position, position: Position) -> bool:
        sources = self._sources(model, position)
        return bool(sources) and all(type(s.values.get(cell)) is float for s, cell in sources)

    def _sources(self, model: Position, position: Position) -> list[tuple[Sheet, Position]]:
        """Return the first cell of each relative range that a copy of the model would read."""
        sources = []
        for text in self._references(model):
            name, local = split_sheet(shifted(text, position[0] - model[0], position[1] - model[1]))
            sheet = self._book.sheets.get(name.casefold()) if name else self._sheet
            if sheet and (area := parse_area(local)) and shifted(local, 1, 1) != local:
                sources.append((sheet, area.corner))
        return sources

    def _references(self, position: Position) -> list[str]:
        try:
            found = tokens(self._sheet.formulas[position].text_at(position))
        except FormulaError:
            return []
        return [token.value for token in found if token.subtype == fz.TokenSubType.Range]


def _moved(position: Position, step: Position, times: int) -> Position:
    return position[0] + times * step[0], position[1] + times * step[1]
