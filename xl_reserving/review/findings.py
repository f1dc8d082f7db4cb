"""What a check can find."""

from enum import Enum
from typing import NamedTuple

from xl_reserving.calc.references import Position, cell_name, qualified
from xl_reserving.calc.workbook import Sheet
from xl_reserving.stored.book import StoredBook

_LONGEST_FORMULA = 100


class Kind(Enum):
    """The kinds of finding, in order. Programs know each by its name, in lower case."""

    MANIFEST = "The study's record of how it was built"
    TYPED_OVER = "Formulas typed over or cleared"
    ODD_FORMULA = "Formulas unlike their neighbours or the template's"
    ERROR = "Errors, where they start"
    STALE = "Stored values that are out of date"
    FAILED_CHECK = "Failed checks"
    FOR_REVIEW = "For review"
    NOT_CHECKED = "Taken as stored, since they cannot be calculated here"
    OVERRIDE = "Overrides"

    @property
    def is_fault(self) -> bool:
        return self not in (Kind.FOR_REVIEW, Kind.NOT_CHECKED, Kind.OVERRIDE)


class Finding(NamedTuple):
    """One finding. A cell in a study's table also has its `place` in words, and its name."""

    kind: Kind
    sheet: str
    cell: str
    place: str
    detail: str
    note: str = ""
    target: str = ""

    @classmethod
    def at(
        cls, kind: Kind, study: StoredBook, sheet: Sheet, cell: Position, detail: str
    ) -> "Finding":
        figure = study.by_cell.get((sheet, cell))
        place, target = (
            (figure.place.on_page, figure.target) if figure and figure.target else ("", "")
        )
        return cls(kind, sheet.name, cell_name(cell), place, detail, target=str(target))

    def __str__(self) -> str:
        place = f" ({self.place})" if self.place else ""
        note = f"  Note: {self.note}" if self.note else ""
        where = f"{qualified(self.sheet, self.cell)}{place}: " if self.sheet else ""
        return " ".join(f"{where}{self.detail}{note}".split())


def quoted(sheet: Sheet, position: Position) -> str:
    text = sheet.formulas[position].text_at(position)
    return f"={text}" if len(text) <= _LONGEST_FORMULA else f"={text[:_LONGEST_FORMULA]}..."
