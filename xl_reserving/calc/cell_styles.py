"""Each cell's number format, and its value as that format shows it."""

import re
from datetime import datetime, timedelta

from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import DAYS_FROM_1900_TO_1904, EPOCH, Cell

_BUILT_IN = {"0": "General", "9": "0%", "10": "0.00%", "49": "@"} | dict.fromkeys(
    ("14", "15", "16", "17", "22"), "yyyy-mm-dd"
)
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_DATE = re.compile("[dy]", re.IGNORECASE)
_LAST_DAY = 2_900_000


class CellStyles:
    def __init__(self, book: Workbook) -> None:
        self._shift = DAYS_FROM_1900_TO_1904 if book.date1904 else 0
        self._codes: dict[str, str] = {}
        for styles in map(book.package.xml, book.package.related(book.part, "styles").values()):
            codes = _BUILT_IN | {
                each.get("numFmtId", ""): _LITERALS.sub("", each.get("formatCode", ""))
                for each in styles.iterfind("{*}numFmts/{*}numFmt")
            }
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                self._codes[str(number)] = codes.get(style.get("numFmtId", "0"), "0")

    def code(self, sheet: Sheet, position: Position) -> str:
        """Return a cell's number format, in lower case and without its literal text."""
        return self._codes.get(sheet.style(position), "general").casefold()

    def day(self, value: Cell, code: str) -> str | None:
        """Return the date that a value shows in this format, if it shows one, as 2024-06-30."""
        if not (type(value) is float and 60 < value < _LAST_DAY and _DATE.search(code)):
            return None
        seconds = round(86_400 * (value + self._shift))
        moment = datetime.fromordinal(EPOCH.toordinal()) + timedelta(seconds=seconds)
        return moment.isoformat().removesuffix("T00:00:00")

    def words(self, value: Cell, code: str, digits: int, thousands: str = ",") -> str:
        if not isinstance(value, float):
            return str(value).upper() if isinstance(value, bool) else value or ""
        if day := self.day(value, code):
            return day
        if "%" in code:
            return f"{100 * value:z{thousands}.{digits}g}%"
        is_long = 10 ** (digits - 2) <= abs(value) + 0.5 < 1e15
        return f"{value:{thousands}.0f}" if is_long else f"{value:z{thousands}.{digits}g}"

    def label(self, sheet: Sheet, position: Position) -> str:
        """Return a heading or a label as it reads."""
        return self.words(sheet.values.get(position), self.code(sheet, position), 12, "")
