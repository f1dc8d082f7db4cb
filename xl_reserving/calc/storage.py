"""Putting values into a sheet's XML, and touching nothing else."""

import re
from collections.abc import Callable

from lxml import etree

from xl_reserving.calc.package import Element, Package
from xl_reserving.calc.references import Area, Position, cell_name, parse_area, parse_position
from xl_reserving.calc.workbook import Formula, Sheet, Workbook
from xl_reserving.cells import Cell, CellError

# A file can hold these only with extra metadata; Excel itself stores #VALUE! in the cell.
_STORED_AS = {"#SPILL!": "#VALUE!", "#CALC!": "#VALUE!"}
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def store_value(sheet: Sheet, position: Position, value: Cell, typed: bool = False) -> None:
    """Store a formula's result or, if `typed`, a constant. None empties the cell."""
    if isinstance(value, CellError):
        value = CellError(_STORED_AS.get(value, str(value)))
    old = sheet.values.get(position)
    if type(old) is type(value) and old == value:
        return
    sheet.changed = True
    cell = sheet.elements[position] if position in sheet.elements else _new_cell(sheet, position)
    if old is not None:
        cell.attrib.pop("vm", "")  # details of an error or a picture that is no longer there
    if "t" in cell.attrib:
        del cell.attrib["t"]
    after_formula = int(position in sheet.formulas)
    del cell[after_formula:]
    if value is None:
        del sheet.values[position]
        return

    sheet.values[position] = value
    namespace, (kind, text) = cell.tag[:-1], _encoded(value)
    if kind == "str" and typed:
        kind, holder = "inlineStr", etree.SubElement(cell, namespace + "is")
        etree.SubElement(holder, namespace + "t", {_XML_SPACE: "preserve"}).text = text
    else:
        etree.SubElement(cell, namespace + "v").text = text
    if kind:
        cell.set("t", kind)


def store_array_range(book: Workbook, sheet: Sheet, area: Area) -> None:
    """Make the formula in the area's corner an array formula over the area."""
    formula, cell = sheet.formulas[area.corner], sheet.elements[area.corner]
    element = cell[0]
    if element.get("t") == "shared":
        _unshare(sheet)
    if formula.area is None and book.dynamic_array_flag:
        cell.set("cm", book.dynamic_array_flag)
    element.set("t", "array")
    element.set("ref", str(area))
    formula.area, sheet.changed = area, True


def store_formula(sheet: Sheet, position: Position, text: str) -> None:
    """The cell keeps its stored value, and an array its range."""
    cell = sheet.elements[position]
    if position not in sheet.formulas:
        value = sheet.values.get(position)
        store_value(sheet, position, None)
        cell.insert(0, cell.makeelement(cell.tag[:-1] + "f"))
        sheet.formulas[position] = Formula(text)
        store_value(sheet, position, value)
    elif cell[0].get("t") == "shared":
        _unshare(sheet)
    formula = sheet.formulas[position]
    formula.text, formula.copied_from, cell[0].text, sheet.changed = text, None, text, True


def drop_formula(sheet: Sheet, position: Position) -> list[Position]:
    """Replace a formula with its results, as constants. Return their cells."""
    cell = sheet.elements[position]
    if cell[0].get("t") == "shared":
        _unshare(sheet)
    area = sheet.formulas.pop(position).area or Area.at(position)
    cell.attrib.pop("cm", "")
    del cell[0]
    for each in area.positions():
        if each in sheet.values:  # text is stored in another way, and a spill may have marks
            store_value(sheet, each, sheet.values.pop(each), typed=True)
    sheet.changed = True
    return list(area.positions())


def stored(book: Workbook) -> Package:
    """The package with the changed sheets written back. Every other part keeps its bytes."""
    for sheet in book.sheets.values():
        if sheet.changed:
            _widen_dimension(sheet)
            book.package.set_xml(sheet.part, sheet.root)
    return book.package


def _encoded(value: float | bool | str) -> tuple[str | None, str]:
    if isinstance(value, CellError):
        return "e", str(value)
    if isinstance(value, str):
        return "str", _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
    if isinstance(value, bool):
        return "b", str(int(value))
    return None, repr(value + 0.0).removesuffix(".0")


def _unshare(sheet: Sheet) -> None:
    """Give each shared formula its own text, so that one can change alone."""
    for position, formula in sheet.formulas.items():
        element = sheet.elements[position][0]
        if element.get("t") == "shared":
            element.attrib.clear()
            element.text = formula.text_at(position)


def _new_cell(sheet: Sheet, position: Position) -> Element:
    row_number, column = position
    beside = sheet.elements.get((row_number, column - 1))
    above = sheet.elements.get((row_number - 1, column))
    row = beside.getparent() if beside is not None else None
    if row is None:
        data = next(sheet.root.iterfind("{*}sheetData"))
        start = above.getparent() if above is not None else None
        row = _child(data, "row", str(row_number), int, start)
    row.attrib.pop("spans", "")
    cell = _child(row, "c", cell_name(position), lambda name: parse_position(name)[1], beside)
    if style := _inherited_style(sheet, row, column):
        cell.set("s", style)
    sheet.elements[position] = cell
    return cell


def _child(
    parent: Element, tag: str, name: str, order: Callable[[str], int], after: Element | None
) -> Element:
    """The row or cell of this name, made in its proper place if absent."""
    tag = parent.tag[: parent.tag.find("}") + 1] + tag
    for child in parent.iterchildren(tag) if after is None else after.itersiblings(tag):
        if child.get("r") == name:
            return child
        if order(child.get("r", "")) > order(name):
            break
        after = child
    child = parent.makeelement(tag, {"r": name})
    if after is None:
        parent.insert(0, child)
    else:
        after.addnext(child)
    return child


def _inherited_style(sheet: Sheet, row: Element, column: int) -> str | None:
    """Return the style that an empty cell takes from its row or its column."""
    if row.get("customFormat") in ("1", "true"):
        return row.get("s")
    for span in sheet.root.iterfind("{*}cols/{*}col"):
        if int(span.get("min", "0")) <= column <= int(span.get("max", "0")):
            return span.get("style")
    return None


def _widen_dimension(sheet: Sheet) -> None:
    """Readers such as pandas stop at the stated dimension."""
    for dimension in sheet.root.iterfind("{*}dimension"):
        if old := parse_area(dimension.get("ref", "")):
            rows, columns = zip(old.corner, (old.bottom, old.right), *sheet.values, strict=True)
            dimension.set("ref", str(Area(min(rows), min(columns), max(rows), max(columns))))
