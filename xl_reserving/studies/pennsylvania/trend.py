"""Page 8: loss ratios split into frequency and severity, with fitted and selected trends."""

from collections.abc import Mapping

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, described
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.exhibits import keyed_table
from xl_reserving.studies.pennsylvania.context import DIGITS, RATIO, StudyContext
from xl_reserving.studies.pennsylvania.ultimates import AVERAGE
from xl_reserving.studies.rows import span


def trend_page(
    study: StudyContext,
    page: Page,
    ultimates: Mapping[str, Cells],
    expected: Cells,
    frequency: Cells,
) -> Cells:
    """Add the page, and return the loss ratios of the average method."""
    table = study.by_year(page)
    with table.group("Loss ratio"):
        ratios = {
            m: table.column(m.capitalize(), EXCEL.ROUND(each / expected, DIGITS), RATIO)
            for m, each in ultimates.items()
        }
    years = span(frequency.rows)
    table = study.by_year(page, years)
    claims = table.column("Claim frequency", frequency, decimals(2))
    index = table.column("Normalized frequency", claims / claims[years[0]], RATIO)
    with table.group("Frequency trend"):
        trended = years[-int(study.inputs.numbers["trended_years"]) :]
        growth = 1 + study.settings["frequency_trend"]
        since = growth ** (table.label_column[years[-1]] - table.label_column)
        past = table.column("To the latest year", dict.fromkeys(trended, since), RATIO)
        onward = growth ** study.settings["future_trend_years"]
        future = table.column("Future", dict.fromkeys(trended, onward), RATIO)
        table.column("Combined", dict.fromkeys(trended, past * future), RATIO)
    with table.group("Severity ratio"):
        severity = {
            m: table.column(m.capitalize(), each / index, RATIO) for m, each in ratios.items()
        }

    shown = {
        "Loss ratio": ratios[AVERAGE].over(years),
        "Frequency": index,
        "Severity": severity[AVERAGE],
    }
    _fits(study, page, table.label_column, shown)
    series = [Series(name, cells, joined=True) for name, cells in shown.items()]
    chart = Chart(
        "scatter", "Loss ratio, frequency and severity", table.label_column, series, "0.00"
    )
    page.add(chart)
    return ratios[AVERAGE]


def _fits(study: StudyContext, page: Page, years: Cells, series: Mapping[str, Cells]) -> None:
    fitted = years.rows[-int(study.inputs.numbers["fitted_years"]) :]
    table = keyed_table(page, "Exponential fit", series, f"Trends from {fitted[0]} to {fitted[-1]}")
    fits = {
        name: XLR.TREND_FIT(years.over(fitted), cells.over(fitted))
        for name, cells in series.items()
    }
    for heading, line, format in (("Annual trend", 1, FINE_PERCENT), ("R squared", 4, FACTOR)):
        figures = {
            name: described(EXCEL.INDEX(fit, line, 2), "XLR_TREND_FIT of each series")
            for name, fit in fits.items()
        }
        table.column(heading, figures, format)
    selected = {"Frequency": study.settings["frequency_trend"]}
    table.column("Selected", selected, FINE_PERCENT, bold=True)
