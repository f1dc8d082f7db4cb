"""The first sheets: the summary, and an index of the components' pages."""

from collections.abc import Sequence

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import COUNT, FINE_PERCENT, MONEY, PERCENT, TEXT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Link
from xl_reserving.studies import front_matter
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.duration import YEARS
from xl_reserving.studies.minnesota.margins import Margins
from xl_reserving.studies.minnesota.plan import Plan
from xl_reserving.studies.minnesota.results import INTERIM, YEAR_END
from xl_reserving.studies.minnesota.summaries import Valuations


def summary_page(
    plan: Plan,
    valuations: Valuations,
    margins: Margins | None,
    duration: Cells,
    checks: Sequence[front_matter.Check],
) -> None:
    basis = plan.basis
    page = basis.book.page(front_matter.SUMMARY)
    page.valuation_date = basis.year_end
    figures: list[tuple[str, Cells | None, Format]] = []
    for side in pages.SIDES:
        now, interim = valuations[YEAR_END, side], valuations[INTERIM, side]
        amounts = {
            "liability": now.liabilities.total.total,
            "liability, discounted": now.payments.present_value,
            "liability with a margin": margins.booked[side] if margins else None,
            "payments in the next year": now.payments.amounts[basis.latest + 1],
            "liability at the interim date": interim.liabilities.total.total,
        }
        figures += [(f"{side.capitalize()} {name}", cell, MONEY) for name, cell in amounts.items()]
    figures += [
        ("Duration in years", duration, YEARS),
        ("Discount rate", basis.discount_rate, FINE_PERCENT),
        ("Confidence level", margins.confidence if margins else None, PERCENT),
    ]
    front_matter.add_headline(page, [figure for figure in figures if figure[1]], checks)
    _by_component(plan, page)
    front_matter.add_contents(page)


def _by_component(plan: Plan, page: Page) -> None:
    names = [each.name for each in plan.losses] + [each.expense.key for each in plan.expenses]
    table = page.table("Component", dict(enumerate(names)), lettered=False)
    expenses = [each.positions[YEAR_END] for each in plan.expenses]
    net, gross = (
        dict(enumerate([*plan.positions(YEAR_END, side), *expenses])) for side in pages.SIDES
    )
    with table.group("Net"):
        ultimate = table.column(
            "Ultimate", {row: each.ultimate.total for row, each in net.items()}, total=True
        )
        paid = table.column("Paid", {row: each.paid.total for row, each in net.items()}, total=True)
        case = table.column(
            "Case reserves",
            {row: each.case and each.case.total for row, each in net.items()},
            total=True,
        )
        table.column("IBNR", ultimate - paid - case, total=True)
        kept = table.column("Liability", ultimate - paid, total=True, bold=True)
    ceded = table.column("Ceded", None, total=True)
    whole = table.column(
        "Gross liability",
        {row: each.ultimate.total - each.paid.total for row, each in gross.items()},
        total=True,
        bold=True,
    )
    table.complete(ceded, whole - kept)
    # They do not follow the factors, which a reader should know before changing one.
    entered = [[s.entered for s in each.estimates.selected.values()] for each in plan.losses]
    entered += [[each.entered] for each in plan.expenses]
    counts = (EXCEL.COUNT(*(cells.whole_column for cells in columns)) for columns in entered)
    table.column("Ultimates entered by judgment", dict(enumerate(counts)), COUNT, total=True)
    series = [Series("Net", kept), Series("Ceded", ceded)]
    page.add(Chart("stacked", "Liabilities at the year end", table.label_column, series))


def index_page(plan: Plan) -> None:
    """A link to each page of each component, which the contents give only sheet by sheet."""
    book = plan.basis.book
    page, sections = book.page(pages.INDEX), [each.estimates.frame.section for each in plan.losses]
    for number in pages.TITLES:
        sheets = [each for each in book.pages if each.name == number and each.section in sections]
        if not sheets:
            continue
        fullest_first = sorted(sheets, key=lambda sheet: -len(sheet.parts))
        rows = dict.fromkeys(part.title for sheet in fullest_first for part in sheet.parts)
        table = page.table(number, {title: title for title in rows}, lettered=False)
        for section in sections:
            own = [part for sheet in sheets if sheet.section is section for part in sheet.parts]
            table.column(section.tab, {part.title: Link(part.name, part) for part in own}, TEXT)
