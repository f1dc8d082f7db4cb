"""The plan's liabilities at one date, net or gross, with their discount, change and ratios."""

from dataclasses import dataclass
from typing import TypeAlias

from xl_reserving.sheets.expressions import EXCEL, Key, blank_unless, described
from xl_reserving.sheets.formats import FINE_PERCENT, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.change import add_change, add_retention_totals, earlier_years
from xl_reserving.studies.minnesota.context import StudyContext, add_ratio, component_sum
from xl_reserving.studies.minnesota.liabilities import Liabilities, liabilities_page
from xl_reserving.studies.minnesota.patterns import Patterns
from xl_reserving.studies.minnesota.payments import Payments, payments_page
from xl_reserving.studies.minnesota.plan import INTERIM, PROJECTED, Plan


@dataclass(frozen=True)
class Valuation:
    liabilities: Liabilities
    payments: Payments


Valuations: TypeAlias = dict[tuple[str, str], Valuation]  # by stage and side


def valuation_pages(plan: Plan, patterns: Patterns, stage: str, side: str) -> Valuation:
    study, date = plan.study, pages.INTERIM if stage == INTERIM else pages.YEAR_END
    name = pages.summary(date, side)
    sheet = study.book.page(name, f"{name} liabilities")
    sheet.valuation_date = study.valuation_date if stage == INTERIM else study.year_end

    def part(number: Key, title: str) -> Page:
        return sheet.part(f"{name} page {number}", title)

    liabilities = liabilities_page(plan, part(1, "Losses and allocated expense"), stage, side)
    if stage == INTERIM:
        liabilities_page(plan, part("1a", "As projected to the year end"), PROJECTED, side)
    page = study.book.page(pages.payments(date, side))
    page.valuation_date = sheet.valuation_date
    page = page.part(f"{name} page 4", "Payments by year")
    payments = payments_page(study, page, liabilities, patterns, stage, side)
    _discounted(study, part(2, "Discounted"), liabilities, payments)
    if study.inputs.has_previous:
        _change(plan, part(3, "Change in ultimates"), liabilities, stage, side)
    table = study.table(part(5, "Loss ratios"))
    premium = table.column("Earned premium", liabilities.premium, total=True)
    ultimate = table.column("Ultimate losses", liabilities.ultimate, total=True)
    add_ratio(table, "Loss ratio", ultimate, premium)
    return Valuation(liabilities, payments)


def _discounted(
    study: StudyContext, page: Page, liabilities: Liabilities, payments: Payments
) -> None:
    table, rates = study.table(page), dict(enumerate(study.rates))
    table.column("Undiscounted", liabilities.total, total=True)
    values = {(o, n): payments.discounted[n].at(o) for o in study.origins for n in rates}
    grid = table.grid("Discounted at", rates, None, headed=FINE_PERCENT.code)
    table.fill(grid, values, MONEY)
    table.line("Total", grid, EXCEL.SUM(grid.whole_column), bold=True, numbered=False)
    page.remark(f"{grid.mark}: {payments.discounted.table.page.name} {payments.discounted.mark}")


def _change(plan: Plan, page: Page, liabilities: Liabilities, stage: str, side: str) -> None:
    study, losses = plan.study, plan.losses
    previous = [each.estimates.previous[side] for each in losses]
    add_change(study.table(page, study.past), component_sum(previous), liabilities.ultimate)
    if side == pages.GROSS and study.inputs.analysed[1:]:
        _other_retentions(plan, page, stage)

    previous += [each.previous for each in plan.expenses if each.previous]
    now = [*plan.positions(stage, side), *(each.positions[stage] for each in plan.expenses)]
    words = "each one's own total for the same years"
    add_change(
        page.table("Component", dict(enumerate(plan.names)), "By component and expense"),
        {row: described(cells.total, words) for row, cells in enumerate(previous)},
        {row: described(earlier_years(study, p.ultimate), words) for row, p in enumerate(now)},
    )


def _other_retentions(plan: Plan, page: Page, stage: str) -> None:
    study, current = plan.study, {}
    for retention in study.inputs.analysed[1:]:
        ultimates = (each.positions[stage, retention].ultimate for each in plan.losses)
        total = EXCEL.SUM(*(cells.over(study.past).whole_column for cells in ultimates))
        current[retention.name] = described(total, "the sum of the components' for the same years")
    totals = list(filter(None, (each.estimates.previous_totals for each in plan.losses)))
    all_given = blank_unless(EXCEL.COUNT(*totals).equals(len(totals)), component_sum(totals))
    add_retention_totals(page, dict.fromkeys(current, all_given), current)
