"""Each carrier's premium and ages, which its components share."""

from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, override
from xl_reserving.sheets.formats import decimals
from xl_reserving.sheets.tables import Selection
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import CWP, REST, Carrier

_AGE = decimals(2)


@dataclass(frozen=True)
class Premium:
    """`expected` and `actual` are for the rest of the year, and `entered` is blank until known."""

    earned: Cells
    at_current_rates: Cells
    ages: Cells
    expected: Cells
    entered: Cells
    actual: Cells


def premium_page(basis: StudyContext) -> tuple[dict[Carrier, Premium], Premium]:
    """Returns each carrier's, and the plan's."""
    page = basis.book.page(pages.PREMIUM, "Premium and ages by carrier")
    carriers = basis.inputs.carriers
    table = basis.table(page)
    rest = page.table(
        "Carrier", {c.name: c.name for c in carriers}, "Premium for the rest of the year"
    )
    with table.group("Earned premium"):
        earned = {c: table.inputs(c.name, c.years["earned"], total=True) for c in carriers}
        whole = table.column(
            "All carriers",
            EXCEL.SUM(earned[carriers[0]].through(earned[carriers[-1]]).whole_row),
            total=True,
            bold=True,
        )
    with table.group("At current rates, if given"):
        counted = dict.fromkeys(
            each.carrier for each in basis.inputs.components if each.counts(CWP)
        )
        current = {c: table.inputs(c.name, c.years["at_current_rates"]) for c in counted}
    with table.group("Entered age, if written unevenly"):
        entered = {
            c: table.column(c.name, {o: Selection(c.years["age"].get(o)) for o in basis.past}, _AGE)
            for c in carriers
        }
    with table.group("Age in months"):
        ages = {c: table.column(c.name, override(entered[c], basis.ages), _AGE) for c in carriers}

    to_date = rest.column(
        "Latest year to date", {c.name: earned[c][basis.latest] for c in carriers}, total=True
    )
    expected = rest.column("Expected", to_date * (1 - basis.elapsed) / basis.elapsed, total=True)
    given = rest.inputs("Actual", {c.name: c.years["earned"].get(REST) for c in carriers})
    actual = rest.column("Used at the year end", override(given, expected), total=True)
    by_carrier = {
        c: Premium(
            earned[c],
            current.get(c, earned[c]),
            ages[c],
            expected[c.name],
            given[c.name],
            actual[c.name],
        )
        for c in carriers
    }
    return by_carrier, Premium(whole, whole, basis.ages, expected.total, given, actual.total)
