"""Exhibits 2.1 to 2.6: the selected incurred and paid patterns, and a fitted tail beside them."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import BLANK, EXCEL, XLR, Expr, Key, blank_on_error, described
from xl_reserving.sheets.formats import FACTOR, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.california.context import StudyContext, add_selected
from xl_reserving.studies.california.grids import Grid, GridPage
from xl_reserving.studies.california.inputs import INCURRED, PAID, SETTLED
from xl_reserving.studies.exhibits import required_inputs
from xl_reserving.studies.rows import span


@dataclass(frozen=True)
class Pattern:
    """Link ratios and factors to ultimate, by age. The last link ratio is the tail."""

    links: Cells
    cdf: Cells


def incurred_page(study: StudyContext, page: Page, segment: str, quarterly: Grid | None) -> Pattern:
    given = study.inputs.factors[segment, INCURRED]
    table = page.by_age(span(given, 12))
    _add_quarterly(study, table, quarterly)
    links = required_inputs(table, f"Selected incurred {segment}", given, FACTOR, kind=Selection)
    return _pattern(table, links)


def paid_page(study: StudyContext, page: Page, segment: str, quarterly: Grid | None) -> Pattern:
    """Add the paid pattern, before its adjustment for the rate of settlement."""
    given, averages = study.inputs.factors[segment, PAID], {}
    if history := study.inputs.triangles["paid_links", segment]:
        grid = GridPage(page).given(f"Paid {segment} link ratios", history, FACTOR, links=True)
        line = grid.average(3)
        averages = {age: line.at(age) for age in grid.ages}
    table = page.by_age(span(given, 12))
    _add_quarterly(study, table, quarterly)
    # An age with neither an average nor an entry stays blank, and later formulas show an error.
    none = described(BLANK, "any average above")
    defaults: dict[Key, Expr] = {age: averages.get(age, none) for age in span(given, 12)}
    pattern = _pattern(table, add_selected(table, defaults, given, FACTOR, f"Paid {segment}"))
    _fit_tail(study, table, segment, pattern)
    return pattern


def selected_page(
    study: StudyContext, page: Page, segment: str, paid: Pattern, adjusted: Mapping[Key, Expr]
) -> Pattern:
    table = page.by_age(span(paid.links.rows, 12))
    defaults = dict.fromkeys(table.rows, paid.links) | dict(adjusted)
    given = study.inputs.factors[segment, SETTLED]
    pattern = _pattern(table, add_selected(table, defaults, given, FACTOR, f"Settled {segment}"))
    ages = span(adjusted)
    page.remark(
        f"From {ages[0]} to {ages[-1]} months the default is the mean of the base years' factors "
        "in Exhibit 2.5.6."
    )
    return pattern


def _pattern(table: Table, links: Cells) -> Pattern:
    cdf = XLR.CONVERT_PATTERN(links, "ldf", "cdf")
    note = "The last link ratio is the tail."
    return Pattern(links, table.column("Factor to ultimate", cdf, FACTOR, note=note, bold=True))


def _add_quarterly(study: StudyContext, table: Table, quarterly: Grid | None) -> None:
    products = {}
    for age in span(table.rows, 12):
        origin, quarters = study.inputs.origin(age) - 1, range(age, age + 12, 3)
        if quarterly and all((origin, quarter) in quarterly.filled for quarter in quarters):
            product = EXCEL.PRODUCT(quarterly.cells[origin].across(quarters).whole_row)
            words = "the product of the latest four quarters in Exhibit 9"
            products[age] = described(product, words)
    if products:
        table.column("Latest year, from the quarters", products, FACTOR)


def _fit_tail(study: StudyContext, table: Table, segment: str, pattern: Pattern) -> None:
    whole, (*ages, last) = study.inputs.whole, span(table.rows, 12)
    flags = {
        age: Selection(int(whole("tail_fit_from") <= age <= whole("tail_fit_to")), (0, 1))
        for age in ages
    }
    used = table.column(f"Use in the {segment} tail fit", flags, WHOLE)
    figures = study.book.page_of(table).figures("Tail", segment.capitalize())
    stop = Selection(max(whole("tail_final_age"), last + 12))
    final = figures.add("Age at which the fitted tail stops", stop, WHOLE)
    years = (final - table.label_column[last]) / 12
    fit = XLR.TAIL(pattern.links.over(ages), "inverse_power", years, used.over(ages))
    note = "For comparison only, and blank if no curve fits."
    figures.add("Inverse power tail", blank_on_error(fit), FACTOR, note=note)
    figures.add("Selected tail", pattern.links[last], FACTOR, bold=True)
