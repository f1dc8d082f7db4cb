"""Exhibits 3.1 to 3.4: statewide claims to ultimate, and how many will be open in each year."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import Expr, Key, described
from xl_reserving.sheets.formats import COUNT, FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import THOUSANDS, StudyContext
from xl_reserving.studies.california.trends import add_projected
from xl_reserving.studies.rows import span


@dataclass(frozen=True)
class Claims:
    """Statewide claims: factors to ultimate by age, and those open at the start of each year."""

    cdf: Cells
    open_at_start: dict[Key, Expr]


def claim_pages(study: StudyContext, sheet: Page, frequency: Cells) -> Claims:
    page = sheet.part("Exhibits 3.1 to 3.3", "Claims reported, closed and open, by age")
    cdf, reported_share, closing = _patterns(study, page)
    given, latest = study.inputs.tables["claims"], study.latest
    origins = span(given["reported"])
    page = sheet.part("Exhibit 3.3", "Ultimate claims")
    table = study.by_year(page, range(origins[0], study.target + 1))
    reported = study.data(table, "Reported claims", given["reported"], THOUSANDS, total=True)
    pending = study.data(table, "Open claims", given["open"], THOUSANDS, total=True)
    factor = table.column("Factor to ultimate", study.at_ages(cdf, origins), FACTOR)
    rule, bases = reported * factor, study.inputs.bases
    ultimate = add_projected(
        study, table, "Ultimate claims", rule, COUNT, frequency, bases, prorated=False
    )

    page = sheet.part("Exhibit 3.4", "Claims at later year ends")
    table = study.by_year(page, range(origins[0], study.target))
    at_start: dict[Key, Expr] = {latest + 1: pending.total}
    for year in range(latest + 1, study.target):
        begun = range(origins[0], year + 1)
        shares, rates = (
            study.at_ages(each, begun, year - latest) for each in (reported_share, closing)
        )
        counts = {
            o: ultimate * described(shares[o], "the share reported at its age") for o in begun
        }
        left = {
            o: (ultimate if o == year else pending)
            * (1 - described(rates[o], "the closing rate at its age"))
            for o in begun
        }
        with table.group(f"At the end of {year}"):
            table.column("Reported", counts, THOUSANDS, total=True)
            note = "A new year starts from its ultimate claims."
            pending = table.column("Open", left, THOUSANDS, total=True, note=note)
        at_start[year + 1] = pending.total
    return Claims(cdf, at_start)


def _patterns(study: StudyContext, page: Page) -> tuple[Cells, Cells, Cells]:
    """Add the patterns. Return the latest factors to ultimate, shares reported and closing rate."""
    given = study.inputs.tables["claim_patterns"]
    table = page.by_age(span(given["factor"], 12))
    for prefix, year in (("previous_", study.latest - 1), ("", study.latest)):
        factors = given[f"{prefix}factor"]
        both = [age for age in given[f"{prefix}closed"] if age in factors]
        with table.group(f"At the end of {year}"):
            cdf = study.data(table, "Factor to ultimate", factors, FACTOR)
            reported = table.column("Share reported", dict.fromkeys(factors, 1 / cdf), PERCENT)
            rate = study.data(table, "Closed over reported", given[f"{prefix}closed"], PERCENT)
            closed = table.column("Share closed", dict.fromkeys(both, reported * rate), PERCENT)
            table.column("Share open", dict.fromkeys(both, reported - closed), PERCENT)
    heading = "Closing rate in the year to this age"
    return cdf, reported, study.data(table, heading, given["closing_rate"], PERCENT)
