"""Each coverage's rate levels, benefit levels and trends."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, Expr, override
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.exhibits import keyed_table
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import REST, Coverage


@dataclass(frozen=True)
class Levels:
    """Level factors by year, and trends by retention. `loss_ratio` has an early and a late one."""

    rate: Cells
    benefit: Cells
    severity: Cells
    loss_ratio: Cells


def levels_page(study: StudyContext) -> dict[Coverage, Levels]:
    if not study.inputs.coverages:
        return {}
    sheet = study.book.page(pages.LEVELS, "Levels and trends")
    return {coverage: _levels(study, sheet, coverage) for coverage in study.inputs.coverages}


def _levels(study: StudyContext, sheet: Page, coverage: Coverage) -> Levels:
    page = sheet.part(f"{coverage.name} levels", "trends, rates and benefits")
    table = keyed_table(page, "Retention", (each.name for each in study.inputs.analysed))

    def trend(heading: str, name: str) -> Cells:
        return table.inputs(heading, coverage.trends[name], PERCENT, kind=Selection)

    with table.group(f"{coverage.name} trends"):
        severity, wage = trend("Severity", "severity"), trend("Wage", "wage")
        frequency = trend("Frequency", "frequency")
        early = trend("Early frequency, if it differs", "early_frequency")

    for column in (severity, wage, frequency):
        study.book.require(column, len(table.rows))

    def combined(frequency: Expr) -> Expr:
        return EXCEL.ROUND((1 + frequency) * (1 + severity) / (1 + wage) - 1, study.trend_digits)

    with table.group("Loss ratio trend"):
        before = table.column("Early", combined(override(early, frequency)), PERCENT)
        after = table.column("Late", combined(frequency), PERCENT)

    years = [origin for origin in (*study.origins, REST) if origin in coverage.levels["rate"]]
    table = study.table(page, years)
    with table.group(f"{coverage.name} level factors"):
        rate = table.inputs("Rate", coverage.levels["rate"], FACTOR)
        benefit = table.inputs("Benefit", coverage.levels["benefit"], FACTOR)
    study.book.require(rate.through(benefit), 2 * len(years))
    page.remark(
        "Before the base year, a factor brings a year to the base year's level. From the base "
        "year on, it brings the base year to that year's level."
    )
    return Levels(rate, benefit, severity, before.through(after))
