"""From a workbook's XML to its cells, formulas, names and tables."""

import math
import re
from datetime import datetime
from pathlib import Path

from lxml import etree

from xl_reserving.calc.package import Element, Package
from xl_reserving.calc.references import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Position,
    cell_name,
    parse_area,
    parse_position,
)
from xl_reserving.calc.workbook import ExcelTable, Formula, Sheet, Workbook
from xl_reserving.cells import DAYS_FROM_1900_TO_1904, EPOCH, Cell, CellError
from xl_reserving.refusal import Refusal

# The engine sets memory aside for every cell up to the last row and column that a sheet uses.
MAX_GRID_CELLS = 50_000_000
MAX_ARRAY_CELLS = 1_000_000

_ESCAPE = re.compile(r"_x(?![Dd][89A-Fa-f])([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


def open_workbook(path: Path) -> Workbook:
    return read_workbook(Package.read(path))


def read_workbook(package: Package) -> Workbook:
    main = next(iter(package.related("", "officeDocument").values()), "")
    if main.endswith(".bin"):
        raise Refusal(f"{package.source}: this is an .xlsb workbook. Save a copy as .xlsx.")
    if not main or etree.QName(root := package.xml(main)).localname != "workbook":
        raise Refusal(f"{package.source}: this is not an .xlsx workbook.")
    book = Workbook(
        package,
        main,
        date1904=any(each.get("date1904") in _TRUE for each in root.iter("{*}workbookPr")),
        saved_by_spreadsheet=bool(package.related(main, "calcChain"))
        or b"<Application>LibreOffice" in package.parts.get("docProps/app.xml", b""),
    )
    strings = [
        _text(item)
        for part in package.related(main, "sharedStrings").values()
        for item in package.xml(part).iterfind("{*}si")
    ]
    worksheets = package.related(main, "worksheet")
    tabs = root.findall("{*}sheets/{*}sheet")
    place, grid_cells = "the list of sheets", 0
    try:
        for tab in tabs:
            link = next((str(v) for k, v in tab.attrib.items() if str(k).endswith("}id")), "")
            if link in worksheets:  # the others are chart sheets
                name = tab.get("name", "")
                place = f"sheet '{name}'"
                sheet = Sheet(name, worksheets[link], package.xml(worksheets[link]))
                sheet.is_hidden = tab.get("state", "visible") != "visible"
                book.sheets[name.casefold()] = sheet
                _read_cells(book, sheet, strings)
                _read_tables(book, sheet)
                grid_cells = _check_size(package, sheet, grid_cells)
        place = "the defined names"
        for item in root.iterfind("{*}definedNames/{*}definedName"):
            index = item.get("localSheetId")
            scope = tabs[int(index)].get("name", "").casefold() if index else None
            book.names[scope, item.get("name", "").casefold()] = (item.text or "").lstrip("=")
    except (ValueError, LookupError) as error:
        raise Refusal(f"{package.source}: the workbook is damaged in {place} ({error}).") from None
    return book


def _read_cells(book: Workbook, sheet: Sheet, strings: list[str]) -> None:
    shared: dict[str, tuple[str, Position]] = {}
    followers: list[tuple[Position, str]] = []
    namespace = sheet.root.tag.removesuffix("worksheet")
    value_tag, formula_tag, inline_tag = (namespace + tag for tag in ("v", "f", "is"))
    row = 0
    for row_element in sheet.root.iterfind("{*}sheetData/{*}row"):
        row, column = int(row_element.get("r") or row + 1), 0
        row_element.set("r", str(row))  # addresses are optional, but storing relies on them
        if row_element.get("hidden") in _TRUE:
            sheet.hidden_rows.add(row)
        for element in row_element.iterchildren(namespace + "c"):
            name = element.get("r")
            position = parse_position(name) if name else (row, column + 1)
            column = position[1]
            if not (1 <= position[0] <= LAST_ROW and 1 <= column <= LAST_COLUMN):
                raise ValueError(f"there is no cell {name}")
            if not name:
                element.set("r", cell_name(position))
            sheet.elements[position] = element
            for child in element:
                if child.tag == value_tag and child.text:
                    sheet.values[position] = _value(book, element.get("t"), child.text, strings)
                elif child.tag == value_tag and element.get("t") == "str":
                    sheet.values[position] = ""
                elif child.tag == inline_tag:
                    sheet.values[position] = _text(child)
                elif child.tag == formula_tag and child.get("t") == "shared" and not child.text:
                    followers.append((position, child.get("si", "")))
                elif child.tag == formula_tag and (child.text or child.get("t") == "dataTable"):
                    sheet.formulas[position] = _formula(book, element, child, position)
                    if child.get("t") == "shared":
                        shared[child.get("si", "")] = (sheet.formulas[position].text, position)
    for position, index in followers:
        if index not in shared:
            raise ValueError(f"{cell_name(position)} shares a formula that is missing")
        sheet.formulas[position] = Formula(shared[index][0], copied_from=shared[index][1])
    sheet.merged = [_area(each) for each in sheet.root.iterfind("{*}mergeCells/{*}mergeCell")]


def _formula(book: Workbook, cell: Element, element: Element, position: Position) -> Formula:
    text, kind = (element.text or "").strip().removeprefix("="), element.get("t")
    if kind not in ("array", "dataTable"):
        return Formula(text)
    stored = _area(element) if element.get("ref") else Area.at(position)
    book.dynamic_array_flag = book.dynamic_array_flag or cell.get("cm")
    area = Area.at(position, stored.height, stored.width)
    return Formula(text, area, dynamic="cm" in cell.attrib, data_table=kind == "dataTable")


def _value(book: Workbook, kind: str | None, text: str, strings: list[str]) -> Cell:
    match kind:
        case "s":
            return strings[int(text)]
        case "str" | "inlineStr":
            return _unescaped(text)
        case "b":
            return text in _TRUE
        case "e":
            return CellError(text)
        case "d":
            moment = datetime.fromisoformat(text if "-" in text else f"{EPOCH}T{text}")
            since = moment.replace(tzinfo=None) - datetime.fromordinal(EPOCH.toordinal())
            shift = DAYS_FROM_1900_TO_1904 if book.date1904 and "-" in text else 0
            return since.total_seconds() / 86_400 - shift
    number = float(text)
    return number if math.isfinite(number) else CellError("#NUM!")


def _text(item: Element) -> str:
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]  # not the phonetic guides
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _area(element: Element) -> Area:
    area = parse_area(element.get("ref", ""))
    if area is None:
        raise ValueError(f"'{element.get('ref')}' is not a range")
    return area


