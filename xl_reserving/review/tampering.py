"""Formulas that have been typed over, cleared or edited."""

from collections.abc import Iterator

from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.review.figures import Figure, Figures, Role
from xl_reserving.review.findings import Finding, Kind, quoted
from xl_reserving.review.neighbours import Neighbours, Odd
from xl_reserving.review.record import Record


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
        is_inserted = not figure.place.column and figure.position[1] > 2
        return None if is_inserted else "the formula has been cleared"
    if not figures.is_typed_over(figure):
        return None
    return f"{figures.shown(figure)} is typed where there is no input"


class _Sheet:
    def __init__(self, figures: Figures, sheet: Sheet, record: Record) -> None:
        self._figures, self._sheet, self._record = figures, sheet, record
        self._neighbours = Neighbours(figures.book, sheet)

    def findings(self) -> Iterator[Finding]:
        sheet, odd = self._sheet, set()
        for position, model, enclosed, _ in self._neighbours.lost_formulas(self._is_suspect):
            figure = self._figures.by_cell.get((sheet, position))
            if figure and figure.in_table and not enclosed:
                continue  # with no record, it may be the template's own
            found = f"{self._figures.shown(figure)} is typed" if figure else "it is blank"
            yield self._at(Kind.TYPED_OVER, position, f"{found}, but {self._beside(model)}")
        for each in filter(self._is_edited, self._neighbours.odd_formulas()):
            odd.add(each.position)
            why = f"omits {cell_name(each.witness)}" if each.omits else self._beside(each.witness)
            detail = f"it is {quoted(sheet, each.position)}, but {why}"
            yield self._at(Kind.ODD_FORMULA, each.position, detail)
        shapes = self._neighbours.shapes if self._record else {}
        for position in sorted(set(self._record.unknown_formulas(sheet, shapes)) - odd):
            figure = self._figures.by_cell.get((sheet, position))
            if figure and figure.in_table and figure.role is Role.RESULT:
                detail = (
                    f"{quoted(sheet, position)} is not the formula that the study was built with"
                )
                yield self._at(Kind.ODD_FORMULA, position, detail)

    def _is_suspect(self, position: Position) -> bool:
        if self._sheet not in self._figures.pages:
            return True
        figure = self._figures.by_cell.get((self._sheet, position))
        if figure is None or figure.role is not Role.CONSTANT:
            return False
        return not (figure.in_table and self._record)

    def _is_edited(self, odd: Odd) -> bool:
        figure = self._figures.by_cell.get((self._sheet, odd.position))
        if figure is None or not figure.in_table:
            return figure is not None
        if figure.role is Role.INPUT:
            return False
        if self._record:
            return not self._record.has_exception(self._sheet, odd.position)
        return odd.enclosed and self._neighbours.is_slip(odd.position, odd.witness)

    def _at(self, kind: Kind, position: Position, detail: str) -> Finding:
        return Finding.at(kind, self._figures, self._sheet, position, detail)

    def _beside(self, model: Position) -> str:
        return f"{cell_name(model)} is {quoted(self._sheet, model)}"
