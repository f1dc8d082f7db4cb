"""Each coverage's rate levels, benefit levels and trends."""

from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr, override
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Selection
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import REST, Coverage


@dataclass(frozen=True)
class Levels:
    """The trends are by retention. `loss_ratio` has two columns, for before and after the break."""

    rate: Cells
    benefit: Cells
    severity: Cells
    loss_ratio: Cells


def levels_page(basis: StudyContext) -> dict[Coverage, Levels]:
    if not basis.inputs.coverages:
        return {}
    sheet = basis.book.page(pages.LEVELS, "Levels and trends")
    return {
        coverage: _levels(
            basis, sheet.part(f"{coverage.name} levels", "trends, rates and benefits"), coverage
        )
        for coverage in basis.inputs.coverages
    }


def _levels(basis: StudyContext, page: Page, coverage: Coverage) -> Levels:
    table = page.table("Retention", {each.name: each.name for each in basis.inputs.analysed})

    def trend(heading: str, name: str) -> Cells:
        return table.inputs(heading, coverage.trends[name], PERCENT, kind=Selection)

    with table.group(f"{coverage.name} trends"):
        severity, wage = trend("Severity", "severity"), trend("Wage", "wage")
        frequency = trend("Frequency", "frequency")
        early = trend("Early frequency, if it differs", "early_frequency")

    for column in (severity, wage, frequency):
        basis.book.require(column, len(table.rows))

    def combined(frequency: Expr) -> Expr:
        return EXCEL.ROUND((1 + frequency) * (1 + severity) / (1 + wage) - 1, basis.trend_digits)

    with table.group("Loss ratio trend"):
        before = table.column("Early", combined(override(early, frequency)), PERCENT)
        after = table.column("Late", combined(frequency), PERCENT)

    years = [origin for origin in (*basis.origins, REST) if origin in coverage.levels["rate"]]
    table = basis.table(page, years)
    with table.group(f"{coverage.name} level factors"):
        rate = table.inputs("Rate", coverage.levels["rate"], FACTOR)
        benefit = table.inputs("Benefit", coverage.levels["benefit"], FACTOR)
    basis.book.require(rate.through(benefit), 2 * len(years))
    page.remark(
        "Before the base year, a factor brings a year to the base year's level. From the base "
        "year on, it brings the base year to that year's level."
    )
    return Levels(rate, benefit, severity, before.through(after))
