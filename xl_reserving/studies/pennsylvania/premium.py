"""Page 1: from premium to the losses expected at current loss costs."""

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, override
from xl_reserving.sheets.tables import Selection, as_inputs
from xl_reserving.studies.pennsylvania.context import (
    DIGITS,
    PREMIUM,
    RATIO,
    StudyContext,
    add_diagonals,
    add_recency,
    by_report,
    latest_average,
    to_ultimate,
)
from xl_reserving.studies.rows import span


def premium_page(basis: StudyContext) -> Cells:
    """Returns the expected losses at the current level."""
    inputs, settings, book = basis.inputs, basis.settings, basis.book
    page = book.page(PREMIUM, "Premium and expected losses").part("Page 1", "Expected losses")
    table, years = by_report(page, inputs.ages), span(year for _, year in inputs.premium_ratios)
    ratios = add_diagonals(table, "Link ratios", years, as_inputs(inputs.premium_ratios))
    book.require(ratios, len(inputs.premium_ratios))
    average = table.column(
        "Average",
        latest_average(ratios, add_recency(ratios, years), settings["premium_years"]),
        RATIO,
    )
    entered = table.inputs("Entered", inputs.premium_selected, RATIO, kind=Selection)
    selected = table.column(
        "Selected", override(entered, EXCEL.ROUND(average, DIGITS)), RATIO, bold=True
    )
    cdf = table.column("To ultimate", to_ultimate(selected), RATIO, note="Premium has no tail.")

    table, given = basis.by_year(page), inputs.premium
    reported = book.require(
        table.inputs("Standard earned premium", given["premium"]), len(basis.origins)
    )
    factors = {o: cdf[inputs.year - o] if inputs.year - o in cdf.rows else 1 for o in basis.origins}
    factor = table.column("Factor to ultimate", factors, RATIO)
    ultimate = table.column("Ultimate premium", EXCEL.ROUND(reported * factor, 0))
    level = basis.factors(table, "On-level factor", given["on_level"])
    constant = basis.factors(table, "Expense constant removal", given["expense_constant"])
    program = basis.factors(table, "Premium adjustment program", given["program"])
    years_on = EXCEL.MAX(table.label_column - settings["excess_wage_first_year"] + 1, 0)
    wage = table.column("Wage adjustment", (1 - settings["excess_wage_trend"]) ** years_on, RATIO)
    adjusted = EXCEL.ROUND(ultimate * level * constant * program, 0)
    on_level = table.column("On-level premium", EXCEL.ROUND(adjusted * wage, 0))
    loss_ratio = basis.factors(table, "Expected loss ratio", given["loss_ratio"])
    expected = table.column("Expected losses", EXCEL.ROUND(on_level * loss_ratio, 0))
    loss_costs = basis.factors(table, "Loss cost on-level factor", given["loss_cost_level"])
    return table.column(
        "Expected losses at current level", EXCEL.ROUND(expected * loss_costs, 0), bold=True
    )
