"""The year-end pages: a component's actual losses against those projected, and its adjustments."""

from collections.abc import Mapping

from xl_reserving.sheets.expressions import EXCEL, Expr
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.estimates import Estimates
from xl_reserving.studies.minnesota.inputs import PAID, REPORTED, REST, Retention
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.projection import add_net_projected, add_net_ultimate
from xl_reserving.studies.minnesota.rollforward import (
    Actuals,
    Projection,
    Rule,
    add_actuals,
    add_adjusted_position,
    add_difference,
    add_ratio_for_rest,
)
from xl_reserving.studies.minnesota.selection import add_blended_actuals


def year_end_pages(
    estimates: Estimates, projected: Mapping[Retention, Projection]
) -> tuple[dict[Retention, Actuals], Position]:
    """Add the pages. Return the actuals at each retention, and the net position."""
    study, sheet = estimates.study, estimates.segment.sheet(pages.YEAR_END)

    def next_table(subject: str) -> Table:
        name = f"Year-end page {len(sheet.parts) + 1}"
        return study.table_with_rest(sheet.part(name, f"Roll-forward, {subject}"))

    results = {}
    for retention, before in projected.items():
        table, owner = next_table(retention.name), f", {retention.name}"
        indicated = _loss_ratio(estimates, retention, before)
        ratio = add_ratio_for_rest(study, table, "loss ratio", owner, indicated)
        given = estimates.component.at[retention]
        premium = estimates.premium.actual
        results[retention] = add_actuals(study, table, owner, before, given, premium, ratio)
    return results, _net(estimates, next_table("net of reinsurance"), results)


def _loss_ratio(estimates: Estimates, retention: Retention, before: Projection) -> Expr:
    """Return the projection's loss ratio, or the a priori if the year had earned no premium."""
    study, a_priori = estimates.study, estimates.a_priori(retention)
    if a_priori is None:
        return before.ratio
    alone = EXCEL.ROUND(a_priori[REST], study.ratio_digits)
    return EXCEL.IF(before.position.premium[study.latest] <= 0, alone, before.ratio)


def _net(estimates: Estimates, table: Table, at: Mapping[Retention, Actuals]) -> Position:
    study = estimates.study
    premium, ultimate = add_net_ultimate(study, table, at)
    actual = {}
    for measure in (PAID, REPORTED):
        with table.group(measure.capitalize()):
            projected = add_net_projected(study, table, "Projected", measure, at)
            actual[measure] = table.column("Actual", None, total=True).over(study.origins)
            add_difference(study, table, _own_row_rule(actual[measure]), projected)
    chosen = study.at_retention({retention: each.adjustment for retention, each in at.items()})
    adjustment = table.column("Adjustment", chosen, total=True, instead={REST: None})
    amounts = {measure: _own_row_rule(cells) for measure, cells in actual.items()}
    position = add_adjusted_position(study, table, premium, ultimate, adjustment, amounts)
    entered = add_blended_actuals(study, table, estimates.component, "year_end_")
    for measure, column in actual.items():
        by_retention = {retention: each.position.amounts[measure] for retention, each in at.items()}
        table.complete(column, study.at_retention(by_retention, entered.get(measure)))
    return position


def _own_row_rule(cells: Cells) -> Rule:
    """Use a column unchanged, since its latest year already includes the rest of that year."""
    return lambda _: cells
