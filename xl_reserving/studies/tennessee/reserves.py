"""Appendix B, Exhibit 4 and a segment's Table 1: discounting, reserves and next year's payments."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, MONEY, PERCENT, Format, decimals
from xl_reserving.sheets.tables import Cells, Table, Total, Value
from xl_reserving.sheets.titles import Section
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


def discount_page(study: StudyContext, section: Section, paid_cdf: Cells) -> tuple[Cells, Check]:
    page = study.book.page("Appendix B", "Discount factors", section)
    table = study.table(page)
    oldest, newest = study.origins[0], study.origins[-1]
    not_oldest: dict[int, Value] = {oldest: None}
    years = table.column("Age in years", study.exact_ages / 12, decimals(2))
    note = "The oldest year is taken as fully paid, so the tail is paid by its age."
    cdf = table.column("Paid development factor", paid_cdf, FACTOR, instead={oldest: 1}, note=note)
    paid = table.column("Share paid", 1 / cdf, PERCENT)
    with table.group("Coming year"):
        timing = years + study.payment_timing * (years.above - years)
        due = table.column("Age when paid", timing, decimals(2), instead=not_oldest)
        coming = table.column("Share paid", paid.above - paid, FINE_PERCENT, instead=not_oldest)
        worth = coming / (1 + study.discount_rate) ** due
        discounted = table.column("Discounted to age zero", worth, decimals(4), instead=not_oldest)
    rule = XLR.DISCOUNT_FACTORS(12 * years, cdf, study.discount_rate, study.payment_timing, 0)
    note = (
        f"That is, {discounted.mark} summed from the oldest year to this one, "
        f"× (1 + discount_rate) ^ {years.mark} / [1 − {paid.mark}]."
    )
    factor = table.column("Discount factor", rule, FACTOR, note=note, bold=True)
    show_rate(study, factor)
    label = f"{section.tab}: Appendix B's workings give its latest factor"
    worked = EXCEL.SUM(discounted.whole_column) * (1 + study.discount_rate) ** years[newest]
    return factor, Check(label, worked, factor[newest] * (1 - paid[newest]), 1e-6, decimals(6))


def reserve_columns(
    study: StudyContext, table: Table, ultimate: Expr, incurred: Expr, paid: Expr, factor: Value
) -> Reserves:
    """Fill the table of Exhibit 4, or the one-row table that ends Appendix C."""
    total = len(table.rows) > 1
    ultimate = table.column("Selected ultimate losses", ultimate, total=total and study.rounded_sum)
    incurred = table.column("Incurred losses", incurred, total=total)
    paid = table.column("Paid losses", paid, total=total)
    case = table.column("Case reserves", incurred - paid, total=total)
    ibnr = table.column("IBNR reserves", study.rounded(ultimate - incurred), total=total)
    rule = study.rounded(ultimate - paid)
    unpaid = table.column("Outstanding losses", rule, total=total, bold=True)
    factor = table.column("Discount factor", factor, FACTOR)
    rule = study.rounded(unpaid * factor)
    discounted = table.column("Discounted outstanding losses", rule, total=total, bold=True)
    return Reserves(ultimate, incurred, paid, case, ibnr, unpaid, factor, discounted)


def payments_page(
    study: StudyContext, section: Section, reserves: Reserves, prior: Reserves | None, cdf: Cells
) -> Mapping[str, Cells]:
    """Add Table 1 from the paid `cdf`. Return its amounts by name, for the combined table."""
    title = "Outstanding losses and projected payments"
    table = study.exhibit("Table 1", title, section, prior is not None)

    def link(name: str, heading: str, format: Format = MONEY, total: Total = True) -> Cells:
        source, bold = getattr(reserves, name), name == "outstanding"
        instead = {PRIOR: getattr(prior, name)} if prior else {}
        return table.column(heading, source, format, total=total, instead=instead, bold=bold)

    columns = {
        "ultimate": link("ultimate", "Selected ultimate losses", total=study.rounded_sum),
        "paid": link("paid", "Paid losses"),
    }
    unpaid = link("outstanding", "Outstanding losses")
    factor = link("discount_factor", "Discount factor", FACTOR, total=False)
    columns["discounted"] = link("discounted", "Discounted outstanding losses")

    def paid_next(amount: Cells, cdf: Cells) -> Expr:
        return study.rounded(XLR.EXPECTED_EMERGENCE(amount, cdf, cdf.above))

    origins = study.origins
    as_oldest: dict[str, Value] = {}
    if prior:
        rule = paid_next(unpaid[PRIOR], cdf[origins[0]])
        as_oldest[PRIOR] = described(rule, "the same share as the oldest year")
    with table.group("Projected payments"):
        rule = paid_next(unpaid.over(origins), cdf.over(origins))
        next_year = table.column("Next 12 months", rule, total=True, instead=as_oldest)
        later = table.column("Later", unpaid - next_year, total=True)
    show_rate(study, factor)
    return columns | {"outstanding": unpaid, "next_year": next_year, "later": later}


def show_rate(study: StudyContext, under: Cells) -> None:
    """Show the discount rate on a line of its own, since a heading would not follow a change."""
    under.table.line("Discount rate", under, study.discount_rate, FINE_PERCENT, numbered=False)
