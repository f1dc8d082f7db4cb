"""Typing a value into a cell, as `--set TARGET=VALUE` does."""

import math
import re
from datetime import date
from decimal import Decimal

from xl_reserving.calc.reading import MAX_GRID_CELLS
from xl_reserving.calc.references import Position
from xl_reserving.calc.storing import store_value
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import DAYS_FROM_1900_TO_1904, Cell, date_serial
from xl_reserving.refusal import Refusal

# A sheet's name may itself hold an equals sign.
_ASSIGNMENT = re.compile(r"('(?:[^']|'')+'![^=]+|[^=]+)=(.*)", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?%?", re.I)
_MAX_TEXT = 32_767


def assign(book: Workbook, assignment: str) -> None:
    match = _ASSIGNMENT.fullmatch(assignment)
    if match is None:
        raise Refusal(f"--set {assignment}: write it as TARGET=VALUE, such as discount_rate=0.05.")
    target, text = match[1].strip(), match[2]
    sheet, position = input_cell(book, target)
    value = typed_in(book, sheet, position, text, f"{book.package.source}: {target}")
    store_value(sheet, position, value, typed=True)


def input_cell(book: Workbook, target: str) -> tuple[Sheet, Position]:
    sheet, area = book.locate(target)
    where = f"{book.package.source}: {target}"
    if area.size > 1:
        raise Refusal(f"{where} is {area.size:,} cells; only one can be set at a time.")
    if anchor := sheet.calculated().get(area.corner):
        raise Refusal(
            f"{where} is calculated by the formula in {sheet.address(anchor)}, "
            f"={sheet.formulas[anchor].text[:120]}. Set one of the inputs behind it."
        )
    if area.bottom * area.right > MAX_GRID_CELLS:
        raise Refusal(f"{where} is so far out that its sheet would pass {MAX_GRID_CELLS:,} cells.")
    return sheet, area.corner


def typed_in(book: Workbook, sheet: Sheet, position: Position, text: str, where: str) -> Cell:
    value = _typed(text, book.date1904)
    if isinstance(value, str) and type(sheet.values.get(position)) is float:
        raise Refusal(
            f"{where} holds a number, but '{text}' is text. "
            "Write numbers as 1234.5 or 4%, and dates as 2024-06-30."
        )
    if len(text) > _MAX_TEXT:
        raise Refusal(f"{where}: a cell holds {_MAX_TEXT:,} characters at most.")
    return value


def _typed(text: str, date1904: bool) -> Cell:
    """Anything that is not a number, a date or a truth value stays text, even `=1+1`."""
    word = text.strip()
    if not word:
        return None
    if word.upper() in ("TRUE", "FALSE"):
        return word.upper() == "TRUE"
    if _NUMBER.fullmatch(word):
        number = float(Decimal(word.rstrip("%").replace(",", "")) / (100 if "%" in word else 1))
        return number if math.isfinite(number) else text
    try:
        day = date.fromisoformat(word)
    except ValueError:
        return text
    return date_serial(day) - (DAYS_FROM_1900_TO_1904 if date1904 else 0)
