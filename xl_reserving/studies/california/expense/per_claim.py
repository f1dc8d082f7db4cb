"""Allocated expense (ALAE) and cost containment (MCCP): claims times a cost per claim."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xl_reserving.sheets.expressions import EXCEL, Expr
from xl_reserving.sheets.formats import COUNT, FACTOR, FINE_PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import (
    CALENDAR_YEAR,
    THOUSANDS,
    StudyContext,
    add_change,
)
from xl_reserving.studies.california.expense.ratios import (
    RATIO,
    SELECTED,
    Denominator,
    methods_table,
)
from xl_reserving.studies.california.grids import GridPage
from xl_reserving.studies.california.trends import add_projected, add_trends
from xl_reserving.studies.exhibits import noted_line
from xl_reserving.studies.rows import span

_THREE_YEAR = "Three-year development"


# A method's exhibit, the base years of its costs, and those of its claims and losses.
_Method: TypeAlias = tuple[str, Sequence[int], Sequence[int]]


@dataclass(frozen=True)
class ExpenseKind:
    """ALAE's or MCCP's data. `claims` are the ultimate claims of the insurers that report it."""

    name: str
    paid: Cells
    claims: Cells
    tail_age: int
    tail: Expr
    reform: Expr | None
    # Page numbers: history, calendar years, link ratios, two developments, table of methods.
    numbers: Sequence[str]
    methods: dict[str, _Method]


def expense_pages(
    study: StudyContext, sheet: Page, kind: ExpenseKind, statewide: Cells, denominator: Denominator
) -> Cells:
    """Add the pages, and return the ratios to losses by method."""
    name, (history, calendar, links, latest, average, summary) = kind.name.upper(), kind.numbers
    _diagnostics(study, sheet, kind.name, history, calendar)
    patterns = _patterns(study, sheet.part(f"Exhibit {links}", f"Paid {name} development"), kind)
    costs, titles = [], {latest: "latest-year development", average: _THREE_YEAR.lower()}
    for (number, words), cdf in zip(titles.items(), patterns, strict=True):
        page = sheet.part(f"Exhibit {number}", f"Ultimate {name} per claim, {words}")
        costs.append(_cost_per_claim(study, page, kind, cdf))
    ratios = {}
    for method, (number, cost_years, years) in kind.methods.items():
        page = sheet.part(f"Exhibit {number}", f"{name} ratio: {method.lower()}")
        cost = costs[method == _THREE_YEAR], cost_years
        ratios[method] = _project(study, page, kind, statewide, cost, years, denominator)
    return methods_table(sheet.part(summary, f"{name} by method"), ratios)


def standard_methods(study: StudyContext, selected: str, three_year: str) -> dict[str, _Method]:
    bases = study.inputs.bases
    return {SELECTED: (selected, bases, bases), _THREE_YEAR: (three_year, bases, bases)}


def _diagnostics(study: StudyContext, sheet: Page, kind: str, history: str, calendar: str) -> None:
    inputs, name = study.inputs, kind.upper()
    if triangle := inputs.triangles[f"{kind}_per_claim", ""]:
        grids = GridPage(sheet.part(f"Exhibit {history}", f"Paid {name} per reported claim"))
        grid = grids.given("Paid per claim", triangle, COUNT)
        if any((origin - 1, age) in triangle for origin, age in triangle):
            grids.changes("Change", grid)
    given = inputs.tables["calendar_years"][f"{kind}_per_claim"]
    years = span(given)
    page = sheet.part(f"Exhibit {calendar}", f"Paid {name} per claim in inventory")
    table = study.by_year(page, years, CALENDAR_YEAR)
    cost = study.data(table, "Paid per claim", given, COUNT)
    add_change(table, "Change", cost, years[1:])
    starts = inputs.trend_years[f"{kind}_calendar"]
    add_trends(study, cost, "Trend", starts, years[-1], averaged=True)


def _patterns(study: StudyContext, page: Page, kind: ExpenseKind) -> list[Cells]:
    given = study.inputs.triangles[f"{kind.name}_links", ""]
    grid = GridPage(page).given("Link ratios", given, FACTOR, links=True)
    ages, patterns = range(12, kind.tail_age, 12), []
    note = f"It runs from {kind.tail_age} months."
    tail = grid.cells.table.line("Tail", grid.cells.at(ages[-1]), kind.tail, FACTOR, note=note)
    for years, label in ((1, "Latest year to ultimate"), (3, "Average to ultimate")):
        links = grid.average(years).across(ages)
        products = {
            age: EXCEL.PRODUCT(links.across(ages[n:]).whole_row, tail) for n, age in enumerate(ages)
        }
        note = f"The product of {links.mark} from this age on, and {tail.mark}."
        patterns.append(noted_line(label, links, products, note, bold=True))
    return patterns


def _cost_per_claim(study: StudyContext, page: Page, kind: ExpenseKind, cdf: Cells) -> Cells:
    years = [origin for origin in span(kind.paid.rows) if kind.paid.has(origin)]
    table, ages = study.by_year(page, years), {origin: study.inputs.age(origin) for origin in years}
    paid = table.column("Paid, in thousands", kind.paid, THOUSANDS)
    factors = {
        origin: cdf.at(age) if age < kind.tail_age else kind.tail
        for origin, age in reversed(ages.items())
    }
    factor = table.column("Factor to ultimate", factors, FACTOR)
    ultimate = table.column("Ultimate, in thousands", paid * factor, THOUSANDS)
    claims = table.column("Ultimate claims", kind.claims, COUNT)
    cost = table.column("Per claim", study.thousand * ultimate / claims, COUNT, bold=True)
    add_change(table, "Change", cost, years[1:])
    starts = study.inputs.trend_years[kind.name]
    add_trends(study, cost, "Trend", starts, study.latest, averaged=True)
    return cost


def _project(
    study: StudyContext,
    page: Page,
    kind: ExpenseKind,
    statewide: Cells,
    costs: tuple[Cells, Sequence[int]],
    years: Sequence[int],
    denominator: Denominator,
) -> Cells:
    """Project claims and cost per claim separately from their base years, then multiply them."""
    history, cost_years = costs
    table = study.to_target(page, span(history.rows)[0])
    trend = study.settings[f"{kind.name}_severity_trend"]
    frequency = denominator.review.frequency
    claims = add_projected(study, table, "Ultimate claims", statewide, COUNT, frequency, years)
    cost = add_projected(study, table, "Cost per claim", history, COUNT, trend, cost_years)
    ultimate = table.column("Ultimate, in thousands", claims * cost / study.thousand, THOUSANDS)
    figures = page.figures("In thousands", "Value")
    if kind.reform is None:
        return denominator.add_ratio(figures, ultimate[study.target], years)
    before = denominator.add_ratio(figures, ultimate[study.target], years, "Ratio before reforms")
    reform = figures.add("Impact of reforms still to emerge", kind.reform, FINE_PERCENT)
    return figures.add(RATIO, before * (1 + reform), FINE_PERCENT, bold=True)
