"""CSV and other delimited text, with any separator."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from xl_reserving.data.grids.grid import Grid, Texts, check_size, columns_of, stack_blocks
from xl_reserving.data.text import csv_records
from xl_reserving.refusal import Refusal

_SEPARATORS = "\t;|,"  # the comma last, since it also stands within numbers and names
_SAMPLE_LINES, _SAMPLE_LETTERS = 200, 100_000
_HEAD_LINES = 1_000


def read_delimited(path: Path, text: str, headings_in: Callable[[list[str]], int]) -> Grid:
    """Read delimited text. The separator is the one by which `headings_in` counts the most."""
    if not text or text.isspace():
        raise Refusal(f"{path}: the file is empty.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise Refusal(f"{path}: this is a web page or XML. Open it in Excel and save it as .xlsx.")
    separator = max(_SEPARATORS, key=lambda each: _separator_score(text, each, headings_in))
    lines: list[int] = []

    def rows(part: str) -> Iterator[list[str]]:
        lines.clear()
        for line, cells in csv_records(path, part, separator, _holds_rows):
            lines.append(line)
            yield cells

    *head, rest = text.split("\n", _HEAD_LINES)
    if len(head) == _HEAD_LINES and (body := _plain_columns(rest, separator)):
        columns = stack_blocks([columns_of(rows("\n".join([*head, ""])), path), body])
        numbers = np.append(lines, _HEAD_LINES + 1 + np.arange(len(body[0])))
    else:
        columns = columns_of(rows(text), path)
        numbers = np.array(lines)
    check_size(path, len(numbers), len(columns))
    return Grid(path, columns, numbers, separator=separator)


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether a stray quote swallowed rows into this cell, rather than a remark of many lines."""
    later = [line for line in cell.split("\n")[1:] if line.strip()]
    are_packed = all(re.search(rf"\{separator}\S", line) for line in later[:-1] or later)
    return bool(later) and (are_packed or sum(line.count(separator) > 1 for line in later) > 1)


def _separator_score(
    text: str, separator: str, headings_in: Callable[[list[str]], int]
) -> tuple[int, int]:
    reader = csv.reader(
        io.StringIO(text[:_SAMPLE_LETTERS]), delimiter=separator, skipinitialspace=True
    )
    rows = [row for row in islice(reader, _SAMPLE_LINES) if len(row) > 1]
    return max(map(headings_in, rows), default=0), len(rows)


def _plain_columns(text: str, separator: str) -> list[Texts] | None:
    """Parse with Arrow, which is far faster. None unless every line is one full row."""
    first = text[: text.find("\n")]
    if f'{separator} "' in text or not first or len(first) > _SAMPLE_LETTERS:
        return None
    names = [str(place) for place, _ in enumerate(next(csv.reader([first], delimiter=separator)))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    lines = text.count("\n") + (not text.endswith("\n"))
    return list(table.columns) if table.num_rows == lines else None
