"""The kinds of column that a table may declare. Each turns a cell's text into a checked value."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from xl_reserving.data.numbers import BLANKS, LARGEST, parse_number
from xl_reserving.data.tables import folded
from xl_reserving.refusal import did_you_mean

_MAX_NAME = 200
_YEAR = re.compile(r"(\d{4})(?:[.,]0+|\s*[-/\u2013]\s*(\d{2}|\d{4}))?")


class BadCell(Exception):
    """Why a cell is refused. The table's reader adds the file, line and column."""


@dataclass(frozen=True)
class Kind(ABC):
    """What a column holds. `hint` is a sentence added to any complaint about it."""

    hint: str = field(default="", kw_only=True)

    @abstractmethod
    def read(self, text: str, decimal_mark: str | None) -> object:
        """Return the cell's value, or None for a blank number."""


class Text(Kind):
    """Anything, as it was typed."""

    def read(self, text: str, decimal_mark: str | None) -> str:
        return text


@dataclass(frozen=True)
class Name(Kind):
    """A name that the user makes up. In a key, letter case and spacing count only if `exact`."""

    reserved: Collection[str] = ()
    exact: bool = False

    def read(self, text: str, decimal_mark: str | None) -> str:
        if not 0 < len(text) <= _MAX_NAME:
            raise BadCell(f"a name of up to {_MAX_NAME} letters is needed here.")
        if folded(text) in map(folded, self.reserved):
            use = "kept for totals" if folded(text) == "total" else "already in use"
            raise BadCell(f"'{text}' is {use}; choose another name.")
        return text


@dataclass(frozen=True)
class Choice(Kind):
    """One of some names, or what a mapping has under it. `what` completes "'x' is not ..."."""

    names: Collection[str]
    what: str = ""

    @cached_property
    def _values(self) -> dict[str, object]:
        names = self.names
        return {folded(name): names[name] if isinstance(names, Mapping) else name for name in names}

    def read(self, text: str, decimal_mark: str | None) -> object:
        if folded(text) not in self._values:
            given = f"'{text[:_MAX_NAME]}'" if text else "a blank"
            what = self.what or f"one of {', '.join(self.names)}"
            raise BadCell(f"{given} is not {what}.{did_you_mean(text, filter(None, self.names))}")
        return self._values[folded(text)]


@dataclass(frozen=True)
class Number(Kind):
    """A number from `low` to `high`, both included."""

    low: float = -math.inf
    high: float = math.inf
    above_zero: bool = False

    def read(self, text: str, decimal_mark: str | None) -> float | None:
        number = _number(text, decimal_mark)
        if number is None:
            return None
        if self.above_zero and number <= 0:
            raise BadCell(f"{text} must be above zero.")
        if number < self.low and self.high == math.inf:
            raise BadCell(f"{text} must be at least {self.low:g}.")
        if self.low == self.high and number != self.low:
            raise BadCell(f"{text} must be {self.low:g}.")
        if not self.low <= number <= self.high:
            advice = " Write 4% as 0.04." if number > self.high and self.high <= 10 else ""
            raise BadCell(f"{text} must be from {self.low:g} to {self.high:g}.{advice}")
        return number


@dataclass(frozen=True)
class Whole(Kind):
    """A whole number in a range, such as an age, or else the one `word`."""

    allowed: range
    word: str = ""
    _noun = "a whole number"

    def read(self, text: str, decimal_mark: str | None) -> int | str | None:
        if self.word and folded(text) == folded(self.word):
            return self.word
        number = self._parse(text, decimal_mark)
        if number is not None and number not in self.allowed:
            first, last, step = self.allowed[0], self.allowed[-1], self.allowed.step
            what = self._noun if step == 1 else f"a multiple of {step}"
            raise BadCell(f"{number:g} is not {what} from {first} to {last}.")
        return None if number is None else int(number)

    def _parse(self, text: str, decimal_mark: str | None) -> float | None:
        return _number(text, decimal_mark)


@dataclass(frozen=True)
class Year(Whole):
    """A year, or the first year of a label such as 2022-23."""

    allowed: range = range(10_000)
    _noun = "a year"

    def _parse(self, text: str, decimal_mark: str | None) -> int:
        match = _YEAR.fullmatch(text)
        if match is None or (match[2] and not str(int(match[1]) + 1).endswith(match[2])):
            raise BadCell(f"'{text}' is not a year such as 2022.")
        return int(match[1])


NUMBER, POSITIVE, AMOUNT, SHARE = Number(), Number(above_zero=True), Number(0), Number(0, 1)
SIZE, MULTIPLE, CHANGE = Number(1e-9, above_zero=True), Number(0.01, 100), Number(-0.9, 1)


def _number(text: str, mark: str | None) -> float | None:
    if text.casefold() in BLANKS:
        return None
    number = parse_number(text, mark or ".")
    if mark is None and number != parse_number(text, ","):
        raise BadCell(
            f"'{text}' could have a decimal point or a decimal comma, and the file does not "
            'settle it. Add decimal_mark = "." or decimal_mark = "," to study.toml.'
        )
    if number is None:
        other = "," if mark == "." else "."
        advice = f' If "{other}" is the decimal mark, say so with decimal_mark in study.toml.'
        hint = "" if parse_number(text, other) is None else advice
        raise BadCell(f"'{text}' is not a number.{hint}")
    if abs(number) >= LARGEST:
        raise BadCell(f"{text} is too large; the limit is {LARGEST:,.0f}.")
    return number
