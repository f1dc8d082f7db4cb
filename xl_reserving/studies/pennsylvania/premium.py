"""Page 1: from premium to the losses expected at current loss costs."""

from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.tables import Cells, as_inputs
from xl_reserving.studies.exhibits import add_override, required_inputs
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


def premium_page(study: StudyContext) -> Cells:
    """Add the page, and return the expected losses at the current level."""
    inputs, settings, book = study.inputs, study.settings, study.book
    page = book.page(PREMIUM, "Premium and expected losses").part("Page 1", "Expected losses")
    table, years = by_report(page, inputs.ages), span(year for _, year in inputs.premium_ratios)
    ratios = add_diagonals(table, "Link ratios", years, as_inputs(inputs.premium_ratios))
    book.require(ratios, len(inputs.premium_ratios))
    mean = latest_average(ratios, add_recency(ratios, years), settings["premium_years"])
    average = EXCEL.ROUND(table.column("Average", mean, RATIO), DIGITS)
    selected = add_override(table, average, inputs.premium_selected, RATIO).selected
    cdf = table.column("To ultimate", to_ultimate(selected), RATIO, note="Premium has no tail.")

    table, given = study.by_year(page), inputs.premium
    reported = required_inputs(table, "Standard earned premium", given["premium"])
    factors = {o: cdf[inputs.year - o] if inputs.year - o in cdf.rows else 1 for o in study.origins}
    factor = table.column("Factor to ultimate", factors, RATIO)
    ultimate = table.column("Ultimate premium", EXCEL.ROUND(reported * factor, 0))
    level = study.factors(table, "On-level factor", given["on_level"])
    constant = study.factors(table, "Expense constant removal", given["expense_constant"])
    program = study.factors(table, "Premium adjustment program", given["program"])
    years_on = EXCEL.MAX(table.label_column - settings["excess_wage_first_year"] + 1, 0)
    wage = table.column("Wage adjustment", (1 - settings["excess_wage_trend"]) ** years_on, RATIO)
    adjusted = EXCEL.ROUND(ultimate * level * constant * program, 0)
    on_level = table.column("On-level premium", EXCEL.ROUND(adjusted * wage, 0))
    loss_ratio = study.factors(table, "Expected loss ratio", given["loss_ratio"])
    expected = table.column("Expected losses", EXCEL.ROUND(on_level * loss_ratio, 0))
    loss_costs = study.factors(table, "Loss cost on-level factor", given["loss_cost_level"])
    current = EXCEL.ROUND(expected * loss_costs, 0)
    return table.column("Expected losses at current level", current, bold=True)
