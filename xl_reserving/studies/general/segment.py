"""One segment's pages, in the order of an actuary's steps."""

from dataclasses import dataclass

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.berquist_sherman import berquist_sherman_page
from xl_reserving.studies.general.change import Change, change_page
from xl_reserving.studies.general.context import SegmentContext
from xl_reserving.studies.general.development import development_pages
from xl_reserving.studies.general.diagnostics import diagnostics_page
from xl_reserving.studies.general.estimates import Drivers, add_estimates, add_reasons
from xl_reserving.studies.general.expected import expected_page
from xl_reserving.studies.general.experience import Experience, experience_page
from xl_reserving.studies.general.models import models_page
from xl_reserving.studies.general.previous import previous_page
from xl_reserving.studies.general.projection import add_projection, matching_tail
from xl_reserving.studies.general.ranges import range_page
from xl_reserving.studies.general.reserves import Reserves, reserves_page
from xl_reserving.studies.general.rollforward import RollForward, roll_forward_page
from xl_reserving.studies.general.selection import selection_page, too_young
from xl_reserving.studies.general.sensitivity import Scenarios, sensitivity_page


@dataclass(frozen=True)
class Results:
    context: SegmentContext
    experience: Experience
    reserves: Reserves
    rolled: RollForward | None
    deviation: Cells
    scenarios: Scenarios
    change: Change | None
    checks: list[Check]

    @property
    def name(self) -> str:
        return self.context.data.name


def segment_pages(segment: SegmentContext) -> Results:
    losses = segment.data.losses
    patterns = {
        m: development_pages(segment, m) for m in pages.DEVELOPMENT if m in segment.data.triangles
    }
    triangles = diagnostics_page(segment, {m: pattern.triangle for m, pattern in patterns.items()})
    experience = experience_page(segment, triangles)

    methods = segment.page(pages.METHODS)
    projections = {
        m: add_projection(segment, methods, m, p, experience) for m, p in patterns.items()
    }
    if losses == [PAID, REPORTED]:
        tail = matching_tail(segment, projections[PAID], projections[REPORTED])
        patterns[PAID].tail_page.match_reported(tail)
    berquist_sherman_page(segment, triangles, patterns, projections)
    expectation = expected_page(segment, projections, experience)
    drivers = Drivers(
        {measure: projections[measure].latest for measure in losses},
        {measure: projections[measure].cdf for measure in losses},
        expectation.losses,
        expectation,
    )
    estimates = add_estimates(segment, segment.table(methods, "All methods"), drivers)
    add_reasons(segment, methods, estimates)

    selected = selection_page(segment, estimates, projections, experience)
    reserves = reserves_page(segment, selected.ultimate, experience, patterns[losses[0]])
    rolled = roll_forward_page(segment, patterns, experience, reserves)
    deviation = range_page(segment, patterns[segment.lead], reserves)
    if PAID in patterns:
        reserve = reserves.columns[pages.RESERVE].total
        models_page(segment, patterns[PAID], expectation.given, reserve, deviation)
    scenarios = sensitivity_page(segment, drivers, selected, reserves)
    change = None
    if segment.previous:
        change = change_page(
            segment, previous_page(segment, segment.previous, triangles), experience, reserves
        )

    newest = selected.ultimate[segment.origins[-1]]
    unreserved = segment.check(
        "the newest origin has an ultimate of zero; enter its expected losses"
    )
    checks = [
        *reserves.checks,
        *experience.checks,
        *expectation.checks,
        *(check for pattern in patterns.values() for check in pattern.checks),
        Check(unreserved, EXCEL.IF(newest.equals(0), 1, 0), 0, advisory=True),
        *(rolled.checks if rolled else ()),
        *too_young(segment, patterns[losses[0]], selected),
        *(change.checks if change else ()),
    ]
    return Results(segment, experience, reserves, rolled, deviation, scenarios, change, checks)
