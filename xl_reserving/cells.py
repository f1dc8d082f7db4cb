"""What a spreadsheet cell can hold."""

import math
from datetime import date
from typing import Self, TypeAlias

ERROR_CODES = frozenset(
    {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!"}
)
EPOCH = date(1899, 12, 30)
DAYS_FROM_1900_TO_1904 = 1462


class CellError(str):
    """An error value such as #NUM!. It equals its code, and says why in `reason`."""

    reason: str

    def __new__(cls, code: str, reason: str = "") -> Self:
        error = super().__new__(cls, code)
        error.reason = reason
        return error

    def __repr__(self) -> str:
        return f"CellError({str(self)!r}, {self.reason!r})"


Cell: TypeAlias = float | bool | str | None


def date_serial(day: date) -> float:
    """The number that stands for a date in a cell."""
    return float(day.toordinal() - EPOCH.toordinal())


def same(old: Cell, new: Cell) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=2e-14)  # a spreadsheet may save only 15 digits
    return (None if old == "" else old) == (None if new == "" else new)
