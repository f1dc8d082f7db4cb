"""The first page."""

from collections.abc import Sequence

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import FINE_PERCENT, MONEY
from xl_reserving.studies.front_matter import Check, add_contents, add_headline
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.change import REESTIMATED, STEPS
from xl_reserving.studies.general.combined import result_ids, summed
from xl_reserving.studies.general.context import StudyContext, add_result, labels, linked
from xl_reserving.studies.general.segment import Results

_LABELS = pages.HEADINGS | {
    "ulae": "ULAE reserve",
    "rolled_forward": "Reserve rolled forward to the year end",
    REESTIMATED: STEPS[REESTIMATED],
    "discount_rate": "Discount rate",
}


def summary_page(study: StudyContext, segments: Sequence[Results], checks: Sequence[Check]) -> None:
    page, columns = study.page("summary"), [each.reserves.columns for each in segments]
    totals = {
        id: {number: own[id].total for number, own in enumerate(columns) if id in own}
        for id in result_ids(segments)
    }
    totals["ulae"] = dict(enumerate(segment.reserves.ulae for segment in segments))
    if rolled := {i: s.rolled.reserve for i, s in enumerate(segments) if s.rolled}:
        totals["rolled_forward"] = rolled
    shown = [id for id in totals if id != (REPORTED if PAID in totals else pages.RESERVE)]
    figures = {id: (summed(totals[id].values()), MONEY) for id in shown}
    if changes := [segment.change.steps[REESTIMATED] for segment in segments if segment.change]:
        figures[REESTIMATED] = EXCEL.SUM(*changes), MONEY
    figures["discount_rate"] = study.discount_rate, FINE_PERCENT
    add_headline(
        study.book, page, [(_LABELS[id], *figures[id]) for id in figures], checks, list(figures)
    )

    if len(segments) > 1:
        names = dict(enumerate(segment.name for segment in segments))
        table = page.table(pages.SEGMENT, names, lettered=False, id="breakdown")
        added = {id: table.column(_LABELS[id], totals[id], id=id, total=True) for id in shown}
    else:
        rows, [own] = labels(study.calendar, segments[0].context.rows), columns
        table = page.table(pages.PERIOD, rows, lettered=False, id="breakdown")
        added = {id: add_result(table, id, linked(own[id])) for id in shown if id in own}
    whole = pages.RESERVE if PAID in totals else pages.IBNR
    parts = [pages.CASE, pages.IBNR] if pages.CASE in added else [whole]
    series = [Series(_LABELS[id], added[id]) for id in parts]
    page.add(Chart("stacked", "Reserves", table.label_column, series))
    add_contents(study.book, page)
