"""A triangle's link ratios, with the latest annualised; their averages; and a selection."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, override
from xl_reserving.sheets.formats import FACTOR, WHOLE
from xl_reserving.sheets.tables import Cells, Table, Value
from xl_reserving.studies.exhibits import (
    cumulative_factors,
    input_line,
    noted_line,
    periods,
    selection_line,
)
from xl_reserving.studies.front_matter import count_where
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import Development
from xl_reserving.studies.minnesota.triangles import Triangle

_POINTS = 10
_PREVIOUS = {"previous": "Previous", "previous_to_ultimate": "Previous to ultimate"}


@dataclass(frozen=True)
class Pattern:
    """Lines across all the plan's ages. `unsupported` counts the factors that default to 1."""

    triangle: Triangle
    ages: Cells
    selected: Cells
    cdf: Cells
    unsupported: Expr | int


@dataclass(frozen=True)
class Benchmark:
    """Another component's pattern, used where a triangle has no factor and from `from_age` on."""

    pattern: Pattern
    from_age: float | None


def add_development(
    study: StudyContext,
    subject: str,
    triangle: Triangle,
    data: Development,
    benchmark: Benchmark | None = None,
    shares: Mapping[int, Cells] | None = None,
) -> Pattern:
    """Add the factors below a triangle. `shares` are those from the Backup sheet, if any."""
    page, ages = study.book.page_of(triangle.grid.table), study.inputs.ages
    table = study.table(page, triangle.origins)
    steps = periods(ages, to_ultimate=True)
    columns = table.grid(f"Age-to-age factors: {subject.lower()}", steps, None, FACTOR)
    weighted = None
    if observed := triangle.ages[:-1]:
        annualised = XLR.COMPLETE_DIAGONAL(triangle.grid, _shares(study, triangle, shares or {}))
        weighted = _averages(table, columns.across(observed), annualised)
    for name, label in _PREVIOUS.items():
        if data.lines[name]:
            input_line(label, columns, data.lines[name])

    defaults = {age: _default(age, weighted, benchmark) for age in ages}
    default = noted_line("Default", columns, defaults, _default_note(weighted, benchmark))
    note = "Judgment. The last is the tail."
    entered = selection_line("Entered", columns, data.lines["selected"], FACTOR, note)
    selected = table.line("Selected", columns, override(entered, default), FACTOR, bold=True)
    cdf = table.line("To ultimate", columns, cumulative_factors(selected), FACTOR, bold=True)
    at_age = table.line("At age", columns, {age: age for age in ages}, WHOLE)
    unsupported = 0 if benchmark else _unsupported(entered, weighted, ages[len(observed) :])
    return Pattern(triangle, at_age, selected, cdf, unsupported)


def add_interim_factors(study: StudyContext, table: Table, pattern: Pattern, ages: Cells) -> Cells:
    rule = XLR.CDF_AT(ages.over(study.past), pattern.ages, pattern.cdf)
    part_year = {study.latest: XLR.PART_YEAR_CDF(pattern.cdf, study.months)}
    return table.column("Factor to ultimate", rule, FACTOR, instead=part_year)


def _shares(study: StudyContext, triangle: Triangle, selected: Mapping[int, Cells]) -> Cells:
    multiple = study.first_age_multiple
    first = EXCEL.IF(multiple.equals(""), study.elapsed, 1 / multiple)
    shares = {age: selected.get(age - 12, study.elapsed) for age in triangle.ages} | {12: first}
    note = "Of the year's movement to this age: by time, or as selected on the Backup sheet."
    return noted_line("Share by the interim date", triangle.grid, shares, note)


def _averages(table: Table, ratios: Cells, annualised: Expr) -> Cells:
    """Fill the link ratios and add their averages. Return the weighted average."""

    def add(label: str, average: Expr) -> Cells:
        return table.line(label, ratios, average, FACTOR)

    table.complete(ratios, XLR.LINK_RATIOS(annualised))
    add("Average", XLR.COLUMN_AVERAGE(ratios))
    weighted = add("Weighted average", XLR.LDF_AVERAGE(annualised))
    for years in (5, 2):
        add(f"Average of {years} before the latest", XLR.COLUMN_AVERAGE(ratios, years, 1))
    add(f"Regression on {_POINTS} points", XLR.REGRESSION_FACTORS(annualised, _POINTS))
    add("Latest diagonal", XLR.COLUMN_AVERAGE(ratios, 1))
    return weighted


def _unsupported(entered: Cells, weighted: Cells | None, beyond: range) -> Expr:
    count = EXCEL.COUNTBLANK(entered.across(beyond).whole_row)
    if weighted:
        within = entered.across(age for age in entered.columns if age and age not in beyond)
        is_usable = EXCEL.ISNUMBER(weighted.whole_row) * (weighted.whole_row > 0)
        count += count_where(within.whole_row.equals("") * (1 - is_usable))
    return count


def _default(age: int, weighted: Cells | None, benchmark: Benchmark | None) -> Value:
    fallback = benchmark.pattern.selected if benchmark else 1
    is_borrowed = benchmark and benchmark.from_age and age >= benchmark.from_age
    if is_borrowed or weighted is None or age not in weighted.columns:
        return fallback
    return EXCEL.IF(EXCEL.N(weighted) > 0, weighted, fallback)


def _default_note(weighted: Cells | None, benchmark: Benchmark | None) -> str:
    fallback = "1"
    if benchmark:
        section = benchmark.pattern.selected.table.page.section
        assert section
        fallback = f"the factor selected for {section.name}"
    if weighted is None:
        return f"With no link ratios, {fallback}."
    since = (
        f" and from {benchmark.from_age:g} months on" if benchmark and benchmark.from_age else ""
    )
    return f"{weighted.mark}; where there is none{since}, {fallback}."
