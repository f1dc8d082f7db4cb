"""Pages 36 to 40: a component's losses, projected to the year end."""

from collections.abc import Mapping

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described
from xl_reserving.sheets.formats import CHOICE, FACTOR
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.exhibits import ratio_or_zero
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.estimates import Estimates
from xl_reserving.studies.minnesota.inputs import PAID, REPORTED, REST, Retention
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.rollforward import (
    Projection,
    RollForward,
    add_projected_position,
    add_projection,
    add_ratio_for_rest,
    add_year_end_factors,
)

_RECENT_YEARS = 3
_ByRetention = Mapping[Retention, RollForward]


def projection_pages(estimates: Estimates) -> tuple[dict[Retention, Projection], Position]:
    """Add the pages. Return the projection at each retention, and the net position."""
    study, sheet = estimates.study, estimates.segment.sheet(pages.PROJECTION)
    results = {}
    for retention, selected in estimates.selected.items():
        page = sheet.part(study.page_name("projection", retention), f"Projection, {retention.name}")
        table = study.table_with_rest(page)
        indicated = _loss_ratio(estimates, retention)
        ratio = add_ratio_for_rest(study, table, "loss ratio", f", {retention.name}", indicated)
        cdf = estimates.developed[retention].cdf
        results[retention] = add_projection(
            study, table, selected.position, cdf, estimates.premium.expected, ratio
        )
    for retention, result in results.items():
        for measure, column in result.factors.items():
            if retention.blend:
                sources = [results[r].factors[measure] for r in retention.blend]
                _blend(study, column, retention, sources)
            else:
                pattern = estimates.experience.patterns[measure, retention]
                add_year_end_factors(study, column, pattern)

    page = sheet.part(study.page_name("net projection"), "Projection, net of reinsurance")
    table = study.table_with_rest(page)
    premium, ultimate = add_net_ultimate(study, table, results)
    with table.group("Projected"):
        projected = {
            m: add_net_projected(study, table, m.capitalize(), m, results) for m in (PAID, REPORTED)
        }
    return results, add_projected_position(study, table, premium, ultimate, projected)


def add_net_ultimate(study: StudyContext, table: Table, at: _ByRetention) -> tuple[Cells, Cells]:
    table.column("Retention", study.retention, CHOICE)
    premium = table.column("Earned premium", at[study.inputs.gross].position.premium, total=True)
    chosen = study.at_retention({retention: each.ultimate for retention, each in at.items()})
    return premium, table.column("Interim ultimate", chosen, total=True)


def add_net_projected(
    study: StudyContext, table: Table, heading: str, measure: str, at: _ByRetention
) -> Cells:
    amounts = {retention: each.projected[measure] for retention, each in at.items()}
    chosen = study.at_retention(amounts)
    return table.column(heading, chosen, total=True)


def _loss_ratio(estimates: Estimates, retention: Retention) -> Expr:
    """Blend the latest year's loss ratio with the a priori, or else pool the latest years."""
    study, selected = estimates.study, estimates.selected[retention]
    if a_priori := estimates.a_priori(retention):
        weight, now = study.weight_on_a_priori, a_priori[study.latest]
        blend = weight * now + (1 - weight) * selected.loss_ratio[study.latest]
        return EXCEL.ROUND(blend * a_priori[REST] / now, study.ratio_digits)
    losses, premium = (
        EXCEL.SUM(cells.over(study.origins[-_RECENT_YEARS:]).whole_column)
        for cells in (selected.position.ultimate, selected.position.premium)
    )
    words = (
        f"the loss ratio of the latest {_RECENT_YEARS} years in "
        f"{selected.loss_ratio.table.page.name}"
    )
    return described(EXCEL.ROUND(ratio_or_zero(losses, premium), study.ratio_digits), words)


def _blend(study: StudyContext, column: Cells, retention: Retention, sources: list[Cells]) -> None:
    weight, rest_weight = (each[retention.name] for each in (study.weights, study.rest_weights))
    blend = XLR.BLEND(*(each.over(study.origins) for each in sources), weight)
    note = "The rest of the year has its own weight."
    column.table.complete(column.over(study.origins), blend, note)
    rest = XLR.BLEND(*(each[REST] for each in sources), rest_weight)
    column.table.fill(column[REST], rest, FACTOR)
