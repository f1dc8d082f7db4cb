"""All the segments together."""

from collections.abc import Iterable, Sequence

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr, described
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import as_inputs
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.change import OPENING, reconciled
from xl_reserving.studies.general.context import StudyContext, labels, oldest_first
from xl_reserving.studies.general.payout import year_label
from xl_reserving.studies.general.ranges import add_percentiles
from xl_reserving.studies.general.reserves import CASE, IBNR
from xl_reserving.studies.general.segment import Results
from xl_reserving.studies.general.sensitivity import fill_scenarios, scenario_table
from xl_reserving.studies.general.study import Previous

_COLUMNS = (
    *(pages.ULTIMATE, pages.NOT_OCCURRED, *pages.AMOUNTS.values()),
    *(CASE, IBNR, pages.OUTSTANDING, pages.DISCOUNTED),
)


def headings(segments: Sequence[Results]) -> list[str]:
    """The columns of results that any segment has."""
    return [name for name in _COLUMNS if any(name in s.reserves.columns for s in segments)]


def summed(cells: Iterable[Expr]) -> Expr | None:
    parts = list(cells)
    return described(EXCEL.SUM(*parts), "the sum over the segments") if parts else None


def combined_page(basis: StudyContext, segments: Sequence[Results]) -> None:
    page = basis.page(pages.COMBINED)
    rows = oldest_first(row for segment in segments for row in segment.frame.rows)
    table = page.table(pages.PERIOD, labels(basis.calendar, rows), "By origin")
    columns = {}
    for name in headings(segments):
        own = [s.reserves.columns[name] for s in segments if name in s.reserves.columns]
        sums = {row: summed(cells for cells in own if row in cells.rows) for row in rows}
        columns[name] = table.column(name, sums, total=True, bold=name == pages.OUTSTANDING)
    _payout(page, segments)

    names = list(map(str, segments[0].scenarios.reserve.rows))
    totals = (
        EXCEL.SUM(*(s.scenarios.reserve for s in segments)),
        EXCEL.SUM(*(s.scenarios.discounted for s in segments)),
    )
    fill_scenarios(scenario_table(page, names), dict.fromkeys(names, totals))
    by_segment = page.table(
        pages.SEGMENT, dict(enumerate(s.name for s in segments)), "Range of outcomes"
    )
    deviations = by_segment.column(
        "Standard deviation", dict(enumerate(s.deviation for s in segments))
    )
    add_percentiles(
        basis, page, deviations, columns[pages.OUTSTANDING].total, columns[pages.DISCOUNTED].total
    )


def _payout(page: Page, segments: Sequence[Results]) -> None:
    lines = [segment.reserves.payout.payments for segment in segments]
    ends = sorted({end for line in lines for end in line.columns if isinstance(end, int)})
    table = page.table(
        pages.YEAR, {end: year_label(segments[0].frame, end) for end in ends}, "Payout"
    )
    sums = {end: summed(line.at(end) for line in lines if end in line.columns) for end in ends}
    table.column("Payments", sums, total=True)


def movement_page(basis: StudyContext, segments: Sequence[Results], previous: Previous) -> Check:
    """The reconciliation of the whole, which segments may have joined or left."""
    page = basis.page(pages.MOVEMENT)
    figures = page.figures(pages.RECONCILIATION, "Amount")
    flows: dict[str, list[Expr]] = {OPENING: []}
    if previous.gone:
        table = page.table(pages.GONE, {name: name for name in previous.gone})
        gone = table.column(pages.OUTSTANDING, as_inputs(previous.gone), total=True)
        flows = {OPENING: [gone.total], "Segments no longer in the data": [0 - gone.total]}
    for segment in segments:
        steps: dict[str, Cells] = (
            segment.change.steps if segment.change else {"New segments": _reserve(segment)}
        )
        for label, cell in steps.items():
            flows.setdefault(label, []).append(cell)
    lines = [figures.add(label, summed(cells)) for label, cells in flows.items()]
    reserve = EXCEL.SUM(*map(_reserve, segments))
    return reconciled(
        figures, lines, reserve, "The previous reserve of all segments reconciles to this one"
    )


def _reserve(segment: Results) -> Cells:
    return segment.reserves.columns[pages.OUTSTANDING].total
