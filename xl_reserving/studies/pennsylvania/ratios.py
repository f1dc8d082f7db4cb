"""Pages 2 to 4: link ratios as reported, their law factors, and the ratios restated."""

from collections.abc import Iterator
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, described
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, as_inputs
from xl_reserving.studies.pennsylvania import context
from xl_reserving.studies.pennsylvania.context import DIGITS, RATIO, StudyContext
from xl_reserving.studies.pennsylvania.inputs import (
    INCURRED,
    INCURRED_TO_PAID,
    PAID,
    Diagonals,
    Segment,
)
from xl_reserving.studies.rows import span

_SUBJECTS = {
    INCURRED: "Incurred link ratios",
    PAID: "Paid link ratios",
    INCURRED_TO_PAID: "Incurred over paid",
}
_WINDOWS = (2, 3, 5)


@dataclass(frozen=True)
class Ratios:
    reported: Cells
    restated: Cells
    recency: Cells


def ratio_pages(
    study: StudyContext, sheet: Page, page_names: Iterator[str], segment: Segment
) -> dict[str, Ratios]:
    titles = ("Ratios as reported", "Factors to the current law", "Ratios at the current law")
    first, second, third = (sheet.part(next(page_names), title) for title in titles)
    results = {}
    for measure in filter(segment.ratios.get, _SUBJECTS):
        given = segment.ratios[measure]
        reported = _add(first, measure, given, as_inputs(given))
        laws = dict.fromkeys(given, 1.0) | segment.law_factors[measure]
        factors = _add(second, measure, given, as_inputs(laws), averaged=False)
        rules = dict.fromkeys(given, EXCEL.ROUND(reported * factors, DIGITS))
        restated = _add(third, measure, given, rules)
        for grid in (reported, factors):
            study.book.require(grid, len(given))
        recency = context.add_recency(restated, span(year for _, year in given))
        results[measure] = Ratios(reported, restated, recency)
    return results


def _add(
    page: Page, measure: str, cells: Diagonals, content: Content, averaged: bool = True
) -> Cells:
    table = context.by_report(page, (age for age, _ in cells), links=measure != INCURRED_TO_PAID)
    years = span(year for _, year in cells)
    grid = context.add_diagonals(table, _SUBJECTS[measure], years, content)
    with table.group(f"{_SUBJECTS[measure]}, latest"):
        for count in _WINDOWS if averaged else ():
            mean = EXCEL.AVERAGE(grid.across(years[-count:]).whole_row)
            words = f"the mean of the latest {count} in {grid.mark}"
            table.column(f"{count} years", described(mean, words), RATIO)
    return grid
