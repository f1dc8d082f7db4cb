"""Loss adjustment expense: unallocated, allocated and cost containment."""

from xl_reserving.sheets.formats import COUNT, FACTOR
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import THOUSANDS, AgendaItem
from xl_reserving.studies.california.expense.claims import claim_pages
from xl_reserving.studies.california.expense.per_claim import (
    ExpenseKind,
    expense_pages,
    standard_methods,
)
from xl_reserving.studies.california.expense.ratios import SELECTED, Denominator
from xl_reserving.studies.california.expense.unallocated import UnallocatedExpense
from xl_reserving.studies.california.inputs import MEDICAL
from xl_reserving.studies.california.review import Review
from xl_reserving.studies.rows import span

SHEETS = ("Counts", "ULAE", "ALAE", "MCCP")


def expense_ratios(item: AgendaItem, review: Review) -> dict[str, Cells]:
    """Add the pages, and return each expense's selected ratio to losses."""
    study, inputs, settings = item.study, item.study.inputs, item.study.settings
    sheet = item.sheet("Counts", "claims, and the data by accident year")
    given = inputs.tables["claims"]
    claims = claim_pages(study, sheet, review.frequency)
    years = span([*given["private_alae"], *given["mccp"]])
    table = study.by_year(sheet.part("Expense data", "by accident year"), years)
    with table.group("Statewide"):
        premium = study.data(table, "Premium, in thousands", given["premium"], THOUSANDS)
        mccp = study.data(table, "MCCP paid, in thousands", given["mccp"], THOUSANDS)
        reported = study.data(table, "Reported claims", given["alae_basis"], COUNT)
        factor = table.column("Factor to ultimate", study.at_ages(claims.cdf, years), FACTOR)
        statewide = table.column("Ultimate claims", reported * factor, COUNT)
    with table.group("Private insurers"):
        alae = study.data(table, "ALAE paid, in thousands", given["private_alae"], THOUSANDS)
        reported = study.data(table, "Reported claims", given["private_claims"], COUNT)
        factor = study.data(table, "Factor to ultimate", given["private_factor"], FACTOR)
        rules = dict.fromkeys(given["private_alae"], reported * factor)
        private = table.column("Ultimate claims", rules, COUNT)

    denominator, bases, latest = Denominator(review, premium), inputs.bases, [study.latest]
    ulae = UnallocatedExpense(study, item.sheet("ULAE", "unallocated expense"), claims, denominator)
    methods = standard_methods(study, "8.4", "9.2") | {
        "Cost of the year before the latest": ("10", [study.latest - 1], bases),
        "Latest year alone": ("11", latest, latest),
        "Costs of one more year": ("12", inputs.window, bases),
    }
    reform = settings["alae_reform_impact"] * (1 - settings["alae_reform_emerged"])
    numbers = ("5.1", "7", "8.1", "6", "9.1", "Table 2")
    age, tail = inputs.whole("alae_tail_age"), settings["alae_tail"]
    allocated = ExpenseKind("alae", alae, private, age, tail, reform, numbers, methods)

    age = max(age for _, age in inputs.triangles["mccp_links", ""]) + 12
    methods = standard_methods(study, "16.3", "17") | {"Latest year alone": ("18", latest, latest)}
    numbers = ("13", "15", "16.2", "14", "14a", "Table 3")
    tail = review.paid[MEDICAL].cdf[age]
    containment = ExpenseKind("mccp", mccp, statewide, age, tail, None, numbers, methods)
    ratios = {"ULAE": ulae.ratios}
    for kind, title in (allocated, "allocated expense"), (containment, "medical cost containment"):
        name = kind.name.upper()
        ratios[name] = expense_pages(study, item.sheet(name, title), kind, statewide, denominator)
    return {name: column[SELECTED] for name, column in ratios.items()}
