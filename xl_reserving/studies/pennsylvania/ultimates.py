"""Pages 5 to 7: the incurred method, the paid method with its bridge, and their average."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, override
from xl_reserving.sheets.formats import WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.exhibits import required_inputs
from xl_reserving.studies.pennsylvania import context
from xl_reserving.studies.pennsylvania.context import RATIO, StudyContext
from xl_reserving.studies.pennsylvania.inputs import BEYOND, INCURRED, PAID, Segment
from xl_reserving.studies.pennsylvania.ratios import Ratios

AVERAGE = "average"
_MEASURES = (INCURRED, PAID)


@dataclass(frozen=True)
class Ultimates:
    """Losses to date by measure, and adjusted ultimates by method."""

    latest: dict[str, Cells]
    adjusted: dict[str, Cells]


def ultimate_pages(
    study: StudyContext,
    sheet: Page,
    page_names: Iterator[str],
    segment: Segment,
    ratios: Mapping[str, Ratios],
) -> Ultimates:
    cdf = _selection(study, sheet.part(next(page_names), "Selected development"), segment, ratios)
    table = study.by_year(sheet.part(next(page_names), "Benefit, expense and law factors"))
    given = segment.losses
    benefit = study.factors(table, "Benefit level", given["benefit_level"])
    expense = study.factors(table, "Adjustment expense", given["expense_load"])
    with table.group("Law adjustment"):
        law = {m: study.factors(table, m.capitalize(), given[f"{m}_law"]) for m in _MEASURES}

    table = study.by_year(sheet.part(next(page_names), "Ultimate losses"))
    with table.group("Losses to date"):
        latest = {m: required_inputs(table, m.capitalize(), given[m]) for m in _MEASURES}
    with table.group("Projected ultimate"):
        projected = {AVERAGE: table.column("Average", None)}
        for m in _MEASURES:
            projected[m] = table.column(m.capitalize(), EXCEL.ROUND(latest[m] * cdf[m] * law[m], 0))
    mean = EXCEL.ROUND(EXCEL.AVERAGE(projected[INCURRED], projected[PAID]), 0)
    table.complete(projected[AVERAGE], mean)
    with table.group("Adjusted ultimate"):
        adjusted = {}
        for method, column in projected.items():
            rule = EXCEL.ROUND(column * benefit * expense, 0)
            adjusted[method] = table.column(method.capitalize(), rule, bold=method == AVERAGE)
    return Ultimates(latest, adjusted)


def _selection(
    study: StudyContext, page: Page, segment: Segment, ratios: Mapping[str, Ratios]
) -> dict[str, Cells]:
    """Add the selected link ratios, and return each policy year's factors to ultimate."""
    figures, report = page.figures("Selection", "Value"), study.inputs.tail_age

    def chosen(name: str, label: str) -> Cells:
        format = WHOLE if name.endswith("years") else RATIO
        return study.book.require(figures.add(label, Selection(segment.selections[name]), format))

    years = {m: chosen(f"{m}_years", f"Years of {m} link ratios to average") for m in _MEASURES}
    bridge = chosen("bridge", f"Paid to incurred at report {report}")
    tail = chosen("tail", "Incurred tail")
    beyond = {PAID: bridge * tail, INCURRED: tail}
    table, links, cdf = context.by_report(page, [BEYOND, *study.inputs.ages]), {}, {}
    for m in (PAID, INCURRED):
        with table.group(m.capitalize()):
            mean = context.latest_average(ratios[m].restated, ratios[m].recency, years[m])
            average = table.column("Average", mean, RATIO, instead={BEYOND: beyond[m]})
            entered = table.column("Entered", Selection(None), RATIO, instead={BEYOND: None})
            rule = override(entered, average)
            links[m] = table.column("Selected", rule, RATIO, instead={BEYOND: average}, bold=True)
            cdf[m] = table.column("To ultimate", context.to_ultimate(links[m]), RATIO)

    table = study.by_year(page, [BEYOND, *study.origins])
    with table.group("Next link ratio"):
        for m in _MEASURES:
            table.column(m.capitalize(), study.at_age(links[m]), RATIO)
    with table.group("Factor to ultimate"):
        return {m: table.column(m.capitalize(), study.at_age(cdf[m]), RATIO) for m in _MEASURES}
