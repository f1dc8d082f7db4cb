"""Percentiles of the reserve, from the variation in past link ratios."""

from dataclasses import replace

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, blank_unless, described, when_given
from xl_reserving.sheets.formats import FACTOR, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, StudyContext, add_overridden
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.reserves import Reserves

_SIGNED = replace(FACTOR, width=8)


def range_page(frame: SegmentContext, pattern: Pattern, reserves: Reserves) -> Cells:
    """Returns the standard deviation of the reserve."""
    page, columns = frame.page(pages.RANGE), reserves.columns
    table = frame.table(page, "Variation by origin")
    ultimate = table.column(pages.ULTIMATE, reserves.incurred, total=True)
    indicated = table.column("Indicated sigma", None, FACTOR)
    sigma = add_overridden(table, "sigma", indicated, FACTOR)
    spread = EXCEL.ABS(ultimate) * EXCEL.SQRT(EXCEL.EXP(sigma**2) - 1)
    deviations = table.column("Standard deviation", spread)
    deviation = add_percentiles(
        frame.basis,
        page,
        deviations,
        columns[pages.OUTSTANDING].total,
        columns[pages.DISCOUNTED].total,
    )

    tail = page.figures(pages.ITEM, "Beyond the last age").add("Tail sigma", Selection(0), FACTOR)
    by_age, ages = _sigma_by_age(frame, page, pattern, tail), pattern.triangle.ages
    reached = {
        origin: max([ages[0], *(age for age in ages if origin + age <= frame.calendar.valuation)])
        for origin in frame.origins
    }
    words = f"{by_age.mark} at the last age that the origin has reached"
    table.fill(indicated, {o: by_age.at(age) for o, age in reached.items()}, FACTOR)
    page.remark(f"{indicated.mark}: {words}.")
    page.remark(
        f"The sigmas come from {frame.lead} link ratios. They leave out error in the factors "
        "themselves and in the choice of method, so the true range is wider."
    )
    return deviation


def add_percentiles(
    basis: StudyContext, page: Page, deviations: Cells, reserve: Cells, discounted: Cells
) -> Cells:
    """Percentiles of a lognormal total whose parts have these standard deviations."""
    figures = page.figures(pages.TOTAL_RANGE, pages.VALUE)
    parts, rho = deviations.whole_column, basis.correlation
    variance = (1 - rho) * EXCEL.SUMSQ(parts) + rho * EXCEL.SUM(parts) ** 2
    deviation = figures.add("Standard deviation", EXCEL.SQRT(variance))
    mean = figures.add(
        "Expected reserve",
        blank_unless(reserve > 0.5, reserve),
        note="A lognormal needs a reserve above zero; without one there are no percentiles.",
    )
    sigma = figures.add(
        "Sigma", when_given(mean, EXCEL.SQRT(EXCEL.LN(1 + (deviation / mean) ** 2))), FACTOR
    )
    table = page.table(pages.PERCENTILES, {})
    levels = table.grid("Level", {n: basis.levels[n] for n in basis.levels.rows}, None, MONEY)
    at_level = table.line(
        pages.OUTSTANDING, levels, XLR.LOGNORMAL_PERCENTILES(mean, sigma, basis.levels), bold=True
    )
    table.line("Margin", levels, when_given(at_level, at_level - mean))
    table.line(pages.DISCOUNTED, levels, when_given(at_level, at_level * discounted / mean))
    return deviation


def _sigma_by_age(frame: SegmentContext, page: Page, pattern: Pattern, tail: Cells) -> Cells:
    ratios, triangle = pattern.ratios, pattern.triangle
    ages = triangle.ages
    is_used = (EXCEL.N(ratios) > 0) * (pattern.include.differs(0) + EXCEL.ISBLANK(pattern.include))
    logs = dict.fromkeys(triangle.links, blank_unless(is_used, EXCEL.LN(ratios)))
    table = frame.table(page)
    grid = table.grid(
        "Logarithms of the link ratios used, from each age", {a: a for a in ages}, logs, _SIGNED
    )
    sigmas = XLR.DEVELOPMENT_SIGMA(grid.across(ages[:-1]), tail)
    words = f"the root of the sum of the variances from this age on, and of {tail.mark} squared"
    return table.line("Sigma to ultimate", grid, described(sigmas, words), FACTOR, bold=True)
