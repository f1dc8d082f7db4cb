"""The duration of the interim net liabilities, and the level yield that matches a yield curve."""

from xl_reserving.sheets.expressions import XLR, override
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, decimals
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import REST
from xl_reserving.studies.minnesota.payments import Payments

YEARS = decimals(2)


def duration_page(study: StudyContext, payments: Payments) -> Cells:
    """Add the page, and return the duration on the yield curve."""
    page = study.book.page(pages.DURATION, "Duration of the interim net liabilities")
    periods = payments.amounts.rows
    labels = {period: study.inputs.label(period) for period in periods}
    table = page.table("Year of payment", labels)
    amounts = table.column("Payments", payments.amounts, total=True)
    with table.group("Discounted"):
        on_curve = table.column("On the curve", None, total=True)
        level = table.column("At the level yield", None, total=True)
    times = table.column("Years from now", payments.times, FACTOR)
    with table.group("Spot yield"):
        given = {p: study.inputs.yields.get(study.latest if p == REST else p) for p in periods}
        entered = table.inputs("Entered", given, FINE_PERCENT, kind=Selection)
        yields = table.column("Used", None, FINE_PERCENT)
    note = "The first defaults to the discount rate."
    table.complete(yields.over(periods[1:]), override(entered, yields.above), note)
    table.fill(yields[REST], override(entered, study.discount_rate), FINE_PERCENT)
    table.complete(on_curve, amounts / (1 + yields) ** times)

    figures = page.figures("Result", "Value")
    rate = figures.add("Level yield", XLR.LEVEL_YIELD(amounts, times, on_curve.total), FINE_PERCENT)
    table.complete(level, amounts / (1 + rate) ** times)
    label, note = "Duration in years", "Each later column is at its own yields."
    table.line(label, amounts, XLR.DURATION(amounts, times), YEARS, note=note, bold=True)
    table.line(label, level, XLR.DURATION(amounts, times, rate), YEARS, bold=True)
    return table.line(label, on_curve, XLR.DURATION(amounts, times, yields), YEARS, bold=True)
