"""Since the previous study: actual against expected, the change in ultimates, and restatements."""

from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import (
    EXCEL,
    XLR,
    Expr,
    Key,
    described,
    ratio,
)
from xl_reserving.sheets.formats import DATE, FACTOR, PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Figures, Input
from xl_reserving.studies.front import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.basis import Frame, labels, serial
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.reserves import Reserves, settled
from xl_reserving.studies.general.study import PRIOR, PreviousSegment
from xl_reserving.studies.general.triangles import Triangle, amount_format

OPENING, REESTIMATED = "Previous reserve", "Change in the ultimates of earlier periods"
CLOSING = "Reserve now"


@dataclass(frozen=True)
class Change:
    """`steps` lead from the previous reserve to today's."""

    steps: dict[str, Cells]
    checks: list[Check]


def change_pages(
    frame: Frame,
    previous: PreviousSegment,
    triangles: dict[str, Triangle],
    experience: Experience,
    reserves: Reserves,
) -> Change:
    source, page = frame.page(pages.PREVIOUS), frame.page(pages.CHANGE)
    before = _previous_results(frame, source, previous)
    now, earlier = reserves.columns, before[pages.ULTIMATE].rows
    figures = page.figures(pages.RECONCILIATION, "Amount")

    table = frame.table(page, "Change in ultimate losses", with_prior=True)
    common = [row for row in frame.rows if row in earlier]
    was = table.column(
        "Previous ultimate", dict.fromkeys(common, before[pages.ULTIMATE]), total=True
    )
    ultimate = table.column("Ultimate now", now[pages.ULTIMATE], total=True)
    moved = table.column("Change", dict.fromkeys(common, ultimate - was), total=True, bold=True)
    table.column("Percent", dict.fromkeys(common, ratio(moved, was)), PERCENT)
    new = table.column(
        "New periods", {r: ultimate for r in frame.rows if r not in earlier}, total=True
    )
    since = {
        row: settled(now) - settled(before) if row in earlier else settled(now)
        for row in frame.rows
    }
    paid = table.column("Paid since", since, total=True)

    occurring: Expr = new.total
    if waiting := before.get(pages.NOT_OCCURRED):
        occurring += EXCEL.SUM(0, *(waiting[row] for row in common if waiting.has(row)))
    if pages.NOT_OCCURRED in now:
        occurring -= now[pages.NOT_OCCURRED].total
    opening = before[pages.OUTSTANDING]
    steps = {OPENING: figures.add(OPENING, opening.total)}
    if gone := [opening[row] for row in earlier if row not in common]:
        steps["Periods no longer in the data"] = figures.add(
            "Periods no longer in the data", 0 - EXCEL.SUM(*gone)
        )
    flows = {
        "Paid since": 0 - paid.total,
        "Losses that have occurred since": occurring,
        REESTIMATED: moved.total,
    }
    steps |= {label: figures.add(label, flow) for label, flow in flows.items()}
    label = frame.check("the previous reserve reconciles to this one")
    checks = [reconciled(figures, list(steps.values()), now[pages.OUTSTANDING].total, label)]

    for measure, pattern in _previous_patterns(source, previous).items():
        if measure in frame.segment.losses and pages.AMOUNTS[measure] in before:
            _actual_against_expected(frame, page, measure, pattern, before, experience)
    restated = [
        _restatements(frame, source, m, previous, triangles.get(m)) for m in previous.triangles
    ]
    count = EXCEL.SUM(0, *filter(None, restated))
    checks.append(
        Check(
            frame.check("cells of history restated since the previous study"),
            count,
            0,
            advisory=True,
        )
    )
    return Change(steps, checks)


def reconciled(figures: Figures, steps: list[Cells], reserve: Expr, label: str) -> Check:
    words = f"the sum of {steps[0].mark} to {steps[-1].mark}"
    total = figures.add(CLOSING, described(EXCEL.SUM(*steps), words), bold=True)
    return Check(label, total, reserve, 0.5)


