"""The payout curves, read at the ages that each valuation needs."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, override
from xl_reserving.sheets.formats import FINE_PERCENT, decimals
from xl_reserving.sheets.tables import Selection, Table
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
    """`year_end` is by side. `years` is how many whole years the longest pattern runs."""

    whole_years: Shares
    latest_year: Shares
    year_end: dict[str, Shares]
    years: int
    checks: list[Check]


def patterns_page(basis: StudyContext, curves: Mapping[Retention, Curve]) -> Patterns:
    sheet = basis.book.page(pages.PATTERNS, "Patterns by which the liabilities are paid")
    months = basis.inputs.months
    final_age = max(retention.final_age for retention in curves)
    ends = range(12, final_age + 13, 12)
    at_year_end, whole, latest = (
        sheet.part(f"Patterns page {number}", title)
        for number, title in enumerate(
            (
                "From the year end",
                "From the interim date: whole years",
                "From the interim date: the latest year",
            ),
            1,
        )
    )
    table = whole.by_age(age for end in ends for age in (end - 12 + months, end))
    whole_years = _shares(
        basis, table, {r: curve.at(table.label_column) for r, curve in curves.items()}
    )

    table = latest.by_age((months, *ends))
    note = "Its accidents are older than a whole year's by half the rest of the year."
    older = table.label_column + (12 - basis.months) / 2
    read_at = table.column(
        "Read at", older, decimals(1), instead={months: table.label_column}, note=note
    )
    latest_year = _shares(basis, table, {r: curve.at(read_at) for r, curve in curves.items()})

    year_end = _year_end(basis, at_year_end.by_age(ends), whole_years)
    falls = [
        count_where(paid.over(paid.rows[1:]).whole_column < paid.over(paid.rows[:-1]).whole_column)
        for shares in (whole_years, *year_end.values())
        for paid in shares.paid.values()
    ]
    longest = EXCEL.MAX(final_age, *(curve.final_age for curve in curves.values()))
    checks = [
        Check("Ages at which a payout pattern falls back", EXCEL.SUM(*falls), 0, advisory=True),
        Check(
            "The payment tables reach the final age; if not, change it in the folder",
            longest,
            final_age,
        ),
    ]
    return Patterns(whole_years, latest_year, year_end, final_age // 12, checks)


def _shares(
    basis: StudyContext, table: Table, rules: Mapping[Retention, Expr], group: str = "Share paid"
) -> Shares:
    with table.group(group):
        columns = {r: table.column(r.name, None, FINE_PERCENT) for r in basis.inputs.analysed}
    for retention, column in columns.items():
        blended = [columns[each] for each in retention.blend]
        table.complete(
            column,
            XLR.BLEND(*blended, basis.weights[retention.name]) if blended else rules[retention],
        )
    return Shares(table.label_column, columns)


def _year_end(basis: StudyContext, table: Table, curves: Shares) -> dict[str, Shares]:
    gross = basis.inputs.gross
    with table.group("Entered gross share"):
        entered = {
            side: table.inputs(
                f"For {side} payments",
                gross.payout[f"year_end_{side}"],
                FINE_PERCENT,
                kind=Selection,
                note="Judgment.",
            )
            for side in pages.SIDES
        }
    for_net, for_gross = (override(each, curves.paid[gross]) for each in entered.values())
    net = _shares(basis, table, {**curves.paid, gross: for_net}, "Share paid, for net payments")
    own = table.column("Share paid, for gross payments", for_gross, FINE_PERCENT)
    return {pages.NET: net, pages.GROSS: Shares(table.label_column, {gross: own})}
