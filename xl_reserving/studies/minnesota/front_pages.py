"""The first sheets: the summary, and an index of the components' pages."""

from collections.abc import Sequence

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import COUNT, FINE_PERCENT, MONEY, PERCENT, TEXT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Link
from xl_reserving.studies import front_matter
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.duration import YEARS
from xl_reserving.studies.minnesota.margins import Margins
from xl_reserving.studies.minnesota.plan import INTERIM, YEAR_END, Plan
from xl_reserving.studies.minnesota.valuations import Valuations


def summary_page(
    plan: Plan,
    valuations: Valuations,
    margins: Margins | None,
    duration: Cells,
    checks: Sequence[front_matter.Check],
) -> None:
    study = plan.study
    page = study.book.page(front_matter.SUMMARY)
    page.valuation_date = study.year_end
    figures: list[tuple[str, Cells | None, Format]] = []
    for side in pages.SIDES:
        now, interim = valuations[YEAR_END, side], valuations[INTERIM, side]
        amounts = {
            "liability": now.liabilities.total.total,
            "liability, discounted": now.payments.present_value,
            "liability with a margin": margins.booked[side] if margins else None,
            "payments in the next year": now.payments.amounts[study.latest + 1],
            "liability at the interim date": interim.liabilities.total.total,
        }
        figures += [(f"{side.capitalize()} {name}", cell, MONEY) for name, cell in amounts.items()]
    figures += [
        ("Duration in years", duration, YEARS),
        ("Discount rate", study.discount_rate, FINE_PERCENT),
        ("Confidence level", margins.confidence if margins else None, PERCENT),
    ]
    front_matter.add_headline(study.book, page, [figure for figure in figures if figure[1]], checks)
    _by_component(plan, page)
    front_matter.add_contents(plan.study.book, page)


def _by_component(plan: Plan, page: Page) -> None:
    table = page.table("Component", dict(enumerate(plan.names)), lettered=False)
    expenses = [each.positions[YEAR_END] for each in plan.expenses]
    net, gross = (
        dict(enumerate([*plan.positions(YEAR_END, side), *expenses])) for side in pages.SIDES
    )

    def add_totals(heading: str, name: str) -> Cells:
        columns = {row: getattr(position, name) for row, position in net.items()}
        totals = {row: column and column.total for row, column in columns.items()}
        return table.column(heading, totals, total=True)

    with table.group("Net"):
        ultimate, paid = add_totals("Ultimate", "ultimate"), add_totals("Paid", "paid")
        case = add_totals("Case reserves", "case")
        table.column("IBNR", ultimate - paid - case, total=True)
        kept = table.column("Liability", ultimate - paid, total=True, bold=True)
    ceded = table.column("Ceded", None, total=True)
    unpaid = {row: each.ultimate.total - each.paid.total for row, each in gross.items()}
    whole = table.column("Gross liability", unpaid, total=True, bold=True)
    table.complete(ceded, whole - kept)
    # Count the entered ultimates, as a warning: they do not move when a factor is changed.
    entered = [[s.entered for s in each.estimates.selected.values()] for each in plan.losses]
    entered += [[each.entered] for each in plan.expenses]
    counts = (EXCEL.COUNT(*(cells.whole_column for cells in columns)) for columns in entered)
    table.column("Ultimates entered by judgment", dict(enumerate(counts)), COUNT, total=True)
    series = [Series("Net", kept), Series("Ceded", ceded)]
    page.add(Chart("stacked", "Liabilities at the year end", table.label_column, series))


def index_page(plan: Plan) -> None:
    """Add links to every component's pages, since the summary's contents list only sheets."""
    book = plan.study.book
    page = book.page(pages.INDEX)
    sections = [each.estimates.segment.section for each in plan.losses]
    for name in pages.TITLES:
        sheets = [each for each in book.pages if each.name == name and each.section in sections]
        if not sheets:
            continue
        fullest_first = sorted(sheets, key=lambda sheet: -len(sheet.parts))
        rows = dict.fromkeys(part.title for sheet in fullest_first for part in sheet.parts)
        table = page.table(name, {title: title for title in rows}, lettered=False)
        for section in sections:
            own = [part for sheet in sheets if sheet.section is section for part in sheet.parts]
            table.column(section.tab, {part.title: Link(part.name, part) for part in own}, TEXT)
