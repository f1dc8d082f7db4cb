"""Formulas that have been typed over, cleared or edited."""

from collections.abc import Iterator

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.conventions import REVIEW
from xl_reserving.review.figures import Figure, Figures, Role
from xl_reserving.review.findings import Finding, Kind, quoted
from xl_reserving.review.neighbours import Neighbours, Odd
from xl_reserving.review.record import Record
from xl_reserving.sheets import styles


def tampering(figures: Figures) -> Iterator[Finding]:
    """A study's tables are held to its record. Anything else is judged by its neighbours."""
    record = Record(figures.book)
    for sheet in figures.book.sheets.values():
        yield from _Sheet(figures, sheet, record).findings()
    for figure in figures if record else ():
        if figure.in_table and (detail := _lost_formula(figures, figure)):
            yield Finding.at(Kind.TYPED_OVER, figures, figure.sheet, figure.position, detail)


def _lost_formula(figures: Figures, figure: Figure) -> str | None:
    if figure.role is Role.EMPTY and figure.look.code.casefold() != "general":
        return "the formula has been cleared"
    if (
        figure.role is not Role.CONSTANT
        or figure.is_link
        or figure.look.ink == styles.FIXED["font_color"]
    ):
        return None
    is_remark = isinstance(figure.value, str) and figure.sheet.is_unstyled(figure.position)
    return None if is_remark else f"{figures.shown(figure)} is typed where there is no input"


class _Sheet:
    def __init__(self, figures: Figures, sheet: Sheet, record: Record) -> None:
        self._figures, self._sheet, self._record = figures, sheet, record
        self._neighbours = Neighbours(sheet)

    def findings(self) -> Iterator[Finding]:
        sheet, odd = self._sheet, set()
        for position, model in self._neighbours.numbers_among_formulas():
            if self._is_typed_over(position):
                number = self._figures.shown(self._figures.by_cell[sheet, position])
                detail = f"{number} is typed, but {self._beside(model)}"
                yield Finding.at(Kind.TYPED_OVER, self._figures, sheet, position, detail)
        for position, model, _ in filter(self._is_edited, self._neighbours.odd_formulas()):
            odd.add(position)
            detail = f"it is {quoted(sheet, position)}, but {self._beside(model)}"
            yield Finding.at(Kind.ODD_FORMULA, self._figures, sheet, position, detail)
        for position in sorted(set(self._unknown_formulas()) - odd):
            detail = f"{quoted(sheet, position)} is not a formula that the study was built with"
            yield Finding.at(Kind.ODD_FORMULA, self._figures, sheet, position, detail)

    def _is_typed_over(self, position: Position) -> bool:
        figure = self._figures.by_cell.get((self._sheet, position))
        if figure is None or figure.role is Role.INPUT:
            return False
        return not (figure.in_table and self._record)

    def _is_edited(self, odd: Odd) -> bool:
        sheet, figure = self._sheet, self._figures.by_cell.get((self._sheet, odd.position))
        if figure is None or not figure.in_table:
            return figure is not None
        if figure.role is Role.INPUT:
            return False
        if self._record:
            return not self._record.has_exception(sheet, odd.position)
        # With no record, only a small slip can be told from the template's own exceptions.
        own, usual = (set(outline(sheet, each, False)) for each in (odd.position, odd.model))
        is_slip = usual <= own and len(own - usual) <= 2 and REVIEW not in str(own)
        return odd.enclosed and is_slip

    def _unknown_formulas(self) -> Iterator[Position]:
        sheet = self._sheet
        for copies in self._neighbours.copies() if self._record else ():
            if not self._record.has_formula(sheet, copies[0]):
                found = (self._figures.by_cell.get((sheet, position)) for position in copies)
                yield from (f.position for f in found if f and f.in_table and f.role is Role.RESULT)

    def _beside(self, model: Position) -> str:
        return f"{cell_name(model)} is {quoted(self._sheet, model)}"
