"""Pages 29 to 33: the selected ultimates at each retention, and net at the retention bought."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Key, override, ratio
from xl_reserving.sheets.formats import CHOICE, NUMBER
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Input, Selection, Table
from xl_reserving.studies.minnesota.context import StudyContext, add_ratio
from xl_reserving.studies.minnesota.inputs import (
    CASE,
    CLAIM_COST,
    LOSS_RATIO,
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
class Selected:
    position: Position
    loss_ratio: Cells
    entered: Cells
    weights: Cells


def selection_page(
    basis: StudyContext,
    page: Page,
    retention: Retention,
    given: Values,
    estimates: Mapping[str, Cells],
    latest: Mapping[str, Cells],
    premium: Cells,
    claims: Cells | None,
) -> Selected:
    table = basis.table(page)
    premium = table.column("Earned premium", premium, total=True)
    sources = {method: estimates[method] for method in METHODS if method in estimates}
    with table.group("Estimates of ultimate losses"):
        columns = [
            table.column(
                _HEADINGS[m], dict.fromkeys(cells.rows, cells), total=m in (PAID, REPORTED)
            )
            for m, cells in sources.items()
        ]
    with table.group(f"Ultimate losses, {retention.name}"):
        weighted = table.column("Weighted", None, total=True)
        note = "Judgment, which does not follow the estimates. Clear it to use their weighted mean."
        entered = table.inputs("Entered", given["ultimate"], kind=Selection, note=note)
        floored = EXCEL.MAX(weighted, latest[REPORTED])
        ultimate = table.column("Selected", override(entered, floored), total=True, bold=True)
    loss_ratio = add_ratio(table, "Loss ratio", ultimate, premium)
    paid = table.column("Paid losses", latest[PAID], total=True)
    case = table.column("Case reserves", latest[REPORTED] - paid, total=True)
    table.column("IBNR", ultimate - paid - case, total=True)
    if claims:
        table.column(
            "Average claim cost", ratio(basis.unit * ultimate, claims), note="In whole currency."
        )

    weights = table.grid(
        f"Weights, {retention.name}",
        {method: column.mark for method, column in zip(sources, columns, strict=True)},
        {
            (o, m): Selection(_weight(given, m, o))
            for m, cells in sources.items()
            for o in cells.rows
        },
        NUMBER.fitting(100),
        note="One for each estimate, by its letter. They need not add to 1.",
    )
    table.complete(weighted, XLR.WEIGHTED_SELECTION(columns[0].through(columns[-1]), weights))
    return Selected(
        Position(premium, ultimate, paid, case, latest[REPORTED]), loss_ratio, entered, weights
    )


def _weight(given: Values, method: str, origin: Key) -> float | None:
    """A year with no weights has equal ones on all but case development."""
    if any(origin in given[f"{each}_weight"] for each in METHODS):
        return given[f"{method}_weight"].get(origin) or None
    return None if method == CASE else 1


def net_page(
    basis: StudyContext, page: Page, component: Component, at: Mapping[Retention, Position]
) -> Position:
    table = basis.table(page)
    table.column("Retention", basis.retention, CHOICE)
    premium = table.column("Earned premium", at[basis.inputs.gross].premium, total=True)
    chosen = basis.at_retention({retention: each.ultimate for retention, each in at.items()})
    ultimate = table.column("Ultimate losses", chosen, total=True, bold=True)
    add_ratio(table, "Loss ratio", ultimate, premium)
    paid, case = (table.column(name, None, total=True) for name in ("Paid losses", "Case reserves"))
    table.column("IBNR", ultimate - paid - case, total=True)
    reported = table.column("Reported losses", None, total=True)
    entered = add_blended_actuals(basis, table, component, "")
    for measure, column in ((PAID, paid), (REPORTED, reported)):
        amounts = {retention: each.amounts[measure] for retention, each in at.items()}
        table.complete(column, basis.at_retention(amounts, entered.get(measure)))
    table.complete(case, reported - paid)
    return Position(premium, ultimate, paid, case, reported)


def add_blended_actuals(
    basis: StudyContext, table: Table, component: Component, prefix: str
) -> dict[str, Cells]:
    """Columns for the actual losses of years whose retention has only blended ultimates."""
    if not basis.inputs.with_basis(ULTIMATES):
        return {}
    columns = {}
    with table.group("Actual, if blended"):
        for measure in (PAID, REPORTED):
            given = {
                origin: Input(
                    component.at[r][prefix + measure].get(origin) if r.basis == ULTIMATES else None
                )
                for origin, r in basis.inputs.bought.items()
            }
            columns[measure] = table.column(measure.capitalize(), given)
    return columns
