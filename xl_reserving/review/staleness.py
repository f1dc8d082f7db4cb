"""Stored results that a fresh calculation does not give."""

import math
from collections.abc import Iterator
from typing import TypeAlias

from xl_reserving.calc.calculation import Calculation
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell
from xl_reserving.review.findings import Finding, Kind
from xl_reserving.stored.book import StoredBook
from xl_reserving.udfs import PREFIX

Snapshot: TypeAlias = dict[Sheet, dict[Position, Cell]]
# These rightly differ at each calculation.
_VOLATILE = ("NOW(", "TODAY(", "RAND(", "RANDBETWEEN(", "RANDARRAY(", "CELL(", "INFO(")
_MARGIN = 1e-6  # a file may hold only 15 digits, which a difference of large amounts magnifies
_ADVICE = "Run xl-reserving recalc on it."


def snapshot(book: Workbook) -> Snapshot:
    return {sheet: dict(sheet.values) for sheet in book.sheets.values()}


def differing(
    sheet: Sheet, stored: dict[Position, Cell], margin: float = _MARGIN
) -> list[Position]:
    cells = stored.keys() | sheet.values.keys()
    return sorted(at for at in cells if not agree(stored.get(at), sheet.values.get(at), margin))


def agree(first: Cell, second: Cell, margin: float = _MARGIN) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=margin)
    return (first or None) == (second or None)


def stale_values(
    stored: Snapshot, calculation: Calculation, study: StoredBook
) -> Iterator[Finding]:
    """Report stale values where they start, since all that follows differs too."""
    empty = [(s, at) for s, values in stored.items() for at in s.formulas if at not in values]
    if empty:
        detail = f"this formula has no stored result{_others(empty)}. {_ADVICE}"
        yield Finding.at(Kind.STALE, study, *empty[0], detail)

    stale = {s: {at for at in differing(s, old) if at in old} for s, old in stored.items()}
    unbound = []
    for sheet, anchor, cell in _starts(stale, calculation):
        text, was = sheet.formulas[anchor].text.upper(), stored[sheet][cell]
        if PREFIX in text and was in ("#NAME?", "#N/A", ""):
            unbound.append((sheet, cell))
        elif not any(name in text for name in _VOLATILE):
            detail = f"it shows {_shown(was)}, but comes to {_shown(sheet.values.get(cell))}"
            yield Finding.at(Kind.STALE, study, sheet, cell, detail)
    if unbound:
        detail = f"this call was saved with no result{_others(unbound)}, as happens with no add-in"
        yield Finding.at(Kind.STALE, study, *unbound[0], f"{detail}. {_ADVICE}")


def _starts(
    stale: dict[Sheet, set[Position]], calculation: Calculation
) -> Iterator[tuple[Sheet, Position, Position]]:
    """Yield each stale formula that reads no stale cell, with its first cell that differs."""
    for sheet, cells in stale.items():
        anchors = sheet.calculated() if cells else {}
        firsts = {anchors[cell]: cell for cell in sorted(cells & anchors.keys(), reverse=True)}
        for anchor, cell in sorted(firsts.items()):
            precedents = calculation.precedents(sheet, anchor)
            if not any(any(area.among(stale[source])) for source, area in precedents):
                yield sheet, anchor, cell


def _others(cells: list[tuple[Sheet, Position]]) -> str:
    return f" (like {len(cells) - 1:,} more)" if cells[1:] else ""


def _shown(value: Cell) -> str:
    return f"{value:,.12g}" if isinstance(value, float) else f"'{value or ''}'"
