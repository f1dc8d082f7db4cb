"""The first page."""

from collections.abc import Sequence

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, Term
from xl_reserving.sheets.formats import FINE_PERCENT, MONEY, Format
from xl_reserving.studies import front_matter
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.change import REESTIMATED
from xl_reserving.studies.general.combined import headings, summed
from xl_reserving.studies.general.context import StudyContext, labels, linked
from xl_reserving.studies.general.reserves import CASE, IBNR
from xl_reserving.studies.general.segment import Results

_ULAE, _ROLLED = "ULAE reserve", "Reserve rolled forward to the year end"


def summary_page(
    basis: StudyContext, segments: Sequence[Results], checks: Sequence[front_matter.Check]
) -> None:
    page = basis.page(front_matter.SUMMARY)
    totals = {
        name: {
            i: s.reserves.columns[name].total
            for i, s in enumerate(segments)
            if name in s.reserves.columns
        }
        for name in headings(segments)
    }
    totals[_ULAE] = dict(enumerate(segment.reserves.ulae for segment in segments))
    if rolled := {i: s.rolled.reserve for i, s in enumerate(segments) if s.rolled}:
        totals[_ROLLED] = rolled
    has_paid = pages.AMOUNTS[PAID] in totals
    shown = [
        name
        for name in totals
        if name != (pages.AMOUNTS[REPORTED] if has_paid else pages.OUTSTANDING)
    ]
    figures: list[tuple[str, Term, Format]] = [
        (name, summed(totals[name].values()), MONEY) for name in shown
    ]
    if changes := [segment.change.steps[REESTIMATED] for segment in segments if segment.change]:
        figures.append((REESTIMATED, EXCEL.SUM(*changes), MONEY))
    front_matter.add_headline(
        page, [*figures, ("Discount rate", basis.discount_rate, FINE_PERCENT)], checks
    )

    if len(segments) > 1:
        table = page.table(pages.SEGMENT, dict(enumerate(s.name for s in segments)), lettered=False)
        columns = {name: table.column(name, totals[name], total=True) for name in shown}
    else:
        frame, own = segments[0].frame, segments[0].reserves.columns
        table = page.table(pages.PERIOD, labels(basis.calendar, frame.rows), lettered=False)
        columns = {
            name: table.column(name, linked(own[name]), total=True) for name in shown if name in own
        }
    parts = [CASE, IBNR] if CASE in columns else [pages.OUTSTANDING if has_paid else IBNR]
    series = [Series(name, columns[name]) for name in parts]
    page.add(Chart("stacked", "Reserves", table.label_column, series))
    front_matter.add_contents(page)
