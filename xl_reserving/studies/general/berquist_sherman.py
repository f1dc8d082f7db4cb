"""The Berquist page: development again, at today's case reserve level and speed of settlement."""

from collections.abc import Mapping

from xl_reserving.data.losses.model import CLAIMS, CLOSED, PAID, REPORTED
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described, ratio, when_given
from xl_reserving.sheets.formats import COUNT, FACTOR, FINE_PERCENT, MONEY, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, linked
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.projection import Projection
from xl_reserving.studies.general.triangles import Triangle


def berquist_sherman_page(
    segment: SegmentContext,
    triangles: Mapping[str, Triangle],
    patterns: Mapping[str, Pattern],
    projections: Mapping[str, Projection],
) -> None:
    """There is no page unless paid losses and both counts share two ages."""
    if not {PAID, CLAIMS, CLOSED} <= triangles.keys():
        return
    shared = frozenset.intersection(*(triangle.cells for triangle in triangles.values()))
    if len({age for _, age in shared}) < 2:
        return
    steps = _Steps(segment, segment.page(pages.BERQUIST), shared)
    given = {measure: triangle.grid.across(steps.ages) for measure, triangle in triangles.items()}
    paid = _at_todays_speed(steps, given, projections[CLAIMS].ultimate)
    factors = {PAID: _develop(steps, paid, patterns[PAID])}
    if REPORTED in given:
        factors[REPORTED] = _develop(steps, _at_todays_case_level(steps, given), patterns[REPORTED])
    results = segment.table(steps.page, "Ultimate losses by development", id="ultimate")
    for measure, cdf in factors.items():
        own, ages = projections[measure], patterns[measure].ages.across(steps.ages)
        with results.group(pages.AMOUNTS[measure], measure):
            before = results.column(
                "As selected", linked(own.ultimate), id="as_selected", total=True
            )
            factor = results.column(
                "Restated factor", XLR.CDF_AT(own.age, ages, cdf), FACTOR, id="factor"
            )
            after = when_given(factor, own.latest * factor)
            ultimate = results.column("Restated", after, id="restated", total=True, bold=True)
            results.column(
                "Difference", when_given(ultimate, ultimate - before), id="difference", total=True
            )
    steps.page.remark(
        "The methods are Berquist and Sherman's (1977), each made alone. Nothing else in the study "
        "draws on this page: to adopt its factors, refer to them in the Entered line of the Paid "
        "or Reported page."
    )


class _Steps:
    """Triangles of one shape, down a page."""

    def __init__(
        self, segment: SegmentContext, page: Page, cells: frozenset[tuple[int, int]]
    ) -> None:
        self.segment, self.page, self._cells = segment, page, cells
        ages = [age for _, age in cells]
        self.ages = range(min(ages), max(ages) + 1, segment.calendar.step)

    def add(
        self, id: str, heading: str, rule: Expr, format: Format = MONEY, note: str | None = None
    ) -> Cells:
        content = rule if rule.calls_python else dict.fromkeys(self._cells, rule)
        columns = {age: age for age in self.ages}
        return self.segment.table(self.page).grid(
            heading, columns, content, format, id=id, note=note
        )


def _at_todays_speed(steps: _Steps, given: Mapping[str, Cells], ultimate_claims: Cells) -> Cells:
    paid, closed = given[PAID], given[CLOSED]
    target = steps.add(
        "closed",
        "Closed claims at the latest disposal rates",
        XLR.RESTATE_CLOSED(closed, ultimate_claims),
        COUNT,
    )
    curve = steps.add(
        "interpolated", "Paid losses at those claims", XLR.INTERPOLATE_CLOSED(closed, paid, target)
    )
    rule = described(
        EXCEL.IF(EXCEL.ISNUMBER(curve), curve, paid),
        f"{curve.mark} or, where no curve could be drawn, the paid losses",
    )
    restated = steps.add("paid", "Restated paid losses", rule)
    left = EXCEL.COUNT(restated.whole_row.whole_column) - EXCEL.COUNT(curve.whole_row.whole_column)
    note = "Their closed claims are too far from the origin's own to draw a curve."
    steps.page.figures(pages.ITEM, pages.VALUE).add(
        "Cells that could not be restated", left, COUNT, id="not_restated", note=note
    )
    return restated


def _at_todays_case_level(steps: _Steps, given: Mapping[str, Cells]) -> Cells:
    paid, reported, pending = given[PAID], given[REPORTED], given[CLAIMS] - given[CLOSED]
    trend = steps.page.figures(pages.ITEM, pages.VALUE).add(
        "Annual trend in the average case reserve",
        Selection(0.05),
        FINE_PERCENT,
        id="case_trend",
        note="A placeholder. The restated reported losses depend heavily on it.",
    )
    average = steps.add(
        "average_case", "Average case reserve on open claims", ratio(reported - paid, pending)
    )
    each_period = (1 + trend) ** (steps.segment.study.origin_months / 12) - 1
    level = steps.add(
        "restated_case",
        "Average at the latest level",
        XLR.RESTATE_CASE(average, each_period),
        note="An age whose latest origin has no average takes the level of the last that has.",
    )
    rule = described(
        EXCEL.IF(EXCEL.ISNUMBER(average), paid + level * pending, reported),
        f"paid losses + {level.mark} × open claims or, with none open, the reported losses",
    )
    return steps.add("reported", "Restated reported losses", rule)


def _develop(steps: _Steps, triangle: Cells, pattern: Pattern) -> Cells:
    """Returns the factors to ultimate. Exclusions and the tail are those of the measure's page."""
    table, (*links, last) = triangle.table, steps.ages
    under = triangle.across(links)
    average = XLR.LDF_AVERAGE(triangle, "volume", None, None, None, pattern.include.across(links))
    words = f"XLR_LDF_AVERAGE (volume) of {triangle.mark}, with the ratios that the study uses"
    weighted = table.line(
        "Weighted, all periods", under, described(average, words), FACTOR, id="weighted"
    )
    or_one = EXCEL.IF(EXCEL.N(weighted) > 0, weighted, 1)
    factors = table.line(
        "To the next age",
        under,
        described(or_one, f"{weighted.mark}, or 1 if none"),
        FACTOR,
        id="factors",
    )
    product = XLR.CDF(factors, pattern.cdf.at(last))
    words = f"the product of {factors.mark} from this age on, and of the study's own tail"
    return table.line(
        "To ultimate", triangle, described(product, words), FACTOR, id="to_ultimate", bold=True
    )
