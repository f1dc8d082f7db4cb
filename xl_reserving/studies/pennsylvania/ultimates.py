"""Pages 5 to 7: the incurred method, the paid method with its bridge, and their average."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, override
from xl_reserving.sheets.formats import WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Selection
from xl_reserving.studies.pennsylvania.context import (
    RATIO,
    StudyContext,
    by_report,
    latest_average,
    to_ultimate,
)
from xl_reserving.studies.pennsylvania.inputs import BEYOND, INCURRED, PAID, Segment
from xl_reserving.studies.pennsylvania.ratios import Ratios

AVERAGE = "average"
_MEASURES = (INCURRED, PAID)


@dataclass(frozen=True)
class Ultimates:
    """`latest` is by measure, and `adjusted` by method."""

    latest: dict[str, Cells]
    adjusted: dict[str, Cells]


def ultimate_pages(
    basis: StudyContext,
    sheet: Page,
    numbers: Iterator[str],
    segment: Segment,
    ratios: Mapping[str, Ratios],
) -> Ultimates:
    cdf = _selection(basis, sheet.part(next(numbers), "Selected development"), segment, ratios)
    table = basis.by_year(sheet.part(next(numbers), "Benefit, expense and law factors"))
    given = segment.losses
    benefit = basis.factors(table, "Benefit level", given["benefit_level"])
    expense = basis.factors(table, "Adjustment expense", given["expense_load"])
    with table.group("Law adjustment"):
        law = {m: basis.factors(table, m.capitalize(), given[f"{m}_law"]) for m in _MEASURES}

    table = basis.by_year(sheet.part(next(numbers), "Ultimate losses"))
    with table.group("Losses to date"):
        latest = {
            m: basis.book.require(table.inputs(m.capitalize(), given[m]), len(table.rows))
            for m in _MEASURES
        }
    with table.group("Projected ultimate"):
        projected = {AVERAGE: table.column("Average", None)}
        for m in _MEASURES:
            projected[m] = table.column(m.capitalize(), EXCEL.ROUND(latest[m] * cdf[m] * law[m], 0))
    table.complete(
        projected[AVERAGE], EXCEL.ROUND(EXCEL.AVERAGE(projected[INCURRED], projected[PAID]), 0)
    )
    with table.group("Adjusted ultimate"):
        adjusted = {
            method: table.column(
                method.capitalize(),
                EXCEL.ROUND(column * benefit * expense, 0),
                bold=method == AVERAGE,
            )
            for method, column in projected.items()
        }
    return Ultimates(latest, adjusted)


def _selection(
    basis: StudyContext, page: Page, segment: Segment, ratios: Mapping[str, Ratios]
) -> dict[str, Cells]:
    """Returns each policy year's factors to ultimate."""
    figures, report = page.figures("Selection", "Value"), basis.inputs.tail_age

    def chosen(name: str, label: str) -> Cells:
        format = WHOLE if name.endswith("years") else RATIO
        return basis.book.require(figures.add(label, Selection(segment.selections[name]), format))

    years = {m: chosen(f"{m}_years", f"Years of {m} link ratios to average") for m in _MEASURES}
    bridge = chosen("bridge", f"Paid to incurred at report {report}")
    tail = chosen("tail", "Incurred tail")
    beyond = {PAID: bridge * tail, INCURRED: tail}
    table, links, cdf = by_report(page, [BEYOND, *basis.inputs.ages]), {}, {}
    for m in (PAID, INCURRED):
        with table.group(m.capitalize()):
            mean = latest_average(ratios[m].restated, ratios[m].recency, years[m])
            average = table.column("Average", mean, RATIO, instead={BEYOND: beyond[m]})
            entered = table.column("Entered", Selection(None), RATIO, instead={BEYOND: None})
            links[m] = table.column(
                "Selected", override(entered, average), RATIO, instead={BEYOND: average}, bold=True
            )
            cdf[m] = table.column("To ultimate", to_ultimate(links[m]), RATIO)

    table = basis.by_year(page, [BEYOND, *basis.origins])
    with table.group("Next link ratio"):
        for m in _MEASURES:
            table.column(m.capitalize(), basis.at_age(links[m]), RATIO)
    with table.group("Factor to ultimate"):
        return {m: table.column(m.capitalize(), basis.at_age(cdf[m]), RATIO) for m in _MEASURES}
