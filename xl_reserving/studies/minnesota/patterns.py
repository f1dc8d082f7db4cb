"""The payout curves, read at the ages that each valuation needs."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, override
from xl_reserving.sheets.formats import FINE_PERCENT, decimals
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.exhibits import JUDGMENT, advisory
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import Retention
from xl_reserving.studies.minnesota.payout import Curve


@dataclass(frozen=True)
class Shares:
    """The share paid by each age, for each retention."""

    ages: Cells
    paid: Mapping[Retention, Cells]


@dataclass(frozen=True)
class Patterns:
    """The shares paid for each valuation. `year_end` is by side; the longest runs for `years`."""

    whole_years: Shares
    latest_year: Shares
    year_end: dict[str, Shares]
    years: int
    checks: list[Check]


def patterns_page(study: StudyContext, curves: Mapping[Retention, Curve]) -> Patterns:
    sheet = study.book.page(pages.PATTERNS, "Patterns by which the liabilities are paid")
    months = study.inputs.months
    final_age = max(retention.final_age for retention in curves)
    ends = range(12, final_age + 13, 12)
    at_year_end = sheet.part("Patterns page 1", "From the year end")
    whole = sheet.part("Patterns page 2", "From the interim date: whole years")
    latest = sheet.part("Patterns page 3", "From the interim date: the latest year")
    table = whole.by_age(age for end in ends for age in (end - 12 + months, end))
    shares = {r: curve.at(table.label_column) for r, curve in curves.items()}
    whole_years = _shares(study, table, shares)

    table = latest.by_age((months, *ends))
    note = "Its accidents are older than a whole year's by half the rest of the year."
    older = table.label_column + (12 - study.months) / 2
    first = {months: table.label_column}
    read_at = table.column("Read at", older, decimals(1), instead=first, note=note)
    latest_year = _shares(study, table, {r: curve.at(read_at) for r, curve in curves.items()})

    year_end = _year_end(study, at_year_end.by_age(ends), whole_years)
    falls = [
        count_where(paid.over(paid.rows[1:]).whole_column < paid.over(paid.rows[:-1]).whole_column)
        for shares in (whole_years, *year_end.values())
        for paid in shares.paid.values()
    ]
    longest = EXCEL.MAX(final_age, *(curve.final_age for curve in curves.values()))
    label = "The payment tables reach the final age; if not, change it in the folder"
    checks = [
        advisory("Ages at which a payout pattern falls back", EXCEL.SUM(*falls)),
        Check(label, longest, final_age),
    ]
    return Patterns(whole_years, latest_year, year_end, final_age // 12, checks)


def _shares(
    study: StudyContext, table: Table, rules: Mapping[Retention, Expr], group: str = "Share paid"
) -> Shares:
    with table.group(group):
        columns = {r: table.column(r.name, None, FINE_PERCENT) for r in study.inputs.analysed}
    for retention, column in columns.items():
        blended = [columns[each] for each in retention.blend]
        rule = XLR.BLEND(*blended, study.weights[retention.name]) if blended else rules[retention]
        table.complete(column, rule)
    return Shares(table.label_column, columns)


def _year_end(study: StudyContext, table: Table, curves: Shares) -> dict[str, Shares]:
    gross = study.inputs.gross
    entered = []
    with table.group("Entered gross share"):
        for side in pages.SIDES:
            heading, given = f"For {side} payments", gross.payout[f"year_end_{side}"]
            entered.append(
                table.inputs(heading, given, FINE_PERCENT, kind=Selection, note=JUDGMENT)
            )
    for_net, for_gross = (override(each, curves.paid[gross]) for each in entered)
    net = _shares(study, table, {**curves.paid, gross: for_net}, "Share paid, for net payments")
    own = table.column("Share paid, for gross payments", for_gross, FINE_PERCENT)
    return {pages.NET: net, pages.GROSS: Shares(table.label_column, {gross: own})}
