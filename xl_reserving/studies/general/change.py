"""Since the previous study: the change in ultimates and reserves, and actual against expected."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described, ratio
from xl_reserving.sheets.formats import PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Figures
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, labels
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.previous import Before
from xl_reserving.studies.general.reserves import Reserves, settled

OPENING, REESTIMATED = "Previous reserve", "Change in the ultimates of earlier periods"


@dataclass(frozen=True)
class Change:
    """`steps` lead from the previous reserve to today's."""

    steps: dict[str, Cells]
    checks: list[Check]


def change_page(
    frame: SegmentContext, before: Before, experience: Experience, reserves: Reserves
) -> Change:
    page = frame.page(pages.CHANGE)
    figures = page.figures(pages.RECONCILIATION, "Amount")
    flows = _flows(frame, page, before.results, reserves.columns)
    steps = {label: figures.add(label, flow) for label, flow in flows.items()}
    label = frame.check("the previous reserve reconciles to this one")
    reserve = reserves.columns[pages.OUTSTANDING].total
    check = reconciled(figures, list(steps.values()), reserve, label)
    for measure in frame.segment.losses:
        if measure in before.cdf and pages.AMOUNTS[measure] in before.results:
            _actual_against_expected(frame, page, measure, before, experience)
    return Change(steps, [check, before.restated])


def reconciled(figures: Figures, steps: list[Cells], reserve: Expr, label: str) -> Check:
    words = f"the sum of {steps[0].mark} to {steps[-1].mark}"
    total = figures.add("Reserve now", described(EXCEL.SUM(*steps), words), bold=True)
    return Check(label, total, reserve, 0.5)


def _flows(
    frame: SegmentContext, page: Page, then: Mapping[str, Cells], now: Mapping[str, Cells]
) -> dict[str, Expr]:
    """Adds the workings by origin. Returns the previous reserve, and each movement in it."""
    opening, waiting = then[pages.OUTSTANDING], then.get(pages.NOT_OCCURRED)
    common = [row for row in frame.rows if row in opening.rows]
    added = [row for row in frame.rows if row not in common]
    table = frame.table(page, "Change in ultimate losses", with_prior=True)

    def in_both(heading: str, rule: Expr) -> Cells:
        return table.column(heading, dict.fromkeys(common, rule), total=True)

    was = in_both("Previous ultimate", then[pages.ULTIMATE])
    ultimate = table.column("Ultimate now", now[pages.ULTIMATE], total=True)
    moved = in_both("Change", ultimate - was)
    table.column("Percent", dict.fromkeys(common, ratio(moved, was)), PERCENT)
    new = table.column("New periods", dict.fromkeys(added, ultimate), total=True)
    since = dict.fromkeys(common, settled(now) - settled(then)) | dict.fromkeys(added, settled(now))
    paid = table.column("Paid since", since, total=True)

    flows: dict[str, Expr] = {OPENING: opening.total}
    if gone := [opening[row] for row in opening.rows if row not in common]:
        flows["Periods no longer in the data"] = 0 - EXCEL.SUM(*gone)
    if frame.previous and frame.previous.was_typed_over:
        implied = (was - waiting if waiting else was) - settled(then)
        flows["Figures typed over the previous reserve"] = in_both(
            "Typed over", implied - opening
        ).total
    flows |= {"Paid since": 0 - paid.total, "Ultimates of new periods": new.total}
    if waiting:
        flows["Losses not yet occurred then"] = in_both("Not yet occurred then", waiting).total
    if pages.NOT_OCCURRED in now:
        flows["Losses not yet occurred now"] = 0 - now[pages.NOT_OCCURRED].total
    return flows | {REESTIMATED: moved.total}


def _actual_against_expected(
    frame: SegmentContext, page: Page, measure: str, before: Before, experience: Experience
) -> None:
    heading = pages.AMOUNTS[measure]
    was, latest = before.results[heading], experience.latest[measure]
    rows = labels(
        frame.calendar, (row for row in frame.origins if was.has(row) and latest.has(row))
    )
    if not rows:
        return
    table = page.table(pages.PERIOD, rows, f"Actual against expected {heading.lower()}")
    earlier = experience.ages - frame.basis.months_from(frame.basis.previous_date)
    with table.group(heading):
        then = table.column("Age then", described(earlier, "the age at the previous date"), WHOLE)
        age = table.column("Age now", experience.ages, WHOLE)
        to_come = table.column(
            "Still to come then", before.results[pages.ULTIMATE] - was, total=True
        )
        factors = (XLR.CDF_AT(each, before.ages, before.cdf[measure]) for each in (then, age))
        words = "the share of what was to come that the previous pattern puts between those ages"
        share = table.column(
            "Share due", described(XLR.EXPECTED_EMERGENCE(1, *factors), words), PERCENT
        )
        expected = table.column(
            "Expected",
            to_come * EXCEL.MAX(0, EXCEL.MIN(share, 1)),
            total=True,
            note="A pattern that falls back can put the share outside 0 to 100%.",
        )
        actual = table.column("Actual", latest - was, total=True)
        table.column("Actual less expected", actual - expected, total=True, bold=True)
    page.remark(
        "Past the previous pattern's last age, none of a tail is due; with no tail, all that was "
        "to come is."
    )
