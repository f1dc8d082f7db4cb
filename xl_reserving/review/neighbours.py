"""Cells that break the pattern of the formulas round them. This suits any workbook."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position, parse_position
from xl_reserving.calc.workbook import Sheet

# Quoted text or a table's column, which are kept, or else a cell's address in four parts.
_ADDRESS = re.compile(
    r"""('(?:[^']|'')*'|"[^"]*"|\[[^\]]*\])|(?<![\w.$])(\$?)([A-Z]{1,3})(\$?)(\d{1,7})(?![\w(!])"""
)
_DOWN, _ACROSS = (1, 0), (0, 1)
_LONGEST_GAP, _SHORTEST_RUN = 3, 3

Shape = tuple[str | int, ...]


class Odd(NamedTuple):
    """A formula, and one of the copies that lie beside it or, if `enclosed`, on both sides."""

    position: Position
    model: Position
    enclosed: bool


class Neighbours:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    @cached_property
    def _shapes(self) -> dict[Position, Shape]:
        """A formula and its copies have one shape."""
        return {
            position: _shape(formula.text, formula.copied_from or position)
            for position, formula in self._sheet.formulas.items()
        }

    def copies(self) -> Iterable[list[Position]]:
        groups = defaultdict(list)
        for position, shape in self._shapes.items():
            groups[shape].append(position)
        return groups.values()

    def odd_formulas(self) -> Iterator[Odd]:
        """Each that interrupts or ends a run of copies of another."""
        shapes = self._shapes
        for position, shape in shapes.items():
            row, column = position
            above, below = shapes.get((row - 1, column)), shapes.get((row + 1, column))
            if shape in (above, below):
                continue  # a column's formula, whatever the columns beside it hold
            left, right = shapes.get((row, column - 1)), shapes.get((row, column + 1))
            if shape in (left, right):
                continue  # likewise a row's, such as a subtotal
            if above and above == below:
                yield Odd(position, (row - 1, column), True)
            elif left and left == right:
                yield Odd(position, (row, column - 1), True)
            elif model := self._run_misread_by(position):
                yield Odd(position, model, False)

    def numbers_among_formulas(self) -> Iterator[tuple[Position, Position]]:
        """Each typed number that interrupts or ends a run of copies, with one of those."""
        results = self._sheet.calculated()
        numbers = {p for p, v in self._sheet.values.items() if type(v) is float} - results.keys()
        for position in sorted(numbers) if self._shapes else ():
            gaps = (self._round_gap(position, step, numbers) for step in (_DOWN, _ACROSS))
            if model := next(filter(None, gaps), None) or self._run_ended_by(position):
                yield position, model

    def _run_misread_by(self, position: Position) -> Position | None:
        """It has the run's own steps, on other cells. A run that builds on itself needs a start."""
        for sign, near in self._runs_beside(position):
            needs_start = sign > 0 and any(c == position[1] for _, c in self._sources(near))
            steps = (outline(self._sheet, each, False) for each in (position, near))
            if not needs_start and next(steps) == next(steps):
                return near
        return None

    def _runs_beside(self, position: Position) -> Iterator[tuple[int, Position]]:
        """The nearest of any copies above (-1) or below (1)."""
        for sign in (-1, 1):
            cells = [_moved(position, _DOWN, sign * n) for n in range(1, _SHORTEST_RUN + 1)]
            shape = self._shapes.get(cells[0])
            if shape and all(self._shapes.get(cell) == shape for cell in cells):
                yield sign, cells[0]

    def _round_gap(
        self, position: Position, step: Position, numbers: set[Position]
    ) -> Position | None:
        ends = []
        for sign in (-1, 1):
            cells = (_moved(position, step, sign * n) for n in range(1, _LONGEST_GAP + 1))
            end = next((cell for cell in cells if cell not in numbers), position)
            if end not in self._shapes:
                return None
            ends.append(end)
        first, last = ends
        if self._shapes[first] != self._shapes[last] or len(self._shapes[first]) == 1:
            return None  # they differ, or refer to no cell
        # Formulas may rightly alternate with the columns or rows of data that they use.
        return None if self._reads_line(first, position, step) else first

    def _run_ended_by(self, position: Position) -> Position | None:
        """Only where the formula would have had the same data to work on, and is no heading."""
        values = self._sheet.values
        for sign, near in self._runs_beside(position):
            if sign > 0 and not isinstance(values.get(_moved(position, _DOWN, -1)), str):
                continue
            sources = self._sources(near)
            if sources and all(
                row == near[0] and type(values.get((position[0], column))) is float
                for row, column in sources
            ):
                return near
        return None

    def _reads_line(self, formula: Position, number: Position, step: Position) -> bool:
        """Whether it draws on other typed numbers along the line, or on this one."""
        sources, sheet = self._sources(formula), self._sheet
        axis = 1 if step == _DOWN else 0
        in_line = [cell for cell in sources if cell[axis] == number[axis]]
        return any(cell in sheet.values and cell not in sheet.formulas for cell in in_line)

    def _sources(self, position: Position) -> list[Position]:
        """The cells that a formula names and that move with its copies. None if on other sheets."""
        text = self._sheet.formulas[position].text_at(position)
        return [
            parse_position(match[3] + match[5])
            for match in _ADDRESS.finditer(text)
            if match[3] and not (match[2] and match[4]) and "!" not in text
        ]


def _shape(formula: str, position: Position) -> Shape:
    pieces = _ADDRESS.split(formula)
    shape: list[str | int] = [pieces[-1]]
    for start in range(0, len(pieces) - 1, 6):
        text, quoted, fixed_column, letters, fixed_row, digits = pieces[start : start + 6]
        if quoted:
            shape += text, quoted
        else:
            row, column = parse_position(letters + digits)
            shape += (
                text,
                letters if fixed_column else column - position[1],
                digits if fixed_row else row - position[0],
            )
    return tuple(shape)


def _moved(position: Position, step: Position, times: int) -> Position:
    return position[0] + times * step[0], position[1] + times * step[1]
