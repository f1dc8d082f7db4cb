"""Which formulas of a sheet are copies of each other."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from xl_reserving.calc.references import Position, parse_position
from xl_reserving.calc.workbook import Sheet

# A formula with its addresses as seen from its own cell.
Shape: TypeAlias = tuple[str | int, ...]
Shapes: TypeAlias = dict[Position, Shape]

# Quoted text or a table's column, which are kept, or else a cell's address in four parts.
_ADDRESS = re.compile(
    r"""('(?:[^']|'')*'|"[^"]*"|\[[^\]]*\])|(?<![\w.$])(\$?)([A-Z]{1,3})(\$?)(\d{1,7})(?![\w(!])"""
)


def shapes_of(sheet: Sheet) -> Shapes:
    return {
        position: _shape(formula.text, formula.copied_from or position)
        for position, formula in sheet.formulas.items()
    }


def copies(shapes: Shapes) -> Iterable[list[Position]]:
    groups = defaultdict(list)
    for position, shape in shapes.items():
        groups[shape].append(position)
    return groups.values()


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
