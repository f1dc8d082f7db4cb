"""A CSV table with known columns, whose every complaint names the file, line and column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from xl_reserving.data.numbers import BLANKS, LARGEST, evident_mark, parse_number
from xl_reserving.data.text import csv_records, read_text
from xl_reserving.refusal import Refusal, did_you_mean

MAX_LINES = 200_000
_SEPARATORS = ",;\t|"
_TITLE_LINES = 20
_MAX_NAME = 200
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)
_YEAR = re.compile(r"(\d{4})(?:[.,]0+|\s*[-/\u2013]\s*(\d{2}|\d{4}))?")


@dataclass(frozen=True)
class Columns:
    """What a table must and may hold. With `ages`, whole numbers are headings too."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    ages: bool = False


@dataclass
class Table:
    path: Path
    headings: list[str]
    decimal_mark: str | None
    rows: list["Row"] = field(default_factory=list)

    def __iter__(self) -> Iterator["Row"]:
        return iter(self.rows)

    @cached_property
    def ages(self) -> list[int]:
        return sorted(int(heading) for heading in self.headings if _is_age(heading))


@dataclass(frozen=True)
class Row:
    table: Table
    line: int
    cells: dict[str, str]

    def refuse(self, column: str | None, cause: str) -> Refusal:
        place = f", column {column}" if column else ""
        return Refusal(f"{self.table.path}, line {self.line}{place}: {cause}")

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def name(self, column: str) -> str:
        if not 0 < len(self.text(column)) <= _MAX_NAME:
            raise self.refuse(column, f"a name of up to {_MAX_NAME} letters is needed here.")
        return self.text(column)

    def optional(self, column: str, minimum: float | None = None) -> float | None:
        text = self.text(column)
        if text.casefold() in BLANKS:
            return None
        mark = self.table.decimal_mark
        number = parse_number(text, mark or ".")
        if mark is None and number != parse_number(text, ","):
            raise self.refuse(
                column,
                f"'{text}' could have a decimal point or a decimal comma, and the file does not "
                'settle it. Add decimal_mark = "." or decimal_mark = "," to study.toml.',
            )
        if number is None:
            other = "," if mark == "." else "."
            advice = f' If "{other}" is the decimal mark, say so with decimal_mark in study.toml.'
            hint = "" if parse_number(text, other) is None else advice
            raise self.refuse(column, f"'{text}' is not a number.{hint}")
        if abs(number) >= LARGEST:
            raise self.refuse(column, f"{text} is too large; the limit is {LARGEST:,.0f}.")
        if minimum is not None and number < minimum:
            raise self.refuse(column, f"{text} must be at least {minimum:g}.")
        return number

    def number(self, column: str, minimum: float | None = None) -> float:
        number = self.optional(column, minimum)
        if number is None:
            raise self.refuse(column, "a number is needed here.")
        return number

    def optional_positive(self, column: str) -> float | None:
        return None if self.optional(column) is None else self.positive(column)

    def positive(self, column: str) -> float:
        number = self.number(column)
        if number <= 0:
            raise self.refuse(column, f"{self.text(column)} must be above zero.")
        return number

    def year(self, column: str) -> int:
        """A year, or the first year of a label such as 2022-23."""
        match = _YEAR.fullmatch(self.text(column))
        if match is None or (match[2] and not str(int(match[1]) + 1).endswith(match[2])):
            raise self.refuse(column, f"'{self.text(column)}' is not a year such as 2022.")
        return int(match[1])


