"""Exhibit 2-C: ultimates by the incremental paid method."""

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, blank_unless
from xl_reserving.sheets.formats import COUNT, FACTOR, MONEY, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, periods
from xl_reserving.studies.tennessee.context import StudyContext, add_row_notes, selection_lines
from xl_reserving.studies.tennessee.inputs import Segment

_LATEST = 5
_PER_CLAIM = "Payments per claim, at the trended cost level"


def incremental_page(
    study: StudyContext, section: Section, segment: Segment, paid: Cells, claims: Cells
) -> Cells | None:
    """Add the page if payments per claim are selected. Return ultimates for the ages they cover."""
    selections, inputs = segment.per_claim, study.inputs
    if not selections.keys:
        return None
    page = study.book.page("Exhibit 2-C", "Incremental paid method", section)
    first = min([*selections.keys, *(age for _, age in segment.incremental_paid)])
    ages = range(first, selections.keys[-1] + 1, 12)
    headings = periods(ages, to_ultimate=True)
    most_claims = max(segment.experience["reported_claims"].values())
    format = MONEY.fitting(2 * most_claims * max(map(abs, selections["selected"].values())))

    if segment.incremental_paid:
        table, columns = _history(study, page, segment, claims, ages)
    else:
        table = page.table(ACCIDENT_YEAR, {})
        columns = table.grid(_PER_CLAIM, headings, None, format)
    columns = columns.across(selections.keys)
    selected = selection_lines(columns, selections, "benchmark", format)
    starts = table.line("From age", columns, {age: age for age in selections.keys}, WHOLE)

    origins = [origin for origin in study.origins if inputs.age(origin) <= ages[-1]]
    table = page.table(ACCIDENT_YEAR, {origin: inputs.label(origin) for origin in origins})
    projected = table.grid("Projected payments", headings, None, format).across(selections.keys)
    by_year = (column.over(origins) for column in (study.ages, claims, study.trend))
    table.complete(projected, XLR.PROJECT_PAYMENTS(selected, starts, *by_year))
    to_date = table.column("Paid losses", paid, total=True)
    to_come = study.rounded(EXCEL.SUM(projected.whole_row))
    unpaid = table.column("Unpaid losses", to_come, total=True)
    add_row_notes(page, selections.notes)
    return table.column("Ultimate losses", study.rounded(to_date + unpaid), total=True, bold=True)


def _history(
    study: StudyContext, page: Page, segment: Segment, ultimate_claims: Cells, ages: range
) -> tuple[Table, Cells]:
    headings = periods(ages, to_ultimate=True)
    observed = {
        age: [o for o in study.origins if study.inputs.age(o) >= min(age + 12, ages[-1])]
        for age in ages
    }
    amounts = segment.incremental_paid
    cells = {(o, age): Input(amounts.get((o, age))) for age in ages for o in observed[age]}
    format = MONEY.fitting(max(map(abs, amounts.values())))
    table = study.table(page)
    payments = table.grid("Incremental paid losses, by months of age", headings, cells, format)
    claims = table.column("Ultimate claims", ultimate_claims, COUNT)
    trend = table.column("Trend factor", study.trend, FACTOR)

    table = study.table(page)
    rule = XLR.PAYMENTS_PER_CLAIM(payments, claims, trend, False)
    per_claim = table.grid(_PER_CLAIM, headings, rule, format, note="Net recoveries are left out.")
    table.line("Average", per_claim, _average(per_claim), format)
    recent = {
        a: _average(per_claim.over(years[-_LATEST:])) for a, years in observed.items() if years
    }
    note = f"Over the last {_LATEST} years."
    table.line(f"Latest {_LATEST}", per_claim, recent, format, note=note)
    return table, per_claim


def _average(grid: Cells) -> Expr:
    return blank_unless(EXCEL.COUNT(grid.whole_column) > 0, EXCEL.AVERAGE(grid.whole_column))
