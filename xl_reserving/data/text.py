"""From a file's bytes to its text, and from text to the rows of a CSV file."""

import codecs
import csv
import io
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

from xl_reserving.refusal import Refusal

MAX_TEXT_MB = 20
WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    try:
        if path.stat().st_size > limit_mb * 10**6:
            raise Refusal(f"{path}: the file is larger than the limit of {limit_mb:,} MB.")
        if not (path.is_file() or path.is_dir()):
            raise Refusal(f"{path}: this is not an ordinary file.")
        return path.read_bytes()
    except FileNotFoundError:
        raise Refusal(f"{path}: the file is missing.") from None
    except OSError as error:
        raise Refusal(f"{path}: cannot be read ({error.strerror}).") from None


def read_text(path: Path, notices: list[str]) -> str:
    return decode(read_bytes(path, MAX_TEXT_MB), path, notices)


def decode(content: bytes, path: Path, notices: list[str], code_page: str | None = None) -> str:
    """Decode Unicode in any form, or else the code page; by default Windows-1252, with a notice."""
    if content.startswith(WORKBOOK_STARTS):
        raise Refusal(f"{path}: this is a workbook, not a text file. Save it as CSV.")

    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise Refusal(f"{path}: the file is damaged; it is not whole {encoding}.") from None
        text = content.decode(code_page or "cp1252", errors="replace")
        if not code_page:
            notices.append(
                f"{path} is not UTF-8 and was read as Windows-1252; check accented names."
            )
    if "\0" in text:
        raise Refusal(f"{path}: this is not a text file.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)


def csv_records(
    path: Path, text: str, separator: str, holds_rows: Callable[[str, str], bool] | None
) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the number of the line on which it starts.

    `holds_rows` tells, from a cell and the separator, that a stray quote has swallowed rows.
    """
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > line
            if spans_lines and holds_rows and any(holds_rows(cell, separator) for cell in cells):
                raise csv.Error("a quote is opened and never closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"{path}, line {line}: cannot be read as CSV ({error}).") from None
