"""Exhibits 4.1 to 4.8: incurred development at today's case reserve level."""

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, described
from xl_reserving.sheets.formats import COUNT, FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.california.alternatives.restating import Sample, Steps, transfer
from xl_reserving.studies.california.context import THOUSANDS, StudyContext
from xl_reserving.studies.california.grids import (
    Grid,
    add_grid,
    change_grid,
    derived_grid,
    given_grid,
    link_grid,
)
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL
from xl_reserving.studies.california.review.chain import Review

_PAGES = {
    INDEMNITY: ("4.1 to 4.4", "A B C D F G H I - J K L"),
    MEDICAL: ("4.5 to 4.8", "M N O P Q R S T - U V W"),
}


def case_reserve_pages(
    basis: StudyContext, sheet: Page, review: Review
) -> tuple[dict[str, Sample], dict[str, Cells]]:
    """Returns each segment's data, and its adjusted link ratios by age."""
    page = sheet.part("Exhibit 4.2", "Open claims, for both segments")
    pending = given_grid(
        page, "Item E: open indemnity claims", basis.inputs.triangles["open_claims", ""], COUNT
    )
    samples, links = {}, {}
    for segment, (numbers, letters) in _PAGES.items():
        steps = Steps(sheet.part(f"Exhibits {numbers}", f"Case reserve level, {segment}"), letters)
        samples[segment], links[segment] = _adjust(
            basis, steps, segment, pending, review.incurred[segment].links
        )
    return samples, links


def _adjust(
    basis: StudyContext, steps: Steps, segment: str, pending: Grid, selected: Cells
) -> tuple[Sample, Cells]:
    page, triangles = steps.page, basis.inputs.triangles
    average = given_grid(
        page,
        steps("Average case reserve on open claims"),
        triangles["average_case", segment],
        COUNT,
    )
    severity = given_grid(
        page,
        steps("Average paid on closed claims"),
        triangles["average_paid_closed", segment],
        COUNT,
    )
    given = triangles["given_severity_change", segment]
    change = change_grid(page, steps("Change in that average"), severity, given, over=average)
    restated = add_grid(
        page,
        steps("Restated average case reserve"),
        average.filled,
        XLR.RESTATE_CASE(average.cells, change.cells),
        COUNT,
    )
    places = pending.filled & _reached(basis, average, change)
    case = derived_grid(
        page,
        steps("Restated case reserves, in thousands"),
        places,
        restated.cells * pending.cells / basis.thousand,
        THOUSANDS,
    )
    paid = given_grid(
        page, steps("Paid losses, in thousands"), triangles["paid", segment], THOUSANDS
    )
    incurred = derived_grid(
        page, steps("Restated incurred losses"), places, case.cells + paid.cells, THOUSANDS
    )
    adjusted = link_grid(page, steps("Restated link ratios"), incurred)
    own = {years: adjusted.average(years) for years in (1, 3)}
    as_reported = paid.cells + average.cells * pending.cells / basis.thousand
    incurred = derived_grid(
        page,
        steps("Incurred losses as reported"),
        pending.filled & average.filled,
        as_reported,
        THOUSANDS,
    )
    actual = link_grid(
        page, steps("Link ratios as reported"), incurred, triangles["given_incurred_links", segment]
    )
    averages = transfer(basis, steps, adjusted, actual, selected)
    takes_own = basis.settings[f"{segment}_sample_links"].equals(1)
    ages = [age for age in adjusted.ages if age in averages[3].columns]
    rule = described(
        EXCEL.IF(takes_own, own[3], averages[3]),
        f"{averages[3].mark} or, by Settings, {own[3].mark}",
    )
    used = averages[3].table.line("Used", averages[3].across(ages), rule, FACTOR, bold=True)
    return Sample(paid, severity), used


def _reached(basis: StudyContext, average: Grid, change: Grid) -> set[tuple[int, int]]:
    """The cells that an unbroken run of changes joins to the latest diagonal."""
    return {
        (origin, age)
        for age in average.ages
        for origin in range(average.origins[0], basis.inputs.origin(age) + 1)
        if all(
            (later + 1, age) in change.filled for later in range(origin, basis.inputs.origin(age))
        )
    }
