"""Summary page 4: the liabilities' payments by year, and their present value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, described, ratio
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import REST, ULTIMATES, Retention
from xl_reserving.studies.minnesota.liabilities import Liabilities
from xl_reserving.studies.minnesota.patterns import Patterns, Shares
from xl_reserving.studies.minnesota.plan import INTERIM

_RATE = replace(FINE_PERCENT, align="left")


@dataclass(frozen=True)
class Payments:
    """Payments and their times by year of payment, and their discounted values by rate."""

    amounts: Cells
    times: Cells
    discounted: Cells
    present_value: Cells


def payments_page(
    study: StudyContext,
    page: Page,
    liabilities: Liabilities,
    patterns: Patterns,
    stage: str,
    side: str,
) -> Payments:
    label, latest = study.inputs.label, study.latest
    years = range(latest + 1, latest + patterns.years + 1)
    periods: list[Key] = [*([REST] if stage == INTERIM else []), *years]
    origins = {origin: label(origin) for origin in study.origins}
    table = page.table("Year of payment", {period: label(period) for period in periods})
    grid = table.grid("Payments by accident year", origins, None)
    amounts = table.column("All years", EXCEL.SUM(grid.whole_row), total=True, bold=True)
    times = _times(study, table, periods)
    table.line("Total", grid, EXCEL.SUM(grid.whole_column), bold=True, numbered=False)
    _parts(study, table, grid, amounts, liabilities)

    by_rate = page.table("Discount rate", dict.fromkeys(range(len(study.rates)), ""))
    by_rate.fill(by_rate.label_column, dict(enumerate(study.rates)), _RATE)
    discounted = by_rate.grid("Discounted, by accident year", origins, None)
    for row in by_rate.rows:
        rule = XLR.PRESENT_VALUE(grid, times, by_rate.label_column[row])
        by_rate.fill(discounted[row], rule, MONEY)
    page.remark(f"{discounted.mark} = XLR_PRESENT_VALUE({grid.mark}, {times.mark}, the rate)")
    value = by_rate.column("All years", EXCEL.SUM(discounted.whole_row), bold=True)
    by_rate.column("Discount factor", ratio(value, amounts.total), FACTOR)

    gross = {study.inputs.gross: liabilities.total}
    reserves = _by_pattern(study, page, liabilities) if side == pages.NET else gross
    if stage == INTERIM:
        first = 12 - study.months
        whole = _payout(reserves, study.ages, study.past, patterns.whole_years, first)
        table.complete(grid.over(periods[:-1]).across(study.past), whole)
        partial = _payout(reserves, study.ages, [latest], patterns.latest_year, first)
        table.fill(grid.at(latest), partial, MONEY)
        source = patterns.latest_year.ages.table.page.name
        page.remark(f"{grid.mark}: the latest year goes by {source}.")
    else:
        rule = _payout(reserves, study.year_end_ages, study.origins, patterns.year_end[side], None)
        table.complete(grid, rule)
    return Payments(amounts, times, discounted, value[len(study.rates) - 1])


def _times(study: StudyContext, table: Table, periods: Sequence[Key]) -> Cells:
    """Add a column of the years to the middle of each period."""
    times = table.column("Years from now", None, FACTOR, note="To the middle of the period.")
    rest = 1 - study.elapsed
    firsts: list[Expr | float] = [rest / 2, rest + 0.5] if periods[0] == REST else [0.5]
    rules = dict.fromkeys(periods, times.above + 1) | dict(zip(periods, firsts, strict=False))
    table.fill(times, rules, FACTOR)
    return times


def _parts(
    study: StudyContext, table: Table, grid: Cells, amounts: Cells, liabilities: Liabilities
) -> None:
    parts = {"Losses": [liabilities.losses], "Expense": list(liabilities.expenses.values())}
    for label, columns in parts.items():
        if columns:
            words = f"{columns[0].table.page.name} {' + '.join(each.mark for each in columns)}"
            sums = {
                o: described(reduce(add, (each[o] for each in columns)), words)
                for o in study.origins
            }
            line = table.line(label, grid, sums)
            table.line(label, amounts, EXCEL.SUM(line.whole_row))


def _by_pattern(
    study: StudyContext, page: Page, liabilities: Liabilities
) -> dict[Retention, Cells]:
    """Split the liabilities by payout pattern: losses by their retention, and expenses as gross."""
    inputs = study.inputs
    table = study.table(page, caption="Liabilities by payout pattern")
    columns = {}
    for retention in inputs.analysed:
        followers = [r for r in inputs.with_basis(ULTIMATES) if r.blend[0] is retention]
        sharing = [retention, *followers]
        places = [study.retention_number.equals(inputs.retentions.index(r) + 1) for r in sharing]
        amount = EXCEL.IF(EXCEL.OR(*places) if followers else places[0], liabilities.losses, 0)
        words = f"unpaid losses if the retention is {' or '.join(r.name for r in sharing)}"
        if retention is inputs.gross and liabilities.expenses:
            amount = sum(liabilities.expenses.values(), amount)
            words = f"{words}, plus unpaid expense"
        columns[retention] = table.column(retention.name, described(amount, words), total=True)
    return columns


def _payout(
    reserves: Mapping[Retention, Cells],
    ages: Cells,
    origins: Sequence[int],
    shares: Shares,
    first_months: Expr | None,
) -> Expr:
    pattern_ages, options = shares.ages, (0, None, None, None, first_months)  # no further tail
    calls = (
        XLR.PAYOUT(
            cells.over(origins), ages.over(origins), pattern_ages, 1 / shares.paid[r], *options
        )
        for r, cells in reserves.items()
    )
    words = f"XLR_PAYOUT of each liability, on its pattern in {shares.ages.table.page.name}"
    return described(EXCEL.TRANSPOSE(reduce(add, calls)), words)
