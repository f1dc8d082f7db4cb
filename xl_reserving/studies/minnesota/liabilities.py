"""Summary page 1: unpaid losses and allocated expense, by accident year."""

from collections.abc import Iterable
from dataclasses import dataclass

from xl_reserving.sheets.expressions import term
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.minnesota.context import component_sum
from xl_reserving.studies.minnesota.plan import PROJECTED, YEAR_END, Plan


@dataclass(frozen=True)
class Liabilities:
    ultimate: Cells
    paid: Cells
    losses: Cells
    expenses: dict[str, Cells]
    total: Cells
    premium: Cells


def liabilities_page(plan: Plan, page: Page, stage: str, side: str) -> Liabilities:
    table, positions = plan.study.table(page), plan.positions(stage, side)

    def summed(heading: str, columns: Iterable[Cells | None]) -> Cells:
        return table.column(heading, component_sum([*filter(None, columns)]), total=True)

    with table.group("Losses"):
        ultimate = summed("Ultimate", (each.ultimate for each in positions))
        paid = summed("Paid", (each.paid for each in positions))
        case = summed("Case reserves", (each.case for each in positions))
        ibnr = table.column("IBNR", ultimate - paid - case, total=True)
        losses = table.column("Unpaid", case + ibnr, total=True)
    expenses = {}
    with table.group("Unpaid expense"):
        for each in plan.expenses:
            position = each.positions[stage]
            unpaid = position.ultimate - position.paid
            expenses[each.expense.key] = table.column(each.expense.key, unpaid, total=True)
    liability = sum(expenses.values(), term(losses))
    total = table.column("Total liability", liability, total=True, bold=True)
    earned = plan.premium.earned
    rest = {PROJECTED: plan.premium.expected, YEAR_END: plan.premium.actual}.get(stage)
    whole = {plan.study.latest: earned + rest} if rest else {}
    premium = table.column("Gross earned premium", earned, total=True, instead=whole)
    if expenses:
        page.remark("Allocated expense is not ceded, so it is the same net and gross.")
    return Liabilities(ultimate, paid, losses, expenses, total, premium)
