"""All the segments together."""

from collections.abc import Iterable, Sequence

from xl_reserving.sheets.expressions import EXCEL, Expr, described
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, as_inputs
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.change import OPENING, STEPS, reconciled
from xl_reserving.studies.general.context import StudyContext, add_result, labels, oldest_first
from xl_reserving.studies.general.payout import year_label
from xl_reserving.studies.general.ranges import add_percentiles
from xl_reserving.studies.general.segment import Results
from xl_reserving.studies.general.sensitivity import SCENARIOS, fill_scenarios, scenario_table
from xl_reserving.studies.general.study import Previous


def result_ids(segments: Sequence[Results]) -> list[str]:
    """Return the columns of results that any segment has."""
    return [id for id in pages.HEADINGS if any(id in s.reserves.columns for s in segments)]


def summed(cells: Iterable[Expr]) -> Expr | None:
    parts = list(cells)
    return described(EXCEL.SUM(*parts), "the sum over the segments") if parts else None


def combined_page(study: StudyContext, segments: Sequence[Results]) -> None:
    page = study.page(pages.COMBINED)
    rows = oldest_first(row for segment in segments for row in segment.context.rows)
    table = page.table(pages.PERIOD, labels(study.calendar, rows), "By origin", id="")
    columns = {}
    for id in result_ids(segments):
        own = [s.reserves.columns[id] for s in segments if id in s.reserves.columns]
        sums = {row: summed(cells for cells in own if row in cells.rows) for row in rows}
        columns[id] = add_result(table, id, sums, bold=id == pages.RESERVE)
    _payout(page, segments)

    totals = (
        EXCEL.SUM(*(s.scenarios.reserve for s in segments)),
        EXCEL.SUM(*(s.scenarios.discounted for s in segments)),
    )
    fill_scenarios(scenario_table(page), dict.fromkeys(SCENARIOS, totals))
    by_segment = page.table(
        pages.SEGMENT, dict(enumerate(s.name for s in segments)), "Range of outcomes", id="range"
    )
    deviations = by_segment.column(
        "Standard deviation", dict(enumerate(s.deviation for s in segments)), id="deviation"
    )
    add_percentiles(
        study, page, deviations, columns[pages.RESERVE].total, columns[pages.DISCOUNTED].total
    )


def _payout(page: Page, segments: Sequence[Results]) -> None:
    lines = [segment.reserves.payout.payments for segment in segments]
    ends = sorted({end for line in lines for end in line.columns if isinstance(end, int)})
    table = page.table(
        "Year", {end: year_label(segments[0].context, end) for end in ends}, "Payout", id="payout"
    )
    sums = {end: summed(line.at(end) for line in lines if end in line.columns) for end in ends}
    table.column("Payments", sums, id="payments", total=True)


def movement_page(study: StudyContext, segments: Sequence[Results], previous: Previous) -> Check:
    """The reconciliation of the whole, which segments may have joined or left."""
    page = study.page(pages.MOVEMENT)
    figures = page.figures("Reconciliation of reserves", "Amount")
    flows: dict[str, list[Expr]] = {OPENING: []}
    if previous.gone:
        table = page.table(
            "Segment no longer in the data", {name: name for name in previous.gone}, id="gone"
        )
        gone = add_result(table, pages.RESERVE, as_inputs(previous.gone))
        flows = {OPENING: [gone.total], "segments_gone": [0 - gone.total]}
    for segment in segments:
        steps: dict[str, Cells] = (
            segment.change.steps if segment.change else {"new_segments": _reserve(segment)}
        )
        for id, cell in steps.items():
            flows.setdefault(id, []).append(cell)
    lines = [figures.add(STEPS[id], summed(cells), id=id) for id, cells in flows.items()]
    reserve = EXCEL.SUM(*map(_reserve, segments))
    return reconciled(
        figures, lines, reserve, "The previous reserve of all segments reconciles to this one"
    )


def _reserve(segment: Results) -> Cells:
    return segment.reserves.columns[pages.RESERVE].total
