"""Exhibits 4.1 to 4.8: incurred development at today's case reserve level."""

from xl_reserving.sheets.expressions import EXCEL, XLR, described
from xl_reserving.sheets.formats import COUNT, FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.alternatives.berquist_sherman import Sample, adjust_statewide
from xl_reserving.studies.california.context import THOUSANDS, StudyContext
from xl_reserving.studies.california.grids import Grid, GridPage
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL
from xl_reserving.studies.california.review import Review
from xl_reserving.studies.rows import ByYearAndAge

_PAGES = {
    INDEMNITY: ("4.1 to 4.4", "A B C D F G H I - J K L"),
    MEDICAL: ("4.5 to 4.8", "M N O P Q R S T - U V W"),
}


def case_reserve_pages(
    study: StudyContext, sheet: Page, review: Review
) -> tuple[dict[str, Sample], dict[str, Cells]]:
    """Add the pages. Return each segment's data, and its adjusted link ratios by age."""
    page = sheet.part("Exhibit 4.2", "Open claims, for both segments")
    open_claims = study.inputs.triangles["open_claims", ""]
    pending = GridPage(page, "E").given("Open indemnity claims", open_claims, COUNT)
    samples, links = {}, {}
    for segment, (numbers, letters) in _PAGES.items():
        page = sheet.part(f"Exhibits {numbers}", f"Case reserve level, {segment}")
        samples[segment], links[segment] = _adjust(
            study, GridPage(page, letters), segment, pending, review.incurred[segment].links
        )
    return samples, links


def _adjust(
    study: StudyContext, grids: GridPage, segment: str, pending: Grid, selected: Cells
) -> tuple[Sample, Cells]:
    def given(name: str) -> ByYearAndAge:
        return study.inputs.triangles[name, segment]

    average = grids.given("Average case reserve on open claims", given("average_case"), COUNT)
    severity = grids.given("Average paid on closed claims", given("average_paid_closed"), COUNT)
    published = given("given_severity_change")
    change = grids.changes("Change in that average", severity, published, average)
    rule = XLR.RESTATE_CASE(average.cells, change.cells)
    restated = grids.add("Restated average case reserve", average.filled, rule, COUNT)

    places = pending.filled & _restatable(study, average, change)
    rule = restated.cells * pending.cells / study.thousand
    case = grids.derived("Restated case reserves, in thousands", places, rule, THOUSANDS)
    paid = grids.given("Paid losses, in thousands", given("paid"), THOUSANDS)
    incurred = grids.derived("Restated incurred losses", places, case.cells + paid.cells, THOUSANDS)
    adjusted = grids.link_ratios("Restated link ratios", incurred)
    own = {years: adjusted.average(years) for years in (1, 3)}

    places = pending.filled & average.filled
    rule = paid.cells + average.cells * pending.cells / study.thousand
    incurred = grids.derived("Incurred losses as reported", places, rule, THOUSANDS)
    actual = grids.link_ratios("Link ratios as reported", incurred, given("given_incurred_links"))
    averages = adjust_statewide(study, grids, adjusted, actual, selected)
    takes_own = study.settings[f"{segment}_sample_links"].equals(1)
    ages = [age for age in adjusted.ages if age in averages[3].columns]
    words = f"{averages[3].mark} or, by Settings, {own[3].mark}"
    rule = described(EXCEL.IF(takes_own, own[3], averages[3]), words)
    used = averages[3].table.line("Used", averages[3].across(ages), rule, FACTOR, bold=True)
    return Sample(paid, severity), used


def _restatable(study: StudyContext, average: Grid, change: Grid) -> set[tuple[int, int]]:
    """Return the places that an unbroken run of changes joins to the latest diagonal."""
    return {
        (origin, age)
        for age in average.ages
        for origin in range(average.origins[0], study.inputs.origin(age) + 1)
        if all(
            (later + 1, age) in change.filled for later in range(origin, study.inputs.origin(age))
        )
    }
