"""The methods side by side, their weights, and the selected ultimates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described, override
from xl_reserving.sheets.formats import NUMBER, WHOLE
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.exhibits import side_by_side
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.columns import EMPTY, add_amounts, add_notes
from xl_reserving.studies.general.context import SegmentContext
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.estimates import BF, DEVELOPMENT, METHODS
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.projection import Projection
from xl_reserving.studies.general.study import PRIOR


@dataclass(frozen=True)
class Selected:
    weights: Cells
    entered: Cells
    ultimate: Cells


def selection_page(
    segment: SegmentContext,
    estimates: Mapping[str, Cells],
    projections: Mapping[str, Projection],
    experience: Experience,
) -> Selected:
    page = segment.page(pages.SELECTION)
    table = segment.study.table(page, segment.rows)
    with table.group("Estimates of ultimate losses", "estimate"):
        columns = {
            id: table.column(METHODS[id], dict.fromkeys(segment.origins, x), id=id, total=x.total)
            for id, x in estimates.items()
        }
    held = next(
        experience.latest[m]
        for m in reversed(segment.data.losses)
        if PRIOR not in segment.rows or m in segment.data.prior
    )
    weighted = add_amounts(table, "weighted", "Weighted", None, instead={PRIOR: held})
    entered = table.column("Entered", EMPTY, id="entered")
    ultimate = add_amounts(table, "selected", "Selected", override(entered, weighted), bold=True)
    add_notes(table)

    names = {id: METHODS[id] for id in estimates}
    note = "Relative. Any entry in a row replaces all of that row's default weights."
    heading, entries, used = "Entered weights", segment.table(page), segment.table(page)
    typed = entries.grid(heading, names, EMPTY, NUMBER, id="entered_weights", keyed=True, note=note)
    weights = used.grid("Weights used", names, None, NUMBER, id="weights", keyed=True)
    defaults = _default_weights(segment, used, estimates, projections)
    is_entered = EXCEL.COUNTA(typed.whole_row) > 0
    rules = {name: EXCEL.IF(is_entered, typed + 0, defaults.get(name, 0)) for name in estimates}
    used.fill(weights, {(o, name): rules[name] for o in segment.origins for name in rules}, NUMBER)
    page.remark(
        f"{weights.mark}: the entered weights if there are any. By default each measure has a "
        "weight of 1, on BF if that is marked and otherwise on development; a paid estimate below "
        "reported losses has none."
    )
    block = side_by_side(columns.values()).over(segment.origins)
    table.complete(weighted.over(segment.origins), XLR.WEIGHTED_SELECTION(block, weights))
    if PRIOR in segment.rows:
        page.remark(
            "Prior is held at its latest amount, with no further development, unless entered."
        )

    shown = (DEVELOPMENT[measure] for measure in segment.data.losses)
    series = [Series(METHODS[id], columns[id].over(segment.origins)) for id in shown]
    series.append(Series("Selected", ultimate.over(segment.origins)))
    page.add(Chart("column", "Ultimate losses", table.label_column.over(segment.origins), series))
    return Selected(weights, entered, ultimate)


def too_young(segment: SegmentContext, pattern: Pattern, selected: Selected) -> Iterator[Check]:
    """Flag development of an origin below the first age, where its share is overstated."""
    calendar, newest = segment.calendar, segment.origins[-1]
    if calendar.valuation - newest < min(pattern.triangle.ages[0], calendar.origin_months):
        weights = (selected.weights[newest].at(DEVELOPMENT[m]) for m in segment.data.losses)
        relies = EXCEL.IF(selected.entered[newest].equals("") * (EXCEL.SUM(*weights) > 0), 1, 0)
        words = "development understates a period this young; give exposure or enter its ultimate"
        yield segment.advisory(words, relies)


def _default_weights(
    segment: SegmentContext,
    table: Table,
    estimates: Mapping[str, Cells],
    projections: Mapping[str, Projection],
) -> dict[str, Expr]:
    weights = {}
    with table.group("BF by default", "prefers_bf"):
        for measure in segment.data.losses:
            own, bf, development = projections[measure], BF[measure], DEVELOPMENT[measure]
            is_thin = EXCEL.IF((own.share < segment.study.maturity) + (own.latest <= 0), 1, 0)
            words = "1 if there is a BF estimate, and the origin is immature or has no losses"
            rule = described(EXCEL.IF(EXCEL.ISNUMBER(estimates[bf]), is_thin, 0), words)
            prefers_bf = table.column(measure.capitalize(), rule, WHOLE, id=measure)
            otherwise = EXCEL.ISNUMBER(estimates[development]) - prefers_bf
            shares = {bf: prefers_bf, development: otherwise}
            for name, share in shares.items():
                if measure == PAID and REPORTED in projections:
                    reported = projections[REPORTED].latest
                    is_below = EXCEL.ISNUMBER(reported) * (EXCEL.N(estimates[name]) < reported)
                    share = EXCEL.IF(is_below, 0, share)
                weights[name] = share
    return weights
