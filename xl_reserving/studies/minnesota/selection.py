"""Pages 29 to 33: the selected ultimates at each retention, and net at the retention bought."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Key, ratio
from xl_reserving.sheets.formats import CHOICE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Selection, Table
from xl_reserving.studies.exhibits import add_override, add_weights, side_by_side
from xl_reserving.studies.minnesota.context import StudyContext, add_ratio
from xl_reserving.studies.minnesota.inputs import (
    CASE,
    CLAIM_COST,
    LOSS_RATIO,
    LOSSES,
    METHODS,
    PAID,
    REPORTED,
    ULTIMATES,
    Component,
    Retention,
)
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.rows import Values

_HEADINGS = {
    PAID: "Paid development",
    REPORTED: "Reported development",
    LOSS_RATIO: "BF by loss ratio",
    CLAIM_COST: "BF by claim cost",
    CASE: "Case development",
}


@dataclass(frozen=True)
class SelectedUltimates:
    position: Position
    loss_ratio: Cells
    entered: Cells
    weights: Cells


def selection_page(
    study: StudyContext,
    page: Page,
    retention: Retention,
    given: Values,
    estimates: Mapping[str, Cells],
    latest: Mapping[str, Cells],
    premium: Cells,
    claims: Cells | None,
) -> SelectedUltimates:
    table = study.table(page)
    premium = table.column("Earned premium", premium, total=True)
    sources = {method: estimates[method] for method in METHODS if method in estimates}
    with table.group("Estimates of ultimate losses"):
        columns = {
            m: table.column(_HEADINGS[m], dict.fromkeys(cells.rows, cells), total=m in LOSSES)
            for m, cells in sources.items()
        }
    with table.group(f"Ultimate losses, {retention.name}"):
        weighted = table.column("Weighted", None, total=True)
        note = "Judgment, which does not follow the estimates. Clear it to use their weighted mean."
        floored = EXCEL.MAX(weighted, latest[REPORTED])
        entered, ultimate = add_override(table, floored, given["ultimate"], note=note, total=True)
    loss_ratio = add_ratio(table, "Loss ratio", ultimate, premium)
    paid = table.column("Paid losses", latest[PAID], total=True)
    case = table.column("Case reserves", latest[REPORTED] - paid, total=True)
    table.column("IBNR", ultimate - paid - case, total=True)
    if claims:
        cost = ratio(study.unit * ultimate, claims)
        table.column("Average claim cost", cost, note="In whole currency.")

    chosen = {(o, m): Selection(_weight(given, m, o)) for m in sources for o in sources[m].rows}
    weights = add_weights(table, f"Weights, {retention.name}", columns, chosen)
    table.complete(weighted, XLR.WEIGHTED_SELECTION(side_by_side(columns.values()), weights))
    position = Position(premium, ultimate, paid, case, latest[REPORTED])
    return SelectedUltimates(position, loss_ratio, entered, weights)


def _weight(given: Values, method: str, origin: Key) -> float | None:
    """Return the given weight. In a year with none, all methods but case development get 1."""
    if any(origin in given[f"{each}_weight"] for each in METHODS):
        return given[f"{method}_weight"].get(origin) or None
    return None if method == CASE else 1


def net_page(
    study: StudyContext, page: Page, component: Component, at: Mapping[Retention, Position]
) -> Position:
    table = study.table(page)
    table.column("Retention", study.retention, CHOICE)
    premium = table.column("Earned premium", at[study.inputs.gross].premium, total=True)
    chosen = study.at_retention({retention: each.ultimate for retention, each in at.items()})
    ultimate = table.column("Ultimate losses", chosen, total=True, bold=True)
    add_ratio(table, "Loss ratio", ultimate, premium)
    paid, case = (table.column(name, None, total=True) for name in ("Paid losses", "Case reserves"))
    table.column("IBNR", ultimate - paid - case, total=True)
    reported = table.column("Reported losses", None, total=True)
    entered = add_blended_actuals(study, table, component, "")
    for measure, column in ((PAID, paid), (REPORTED, reported)):
        amounts = {retention: each.amounts[measure] for retention, each in at.items()}
        table.complete(column, study.at_retention(amounts, entered.get(measure)))
    table.complete(case, reported - paid)
    return Position(premium, ultimate, paid, case, reported)


def add_blended_actuals(
    study: StudyContext, table: Table, component: Component, prefix: str
) -> dict[str, Cells]:
    """Add columns for the actual losses of years whose retention has only blended ultimates."""
    if not study.inputs.with_basis(ULTIMATES):
        return {}
    columns = {}
    with table.group("Actual, if blended"):
        for measure in (PAID, REPORTED):
            given = {
                origin: Input(
                    component.at[r][prefix + measure].get(origin) if r.basis == ULTIMATES else None
                )
                for origin, r in study.inputs.bought.items()
            }
            columns[measure] = table.column(measure.capitalize(), given)
    return columns
