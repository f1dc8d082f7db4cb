"""The Previous page: the last study's results, patterns and triangles, and what is restated."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr
from xl_reserving.sheets.formats import DATE, FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import as_inputs
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, labels, oldest_first, serial
from xl_reserving.studies.general.study import PreviousSegment
from xl_reserving.studies.general.triangles import Triangle, amount_format


@dataclass(frozen=True)
class Before:
    """`results` are by heading, and `cdf` by measure, at `ages`."""

    results: dict[str, Cells]
    ages: Cells
    cdf: dict[str, Cells]
    restated: Check


def previous_page(
    frame: SegmentContext, previous: PreviousSegment, now: Mapping[str, Triangle]
) -> Before:
    page = frame.page(pages.PREVIOUS)
    rows = oldest_first(previous.results[pages.ULTIMATE])
    table = page.table(pages.PERIOD, labels(frame.calendar, rows), "Results")
    table.column(pages.STARTS, {r: serial(r) + 1 for r in rows if isinstance(r, int)}, DATE)
    results = {h: table.column(h, as_inputs(x), total=True) for h, x in previous.results.items()}

    ages = sorted({age for cdf in previous.cdf.values() for age in cdf})
    table = page.by_age(ages, "Patterns")

    def add_patterns(heading: str, patterns: dict[str, dict[int, float]]) -> dict[str, Cells]:
        with table.group(heading):
            return {
                measure: table.column(pages.DEVELOPMENT[measure], as_inputs(pattern), FACTOR)
                for measure, pattern in patterns.items()
            }

    add_patterns(pages.PREVIOUS_FACTORS, previous.factors)
    cdf = add_patterns(pages.PREVIOUS_CDF, previous.cdf)
    counts = [_restatements(frame, page, m, previous, now.get(m)) for m in previous.triangles]
    label = frame.check("cells of history restated since the previous study")
    restated = Check(label, EXCEL.SUM(0, *filter(None, counts)), 0, advisory=True)
    return Before(results, table.label_column, cdf, restated)


def _restatements(
    frame: SegmentContext, page: Page, measure: str, previous: PreviousSegment, now: Triangle | None
) -> Expr | None:
    """Adds the previous triangle and how it differs from today's. Returns how many cells do."""
    old = {(o, valued - o): x for (o, valued), x in previous.triangles[measure].items()}
    rows = labels(frame.calendar, sorted({origin for origin, _ in old}))
    ages = {age: age for age in sorted({age for _, age in old})}
    format = amount_format(measure).fitting(max(map(abs, old.values())))
    was = page.table(pages.PERIOD, rows).grid(pages.by_age(measure), ages, as_inputs(old), format)
    if now is None or not (shared := now.cells & old.keys()):
        return None
    differences = dict.fromkeys(shared, now.grid - was)
    heading = f"Restatement of {pages.AMOUNTS[measure].lower()}"
    grid = page.table(pages.PERIOD, rows).grid(heading, ages, differences, format)
    cells = grid.whole_row.whole_column
    return EXCEL.COUNTIF(cells, ">0.5") + EXCEL.COUNTIF(cells, "<-0.5")
