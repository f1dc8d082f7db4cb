"""The Models page: other ranges for the reserve, beside how each did in a back-test."""

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import (
    EXCEL,
    XLR,
    Expr,
    blank_on_error,
    blank_unless,
    when_given,
)
from xl_reserving.sheets.formats import FACTOR, PERCENT, Format
from xl_reserving.sheets.pages import Page, Text
from xl_reserving.sheets.tables import Cells, Content, Figures
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.columns import add_figures
from xl_reserving.studies.general.context import SegmentContext
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.ranges import lognormal_sigma

_STUDY, _MACK, _BOOTSTRAP, _CSR = "study", "mack", "bootstrap", "csr"
_MODELS = {_STUDY: "This study", _MACK: "Mack", _BOOTSTRAP: "Bootstrap", _CSR: "CSR"}
# The share of outcomes within the 90% range, as docs/ranges.md gives it.
RECORD = {
    "Workers' compensation": {_MACK: 0.56, _BOOTSTRAP: 0.54, _CSR: 0.80},
    "Commercial auto": {_MACK: 0.78, _BOOTSTRAP: 0.78, _CSR: 0.96},
    "Private auto": {_MACK: 0.56, _BOOTSTRAP: 0.50, _CSR: 0.90},
    "Other liability": {_MACK: 0.74, _BOOTSTRAP: 0.80, _CSR: 0.92},
}
# A simulation reruns whenever its data changes. With few origins, CSR shows only its priors.
_MOST_SEGMENTS, _MOST_PERIODS, _FEWEST_FOR_CSR = 4, 40, 7
_RESERVE, _ERROR, _FIRST_PERCENTILE = 4, 7, 4  # columns of the functions' tables


def models_page(
    segment: SegmentContext, paid: Pattern, premium: Cells, reserve: Cells, deviation: Cells
) -> None:
    """Add the page. `reserve` and `deviation` are the study's own, to compare with the models'."""
    page, levels, triangle = segment.page(pages.MODELS), segment.study.levels, paid.triangle.grid
    rows = {n: n for n in levels.rows}
    table = page.table("Percentile", rows, "Percentiles of the reserve", id="")
    level = table.column("Level", when_given(levels, levels), PERCENT, id="level")
    figures = add_figures(page)
    total = EXCEL.ROWS(triangle) + 2  # its row in the functions' tables, after a header
    mack = XLR.MACK(triangle, "mack", 1, None, None, paid.include)
    mean = figures.add("Mack's reserve", _pick(mack, total, _RESERVE), id="mack_reserve")
    error = figures.add("Mack's standard error", _pick(mack, total, _ERROR), id="mack_error")
    rules: dict[str, Content] = {
        _STUDY: _lognormal(figures, _STUDY, "The study's", reserve, deviation, level),
        _MACK: _lognormal(figures, _MACK, "Mack's", mean, error, level),
    }
    if reason := _why_not(segment, paid, _BOOTSTRAP):
        page.add(Text(f"The bootstrap is left out, as {reason}. Try XLR_BOOTSTRAP in a cell."))
    else:
        rules[_BOOTSTRAP] = {n: _simulated(triangle, level[n], total) for n in table.rows}
    if reason := _why_not(segment, paid, _CSR):
        page.add(Text(f"CSR is left out, as {reason}."))
    else:
        found = blank_on_error(XLR.CSR(triangle, premium.over(segment.origins), level))
        rules[_CSR] = when_given(level, found)
    series = [Series(_MODELS[id], table.column(_MODELS[id], x, id=id)) for id, x in rules.items()]
    page.add(Chart("column", "Percentiles of the reserve", level, series, category_format="0%"))
    _record(page)
    page.remark(
        "The models use paid losses on whole diagonals, and stop at the triangle's last age. They "
        "take no tail, Prior row or selection from the study, so their centres differ from its. "
        "Only Mack heeds the excluded ratios. A blank means that a model could not be fitted. CSR "
        "is Meyers' changing settlement rate model."
    )
    page.remark("To see why a model is blank, enter its function alone in an empty cell.")
    if not segment.is_over(segment.origins[-1]):
        page.remark(
            "The newest period is not over. Any model that covers it takes in the whole period, "
            "where the study's reserve leaves out the accidents that have not yet occurred."
        )


def _record(page: Page) -> None:
    caption = "Back-test: the share of outcomes that each model's 90% range held"
    table = page.table(pages.ITEM, {line: line for line in RECORD}, caption, id="record")
    for model in (_MACK, _BOOTSTRAP, _CSR):
        shares = {line: RECORD[line][model] for line in RECORD}
        table.column(_MODELS[model], shares, Format("0%_)", 10), id=model)
    page.remark(
        "The back-test is of up to 50 stable United States insurers a line, for accident years "
        "1988 to 1997. A true 90% range would hold 90%. This study's own range has not been "
        "back-tested."
    )


def _lognormal(
    figures: Figures, id: str, owner: str, mean: Cells, deviation: Cells, level: Cells
) -> Expr:
    spread = blank_unless(EXCEL.N(mean) > 0.5, lognormal_sigma(mean, deviation))
    sigma = figures.add(f"{owner} sigma", spread, FACTOR, id=f"{id}_sigma")
    percentile = mean * EXCEL.EXP(sigma * EXCEL.NORMSINV(level) - sigma**2 / 2)
    return blank_unless(EXCEL.COUNT(sigma, level).equals(2), percentile)


def _pick(results: Expr, row: Expr, column: int) -> Expr:
    return blank_on_error(EXCEL.INDEX(results, row, column))


def _simulated(triangle: Cells, level: Cells, total: Expr) -> Expr:
    simulated = XLR.BOOTSTRAP(triangle, 10_000, 1, level)
    return when_given(level, _pick(simulated, total, _FIRST_PERCENTILE))


def _why_not(segment: SegmentContext, paid: Pattern, model: str) -> str:
    losses, sides = segment.study.inputs.losses, (len(segment.origins), len(paid.triangle.ages))
    if len(losses.segments) > _MOST_SEGMENTS:
        return f"more than {_MOST_SEGMENTS} segments would make the workbook slow"
    if max(sides) > _MOST_PERIODS:
        return f"the triangle has more than {_MOST_PERIODS} origins or ages"
    if model == _CSR and (losses.exposure_name != "premium" or not segment.data.exposure):
        return "it needs premium"
    if model == _CSR and min(sides) < _FEWEST_FOR_CSR:
        return f"the triangle has fewer than {_FEWEST_FOR_CSR} origins or ages"
    return ""