def folded(text: str) -> str:
    """A name as we match it: letter case, spacing and punctuation between words do not count."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def read_table(path: Path, columns: Columns, decimal_mark: str | None, notices: list[str]) -> Table:
    """Rows and columns that are passed over are listed in `notices`."""
    text = read_text(path, notices)
    if text.count("\n") > MAX_LINES:
        raise Refusal(f"{path}: more than {MAX_LINES:,} lines, the limit.")
    separator, header_line, headings = _find_header(path, text, columns)
    known = [
        heading in (*columns.required, *columns.optional) or (columns.ages and _is_age(heading))
        for heading in headings
    ]
    for heading, is_known in zip(headings, known, strict=True):
        if is_known and headings.count(heading) > 1:
            raise Refusal(f"{path}, line {header_line}: there are two columns '{heading}'.")
        if heading and not is_known:
            # Passing over a misspelt column would change the results.
            if hint := did_you_mean(heading, set(columns.optional) - set(headings)):
                raise Refusal(f"{path}, line {header_line}: unknown column '{heading}'.{hint}")
            if columns.ages and re.search(r"\d", heading):
                raise Refusal(f"{path}, line {header_line}: '{heading}' is not an age such as 12.")
            notices.append(f"{path}: the column '{heading}' is not used.")

    table = Table(path, headings, decimal_mark)
    records = [
        (line, cells)
        for line, cells in _records(path, text, separator)
        if line > header_line and any(cells) and not _repeats(cells, headings)
    ]
    # An unquoted 1,234 pushes a row's cells along, even if only blanks fall off its end.
    width = max(len(headings), min((len(cells) for _, cells in records), default=0))
    for place, heading in enumerate(headings):
        if not heading and any(any(cells[place : place + 1]) for _, cells in records):
            notices.append(f"{path}: column {place + 1} has no heading and is not used.")
    for line, cells in records:
        if len(cells) > width or any(cells[len(headings) :]):
            raise Refusal(
                f"{path}, line {line}: there are more cells than headings. "
                f"Put quotes round any value that holds '{separator}'."
            )
        row = Row(table, line, {h: c for h, c, k in zip(headings, cells, known, strict=False) if k})
        if _is_total(row, columns):
            notices.append(f"{path}, line {line}: the total row is not used.")
        else:
            table.rows.append(row)
    texts = {text for row in table for text in row.cells.values()}
    table.decimal_mark = decimal_mark or ("." if separator == "," else evident_mark(texts))
    return table


def _find_header(path: Path, text: str, columns: Columns) -> tuple[str, int, list[str]]:
    """The line, below any titles, that has most of the required headings."""
    start = "\n".join(text.split("\n", _TITLE_LINES)[:_TITLE_LINES])
    candidates = [
        (separator, line, [_heading(cell) for cell in cells])
        for separator in _SEPARATORS
        for line, cells in _records(path, start, separator, strict=False)
    ]
    if not text.strip():
        raise Refusal(f"{path}: the file is empty. It needs {', '.join(columns.required)}.")
    best = max(candidates, key=lambda each: len(set(each[2]) & set(columns.required)))
    _, line, headings = best
    for name in columns.required:
        if name not in headings:
            found = ", ".join(filter(None, headings))[:200] or "nothing"
            raise Refusal(f"{path}, line {line}: the column '{name}' is missing; found {found}.")
    return best


def _records(
    path: Path, text: str, separator: str, strict: bool = True
) -> Iterator[tuple[int, list[str]]]:
    for line, cells in csv_records(path, text, separator, _holds_rows if strict else None):
        yield line, [" ".join(cell.split()) for cell in cells]


def _holds_rows(cell: str, separator: str) -> bool:
    return cell.count("\n") > 1 and separator in cell


def _heading(cell: str) -> str:
    heading = folded(cell.lstrip("\ufeff"))
    age = re.fullmatch(r"(\d{1,4})([.,]0+)?", heading)
    return str(int(age[1])) if age else heading


def _is_age(heading: str) -> bool:
    return heading.isdecimal() and len(heading) <= 4


def _repeats(cells: list[str], headings: list[str]) -> bool:
    """Tables pasted together keep their own heading rows."""
    return all(
        _heading(cell) == heading for cell, heading in zip_longest(cells, headings, fillvalue="")
    )


def _is_total(row: Row, columns: Columns) -> bool:
    """A row whose year or age says Total, or is blank beside a first cell that does."""
    first = columns.required[0]
    key = next((name for name in ("origin", "age", "year") if name in columns.required), None)
    return bool(key and _TOTAL.fullmatch(row.text(key) or row.text(first)))
