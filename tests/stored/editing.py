"""What a firm may do to a study, with openpyxl standing in for a spreadsheet."""

import re
from copy import copy

from openpyxl.formula import Tokenizer
from openpyxl.styles import PatternFill
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import HEADING_FILL, shown


def recolour(book):
    for cell in (cell for sheet in shown(book) for row in sheet for cell in row if cell.has_style):
        font = copy(cell.font)
        font.color, font.sz = "FF101010", 10
        cell.font, cell.fill = font, PatternFill("solid", fgColor="FFEEDDFF")


def headings(book):
    """Every title and column heading that is words."""
    for sheet in shown(book):
        yield sheet["A2"]
        for cell in (cell for row in sheet for cell in row):
            if cell.fill.fgColor.rgb == HEADING_FILL and cell.data_type == "s":
                yield cell


def insert_row(book, tab, row):
    """Insert a row above this one, with the changes to formulas and names that Excel makes."""

    def down(address):
        return re.sub(r"\d+", lambda n: str(int(n[0]) + (int(n[0]) >= row)), address)

    def adjusted(formula, home):
        parts = []
        for token in Tokenizer(formula).items:
            sheet, mark, local = token.value.rpartition("!")
            is_moved = token.subtype == "RANGE" and (sheet.strip("'") or home) == tab
            parts.append(sheet + mark + down(local) if is_moved else token.value)
        return "=" + "".join(parts)

    for sheet in book:
        for cell in (cell for cells in sheet for cell in cells if cell.data_type == "f"):
            if isinstance(array := cell.value, ArrayFormula):
                array.text = adjusted(array.text, sheet.title)
                array.ref = down(array.ref) if sheet.title == tab else array.ref
            else:
                cell.value = adjusted(cell.value, sheet.title)
    for name in book.defined_names.values():
        name.attr_text = adjusted(f"={name.attr_text}", "")[1:]
    sheet = book[tab]
    merged = [str(area) for area in sheet.merged_cells.ranges]
    for area in merged:
        sheet.unmerge_cells(area)
    sheet.insert_rows(row)
    for area in merged:
        sheet.merge_cells(down(area))
    for chart in sheet._charts:
        chart.anchor._from.row += chart.anchor._from.row + 1 >= row
