"""Percentiles of the reserve, from the variation in past link ratios."""

from dataclasses import replace

from xl_reserving.sheets.expressions import EXCEL, XLR, blank_unless, described, when_given
from xl_reserving.sheets.formats import FACTOR, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import (
    SegmentContext,
    StudyContext,
    add_overridden,
    add_result,
)
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.reserves import Reserves

_SIGNED = replace(FACTOR, width=8)


def range_page(segment: SegmentContext, pattern: Pattern, reserves: Reserves) -> Cells:
    """Returns the standard deviation of the reserve."""
    page, columns = segment.page(pages.RANGE), reserves.columns
    table = segment.table(page, "Variation by origin", id="")
    ultimate = add_result(table, pages.ULTIMATE, reserves.incurred)
    indicated = table.column("Indicated sigma", None, FACTOR, id="indicated_sigma")
    sigma = add_overridden(table, "sigma", indicated, FACTOR, id="sigma")
    spread = EXCEL.ABS(ultimate) * EXCEL.SQRT(EXCEL.EXP(sigma**2) - 1)
    deviations = table.column("Standard deviation", spread, id="deviation")
    deviation = add_percentiles(
        segment.study,
        page,
        deviations,
        columns[pages.RESERVE].total,
        columns[pages.DISCOUNTED].total,
    )

    tail = page.figures(pages.ITEM, "Beyond the last age").add(
        "Tail sigma", Selection(0), FACTOR, id="tail_sigma"
    )
    by_age, ages = _sigma_by_age(segment, page, pattern, tail), pattern.triangle.ages
    reached = {
        origin: max([ages[0], *(age for age in ages if origin + age <= segment.calendar.valuation)])
        for origin in segment.origins
    }
    words = f"{by_age.mark} at the last age that the origin has reached"
    table.fill(indicated, {o: by_age.at(age) for o, age in reached.items()}, FACTOR)
    page.remark(f"{indicated.mark}: {words}.")
    page.remark(
        f"The sigmas come from {segment.lead} link ratios. They leave out error in the factors "
        "themselves and in the choice of method, so the true range is wider."
    )
    return deviation


def add_percentiles(
    study: StudyContext, page: Page, deviations: Cells, reserve: Cells, discounted: Cells
) -> Cells:
    """Percentiles of a lognormal total whose parts have these standard deviations."""
    figures = page.figures("The total", pages.VALUE, id="total")
    parts, rho = deviations.whole_column, study.correlation
    variance = (1 - rho) * EXCEL.SUMSQ(parts) + rho * EXCEL.SUM(parts) ** 2
    deviation = figures.add("Standard deviation", EXCEL.SQRT(variance), id="deviation")
    mean = figures.add(
        "Expected reserve",
        blank_unless(reserve > 0.5, reserve),
        id="mean",
        note="A lognormal needs a reserve above zero; without one there are no percentiles.",
    )
    sigma = figures.add(
        "Sigma",
        when_given(mean, EXCEL.SQRT(EXCEL.LN(1 + (deviation / mean) ** 2))),
        FACTOR,
        id="sigma",
    )
    table = page.table("Percentiles", {})
    levels = table.grid(
        "Level", {n: study.levels[n] for n in study.levels.rows}, None, MONEY, id="percentiles"
    )
    at_level = table.line(
        "Reserve",
        levels,
        XLR.LOGNORMAL_PERCENTILES(mean, sigma, study.levels),
        id="reserve",
        bold=True,
    )
    table.line("Margin", levels, when_given(at_level, at_level - mean), id="margin")
    table.line(
        "Discounted reserve",
        levels,
        when_given(at_level, at_level * discounted / mean),
        id="discounted",
    )
    return deviation


def _sigma_by_age(segment: SegmentContext, page: Page, pattern: Pattern, tail: Cells) -> Cells:
    ratios, triangle = pattern.ratios, pattern.triangle
    ages = triangle.ages
    is_used = (EXCEL.N(ratios) > 0) * (pattern.include.differs(0) + EXCEL.ISBLANK(pattern.include))
    logs = dict.fromkeys(triangle.links, blank_unless(is_used, EXCEL.LN(ratios)))
    table = segment.table(page)
    grid = table.grid(
        "Logarithms of the link ratios used, from each age",
        {a: a for a in ages},
        logs,
        _SIGNED,
        id="logs",
    )
    sigmas = XLR.DEVELOPMENT_SIGMA(grid.across(ages[:-1]), tail)
    words = f"the root of the sum of the variances from this age on, and of {tail.mark} squared"
    return table.line(
        "Sigma to ultimate", grid, described(sigmas, words), FACTOR, id="sigma", bold=True
    )
