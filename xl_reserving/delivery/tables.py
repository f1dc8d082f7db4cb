"""Writing CSV and JSON."""

import csv
import io
import json
from collections.abc import Iterable, Sequence

from xl_reserving.cells import Cell

_STARTS_A_FORMULA = ("=", "+", "-", "@")


def csv_text(rows: Iterable[Sequence[Cell]], line_end: str = "\r\n") -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator=line_end).writerows(map(_field, row) for row in rows)
    return buffer.getvalue()


def csv_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    """Return CSV with the mark by which Excel knows UTF-8."""
    return csv_text(rows).encode("utf-8-sig", errors="replace")


def json_bytes(content: object) -> bytes:
    return json.dumps(content, ensure_ascii=False, indent=1).encode(errors="replace") + b"\n"


def _field(value: Cell) -> str:
    """Format a cell, with an apostrophe before any text that a spreadsheet would run."""
    if isinstance(value, str):
        is_risky = value.lstrip().startswith(_STARTS_A_FORMULA) or value.startswith(("\t", "\r"))
        return "'" * is_risky + value
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else repr(value + 0.0).removesuffix(".0")
