"""The year-end liabilities at several levels of confidence."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import BLANK, EXCEL, blank_unless, described, when_given
from xl_reserving.sheets.formats import CHOICE, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.liabilities import Liabilities
from xl_reserving.studies.minnesota.plan import Plan
from xl_reserving.studies.minnesota.simulation import level_table, simulation_page

_ENTERED, _SIMULATED = _SOURCES = "Entered", "Simulated"


@dataclass(frozen=True)
class Margins:
    """The chosen confidence level, and the net and gross liabilities booked at it."""

    confidence: Cells
    booked: dict[str, Cells]
    checks: list[Check]


def margins_page(
    plan: Plan, year_end: Mapping[str, Liabilities], interim: Mapping[str, Liabilities]
) -> Margins | None:
    """Add the Margins sheet, if there are entered margins or claims to simulate."""
    study, given = plan.study, plan.study.inputs.margins
    if not plan.simulated and set(given.values()) == {(None, None)}:
        return None
    sheet = study.book.page(pages.MARGINS, "Margins for contingencies")
    sheet.valuation_date = study.year_end
    page = sheet.part("Margins page 1", "Liabilities by level of confidence")
    central = _central_estimate(page, year_end)
    results = level_table(page, list(given))
    sources = level_table(page, list(given), "Where the margins come from")
    levels = results.label_column
    margins, totals = _results(results, central)

    figures = page.figures("To book", "Value")
    wanted = Selection(study.inputs.numbers["confidence"], list(given))
    confidence = figures.add("Confidence level", wanted, PERCENT, name="confidence_level")
    entered = {}
    with sources.group(_ENTERED):
        for place, side in enumerate(pages.SIDES):
            values = {row: pair[place] for row, pair in enumerate(given.values(), 1)}
            entered[side] = sources.inputs(side.capitalize(), values, PERCENT, kind=Selection)
    chosen = {side: EXCEL.IF(cells.equals(""), BLANK, cells) for side, cells in entered.items()}
    listed = EXCEL.COUNTIF(levels.whole_column, confidence)
    checks = [Check("The confidence level is one of those on the Margins sheet", listed, 1)]
    if plan.simulated:
        unpaid = {side: interim[side].losses.total for side in pages.SIDES}
        workings = sheet.part("Margins page 2", "Simulation of the interim losses")
        by_simulation, has_sigma = simulation_page(plan, workings, unpaid)
        choice, note = Selection(_ENTERED, _SOURCES), "A blank entry takes the simulated margin."
        source = figures.add("Margins", choice, CHOICE, name="margin_source", note=note)
        with sources.group(_SIMULATED):
            for side in pages.SIDES:
                simulated = sources.column(side.capitalize(), by_simulation[side], PERCENT)
                prefers = EXCEL.OR(source.equals(_SIMULATED), entered[side].equals(""))
                words = f"{entered[side].mark} or {simulated.mark}, as {source.mark} says"
                chosen[side] = described(EXCEL.IF(prefers, simulated, entered[side]), words)
        is_known = EXCEL.IF(EXCEL.OR(*map(source.equals, _SOURCES)), 1, 0)
        checks += [has_sigma, Check("The margins are Entered or Simulated", is_known, 1)]
    page.remark(
        "Entered margins come from outside this workbook, and stay the same percentages. "
        "Any simulated ones are an illustration unless they are chosen; see the Notes sheet."
    )
    booked, row = {}, EXCEL.MATCH(confidence, levels.whole_column, 0)
    for side in pages.SIDES:
        results.complete(margins[side], chosen[side])
        found = blank_unless(listed > 0, EXCEL.INDEX(totals[side].whole_column, row))
        rule = described(found, f"{totals[side].mark} at that level")
        booked[side] = figures.add(f"{side.capitalize()} liability", rule, bold=True)
    return Margins(confidence, booked, checks)


def _central_estimate(page: Page, year_end: Mapping[str, Liabilities]) -> dict[str, Cells]:
    expenses = dict(enumerate(year_end[pages.NET].expenses, 1))
    table = page.table("Central estimate", {0: "Losses"} | expenses)
    columns = {}
    for side in pages.SIDES:
        parts = [year_end[side].losses, *year_end[side].expenses.values()]
        totals = {
            row: described(cells.total, f"the totals of {cells.table.page.name}")
            for row, cells in enumerate(parts)
        }
        columns[side] = table.column(side.capitalize(), totals, total=True)
    table.column("Recoverable", columns[pages.GROSS] - columns[pages.NET], total=True)
    return columns


def _results(
    table: Table, central: Mapping[str, Cells]
) -> tuple[dict[str, Cells], dict[str, Cells]]:
    """Add and return the columns of margins, which the caller fills, and of liabilities."""
    margins, amounts, totals = {}, {}, {}
    for side in pages.SIDES:
        with table.group(side.capitalize()):
            margins[side] = table.column("Margin", None, PERCENT)
            amounts[side] = table.column("Amount", None)
            liability = when_given(amounts[side], central[side].total + amounts[side])
            totals[side] = table.column("Liability", liability, bold=True)
    (net, gross), losses = margins.values(), central[pages.NET][0]
    both = EXCEL.COUNT(net, gross).equals(2)
    on_net = net * losses + gross * (central[pages.NET].total - losses)
    note = "Expense is not ceded, so it takes the gross margin."
    table.complete(amounts[pages.NET], blank_unless(both, on_net), note)
    table.complete(amounts[pages.GROSS], when_given(gross, gross * central[pages.GROSS].total))
    table.column("Recoverable", blank_unless(both, totals[pages.GROSS] - totals[pages.NET]))
    return margins, totals
