"""Allocated expense (ALAE) and cost containment (MCCP): claims times a cost per claim."""

from collections.abc import Sequence
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr
from xl_reserving.sheets.formats import COUNT, FACTOR, FINE_PERCENT
from xl_reserving.sheets.pages import Page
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
from xl_reserving.studies.california.grids import change_grid, given_grid
from xl_reserving.studies.california.trends import add_projected, add_trends
from xl_reserving.studies.rows import span

_THREE_YEAR = "Three-year development"


@dataclass(frozen=True)
class Kind:
    """What tells the two expenses apart. `claims` are the ultimate ones of those who paid it."""

    name: str
    paid: Cells
    claims: Cells
    tail_age: int
    tail: Expr
    reform: Expr | None
    # Of the history, calendar years, link ratios, the two developments and the table of methods.
    numbers: Sequence[str]
    # By method: its exhibit, and the base years of its costs and of its claims and losses.
    methods: dict[str, tuple[str, Sequence[int], Sequence[int]]]


def expense_pages(
    basis: StudyContext, sheet: Page, kind: Kind, statewide: Cells, denominator: Denominator
) -> Cells:
    """Returns the ratios by method."""
    name, (history, calendar, links, latest, average, summary) = kind.name.upper(), kind.numbers
    _diagnostics(basis, sheet, kind.name, history, calendar)
    patterns = _patterns(basis, sheet.part(f"Exhibit {links}", f"Paid {name} development"), kind)
    costs = [
        _cost_per_claim(
            basis, sheet.part(f"Exhibit {number}", f"Ultimate {name} per claim, {words}"), kind, cdf
        )
        for number, words, cdf in zip(
            (latest, average),
            ("latest-year development", _THREE_YEAR.lower()),
            patterns,
            strict=True,
        )
    ]
    ratios = {}
    for method, (number, cost_years, years) in kind.methods.items():
        page = sheet.part(f"Exhibit {number}", f"{name} ratio: {method.lower()}")
        cost = costs[method == _THREE_YEAR]
        ratios[method] = _project(
            basis, page, kind, statewide, (cost, cost_years), years, denominator
        )
    return methods_table(sheet.part(summary, f"{name} by method"), ratios)


def standard_methods(
    basis: StudyContext, selected: str, three_year: str
) -> dict[str, tuple[str, Sequence[int], Sequence[int]]]:
    bases = basis.inputs.bases
    return {SELECTED: (selected, bases, bases), _THREE_YEAR: (three_year, bases, bases)}


def _diagnostics(basis: StudyContext, sheet: Page, kind: str, history: str, calendar: str) -> None:
    inputs, name = basis.inputs, kind.upper()
    if triangle := inputs.triangles[f"{kind}_per_claim", ""]:
        page = sheet.part(f"Exhibit {history}", f"Paid {name} per reported claim")
        grid = given_grid(page, "Paid per claim", triangle, COUNT)
        if any((origin - 1, age) in triangle for origin, age in triangle):
            change_grid(page, "Change", grid)
    given = inputs.tables["calendar_years"][f"{kind}_per_claim"]
    years = span(given)
    table = basis.by_year(
        sheet.part(f"Exhibit {calendar}", f"Paid {name} per claim in inventory"),
        years,
        CALENDAR_YEAR,
    )
    cost = basis.data(table, "Paid per claim", given, COUNT)
    add_change(table, "Change", cost, years[1:])
    add_trends(cost, "Trend", inputs.trend_years[f"{kind}_calendar"], years[-1], averaged=True)


def _patterns(basis: StudyContext, page: Page, kind: Kind) -> list[Cells]:
    grid = given_grid(
        page, "Link ratios", basis.inputs.triangles[f"{kind.name}_links", ""], FACTOR, links=True
    )
    table, ages, patterns = grid.cells.table, range(12, kind.tail_age, 12), []
    tail = table.line(
        "Tail",
        grid.cells.at(ages[-1]),
        kind.tail,
        FACTOR,
        note=f"It runs from {kind.tail_age} months.",
    )
    for years, label in ((1, "Latest year to ultimate"), (3, "Average to ultimate")):
        links = grid.average(years).across(ages)
        products = {
            age: EXCEL.PRODUCT(links.across(ages[n:]).whole_row, tail) for n, age in enumerate(ages)
        }
        patterns.append(
            table.line(
                label,
                links,
                None,
                FACTOR,
                note=f"The product of {links.mark} from this age on, and {tail.mark}.",
            )
        )
        table.fill(patterns[-1], products, FACTOR, bold=True)
    return patterns


def _cost_per_claim(basis: StudyContext, page: Page, kind: Kind, cdf: Cells) -> Cells:
    years = [origin for origin in span(kind.paid.rows) if kind.paid.has(origin)]
    table, ages = basis.by_year(page, years), {origin: basis.inputs.age(origin) for origin in years}
    paid = table.column("Paid, in thousands", kind.paid, THOUSANDS)
    factors = {
        origin: cdf.at(age) if age < kind.tail_age else kind.tail
        for origin, age in reversed(ages.items())
    }
    ultimate = table.column(
        "Ultimate, in thousands",
        paid * table.column("Factor to ultimate", factors, FACTOR),
        THOUSANDS,
    )
    claims = table.column("Ultimate claims", kind.claims, COUNT)
    cost = table.column("Per claim", basis.thousand * ultimate / claims, COUNT, bold=True)
    add_change(table, "Change", cost, years[1:])
    add_trends(cost, "Trend", basis.inputs.trend_years[kind.name], basis.latest, averaged=True)
    return cost


def _project(
    basis: StudyContext,
    page: Page,
    kind: Kind,
    statewide: Cells,
    costs: tuple[Cells, Sequence[int]],
    years: Sequence[int],
    denominator: Denominator,
) -> Cells:
    """Claims and costs are each averaged over their base years, and only then multiplied."""
    history, cost_years = costs
    table = basis.to_target(page, span(history.rows)[0])
    trend = basis.settings[f"{kind.name}_severity_trend"]
    claims = add_projected(
        basis, table, "Ultimate claims", statewide, COUNT, denominator.review.frequency, years
    )
    cost = add_projected(basis, table, "Cost per claim", history, COUNT, trend, cost_years)
    ultimate = table.column("Ultimate, in thousands", claims * cost / basis.thousand, THOUSANDS)
    figures = page.figures("In thousands", "Value")
    if kind.reform is None:
        return denominator.add_ratio(figures, ultimate[basis.target], years)
    before = denominator.add_ratio(figures, ultimate[basis.target], years, "Ratio before reforms")
    reform = figures.add("Impact of reforms still to emerge", kind.reform, FINE_PERCENT)
    return figures.add(RATIO, before * (1 + reform), FINE_PERCENT, bold=True)