def _read_tables(book: Workbook, sheet: Sheet) -> None:
    for part in book.package.related(sheet.part, "table").values():
        table = book.package.xml(part)
        book.tables[table.get("displayName", "").casefold()] = ExcelTable(
            sheet.name,
            _area(table),
            tuple(_unescaped(c.get("name", "")).casefold() for c in table.iter("{*}tableColumn")),
            int(table.get("headerRowCount", "1")),
            int(table.get("totalsRowCount", "0")),
        )


def _check_size(package: Package, sheet: Sheet, grid_cells: int) -> int:
    where = f"{package.source}: sheet '{sheet.name}'"
    arrays = [formula.area for formula in sheet.formulas.values() if formula.area]
    if sum(area.size for area in arrays) > MAX_ARRAY_CELLS:
        raise Refusal(f"{where} has arrays over more than {MAX_ARRAY_CELLS:,} cells, the limit.")
    used = [*sheet.values, *sheet.formulas, *((area.bottom, area.right) for area in arrays)]
    last = (max((r for r, _ in used), default=1), max((c for _, c in used), default=1))
    grid_cells += last[0] * last[1]
    if grid_cells > MAX_GRID_CELLS:
        raise Refusal(
            f"{where} reaches out to {cell_name(last)}, and the sheets together may span "
            f"{MAX_GRID_CELLS:,} cells. Clear any stray cells far from the data."
        )
    return grid_cells
