"""The colours, type size and number format of each cell, and its value as it is shown."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from xl_reserving.calc.package import Element
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import DAYS_FROM_1900_TO_1904, EPOCH, Cell

_BUILT_IN = {"0": "General", "9": "0%", "10": "0.00%", "49": "@"} | dict.fromkeys(
    ("14", "15", "16", "17", "22"), "yyyy-mm-dd"
)
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_DATE = re.compile("[dy]", re.IGNORECASE)
_LAST_DAY = 2_900_000


class CellStyle(NamedTuple):
    """Colours are as #RRGGBB. `code` is the number format, without its literal text."""

    fill: str = ""
    ink: str = ""
    size: float = 11
    code: str = "General"


class CellStyles:
    def __init__(self, book: Workbook) -> None:
        self._shift = DAYS_FROM_1900_TO_1904 if book.date1904 else 0
        self._styles: dict[str | None, CellStyle] = {}
        for part in book.package.related(book.part, "styles").values():
            self._read(book.package.xml(part))

    def at(self, sheet: Sheet, position: Position) -> CellStyle:
        element = sheet.elements.get(position)
        return _PLAIN if element is None else self._styles.get(element.get("s", "0"), _PLAIN)

    def day(self, value: Cell, style: CellStyle) -> str | None:
        """The date that a cell shows, if it shows one, as 2024-06-30."""
        if not (type(value) is float and 60 < value < _LAST_DAY and _DATE.search(style.code)):
            return None
        seconds = round(86_400 * (value + self._shift))
        moment = datetime.fromordinal(EPOCH.toordinal()) + timedelta(seconds=seconds)
        return moment.isoformat().removesuffix("T00:00:00")

    def words(self, value: Cell, style: CellStyle, digits: int, thousands: str = ",") -> str:
        if isinstance(value, bool):
            return str(value).upper()
        if not isinstance(value, float):
            return value or ""
        if day := self.day(value, style):
            return day
        if "%" in style.code:
            return f"{100 * value:z{thousands}.{digits}g}%"
        is_long = 10 ** (digits - 2) <= abs(value) + 0.5 < 1e15
        return f"{value:{thousands}.0f}" if is_long else f"{value:z{thousands}.{digits}g}"

    def _read(self, styles: Element) -> None:
        codes = _BUILT_IN | {
            each.get("numFmtId", ""): _LITERALS.sub("", each.get("formatCode", ""))
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        fonts, fills = (
            {
                str(number): each
                for number, each in enumerate(styles.iterfind(f"{{*}}{kind}/{{*}}*"))
            }
            for kind in ("fonts", "fills")
        )
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            font, fill = fonts.get(style.get("fontId", "")), fills.get(style.get("fillId", ""))
            size = _attribute(font, "sz", "val")
            self._styles[str(number)] = CellStyle(
                _colour(_attribute(fill, "fgColor", "rgb")),
                _colour(_attribute(font, "color", "rgb")),
                float(size) if re.fullmatch(r"\d+(\.\d+)?", size) else _PLAIN.size,
                codes.get(style.get("numFmtId", "0"), "0"),
            )


_PLAIN = CellStyle()


def _attribute(parent: Element | None, tag: str, name: str) -> str:
    found = () if parent is None else parent.iter(f"{{*}}{tag}")
    return next((each.get(name, "") for each in found), "")


def _colour(argb: str) -> str:
    return f"#{argb[-6:].upper()}" if argb else ""
