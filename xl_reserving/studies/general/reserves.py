"""From ultimate losses to IBNR, reserves, unallocated adjustment expense and discount."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.expressions import EXCEL, Expr, Worded, override, when_given
from xl_reserving.sheets.formats import MONEY, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import (
    SegmentContext,
    add_overridden_figure,
    add_result,
    linked,
)
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.pages import CASE, IBNR
from xl_reserving.studies.general.payout import Payout, payout_page


@dataclass(frozen=True)
class Reserves:
    """`columns` holds, by id, those that the data allows."""

    columns: dict[str, Cells]
    occurred: Cells | None  # the share, where the newest period is not over
    incurred: Cells  # the ultimate of the losses that have occurred
    ulae: Cells
    payout: Payout
    checks: list[Check]


def settled(amounts: Mapping[str, Cells]) -> Expr:
    """What a reserve is measured from: paid losses or, where there are none, reported."""
    paid, reported = amounts.get(PAID), amounts.get(REPORTED)
    if paid and reported:
        return Worded(EXCEL.IF(EXCEL.ISNUMBER(paid), paid, reported), paid)
    only = paid or reported
    assert only
    return only


def reserves_page(
    segment: SegmentContext, selected: Cells, experience: Experience, pattern: Pattern
) -> Reserves:
    page = segment.page(pages.RESERVES)
    table = segment.table(page, with_prior=True)
    columns = {pages.ULTIMATE: add_result(table, pages.ULTIMATE, selected)}
    incurred = columns[pages.ULTIMATE]
    is_over = segment.origins[-1] + segment.calendar.origin_months <= segment.calendar.valuation
    occurred = None
    if segment.study.inputs.losses.by_policy or not is_over:
        occurred = add_share_occurred(segment, table, experience.ages)
        columns[pages.NOT_OCCURRED] = add_result(
            table, pages.NOT_OCCURRED, incurred * (1 - occurred)
        )
        incurred = table.column(
            "Ultimate of losses occurred",
            incurred - columns[pages.NOT_OCCURRED],
            id="occurred",
            total=True,
        )
    for measure in segment.data.losses:
        columns[measure] = add_result(table, measure, linked(experience.latest[measure]))
    if experience.case:
        columns[CASE] = add_result(table, CASE, experience.case)
    if reported := columns.get(REPORTED):
        columns[IBNR] = add_result(table, IBNR, when_given(reported, incurred - reported))
    reserve = add_result(table, pages.RESERVE, incurred - settled(columns), bold=True)
    payout = payout_page(segment, pattern, reserve, experience.ages)
    columns[pages.RESERVE] = reserve
    columns[pages.DISCOUNTED] = add_result(table, pages.DISCOUNTED, payout.discounted, bold=True)

    paid = columns.get(PAID)
    lacking = EXCEL.ROWS(reserve.whole_column) - (EXCEL.COUNT(paid.whole_column) if paid else 0)
    negative = columns.get(IBNR, reserve).whole_column
    checks = [
        Check(
            segment.check("the payout adds up to the reserve"),
            EXCEL.SUM(payout.payments.whole_row),
            reserve.total,
            0.5,
        ),
        Check(
            segment.check(f"origins with negative {'IBNR' if reported else 'reserves'}"),
            EXCEL.COUNTIF(negative, "<-0.5"),
            0,
            advisory=True,
        ),
        Check(
            segment.check("origins with no paid losses, whose reserve is IBNR alone"),
            lacking,
            0,
            advisory=True,
        ),
    ]
    return Reserves(columns, occurred, incurred, _ulae(segment, page, columns), payout, checks)


def add_share_occurred(segment: SegmentContext, table: Table, ages: Cells) -> Cells:
    entered = table.inputs(
        "Entered share occurred",
        {},
        PERCENT,
        id="entered_share",
        kind=Selection,
        note="It lapses at the next valuation.",
    )
    return table.column(
        "Share occurred",
        override(entered, EXCEL.MIN(ages / segment.study.origin_months, 1)),
        PERCENT,
        id="selected_share",
        note="The methods estimate a whole period, but a reserve is only for accidents to date.",
    )


def _ulae(segment: SegmentContext, page: Page, columns: dict[str, Cells]) -> Cells:
    """The classical paid-to-paid method."""
    figures = page.figures("Unallocated adjustment expense (ULAE)", pages.VALUE, id="ulae")
    expense = figures.add("ULAE paid in recent years", Selection(None), id="paid")
    losses = figures.add("Losses paid in the same years", Selection(None), id="losses_paid")
    paid_to_paid = Worded(EXCEL.IF(losses + 0 > 0, expense / losses, 0), expense / losses)
    default = figures.add(
        "Default ratio",
        paid_to_paid,
        PERCENT,
        id="default_ratio",
        note="It is zero until both are given.",
    )
    ratio = add_overridden_figure(figures, "ratio", default, PERCENT, id="ratio")
    base: Expr = columns[pages.RESERVE].total
    if CASE in columns:
        base -= (1 - segment.study.ulae_on_closing) * columns[CASE].total
    return figures.add("ULAE reserve", ratio * base, MONEY, id="reserve", bold=True)
