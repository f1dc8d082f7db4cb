"""Numbers as spreadsheets display them: 1,234.50, $(1,234), 1 234,5, 4%."""

import re
from collections.abc import Iterable
from decimal import Decimal

LARGEST = 1e15
# What spreadsheets and pandas write for a missing value.
BLANKS = frozenset({"", "na", "n/a", "nan", "null", "--"})

_DASHES = str.maketrans(dict.fromkeys("\u2212\u2013\u2014", "-"))
_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_CURRENCY = re.compile(r"[$€£¥]")


def _digits(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:\{thousands}\d{{2}})*(?:[{thousands}\s'\u2019]\d{{3}})+"
    return re.compile(
        rf"((?:{grouped}|\d+)(?:\{decimal}\d*)?|\{decimal}\d+)(e[+-]?\d{{1,3}})?", re.IGNORECASE
    )


_DIGITS = {".": _digits(".", ","), ",": _digits(",", ".")}


def parse_number(text: str, decimal_mark: str) -> float | None:
    """Read a number written with this decimal mark. None if the text is not one."""
    if decimal_mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    word = _CURRENCY.sub("", text.translate(_DASHES)).strip()
    if word == "-":
        return 0.0  # the accounting format's zero
    scale = Decimal(1)
    if word.startswith("(") and word.endswith(")"):
        word, scale = word[1:-1], -scale
    elif word.startswith("-") or word.endswith("-"):
        word, scale = word[1:] if word.startswith("-") else word[:-1], -scale
    word = word.strip().removeprefix("+")
    if word.endswith("%"):
        word, scale = word[:-1].strip(), scale / 100
    match = _DIGITS[decimal_mark].fullmatch(word)
    if match is None:
        return None
    plain = re.sub(rf"[^\d{decimal_mark}]", "", match[1]).replace(decimal_mark, ".")
    return float(Decimal(plain + (match[2] or "")) * scale) + 0.0


def possible_marks(text: str) -> list[str]:
    """The decimal marks with which the text reads as a number."""
    return [mark for mark in ".," if parse_number(text, mark) is not None]


def is_number(text: str) -> bool:
    return bool(text and possible_marks(text))


def evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark, if some number can be read only one way and none only the other."""
    marks = {found[0] for found in map(possible_marks, texts) if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None
