"""The judgments that replace a study's defaults, with the notes that explain them."""

from collections.abc import Iterator

from xl_reserving.calc.copying import comments
from xl_reserving.calc.references import cell_name
from xl_reserving.conventions import NOTE
from xl_reserving.review.figures import Figure, Figures, Role
from xl_reserving.review.findings import Finding, Kind, quoted
from xl_reserving.review.places import Place
from xl_reserving.studies.general import pages


def overrides(figures: Figures) -> Iterator[Finding]:
    inputs = [f for f in figures if f.role is Role.INPUT and f.value is not None]
    beside = {_row(f.place): str(f.value) for f in inputs if f.place.column == NOTE}
    below = {_table(f.place): str(f.value) for f in inputs if f.place.row == NOTE}
    remarks = {sheet: dict(comments(figures.book.package, sheet)) for sheet in figures.pages}
    for figure in (each for each in inputs if each.is_override or _has_left_default(each)):
        place, sheet, position = figure.place, figure.sheet, figure.position
        detail = figures.shown(figure)
        if figure.formula:
            detail += f", from {quoted(sheet, position)}"
        note = remarks[sheet].get(cell_name(position))
        note = note or beside.get(_row(place)) or below.get(_table(place), "")
        yield Finding.at(Kind.OVERRIDE, figures, sheet, position, detail)._replace(note=note)


def _has_left_default(figure: Figure) -> bool:
    default = pages.DEFAULTS.get(figure.place.row, figure.value)
    return figure.place.exhibit in pages.NUMBERS and figure.value != default


def _row(place: Place) -> tuple[str, str]:
    return place.page, place.row


def _table(place: Place) -> tuple[str, str, str]:
    return place.page, place.table, place.column
