"""The types in a worksheet function's signature. They tell the boundary how to convert cells."""

from collections.abc import Sequence
from enum import Enum
from typing import Annotated, TypeAlias

from xl_reserving.cells import Cell
from xl_reserving.methods.arrays import Array


class Kind(Enum):
    """The kinds of argument and result. Each value is the function reference's word for it."""

    NUMBER = "number"
    WHOLE_NUMBER = "whole number"
    SWITCH = "TRUE or FALSE"
    CHOICE = "choice"
    CHOICE_OR_NUMBER = "choice or number"
    DATE = "date"
    DATES = "row or column of dates"
    VECTOR = "row or column"
    MATRIX = "range"
    FLAGS = "range of 1 and 0"
    ROW = "row"
    COLUMN = "column"
    TABLE = "table"


Date: TypeAlias = Annotated[float, Kind.DATE]
Dates: TypeAlias = Annotated[Array, Kind.DATES]
Vector: TypeAlias = Annotated[Array, Kind.VECTOR]
Matrix: TypeAlias = Annotated[Array, Kind.MATRIX]
Flags: TypeAlias = Annotated[Array, Kind.FLAGS]
Row: TypeAlias = Annotated[Array, Kind.ROW]
Column: TypeAlias = Annotated[Array, Kind.COLUMN]
Table: TypeAlias = Annotated[Sequence[Sequence[Cell]], Kind.TABLE]
