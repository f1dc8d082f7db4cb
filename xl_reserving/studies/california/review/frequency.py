"""Exhibit 6.1: a regression of changes in claim frequency, and the changes that it projects."""

from operator import mul

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, term
from xl_reserving.sheets.formats import FACTOR, PERCENT, WHOLE, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.california.context import StudyContext, add_selected
from xl_reserving.studies.exhibits import side_by_side
from xl_reserving.studies.rows import span

_VARIABLES = {
    "benefit_level": "Benefit level",
    "cumulative_index": "Cumulative injury index",
    "economy": "Economy",
}
_LOGS = {"total": "Total", "cumulative": "Cumulative", "non_cumulative": "Non-cumulative"}
_STATISTICS = {
    "R squared": FACTOR,
    "Standard error": decimals(4),
    "Observations": WHOLE,
    "Degrees of freedom": WHOLE,
}


def frequency_page(study: StudyContext, page: Page) -> Cells:
    """Fill the page, and return each year's selected annual change."""
    given = study.inputs.tables["frequency"]
    years, observed = span(given["economy"]), span(given["total"])
    future, table = years[len(observed) :], study.by_year(page, years)
    with table.group("Log change in frequency"):
        total, cumulative, other = (
            study.data(
                table, heading, {y: x for y, x in given[name].items() if y in observed}, FACTOR
            ).over(observed)
            for name, heading in _LOGS.items()
        )
    with table.group("Variables"):
        variables = [
            study.data(table, heading, given[name], FACTOR) for name, heading in _VARIABLES.items()
        ]
    flags = {year: Selection(given["in_regression"][year], (0, 1)) for year in observed}
    used = table.column("In the regression", flags, WHOLE)
    fit = XLR.REGRESSION(other, side_by_side(variables).over(observed), used.over(observed))
    constant, *slopes = _results(page, fit)

    note = "It starts from the share that one year's log changes imply."
    share = table.column("Share of cumulative injuries", None, PERCENT)
    anchor, exp = study.inputs.whole("cumulative_share_year"), EXCEL.EXP
    rolled = share.above * exp(cumulative - total)
    table.complete(share.over(range(anchor, years[-1] + 1)), rolled, note)
    implied = (exp(total.below) - exp(other.below)) / (exp(cumulative.below) - exp(other.below))
    table.fill(share[anchor - 1], implied, PERCENT)
    fitted: Expr = sum(map(mul, slopes, variables), term(constant))
    blend = EXCEL.LN(share.above * exp(cumulative) + (1 - share.above) * exp(other))
    for column, rule in ((total, blend), (cumulative, other + variables[1]), (other, fitted)):
        table.complete(column.over(future), rule, f"That is from {future[0]} on.")
    change = exp(total) - 1
    return add_selected(table, change, given["selected"], PERCENT, "Annual change in frequency")


def _results(page: Page, fit: Expr) -> list[Cells]:
    """Add the regression's results, and return its constant and the coefficients."""
    terms = ["Constant", *(f"Variable {number}" for number in range(1, len(_VARIABLES) + 1))]
    formats = dict.fromkeys(terms, decimals(4)) | _STATISTICS
    values = page.results("Regression", fit, formats, ["Standard error"])
    page.remark(f"The variables are, in order: {', '.join(_VARIABLES.values()).lower()}.")
    return [values[name] for name in terms]
