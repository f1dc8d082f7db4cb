"""The colours and type sizes by which format 1 marks what a cell is."""

import re
from typing import NamedTuple

from xl_reserving.calc.cell_styles import CellStyles
from xl_reserving.calc.package import Element
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook

NAVY, BAND, FIXED_INK = "#1F3552", "#EEF2F6", "#48525E"
INPUT_FILLS = ("#FFF9E0", "#E4F3D9")


class Look(NamedTuple):
    fill: str = ""
    ink: str = ""
    size: float = 11

    @property
    def is_title(self) -> bool:
        return (self.size, self.ink) == (15, NAVY)


class Colours(CellStyles):
    def __init__(self, book: Workbook) -> None:
        super().__init__(book)
        self._looks: dict[str, Look] = {}
        for styles in map(book.package.xml, book.package.related(book.part, "styles").values()):
            fonts, fills = (
                {str(n): each for n, each in enumerate(styles.iterfind(f"{{*}}{kind}/{{*}}*"))}
                for kind in ("fonts", "fills")
            )
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                font, fill = fonts.get(style.get("fontId", "")), fills.get(style.get("fillId", ""))
                size = _attribute(font, "sz", "val")
                self._looks[str(number)] = Look(
                    _colour(_attribute(fill, "fgColor", "rgb")),
                    _colour(_attribute(font, "color", "rgb")),
                    float(size) if re.fullmatch(r"\d+(\.\d+)?", size) else 11,
                )

    def at(self, sheet: Sheet, position: Position) -> Look:
        return self._looks.get(sheet.style(position), Look())


def is_unstyled(sheet: Sheet, position: Position) -> bool:
    """Tell whether a cell is the user's, since each of ours has a style."""
    return sheet.style(position) == "0"


def _attribute(parent: Element | None, tag: str, name: str) -> str:
    found = () if parent is None else parent.iter(f"{{*}}{tag}")
    return next((each.get(name, "") for each in found), "")


def _colour(argb: str) -> str:
    return f"#{argb[-6:].upper()}" if argb else ""
