"""The manifest: a workbook's record of how it was built, kept in a very hidden sheet.

It is JSON, compressed and written as base 64 down column A. So it has a checksum, and replacing
words throughout a workbook leaves it alone. Rows and columns are those of the workbook as built,
from 1; `anchors.py` follows them from there. Stored workbooks have this form: only add to it.
"""

import base64
import hashlib
import json
import zlib
from functools import lru_cache
from typing import TypedDict

from lxml import etree

from xl_reserving.calc.package import SPREADSHEET, Element
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import Cell

SHEET = "xl-reserving manifest"
_WARNING = "This sheet records how the study was built. Refresh needs it; do not change it."
_CELL_LENGTH = 30_000  # a cell holds 32,767 characters
_MAX_BYTES = 250 * 10**6


class Damaged(Exception):
    """The manifest cannot be relied on. The message says why."""


class Block(TypedDict):
    """A table's cells that share an id and a role, from the row `top` and the column `left`.

    Each is its value or its formula's digest. A blank or a spilled result is "", and a cell that
    belongs to another block is null. The columns' keys apply if it is `by_column`.
    """

    id: str
    role: str
    top: int
    left: int
    cells: list[list[Cell]]
    by_column: bool
    choices: dict[str, float | str]


class TableRecord(TypedDict):
    """`caption`, `headings` and `top` are rows, and a missing caption is 0.

    `rows` and `columns` are keys, from the row `top` and from column A. `groups` gives the column
    in which each one's group heading starts, or 0.
    """

    caption: int
    headings: int
    top: int
    rows: list[str]
    columns: list[str]
    groups: list[int]
    blocks: list[Block]


class SheetRecord(TypedDict):
    """`texts` has the row, column, role and digest of each cell outside the blocks.

    `rows` are those that are anchored, `parts` those of titles, and `charts` those of charts.
    """

    tab: str
    segment: str
    key: str
    rows: list[int]
    width: int
    parts: list[int]
    charts: list[int]
    texts: list[tuple[int, int, str, str]]
    tables: list[TableRecord]


class Manifest(TypedDict):
    """`revision` counts the migrations that its ids already reflect."""

    template: str
    revision: int
    is_export: bool
    from_folder: list[str]
    sheets: list[SheetRecord]


@lru_cache(maxsize=100_000)
def digest(content: object) -> str:
    """Return six letters that stand for a text, a number or a fingerprint."""
    encoded = json.dumps(content, separators=(",", ":")).encode()
    return base64.b64encode(hashlib.sha256(encoded).digest()).decode()[:6]


def text_digest(value: Cell) -> str:
    """Return a digest that ignores spacing and last digits, which programs do not all keep."""
    return digest(f"{value:.9g}" if isinstance(value, float) else " ".join(str(value).split()))


def as_sheet(manifest: Manifest) -> Element:
    content = json.dumps(manifest, separators=(",", ":")).encode()
    text = base64.b64encode(zlib.compress(content, 9)).decode()
    lines = [_WARNING, *(text[n : n + _CELL_LENGTH] for n in range(0, len(text), _CELL_LENGTH))]
    rows = "".join(
        f'<row r="{n}"><c r="A{n}" t="inlineStr"><is><t>{line}</t></is></c></row>'
        for n, line in enumerate(lines, 1)
    )
    return etree.fromstring(
        f'<worksheet xmlns="{SPREADSHEET}"><sheetData>{rows}</sheetData></worksheet>'
    )


def from_sheet(sheet: Sheet | None) -> Manifest:
    if sheet is None:
        raise Damaged(f"its manifest, the hidden sheet '{SHEET}', has been deleted")
    text = "".join(str(sheet.values[at]) for at in sorted(sheet.values) if at[0] > 1)
    try:
        inflater = zlib.decompressobj()
        content = inflater.decompress(base64.b64decode(text, validate=True), _MAX_BYTES)
        manifest: Manifest = json.loads(content)
        if inflater.eof and manifest.keys() >= Manifest.__required_keys__:
            return manifest
    except (ValueError, AttributeError, zlib.error):
        pass
    raise Damaged(f"its manifest, in the hidden sheet '{SHEET}', is damaged")
