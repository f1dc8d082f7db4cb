"""Exhibits 2.5.3 to 2.5.6: late paid development, scaled for how many claims will still be open."""

from collections.abc import Mapping

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, when_given
from xl_reserving.sheets.formats import COUNT, FACTOR, FINE_PERCENT, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Value
from xl_reserving.studies.california.context import StudyContext
from xl_reserving.studies.california.grids import Grid, GridPage
from xl_reserving.studies.california.review.development import Pattern

_YEARS = 3


def settlement_pages(
    study: StudyContext, sheet: Page, paid: Mapping[str, Pattern]
) -> dict[str, dict[Key, Expr]]:
    """Add the pages, and return each segment's adjusted link ratios, by age."""
    inputs = study.inputs
    page = sheet.part("Exhibit 2.5.3", "Settlement ratios of the oldest years")
    grids = GridPage(page)
    given = inputs.triangles["old_closed_claims", ""]
    closed = grids.given("Closed indemnity claims", given, COUNT)
    claims = inputs.tables["claims"]
    origins = sorted({*closed.origins, *claims["open_at_first_age"]})
    table = study.by_year(page, origins)
    ultimate = study.data(table, "Ultimate claims", claims["ultimate"], COUNT)
    rule = closed.cells / ultimate
    settled = grids.derived("Settlement ratio", closed.filled, rule, FINE_PERCENT)
    page = sheet.part("Exhibit 2.5.4", "Projected open claims")
    projected = _project(study, page, closed, ultimate)

    page = sheet.part("Exhibit 2.5.5", "Open claims against those of the oldest years")
    ages, known = closed.ages[:-1], [origin for origin in origins if ultimate.has(origin)]
    columns = {age: age for age in ages}
    rule = when_given(projected, projected / ultimate)
    shares = study.by_year(page, known).grid("Share open", columns, rule, FINE_PERCENT)
    recent = 1 - XLR.COLUMN_AVERAGE(settled.cells.across(ages), _YEARS)
    usual = shares.table.line(
        f"Average of the latest {_YEARS} observed", shares, recent, FINE_PERCENT
    )
    rule = when_given(shares, shares / usual)
    relativity = study.by_year(page, known).grid("Relativity", columns, rule, FACTOR)

    table = sheet.part("Exhibit 2.5.6", "Adjusted paid link ratios").by_age(ages)
    response, scales = study.settings["settlement_response"], {}
    with table.group("Adjustment ratio"):
        for year in inputs.bases:
            rules = {age: 1 + response * (relativity[year].at(age) - 1) for age in ages}
            scales[year] = table.column(str(year), rules, FACTOR)
    adjusted: dict[str, dict[Key, Expr]] = {}
    for segment, pattern in paid.items():
        with table.group(f"Adjusted {segment}"):
            factors = [
                table.column(str(year), 1 + (pattern.links - 1) * scale, FACTOR)
                for year, scale in scales.items()
            ]
        adjusted[segment] = dict.fromkeys(ages, EXCEL.AVERAGE(*factors))
    return adjusted


def _project(study: StudyContext, page: Page, closed: Grid, ultimate: Cells) -> Cells:
    entered, ages = study.inputs.tables["claims"]["open_at_first_age"], closed.ages
    cells: dict[tuple[Key, int], Value] = dict.fromkeys(closed.filled, ultimate - closed.cells)
    cells |= {
        (origin, ages[0]): Input(count)
        for origin, count in entered.items()
        if origin not in closed.origins
    }
    columns = {age: age for age in ages}
    pending = study.by_year(page, ultimate.rows).grid("Open claims", columns, cells, COUNT)
    study.book.require(pending, len(cells))

    def closing_rate(_: int, age: int) -> Expr:
        return 1 - pending.at(age + 12) / pending

    rates = GridPage(page).derived("Closing rate", closed.links, closing_rate, PERCENT, links=True)
    rule = 1 - rates.average(_YEARS, PERCENT)
    staying = rates.cells.table.line("Share staying open", rates.cells, rule, PERCENT)
    run_off = XLR.COMPLETE_TRIANGLE(pending, staying)
    return study.by_year(page, ultimate.rows).grid("Projected open claims", columns, run_off, COUNT)
