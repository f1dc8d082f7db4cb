"""Exhibits 1 and 3: premium and losses to date, and their developed ratios."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import FACTOR, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import StudyContext, add_selected
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL, SEGMENTS
from xl_reserving.studies.california.review.development import Pattern


@dataclass(frozen=True)
class Experience:
    """Premium, and losses by segment. `restated` is the paid ratio that the review develops."""

    premium: Cells
    paid: dict[str, Cells]
    reserves: dict[str, Cells]
    restated: dict[str, Cells]
    developed: dict[str, Cells]


def experience_pages(
    study: StudyContext, sheet: Page, patterns: Mapping[str, Pattern]
) -> Experience:
    table = study.by_year(sheet.part("Exhibit 1", "Premium and losses"), study.origins)
    given = study.inputs.tables["experience"]
    premium = study.data(table, "Earned premium", given["premium"], MONEY)
    result = Experience(premium, {}, {}, {}, {})
    for segment in SEGMENTS:
        with table.group(segment.capitalize()):
            result.paid[segment] = study.data(table, "Paid", given[f"{segment}_paid"], MONEY)
            reserves = given[f"{segment}_reserves"]
            result.reserves[segment] = study.data(table, "Reserves", reserves, MONEY)
    ibnr = study.data(table, "IBNR", given["ibnr"], MONEY)
    whole = EXCEL.SUM(result.paid[INDEMNITY].through(ibnr).whole_row)
    incurred = table.column("Total incurred", whole)
    table.column("Loss ratio", incurred / result.premium, FACTOR)

    for number, segment in enumerate(SEGMENTS, 1):
        page = sheet.part(f"Exhibit 3.{number}", f"Developed {segment} loss ratios")
        table = study.by_year(page, study.origins)
        paid = restated = table.column("Paid ratio", result.paid[segment] / result.premium, FACTOR)
        if segment == MEDICAL:
            entered = given["restated_medical_ratio"]
            restated = add_selected(table, paid, entered, FACTOR, "Restated for reforms")
        pattern = patterns[segment]
        table.column("Next link ratio", study.at_ages(pattern.links, study.origins), FACTOR)
        cdf = table.column("Factor to ultimate", study.at_ages(pattern.cdf, study.origins), FACTOR)
        developed = table.column("Developed ratio", restated * cdf, FACTOR, bold=True)
        result.restated[segment], result.developed[segment] = restated, developed
        if segment == MEDICAL:
            note = f"Before reforms. The projection takes {developed.mark}."
            table.column("Ultimate ratio", paid + developed - restated, FACTOR, note=note)
    return result
