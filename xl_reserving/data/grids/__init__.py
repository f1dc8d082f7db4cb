"""Any data file as grids of text. The format is told by content, since names often mislead."""

from collections.abc import Callable
from pathlib import Path

from xl_reserving.data.grids.delimited import read_delimited
from xl_reserving.data.grids.grid import MAX_FILE_MB, Grid
from xl_reserving.data.grids.parquet import read_parquet
from xl_reserving.data.grids.spreadsheets import read_sheets
from xl_reserving.data.text import WORKBOOK_STARTS, decode, read_bytes


def read_grids(
    path: Path,
    sheets: list[str],
    code_page: str | None,
    headings_in: Callable[[list[str]], int],
    notices: list[str],
    limit_mb: int = MAX_FILE_MB,
) -> list[Grid]:
    content = read_bytes(path, limit_mb)
    if content.startswith(WORKBOOK_STARTS):
        return read_sheets(path, content, sheets, notices, limit_mb)
    if content.startswith(b"PAR1"):
        return [read_parquet(path, content)]
    text = decode(content, path, notices, code_page)
    del content  # it may be a large part of the memory used
    return [read_delimited(path, text, headings_in)]
