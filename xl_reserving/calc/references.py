"""Cell addresses, in A1 style. Rows and columns count from 1."""

import re
from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
Position: TypeAlias = tuple[int, int]

_CELL = r"\$?[A-Za-z]{1,3}\$?\d+"
_AREA = re.compile(rf"{_CELL}(:{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?\d+:\$?\d+")
_QUALIFIED = re.compile(r"(?:'((?:[^']|'')+)'|([^'!]+))!(.+)")
_COORDINATE = re.compile(r"(\$?)([A-Za-z]+|\d+)")


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, position: Position, height: int = 1, width: int = 1) -> "Area":
        row, column = position
        return cls(row, column, row + height - 1, column + width - 1)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def is_whole(self) -> bool:
        """Whole rows or whole columns."""
        return self.height == LAST_ROW or self.width == LAST_COLUMN

    @property
    def corner(self) -> Position:
        return self.top, self.left

    def positions(self) -> Iterator[Position]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def holds(self, position: Position) -> bool:
        return self.top <= position[0] <= self.bottom and self.left <= position[1] <= self.right

    def among(self, cells: Collection[Position]) -> Iterator[Position]:
        """Yield the cells that it holds, going through whichever of the two is smaller."""
        if self.size < len(cells):
            return filter(cells.__contains__, self.positions())
        return filter(self.holds, cells)

    def overlaps(self, other: "Area") -> bool:
        corner = max(self.top, other.top), max(self.left, other.left)
        return self.holds(corner) and other.holds(corner)

    def __str__(self) -> str:
        first = cell_name(self.corner)
        return first if self.size == 1 else f"{first}:{cell_name((self.bottom, self.right))}"


@lru_cache(maxsize=100_000)
def cell_name(position: Position) -> str:
    return f"{_column_letters(position[1])}{position[0]}"


def qualified(sheet: str, area: Area | str) -> str:
    return "'{}'!{}".format(sheet.replace("'", "''"), area)


def split_sheet(reference: str) -> tuple[str | None, str]:
    """The sheet that a reference names, if any, and the rest of it."""
    match = _QUALIFIED.fullmatch(reference) if "!" in reference else None
    if match is None:
        return None, reference
    return (match[1].replace("''", "'") if match[1] else match[2]), match[3]


@lru_cache(maxsize=100_000)
def parse_position(name: str) -> Position:
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]), _column_number(letters)


@lru_cache(maxsize=100_000)
def parse_area(text: str) -> Area | None:
    """A cell, a block, or whole rows or columns; None for anything else, such as a name."""
    if not _AREA.fullmatch(text):
        return None
    parts = [part for _, part in _COORDINATE.findall(text)]
    rows = [int(part) for part in parts if part.isdigit()] or [1, LAST_ROW]
    columns = [_column_number(part) for part in parts if not part.isdigit()] or [1, LAST_COLUMN]
    area = Area(min(rows), min(columns), max(rows), max(columns))
    return area if area.top >= 1 and area.bottom <= LAST_ROW and area.right <= LAST_COLUMN else None


def shifted(reference: str, rows: int, columns: int) -> str:
    """The reference as it reads when copied so far down and across. It wraps, as Excel's does."""
    local = split_sheet(reference)[1]
    if parse_area(local) is None:
        return reference

    def move(match: re.Match[str]) -> str:
        if match[1]:
            return match[0]
        if match[2].isdigit():
            return str((int(match[2]) + rows - 1) % LAST_ROW + 1)
        return _column_letters((_column_number(match[2]) + columns - 1) % LAST_COLUMN + 1)

    return reference.removesuffix(local) + _COORDINATE.sub(move, local)


def moved(local: str, first: Position, last: Position) -> str:
    """A cell or a block with these corners, and with its dollar signs as they were."""
    coordinates = iter(
        each for row, column in (first, last) for each in (_column_letters(column), row)
    )
    return _COORDINATE.sub(lambda match: f"{match[1]}{next(coordinates)}", local)


@cache
def _column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (_column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
