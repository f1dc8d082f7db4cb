"""From ultimate losses to IBNR, reserves, unallocated adjustment expense and discount."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr, Worded, override, when_given
from xl_reserving.sheets.formats import MONEY, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Selection, Table
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, add_overridden_figure, linked
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.payout import Payout, payout_page

CASE, IBNR = "Case reserves", "IBNR"


@dataclass(frozen=True)
class Reserves:
    """`columns` holds, by heading, those that the data allows."""

    columns: dict[str, Cells]
    occurred: Cells | None  # the share, where the newest period is not over
    incurred: Cells  # the ultimate of the losses that have occurred
    ulae: Cells
    payout: Payout
    checks: list[Check]


def settled(amounts: Mapping[str, Cells]) -> Expr:
    """What a reserve is measured from: paid losses or, where there are none, reported."""
    paid, reported = (amounts.get(pages.AMOUNTS[measure]) for measure in (PAID, REPORTED))
    if paid and reported:
        return Worded(EXCEL.IF(EXCEL.ISNUMBER(paid), paid, reported), paid)
    only = paid or reported
    assert only
    return only


def reserves_page(
    frame: SegmentContext, selected: Cells, experience: Experience, pattern: Pattern
) -> Reserves:
    page = frame.page(pages.RESERVES)
    table = frame.table(page, with_prior=True)
    columns = {pages.ULTIMATE: table.column(pages.ULTIMATE, selected, total=True)}
    incurred = columns[pages.ULTIMATE]
    is_over = frame.origins[-1] + frame.calendar.origin_months <= frame.calendar.valuation
    occurred = None
    if frame.basis.study.losses.by_policy or not is_over:
        occurred = add_share_occurred(frame, table, experience.ages)
        columns[pages.NOT_OCCURRED] = table.column(
            pages.NOT_OCCURRED, incurred * (1 - occurred), total=True
        )
        incurred = table.column(pages.OCCURRED, incurred - columns[pages.NOT_OCCURRED], total=True)
    for measure in frame.segment.losses:
        heading = pages.AMOUNTS[measure]
        columns[heading] = table.column(heading, linked(experience.latest[measure]), total=True)
    if experience.case:
        columns[CASE] = table.column(CASE, experience.case, total=True)
    if reported := columns.get(pages.AMOUNTS[REPORTED]):
        columns[IBNR] = table.column(IBNR, when_given(reported, incurred - reported), total=True)
    reserve = table.column(pages.OUTSTANDING, incurred - settled(columns), total=True, bold=True)
    payout = payout_page(frame, pattern, reserve, experience.ages)
    columns[pages.OUTSTANDING] = reserve
    columns[pages.DISCOUNTED] = table.column(
        pages.DISCOUNTED, payout.discounted, total=True, bold=True
    )

    paid = columns.get(pages.AMOUNTS[PAID])
    lacking = EXCEL.ROWS(reserve.whole_column) - (EXCEL.COUNT(paid.whole_column) if paid else 0)
    negative = columns.get(IBNR, reserve).whole_column
    checks = [
        Check(
            frame.check("the payout adds up to the reserve"),
            EXCEL.SUM(payout.payments.whole_row),
            reserve.total,
            0.5,
        ),
        Check(
            frame.check(f"origins with negative {IBNR if reported else 'reserves'}"),
            EXCEL.COUNTIF(negative, "<-0.5"),
            0,
            advisory=True,
        ),
        Check(
            frame.check("origins with no paid losses, whose reserve is IBNR alone"),
            lacking,
            0,
            advisory=True,
        ),
    ]
    return Reserves(columns, occurred, incurred, _ulae(frame, page, columns), payout, checks)


def add_share_occurred(frame: SegmentContext, table: Table, ages: Cells) -> Cells:
    entered = table.inputs(
        pages.ENTERED_SHARE, {}, PERCENT, kind=Selection, note="It lapses at the next valuation."
    )
    return table.column(
        pages.SHARE,
        override(entered, EXCEL.MIN(ages / frame.basis.origin_months, 1)),
        PERCENT,
        note="The methods estimate a whole period, but a reserve is only for accidents to date.",
    )


def _ulae(frame: SegmentContext, page: Page, columns: dict[str, Cells]) -> Cells:
    """The classical paid-to-paid method."""
    figures = page.figures(pages.ULAE, pages.VALUE)
    expense = figures.add("ULAE paid in recent years", Selection(None))
    losses = figures.add("Losses paid in the same years", Selection(None))
    paid_to_paid = Worded(EXCEL.IF(losses + 0 > 0, expense / losses, 0), expense / losses)
    default = figures.add(
        "Default ratio", paid_to_paid, PERCENT, note="It is zero until both are given."
    )
    ratio = add_overridden_figure(figures, "ratio", default, PERCENT)
    base: Expr = columns[pages.OUTSTANDING].total
    if CASE in columns:
        base -= (1 - frame.basis.ulae_on_closing) * columns[CASE].total
    return figures.add("ULAE reserve", ratio * base, MONEY, bold=True)
