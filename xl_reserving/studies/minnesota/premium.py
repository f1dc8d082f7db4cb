"""Each carrier's premium and ages, which its components share."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, override
from xl_reserving.sheets.formats import decimals
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.exhibits import keyed_table, side_by_side
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import CWP, REST, Carrier

_AGE = decimals(2)


@dataclass(frozen=True)
class Premium:
    """Premium and ages by year. The last three fields are premium for the rest of the year."""

    earned: Cells
    at_current_rates: Cells
    ages: Cells
    expected: Cells
    entered: Cells
    actual: Cells


def premium_page(study: StudyContext) -> tuple[dict[Carrier, Premium], Premium]:
    """Add the page. Return each carrier's premium, and the whole plan's."""
    page = study.book.page(pages.PREMIUM, "Premium and ages by carrier")
    carriers = study.inputs.carriers
    table = study.table(page)
    names = (c.name for c in carriers)
    rest = keyed_table(page, "Carrier", names, "Premium for the rest of the year")
    with table.group("Earned premium"):
        earned = {c: table.inputs(c.name, c.years["earned"], total=True) for c in carriers}
        summed = EXCEL.SUM(side_by_side(earned.values()).whole_row)
        whole = table.column("All carriers", summed, total=True, bold=True)
    with table.group("At current rates, if given"):
        counted = dict.fromkeys(
            each.carrier for each in study.inputs.components if each.counts(CWP)
        )
        current = {c: table.inputs(c.name, c.years["at_current_rates"]) for c in counted}
    with table.group("Entered age, if written unevenly"):
        entered = {
            c: table.column(c.name, {o: Selection(c.years["age"].get(o)) for o in study.past}, _AGE)
            for c in carriers
        }
    with table.group("Age in months"):
        ages = {c: table.column(c.name, override(entered[c], study.ages), _AGE) for c in carriers}

    latest = {c.name: earned[c][study.latest] for c in carriers}
    to_date = rest.column("Latest year to date", latest, total=True)
    expected = rest.column("Expected", to_date * (1 - study.elapsed) / study.elapsed, total=True)
    given = rest.inputs("Actual", {c.name: c.years["earned"].get(REST) for c in carriers})
    actual = rest.column("Used at the year end", override(given, expected), total=True)
    by_carrier = {}
    for c in carriers:
        for_rest = expected[c.name], given[c.name], actual[c.name]
        by_carrier[c] = Premium(earned[c], current.get(c, earned[c]), ages[c], *for_rest)
    return by_carrier, Premium(whole, whole, study.ages, expected.total, given, actual.total)
