"""The sheets of an .xlsx, .xls, .xlsb or .ods workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum
from xlsxwriter.utility import xl_cell_to_rowcol

from xl_reserving.data.grids.grid import Grid, check_size, columns_of
from xl_reserving.refusal import Refusal

UNCALCULATED = "a formula with no stored result"
_MAX_CELLS = 50_000_000
_FAULTY = re.compile(rb't="e"|(?:</f>|<f\b[^>]*/>)(?:<v\s*/>|<v></v>)?</c>')


def read_sheets(
    path: Path, content: bytes, wanted: list[str], notices: list[str], limit_mb: int
) -> list[Grid]:
    """Read the `wanted` sheets or, if none is named, all the visible ones."""
    try:
        archive = _archive(path, content, limit_mb)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        is_xlsx = archive is not None and "xl/workbook.xml" in archive.namelist()
        faults = dict(_faults(archive)) if archive and is_xlsx else {}
        grids = []
        for about in book.sheets_metadata:
            if wanted and about.name.casefold() not in map(str.casefold, wanted):
                continue
            if not wanted and about.visible != SheetVisibleEnum.Visible:
                notices.append(f"{path}: the hidden sheet '{about.name}' is not used.")
                continue
            rows = _rows(path, book.get_sheet_by_name(about.name), faults.get(about.name, {}))
            if columns := columns_of(rows, path):
                lines = np.arange(len(columns[0])) + 1
                grids.append(Grid(path, columns, lines, about.name, hides_errors=not is_xlsx))
        return grids
    except PasswordError:
        raise Refusal(f"{path}: the workbook has a password. Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, etree.XMLSyntaxError, KeyError) as error:
        raise Refusal(f"{path}: the workbook is damaged or cannot be read ({error}).") from None


def _archive(path: Path, content: bytes, limit_mb: int) -> zipfile.ZipFile | None:
    if not content.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > limit_mb * 10**6:
        raise Refusal(f"{path}: the workbook unpacks to more than {limit_mb:,} MB, the limit.")
    return archive


def _rows(path: Path, sheet: Any, faults: dict[tuple[int, int], str]) -> Iterator[list[str]]:
    last_row, last_column = map(max, zip(sheet.end or (0, 0), (0, 0), *faults, strict=True))
    check_size(path, last_row, last_column)
    if last_row * last_column > _MAX_CELLS:
        raise Refusal(f"{path}, sheet '{sheet.name}': it spans more than {_MAX_CELLS:,} cells.")
    rows = sheet.to_python(skip_empty_area=False)
    rows += [[] for _ in range(last_row + 1 - len(rows))]
    for (row, column), fault in faults.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = fault
    return ([_text(cell) for cell in row] for row in rows)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        # Write 1.5 as 15e-1, which parses the same under either decimal mark.
        number = Decimal(repr(cell))
        places = -int(number.as_tuple().exponent) if number.is_finite() else 0
        return f"{number.scaleb(places)}e-{places}"
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


def _faults(archive: zipfile.ZipFile) -> Iterator[tuple[str, dict[tuple[int, int], str]]]:
    """Each sheet's error cells and formulas without results, which calamine gives as blanks."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    links = etree.fromstring(archive.read("xl/_rels/workbook.xml.rels"), parser)
    parts = {link.get("Id"): link.get("Target", "") for link in links}
    for tab in etree.fromstring(archive.read("xl/workbook.xml"), parser).iter("{*}sheet"):
        part = next((parts[str(v)] for k, v in tab.attrib.items() if str(k).endswith("}id")), "")
        xml = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
        faults = {}
        for found in _FAULTY.finditer(xml):
            cell = xml[xml.rfind(b"<c ", 0, found.end()) : xml.find(b"</c>", found.start())]
            address, code = re.search(rb' r="(\w+)"', cell), re.search(rb"<v>(#[^<]*)", cell)
            if address and b't="str"' not in cell:
                fault = code[1].decode() if code else UNCALCULATED
                faults[xl_cell_to_rowcol(address[1].decode())] = fault
        yield tab.get("name", ""), faults
