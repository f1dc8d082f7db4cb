"""Payout: the share of ultimate losses paid by each age, and a beta curve through it."""

from collections.abc import Sequence
from dataclasses import dataclass

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Worded, override, ratio
from xl_reserving.sheets.formats import FINE_PERCENT, MONEY, NUMBER, SCIENTIFIC, WHOLE, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.exhibits import input_line, selection_line
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext, component_sum
from xl_reserving.studies.minnesota.inputs import PAID, TRIANGLES, Retention
from xl_reserving.studies.minnesota.plan import INTERIM, Losses
from xl_reserving.studies.minnesota.triangles import Triangle, add_triangle

_LEAST_SHARE = 0.0001  # a share of zero has no factor to ultimate
_FIT = {"Alpha": decimals(5), "Beta": decimals(5), "Squared error": SCIENTIFIC, "Points": WHOLE}


@dataclass(frozen=True)
class Curve:
    alpha: Cells
    beta: Cells
    final_age: Cells
    early: Cells | None

    def at(self, ages: Cells) -> Expr:
        return XLR.BETA_CURVE(ages, self.alpha, self.beta, self.final_age, self.early)


def payout_pages(study: StudyContext, losses: Sequence[Losses]) -> dict[Retention, Curve]:
    sheet, curves = study.book.page(pages.PAYOUT, "Payout patterns of all components together"), {}
    for number, retention in enumerate(study.inputs.with_basis(TRIANGLES), 1):
        page = sheet.part(f"Payout page {number}", f"Share paid, {retention.name}")
        paid = _combined_paid(study, page, retention, losses)
        ultimates = [each.positions[INTERIM, retention].ultimate for each in losses]
        ultimate = paid.grid.table.column("Ultimate losses", component_sum(ultimates))
        table = study.table(page, paid.origins)
        heading = f"Share paid, {retention.name}, by age in months"
        rules = dict.fromkeys(paid.filled, ratio(paid.grid, ultimate))
        shares = table.grid(heading, {age: age for age in study.inputs.ages}, rules, FINE_PERCENT)
        if retention is study.inputs.gross:
            page.remark("At the year end, any shares entered on Patterns page 1 replace these.")
        preliminary = _preliminary(study, table, retention, shares)
        curves[retention] = _fit(study, table, retention, shares, preliminary)
    return curves


def _combined_paid(
    study: StudyContext, page: Page, retention: Retention, losses: Sequence[Losses]
) -> Triangle:
    """Sum the components' paid triangles, omitting cells where one has the year but not the age."""
    triangles = [each.estimates.experience.patterns[PAID, retention].triangle for each in losses]
    cells = {}
    for origin, age in sorted(frozenset.union(*(each.filled for each in triangles))):
        having = [each for each in triangles if (origin, study.inputs.age(origin)) in each.filled]
        if all((origin, age) in each.filled for each in having):
            cells[origin, age] = component_sum([each.grid for each in having])
    return add_triangle(study, page, f"Paid losses, {retention.name}", cells, MONEY)


def _preliminary(study: StudyContext, table: Table, retention: Retention, shares: Cells) -> Cells:

    def add(label: str, rule: Expr, note: str | None = None) -> Cells:
        return table.line(label, shares, rule, FINE_PERCENT, note=note)

    average = add("Average", XLR.COLUMN_AVERAGE(shares))
    add("Average of 5 before the latest", XLR.COLUMN_AVERAGE(shares, 5, 1))
    recent = add("Average of 2 before the latest", XLR.COLUMN_AVERAGE(shares, 2, 1))
    previous = input_line("Previous", shares, retention.payout["previous"], FINE_PERCENT)
    blend = study.weight_on_previous * previous + (1 - study.weight_on_previous) * recent
    otherwise = EXCEL.IF(EXCEL.ISNUMBER(previous), previous, average)
    either = EXCEL.IF(EXCEL.ISNUMBER(recent), recent, otherwise)
    rule = Worded(EXCEL.IF(EXCEL.COUNT(previous, recent).equals(2), blend, either), blend)
    default = add(
        "Default", rule, f"If one of them is blank, the other; if both are, {average.mark}."
    )
    given = retention.payout["preliminary"]
    entered = selection_line("Entered preliminary", shares, given, FINE_PERCENT)
    return add("Preliminary", override(entered, default))


def _fit(
    study: StudyContext, table: Table, retention: Retention, shares: Cells, preliminary: Cells
) -> Curve:
    page, early = study.book.page_of(table), None
    young = [age for age in study.inputs.ages if age < retention.fit_from]
    if young:
        under, given = shares.across(young), retention.payout["selected"]
        entered = selection_line("Entered before the curve", under, given, FINE_PERCENT)
        above_zero = Worded(EXCEL.MAX(preliminary, _LEAST_SHARE), preliminary)
        rule = override(entered, above_zero)
        early = table.line("Selected before the curve", entered, rule, FINE_PERCENT)
    ages = table.line("At age", shares, {age: age for age in study.inputs.ages}, WHOLE)

    figures = page.figures("Curve", f"Assumption, {retention.name}")
    final_age = figures.add("Age by which all is paid", Selection(retention.final_age), WHOLE)
    note = "Below 1, payments would rise towards the end."
    least = figures.add("Least beta", Selection(1), NUMBER, note=note)
    fitted = study.inputs.ages[len(young) :]
    fit = XLR.BETA_FIT(ages.across(fitted), preliminary.across(fitted), final_age, least)
    parameters = page.results("Beta curve", fit, _FIT)
    curve = Curve(parameters["Alpha"], parameters["Beta"], final_age, early)
    selected = table.line("Selected", shares, curve.at(ages), FINE_PERCENT, bold=True)
    series = [Series("Preliminary", preliminary), Series("Selected", selected, joined=True)]
    page.add(Chart("scatter", f"Share paid, {retention.name}", ages, series, "0%", "Age in months"))
    return curve
