"""Excel functions that actuaries rely on and that the engine lacks or gets wrong."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xl_reserving.calc.native import as_rows, to_engine
from xl_reserving.cells import CellError

_VALUE_ERROR = to_engine(CellError("#VALUE!"))


def _lookup(*arguments: Any) -> Any:
    """LOOKUP that skips blanks. The engine reads them as zero, breaking LOOKUP(9E+99, row)."""
    if len(arguments) not in (2, 3):
        return _VALUE_ERROR
    wanted, table, *results = map(as_rows, arguments)
    lines = table if len(table[0]) > len(table) else list(zip(*table, strict=True))
    answers = [cell for row in results[0] for cell in row] if results else lines[-1]

    def find(value: Any) -> Any:
        if isinstance(value, dict):
            return value
        kind, limit = _sort_key(value or 0.0)
        found = [
            answer
            for key, answer in zip(map(_sort_key, lines[0]), answers, strict=False)
            if key[0] == kind and key[1] <= limit
        ]
        return found[-1] if found else to_engine(CellError("#N/A"))

    return [[find(value) for value in row] for row in wanted]


def _sort_key(value: Any) -> tuple[type, Any]:
    if isinstance(value, str):
        return str, value.casefold()
    return (float if type(value) is int else type(value)), value


def _mmult(*arguments: Any) -> Any:
    arrays = [as_rows(argument) for argument in arguments]
    for cell in (cell for rows in arrays for row in rows for cell in row):
        if type(cell) not in (int, float):
            return cell if isinstance(cell, dict) else _VALUE_ERROR
    if len(arrays) != 2 or len(arrays[0][0]) != len(arrays[1]):
        return _VALUE_ERROR
    return (np.array(arrays[0], dtype=float) @ np.array(arrays[1], dtype=float)).tolist()


def sumproduct(*arguments: Any, trimmed: bool) -> Any:
    """SUMPRODUCT as in Excel. The engine crosses rows with columns, and counts TRUE and "5".

    Whole rows and columns arrive `trimmed`, each to its own last value.
    """
    arrays = [as_rows(argument) for argument in arguments]
    if len({(len(rows), len(rows[0])) for rows in arrays}) > 1 and not trimmed:
        return _VALUE_ERROR
    total = 0.0
    aligned_rows = zip(*arrays, strict=False)
    for cells in (cells for rows in aligned_rows for cells in zip(*rows, strict=False)):
        if error := next((cell for cell in cells if isinstance(cell, dict)), None):
            return error
        total += math.prod(cell if type(cell) in (int, float) else 0 for cell in cells)
    return total


SUBSTITUTES: dict[str, Callable[..., Any]] = {"LOOKUP": _lookup, "MMULT": _mmult}