def _previous_results(frame: Frame, page: Page, previous: PreviousSegment) -> dict[str, Cells]:
    rows = sorted(previous.results[pages.ULTIMATE], key=lambda row: 0 if row == PRIOR else row)
    table = page.table(pages.PERIOD, labels(frame.calendar, rows), "Results")
    starts = {row: serial(row) + 1 for row in rows if isinstance(row, int)}
    table.column(pages.STARTS, starts, DATE)
    return {
        heading: table.column(heading, {row: Input(x) for row, x in amounts.items()}, total=True)
        for heading, amounts in previous.results.items()
    }


def _previous_patterns(page: Page, previous: PreviousSegment) -> dict[str, tuple[Cells, Cells]]:
    """Returns the ages and factors to ultimate of each measure."""
    ages = sorted({age for cdf in previous.cdf.values() for age in cdf})
    table = page.table(pages.AGE, {age: age for age in ages}, "Patterns")
    columns = {}
    for heading, patterns in (
        (pages.PREVIOUS_FACTORS, previous.factors),
        (pages.PREVIOUS_CDF, previous.cdf),
    ):
        with table.group(heading):
            columns = {
                measure: table.column(
                    pages.DEVELOPMENT[measure], {a: Input(f) for a, f in pattern.items()}, FACTOR
                )
                for measure, pattern in patterns.items()
            }
    return {measure: (table.label_column, cdf) for measure, cdf in columns.items()}


def _actual_against_expected(
    frame: Frame,
    page: Page,
    measure: str,
    pattern: tuple[Cells, Cells],
    before: dict[str, Cells],
    experience: Experience,
) -> None:
    heading, latest = pages.AMOUNTS[measure], experience.latest[measure]
    was = before[heading]
    rows: list[Key] = [row for row in frame.origins if was.has(row) and latest.has(row)]
    if not rows:
        return
    table = page.table(
        pages.PERIOD, labels(frame.calendar, rows), f"Actual against expected {heading.lower()}"
    )
    elapsed = frame.basis.months_from(frame.basis.previous_date)
    with table.group(heading):
        then = table.column(
            "Age then",
            described(experience.ages - elapsed, "the age at the previous valuation"),
            WHOLE,
        )
        age = table.column("Age now", experience.ages, WHOLE)
        to_come = table.column("Still to come then", before[pages.ULTIMATE] - was, total=True)
        emergence = XLR.EXPECTED_EMERGENCE(
            to_come, XLR.CDF_AT(then, *pattern), XLR.CDF_AT(age, *pattern)
        )
        words = (
            f"the part of {to_come.mark} that the previous pattern puts between {then.mark} and "
            f"{age.mark}"
        )
        expected = table.column("Expected", described(emergence, words), total=True)
        actual = table.column("Actual", latest - was, total=True)
        table.column("Actual less expected", actual - expected, total=True, bold=True)
    page.remark(
        "The previous pattern has no timing past its last age, so expects nothing of an origin "
        "there."
    )


def _restatements(
    frame: Frame, page: Page, measure: str, previous: PreviousSegment, now: Triangle | None
) -> Expr | None:
    """Adds the previous triangle and how it differs from today's. Returns how many cells do."""
    old = {
        (origin, valued - origin): x for (origin, valued), x in previous.triangles[measure].items()
    }
    rows = labels(frame.calendar, sorted({origin for origin, _ in old}))
    ages = {age: age for age in sorted({age for _, age in old})}
    format = amount_format(measure).fitting(max(map(abs, old.values())))
    was = page.table(pages.PERIOD, rows).grid(
        pages.by_age(measure), ages, {c: Input(x) for c, x in old.items()}, format
    )
    if now is None or not (shared := now.cells & old.keys()):
        return None
    differences = dict.fromkeys(shared, now.grid - was)
    heading = f"Restatement of {pages.AMOUNTS[measure].lower()}"
    grid = page.table(pages.PERIOD, rows).grid(heading, ages, differences, format)
    cells = grid.whole_row.whole_column
    return EXCEL.COUNTIF(cells, ">0.5") + EXCEL.COUNTIF(cells, "<-0.5")
