"""Appendix B, Exhibit 4 and a segment's Table 1: discounting, reserves and next year's payments."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.book import Section
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Worded, Words
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, PERCENT, decimals
from xl_reserving.sheets.tables import Table, Value
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.tennessee.context import PRIOR, StudyContext


@dataclass(frozen=True)
class Reserves:
    ultimate: Cells
    incurred: Cells
    paid: Cells
    case: Cells
    ibnr: Cells
    outstanding: Cells
    discount_factor: Cells
    discounted: Cells


def discount_page(basis: StudyContext, section: Section, paid_cdf: Cells) -> tuple[Cells, Check]:
    page = basis.book.page("Appendix B", "Discount factors", section)
    table = basis.table(page)
    oldest, newest = basis.origins[0], basis.origins[-1]
    not_oldest: dict[int, Value] = {oldest: None}
    years = table.column("Age in years", basis.exact_ages / 12, decimals(2))
    cdf = table.column(
        "Paid development factor",
        paid_cdf,
        FACTOR,
        instead={oldest: 1},
        note="The oldest year is taken as fully paid, so the tail is paid by its age.",
    )
    paid = table.column("Share paid", 1 / cdf, PERCENT)
    with table.group("Coming year"):
        timing = years + basis.payment_timing * (years.above - years)
        due = table.column("Age when paid", timing, decimals(2), instead=not_oldest)
        coming = table.column("Share paid", paid.above - paid, FINE_PERCENT, instead=not_oldest)
        worth = coming / (1 + basis.discount_rate) ** due
        discounted = table.column("Discounted to age zero", worth, decimals(4), instead=not_oldest)
    factor = table.column(
        "Discount factor",
        XLR.DISCOUNT_FACTORS(12 * years, cdf, basis.discount_rate, basis.payment_timing, 0),
        FACTOR,
        note=f"That is, {discounted.mark} summed from the oldest year to this one, "
        f"× (1 + discount_rate) ^ {years.mark} / [1 − {paid.mark}].",
        bold=True,
    )
    show_rate(basis, table, factor)
    check = Check(
        f"{section.tab}: Appendix B's workings give its latest factor",
        EXCEL.SUM(discounted.whole_column) * (1 + basis.discount_rate) ** years[newest],
        factor[newest] * (1 - paid[newest]),
        1e-6,
        decimals(6),
    )
    return factor, check


def reserve_columns(
    basis: StudyContext, table: Table, ultimate: Expr, incurred: Expr, paid: Expr, factor: Value
) -> Reserves:
    """The columns of Exhibit 4, which Appendix C has too for its one row."""
    total = len(table.rows) > 1
    ultimate = table.column("Selected ultimate losses", ultimate, total=total and basis.rounded_sum)
    incurred = table.column("Incurred losses", incurred, total=total)
    paid = table.column("Paid losses", paid, total=total)
    case = table.column("Case reserves", incurred - paid, total=total)
    ibnr = table.column("IBNR reserves", basis.rounded(ultimate - incurred), total=total)
    unpaid = table.column(
        "Outstanding losses", basis.rounded(ultimate - paid), total=total, bold=True
    )
    factor = table.column("Discount factor", factor, FACTOR)
    discounted = table.column(
        "Discounted outstanding losses", basis.rounded(unpaid * factor), total=total, bold=True
    )
    return Reserves(ultimate, incurred, paid, case, ibnr, unpaid, factor, discounted)


def reserves_page(
    basis: StudyContext,
    section: Section,
    ultimate: Cells,
    incurred: Cells,
    paid: Cells,
    factor: Cells,
) -> Reserves:
    table = basis.table(basis.book.page("Exhibit 4", "Outstanding losses", section))
    reserves = reserve_columns(basis, table, ultimate, incurred, paid, factor)
    show_rate(basis, table, reserves.discount_factor)
    return reserves


def payments_page(
    basis: StudyContext,
    section: Section,
    reserves: Reserves,
    prior: Reserves | None,
    paid_cdf: Cells,
) -> Mapping[str, Cells]:
    """Returns the amount columns by name, for the combined table to add up."""
    page = basis.book.page("Table 1", "Outstanding losses and projected payments", section)
    table = basis.table(page, prior=prior is not None)

    def source(name: str) -> dict[str, Value]:
        return {PRIOR: getattr(prior, name)} if prior else {}

    ultimate = table.column(
        "Selected ultimate losses",
        reserves.ultimate,
        total=basis.rounded_sum,
        instead=source("ultimate"),
    )
    paid = table.column("Paid losses", reserves.paid, total=True, instead=source("paid"))
    unpaid = table.column(
        "Outstanding losses",
        reserves.outstanding,
        total=True,
        instead=source("outstanding"),
        bold=True,
    )
    factor = table.column(
        "Discount factor", reserves.discount_factor, FACTOR, instead=source("discount_factor")
    )
    discounted = table.column(
        "Discounted outstanding losses",
        reserves.discounted,
        total=True,
        instead=source("discounted"),
    )

    def paid_next(amount: Cells, cdf: Cells) -> Expr:
        return basis.rounded(XLR.EXPECTED_EMERGENCE(amount, cdf, cdf.above))

    origins = basis.origins
    as_oldest: dict[str, Value] = {}
    if prior:
        share = Words("the same share as the oldest year")
        as_oldest[PRIOR] = Worded(paid_next(unpaid[PRIOR], paid_cdf[origins[0]]), share)
    with table.group("Projected payments"):
        next_year = table.column(
            "Next 12 months",
            paid_next(unpaid.over(origins), paid_cdf.over(origins)),
            total=True,
            instead=as_oldest,
        )
        later = table.column("Later", unpaid - next_year, total=True)
    show_rate(basis, table, factor)
    return {
        "ultimate": ultimate,
        "paid": paid,
        "outstanding": unpaid,
        "discounted": discounted,
        "next_year": next_year,
        "later": later,
    }


def show_rate(basis: StudyContext, table: Table, under: Cells) -> None:
    """A heading cannot name the rate and still follow it, so it has a line of its own."""
    table.line("Discount rate", under, basis.discount_rate, FINE_PERCENT, numbered=False)
