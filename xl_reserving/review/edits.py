"""Formulas that have been typed over, cleared, edited or deleted."""

from collections.abc import Iterator

from xl_reserving.calc.neighbours import Neighbours
from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.review.findings import Finding, Kind, quoted
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Figure, Role
from xl_reserving.wording import counted


def edits(stored: StoredBook) -> Iterator[Finding]:
    """Hold a study's cells to how they were built, and judge any others by their neighbours."""
    for record in stored.deleted_sheets:
        yield Finding(Kind.TYPED_OVER, record["tab"], "A1", "", "the whole sheet has been deleted")
    for sheet in stored.sheets:
        page, figures = stored.pages.get(sheet), stored.on(sheet)
        if page is None or any(figure.role is Role.OWN for figure in figures):
            yield from _unlike_neighbours(stored, sheet)
        for figure in figures if page else ():
            if figure.edited and (fault := _fault(stored, figure)):
                yield Finding.at(fault[0], stored, sheet, figure.position, fault[1])
        if page and page.deleted:
            cells = counted(len(page.deleted), "cell")
            detail = f"deleted rows or columns held {cells}, starting with {page.deleted[0]}"
            yield Finding(Kind.TYPED_OVER, sheet.name, "A1", "", detail)


def _fault(stored: StoredBook, figure: Figure) -> tuple[Kind, str] | None:
    """Say what is wrong with an edited cell. Inputs, words and work beside the tables are free."""
    is_figure = figure.formula or isinstance(figure.value, float)
    is_template = figure.role is Role.RESULT or isinstance(figure.built, float)
    if figure.is_input or not (is_template or (is_figure and _is_in_table(stored, figure))):
        return None
    if figure.formula:
        formula = quoted(figure.sheet, figure.position)
        return Kind.ODD_FORMULA, f"{formula} is not the formula that the study was built with"
    if figure.value is None:
        return (
            Kind.TYPED_OVER,
            f"the {'formula' if figure.role is Role.RESULT else 'figure'} has been cleared",
        )
    return Kind.TYPED_OVER, f"{stored.shown(figure)} is typed where there is no input"


def _is_in_table(stored: StoredBook, figure: Figure) -> bool:
    return any(area.holds(figure.position) for area in stored.pages[figure.sheet].tables)


def _unlike_neighbours(stored: StoredBook, sheet: Sheet) -> Iterator[Finding]:
    def is_own(position: Position) -> bool:
        figure = stored.by_cell.get((sheet, position))
        if sheet not in stored.pages:
            return True
        return figure is not None and figure.role is Role.OWN and not _is_in_table(stored, figure)

    def beside(model: Position) -> str:
        return f"{cell_name(model)} is {quoted(sheet, model)}"

    neighbours = Neighbours(stored.book, sheet)
    for position, model, *_ in neighbours.lost_formulas(is_own):
        figure = stored.by_cell.get((sheet, position))
        found = f"{stored.shown(figure)} is typed" if figure else "it is blank"
        yield Finding.at(Kind.TYPED_OVER, stored, sheet, position, f"{found}, but {beside(model)}")
    for odd in (odd for odd in neighbours.odd_formulas() if is_own(odd.position)):
        why = f"omits {cell_name(odd.witness)}" if odd.omits else beside(odd.witness)
        detail = f"it is {quoted(sheet, odd.position)}, but {why}"
        yield Finding.at(Kind.ODD_FORMULA, stored, sheet, odd.position, detail)
