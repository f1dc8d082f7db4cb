"""Finding the headings and cells of a CSV table, however it was saved."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from xl_reserving.data.numbers import evident_mark
from xl_reserving.data.text import csv_records, read_text
from xl_reserving.refusal import Refusal, did_you_mean

MAX_LINES = 200_000
_SEPARATORS = ",;\t|"
_TITLE_LINES = 20
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Headings:
    """The columns that a table must and may have. With `ages`, whole numbers are headings too."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    ages: bool = False


def folded(text: str) -> str:
    """Normalise a name for matching, ignoring letter case and what separates its words."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def read_cells(
    path: Path, columns: Headings, decimal_mark: str | None, notices: list[str]
) -> tuple[dict[int, dict[str, str]], str | None]:
    """Return each row's text by line and heading, and the decimal mark if it is known."""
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

    rows = {}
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
        row = {h: cell for h, cell, keep in zip(headings, cells, known, strict=False) if keep}
        if _is_total(row, columns):
            notices.append(f"{path}, line {line}: the total row is not used.")
        else:
            rows[line] = row
    texts = {text for row in rows.values() for text in row.values()}
    return rows, decimal_mark or ("." if separator == "," else evident_mark(texts))


def _find_header(path: Path, text: str, columns: Headings) -> tuple[str, int, list[str]]:
    """Find the separator, line and cells that give most of the required headings."""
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
    """Whether a row repeats the headings, as it does where tables were pasted together."""
    return all(
        _heading(cell) == heading for cell, heading in zip_longest(cells, headings, fillvalue="")
    )


def _is_total(row: dict[str, str], columns: Headings) -> bool:
    """Whether the row's year or age says Total, or is blank beside a first cell that does."""
    first = columns.required[0]
    key = next((name for name in ("origin", "age", "year") if name in columns.required), None)
    return bool(key and _TOTAL.fullmatch(row.get(key) or row.get(first, "")))
