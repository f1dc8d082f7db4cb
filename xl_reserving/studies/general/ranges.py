"""Percentiles of the reserve, from the variation in past link ratios."""

from dataclasses import replace

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, blank_unless, described, when_given
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.columns import add_figures, add_overridden, add_result
from xl_reserving.studies.general.context import SegmentContext, StudyContext
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.reserves import Reserves

_SIGNED = replace(FACTOR, width=8)


def range_page(segment: SegmentContext, pattern: Pattern, reserves: Reserves) -> Cells:
    """Add the page, and return the standard deviation of the reserve."""
    page = segment.page(pages.RANGE)
    table = segment.table(page, "Variation by origin")
    ultimate = add_result(table, pages.ULTIMATE, reserves.incurred)
    indicated = table.column("Indicated sigma", None, FACTOR, id="indicated_sigma")
    sigma = add_overridden(table, "sigma", "sigma", indicated, FACTOR)
    spread = EXCEL.ABS(ultimate) * EXCEL.SQRT(EXCEL.EXP(sigma**2) - 1)
    deviations = table.column("Standard deviation", spread, id="deviation")
    deviation = add_percentiles(segment.study, page, deviations, reserves.columns)

    figures = add_figures(page, "Beyond the last age")
    tail = figures.add("Tail sigma", Selection(0), FACTOR, id="tail_sigma")
    by_age, ages = _sigma_by_age(segment, page, pattern, tail), pattern.triangle.ages
    reached = {
        origin: max([ages[0], *(age for age in ages if origin + age <= segment.calendar.valuation)])
        for origin in segment.origins
    }
    table.fill(indicated, {o: by_age.at(age) for o, age in reached.items()}, FACTOR)
    page.remark(f"{indicated.mark}: {by_age.mark} at the last age that the origin has reached.")
    page.remark(
        f"The sigmas come from {segment.lead} link ratios. They leave out error in the factors "
        "themselves and in the choice of method, so the true range is wider."
    )
    return deviation


def lognormal_sigma(mean: Expr, deviation: Expr) -> Expr:
    return EXCEL.SQRT(EXCEL.LN(1 + (deviation / mean) ** 2))


def add_percentiles(
    study: StudyContext, page: Page, parts: Cells, results: dict[str, Cells]
) -> Cells:
    """Add a lognormal total's percentiles, from its parts' standard deviations. Return its own."""
    reserve, discounted = results[pages.RESERVE].total, results[pages.DISCOUNTED].total
    figures = page.figures("The total", pages.VALUE, id="total")
    deviations, rho = parts.whole_column, study.correlation
    variance = (1 - rho) * EXCEL.SUMSQ(deviations) + rho * EXCEL.SUM(deviations) ** 2
    deviation = figures.add("Standard deviation", EXCEL.SQRT(variance), id="deviation")
    positive = blank_unless(reserve > 0.5, reserve)
    note = "A lognormal needs a reserve above zero; without one there are no percentiles."
    mean = figures.add("Expected reserve", positive, id="mean", note=note)
    spread = when_given(mean, lognormal_sigma(mean, deviation))
    sigma = figures.add("Sigma", spread, FACTOR, id="sigma")
    table, headings = page.table("Percentiles", {}), {n: study.levels[n] for n in study.levels.rows}
    levels = table.grid("Level", headings, None, id="percentiles")
    percentiles = XLR.LOGNORMAL_PERCENTILES(mean, sigma, study.levels)
    at_level = table.line("Reserve", levels, percentiles, id="reserve", bold=True)
    table.line("Margin", levels, when_given(at_level, at_level - mean), id="margin")
    worth = when_given(at_level, at_level * discounted / mean)
    table.line("Discounted reserve", levels, worth, id="discounted")
    return deviation


def _sigma_by_age(segment: SegmentContext, page: Page, pattern: Pattern, tail: Cells) -> Cells:
    ratios, triangle = pattern.ratios, pattern.triangle
    ages = triangle.ages
    is_used = (EXCEL.N(ratios) > 0) * (pattern.include.differs(0) + EXCEL.ISBLANK(pattern.include))
    logs = dict.fromkeys(triangle.links, blank_unless(is_used, EXCEL.LN(ratios)))
    table, heading = segment.table(page), "Logarithms of the link ratios used, from each age"
    grid = table.grid(heading, {age: age for age in ages}, logs, _SIGNED, id="logs")
    words = f"the root of the sum of the variances from this age on, and of {tail.mark} squared"
    sigmas = described(XLR.DEVELOPMENT_SIGMA(grid.across(ages[:-1]), tail), words)
    return table.line("Sigma to ultimate", grid, sigmas, FACTOR, id="sigma", bold=True)
