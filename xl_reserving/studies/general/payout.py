"""When the reserves will be paid, and what they are worth at the valuation date."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from xl_reserving.data.losses.model import PAID
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key
from xl_reserving.sheets.formats import FACTOR, PERCENT, WHOLE, Format, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.columns import add_amounts, add_result
from xl_reserving.studies.general.context import (
    MAX_RUN_OFF_YEARS,
    SegmentContext,
    StudyContext,
    serial,
)
from xl_reserving.studies.general.development import Pattern

_PLOTTED_YEARS = 10
_MONTH = Format("mmm yyyy_)", 10)


@dataclass(frozen=True)
class Payout:
    """A reserve's payments. `payments` and `years` run across future years, keyed by their ends."""

    payments: Cells
    years: Cells
    discounted: Cells
    pattern: tuple[Cells, Cells]  # ages, and their factors to ultimate

    def worth(self, rate: Expr) -> Expr:
        return EXCEL.SUMPRODUCT(self.payments.whole_row / (1 + rate) ** self.years.whole_row)


def year_labels(study: StudyContext, ends: Iterable[int]) -> dict[int, Key]:
    yearly = replace(study.calendar, origin_months=12)
    return {end: yearly.label(end - 12) for end in ends}


def payout_page(segment: SegmentContext, pattern: Pattern, reserves: Cells, ages: Cells) -> Payout:
    page, study, calendar = segment.page(pages.PAYOUT), segment.study, segment.calendar
    # The last age to which the youngest origin must be followed fixes the number of years.
    first = (calendar.year_end - calendar.valuation - 1) % 12 + 1
    youngest = calendar.valuation - segment.origins[-1]
    span = pattern.triangle.ages[-1] + 12 * MAX_RUN_OFF_YEARS - youngest
    further_years = max(math.ceil((span - first) / 12), 0)
    ends = [calendar.valuation + first + 12 * n for n in range(1 + further_years)]

    table = segment.study.table(page, segment.rows)
    reserve = add_result(table, pages.RESERVE, reserves)
    discounted = add_amounts(table, "discounted", "Discounted", None, bold=True)
    grid = table.grid("Payments by year", year_labels(study, ends), None, id="payments")
    payments = table.line("Total", grid, EXCEL.SUM(grid.whole_column), id="total", bold=True)
    payments = replace(payments, mark=f"{grid.mark} total")
    last_day = table.line("Year ends", grid, {e: serial(e) for e in ends}, _MONTH, id="year_ends")
    months = table.line("Months away", grid, study.months_to(last_day), WHOLE, id="months_away")
    midway = (months - EXCEL.MIN(months, 12) / 2) / 12
    years = table.line("Years to mid-period", grid, midway, FACTOR, id="years")
    discount = 1 / (1 + study.discount_rate) ** years
    factor = table.line("Discount factor", grid, discount, decimals(4), id="discount_factor")
    table.complete(discounted, EXCEL.SUMPRODUCT(grid.whole_row, factor.whole_row))

    plotted = ends[:_PLOTTED_YEARS]
    series, x = [Series("Payments", payments.across(plotted))], last_day.across(plotted)
    page.add(Chart("column", "Payments by year", x, series, category_format="mmm yyyy"))
    knots, cdf = _run_off(segment, page, pattern)
    payout = XLR.PAYOUT(reserve, ages, knots, cdf, 0, None, None, None, months.at(ends[0]))
    table.complete(grid, payout)
    if PAID not in segment.data.triangles:
        page.remark(
            "The data has no paid losses, so the reserve is IBNR alone and these are the years in "
            "which it is reported. Payment comes later, so the true discount is larger."
        )
    return Payout(payments, years, discounted, (knots, cdf))


def _run_off(segment: SegmentContext, page: Page, pattern: Pattern) -> tuple[Cells, Cells]:
    """Add the pattern, carried on to 100%. It never falls, which would imply wild refunds."""
    ages = pattern.triangle.ages
    later = range(ages[-1] + 12, ages[-1] + 12 * MAX_RUN_OFF_YEARS + 1, 12)
    table = page.by_age((*ages, *later), "Payout pattern", id="pattern")
    age = table.label_column
    shares = {each: pattern.share.at(each) for each in ages}
    selected = table.column("Selected share", shares, PERCENT, id="selected_share")
    share = table.column("Share used", None, PERCENT, id="share_used")
    note = "So it never falls or passes 100%. The tail is paid evenly over the years in Settings."
    table.complete(share.over(ages), EXCEL.MIN(selected, share.below), note)
    last, years = EXCEL.MIN(selected[ages[-1]], 1), (age - age[ages[-1]]) / 12
    evenly = last + (1 - last) * EXCEL.MIN(years / EXCEL.MAX(segment.study.run_off_years, 1), 1)
    table.fill(share.over(later), evenly, PERCENT)
    return age, table.column("Factor to ultimate", 1 / share, FACTOR, id="to_ultimate")
