"""Since the previous study: the change in ultimates and reserves, and actual against expected."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described, ratio
from xl_reserving.sheets.formats import PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Figures
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, labels
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.previous import Before
from xl_reserving.studies.general.reserves import Reserves, settled

OPENING, REESTIMATED = "opening", "reestimated"
# The steps from the previous reserve to today's, by id.
STEPS = {
    OPENING: "Previous reserve",
    "segments_gone": "Segments no longer in the data",
    "new_segments": "New segments",
    "periods_gone": "Periods no longer in the data",
    "typed_over": "Figures typed over the previous reserve",
    "paid": "Paid since",
    "new_periods": "Ultimates of new periods",
    "not_occurred_then": "Losses not yet occurred then",
    "not_occurred_now": "Losses not yet occurred now",
    REESTIMATED: "Change in the ultimates of earlier periods",
}


@dataclass(frozen=True)
class Change:
    """`steps` lead from the previous reserve to today's."""

    steps: dict[str, Cells]
    checks: list[Check]


def change_page(
    segment: SegmentContext, before: Before, experience: Experience, reserves: Reserves
) -> Change:
    page = segment.page(pages.CHANGE)
    figures = page.figures("Reconciliation of reserves", "Amount")
    flows = _flows(segment, page, before.results, reserves.columns)
    steps = {id: figures.add(STEPS[id], flow, id=id) for id, flow in flows.items()}
    label = segment.check("the previous reserve reconciles to this one")
    reserve = reserves.columns[pages.RESERVE].total
    check = reconciled(figures, list(steps.values()), reserve, label)
    for measure in segment.data.losses:
        if measure in before.cdf and measure in before.results:
            _actual_against_expected(segment, page, measure, before, experience)
    return Change(steps, [check, before.restated])


def reconciled(figures: Figures, steps: list[Cells], reserve: Expr, label: str) -> Check:
    words = f"the sum of {steps[0].mark} to {steps[-1].mark}"
    total = figures.add("Reserve now", described(EXCEL.SUM(*steps), words), id="closing", bold=True)
    return Check(label, total, reserve, 0.5)


def _flows(
    segment: SegmentContext, page: Page, then: Mapping[str, Cells], now: Mapping[str, Cells]
) -> dict[str, Expr]:
    """Adds the workings by origin. Returns the previous reserve, and each movement in it."""
    opening, waiting = then[pages.RESERVE], then.get(pages.NOT_OCCURRED)
    common = [row for row in segment.rows if row in opening.rows]
    added = [row for row in segment.rows if row not in common]
    table = segment.table(page, "Change in ultimate losses", with_prior=True, id="ultimate")

    def in_both(id: str, heading: str, rule: Expr) -> Cells:
        return table.column(heading, dict.fromkeys(common, rule), id=id, total=True)

    was = in_both("previous", "Previous ultimate", then[pages.ULTIMATE])
    ultimate = table.column("Ultimate now", now[pages.ULTIMATE], id="now", total=True)
    moved = in_both("change", "Change", ultimate - was)
    table.column("Percent", dict.fromkeys(common, ratio(moved, was)), PERCENT, id="percent")
    new = table.column("New periods", dict.fromkeys(added, ultimate), id="new_periods", total=True)
    since = dict.fromkeys(common, settled(now) - settled(then)) | dict.fromkeys(added, settled(now))
    paid = table.column("Paid since", since, id="paid_since", total=True)

    flows: dict[str, Expr] = {OPENING: opening.total}
    if gone := [opening[row] for row in opening.rows if row not in common]:
        flows["periods_gone"] = 0 - EXCEL.SUM(*gone)
    if segment.previous and segment.previous.was_typed_over:
        implied = (was - waiting if waiting else was) - settled(then)
        flows["typed_over"] = in_both("typed_over", "Typed over", implied - opening).total
    flows |= {"paid": 0 - paid.total, "new_periods": new.total}
    if waiting:
        flows["not_occurred_then"] = in_both("not_occurred", "Not yet occurred then", waiting).total
    if pages.NOT_OCCURRED in now:
        flows["not_occurred_now"] = 0 - now[pages.NOT_OCCURRED].total
    return flows | {REESTIMATED: moved.total}


def _actual_against_expected(
    segment: SegmentContext, page: Page, measure: str, before: Before, experience: Experience
) -> None:
    heading = pages.AMOUNTS[measure]
    was, latest = before.results[measure], experience.latest[measure]
    rows = labels(
        segment.calendar, (row for row in segment.origins if was.has(row) and latest.has(row))
    )
    if not rows:
        return
    table = page.table(
        pages.PERIOD, rows, f"Actual against expected {heading.lower()}", id="emergence"
    )
    earlier = experience.ages - segment.study.months_from(segment.study.previous_date)
    with table.group(heading, measure):
        then = table.column(
            "Age then", described(earlier, "the age at the previous date"), WHOLE, id="age_then"
        )
        age = table.column("Age now", experience.ages, WHOLE, id="age_now")
        to_come = table.column(
            "Still to come then", before.results[pages.ULTIMATE] - was, id="to_come", total=True
        )
        factors = (XLR.CDF_AT(each, before.ages, before.cdf[measure]) for each in (then, age))
        words = "the share of what was to come that the previous pattern puts between those ages"
        share = table.column(
            "Share due",
            described(XLR.EXPECTED_EMERGENCE(1, *factors), words),
            PERCENT,
            id="share_due",
        )
        expected = table.column(
            "Expected",
            to_come * EXCEL.MAX(0, EXCEL.MIN(share, 1)),
            id="expected",
            total=True,
            note="A pattern that falls back can put the share outside 0 to 100%.",
        )
        actual = table.column("Actual", latest - was, id="actual", total=True)
        table.column(
            "Actual less expected", actual - expected, id="difference", total=True, bold=True
        )
    page.remark(
        "Past the previous pattern's last age, none of a tail is due; with no tail, all that was "
        "to come is."
    )
