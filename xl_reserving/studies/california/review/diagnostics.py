"""Exhibits 9 to 11, which feed no projection, and the agenda's two smaller items."""

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import as_inputs
from xl_reserving.studies.california.context import AgendaItem, StudyContext
from xl_reserving.studies.california.grids import Grid, GridPage
from xl_reserving.studies.california.inputs import INCURRED, PAID, SEGMENTS


def quarterly_pages(item: AgendaItem) -> dict[tuple[str, str], Grid]:
    """Add any quarterly link ratios, and return them by measure and segment."""
    quarterly = item.study.inputs.quarterly
    given = {
        (m, s): cells
        for m in (INCURRED, PAID)
        for s in SEGMENTS
        if (cells := quarterly[f"{m}_links", s])
    }
    if not given:
        return {}
    sheet, grids = item.sheet("Quarters", "quarterly link ratios"), {}
    for number, (key, cells) in enumerate(given.items(), 1):
        subject = " ".join(key).capitalize()
        page = sheet.part(f"Exhibit 9.{number}", subject)
        grids[key] = GridPage(page, step=3).given(subject, cells, FACTOR, links=True)
    return grids


def claim_pages(study: StudyContext, sheet: Page) -> None:
    inputs, page = study.inputs, sheet.part("Exhibit 10.1", "Development of indemnity claims")
    given = inputs.triangles["claim_links", ""]
    links = GridPage(page).given("Link ratios", given, FACTOR, links=True)
    product = XLR.CDF(links.average(1).across(links.ages[:-1]), study.settings["claim_tail"])
    cdf = links.cells.table.line("To ultimate", links.cells, product, FACTOR, bold=True)

    if given := inputs.triangles["settlement_ratios", ""]:
        page = sheet.part("Exhibit 11.1", "Claims settled, as a share of those reported")
        reported = GridPage(page).given("Settlement ratio", given, PERCENT)

        def to_ultimate(origin: int, age: int) -> Expr:
            own, since = range(age, inputs.age(origin), 12), cdf.at(inputs.age(origin))
            factor = (
                EXCEL.PRODUCT(links.cells[origin].across(own).whole_row, since) if own else since
            )
            words = "the year's own claim development to ultimate"
            return reported.cells / described(factor, words)

        places = [
            (o, age)
            for o, age in given
            if inputs.age(o) in links.ages
            and all((o, a) in links.filled for a in range(age, inputs.age(o), 12))
        ]
        if places:
            page = sheet.part("Exhibit 11.2", "Claims settled, as a share of ultimate")
            GridPage(page).derived("Settlement ratio", places, to_ultimate, PERCENT)
    if given := inputs.quarterly["settlement_ratios", ""]:
        page = sheet.part("Exhibit 11.3", "Claims settled by quarter, as a share of ultimate")
        grids = GridPage(page, step=3)
        ratios = grids.given("Settlement ratio", given, PERCENT)

        def change(_: int, age: int) -> Expr:
            return ratios.cells.at(age + 3) - ratios.cells

        if ratios.links:
            grids.derived("Change", ratios.links, change, PERCENT, links=True)


def other_pages(item: AgendaItem) -> None:
    inputs = item.study.inputs
    if not (inputs.wage_errors or inputs.medical_legal):
        return
    sheet = item.sheet("Other", "wage forecasts and medical-legal costs")
    if errors := inputs.wage_errors:
        page = sheet.part("Wage forecasts", "mean errors")
        table = page.table("Horizon", {horizon: horizon for horizon, _ in errors})
        for period in dict.fromkeys(period for _, period in errors):
            own = {horizon: pair for (horizon, each), pair in errors.items() if each == period}
            with table.group(period):
                both = []
                for place, name in enumerate(("First", "Second")):
                    cells = as_inputs({horizon: pair[place] for horizon, pair in own.items()})
                    both.append(table.column(f"{name} forecaster", cells, PERCENT))
                table.column("Average", dict.fromkeys(own, EXCEL.AVERAGE(*both)), PERCENT)
    if changes := inputs.medical_legal:
        page = sheet.part("Medical-legal costs", "change since a base year")
        table = item.study.by_year(page, changes, "Base year")
        cost, services = (
            table.inputs(heading, {year: pair[place] for year, pair in changes.items()}, PERCENT)
            for place, heading in enumerate(("Paid per service", "Services per claim"))
        )
        table.column("Paid per claim", (1 + cost) * (1 + services) - 1, PERCENT)
