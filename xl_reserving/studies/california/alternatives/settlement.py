"""Exhibits 7.1 to 7.12: paid development at today's rate of settlement."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described
from xl_reserving.sheets.formats import COUNT, FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.california.alternatives.restating import Sample, Steps, transfer
from xl_reserving.studies.california.context import THOUSANDS, StudyContext, add_selected
from xl_reserving.studies.california.grids import (
    Grid,
    add_grid,
    derived_grid,
    given_grid,
    link_grid,
)
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL
from xl_reserving.studies.california.review.chain import Review

_PAGES = {
    INDEMNITY: ("7.3 to 7.6", "- G H I - J K L M N O P Q"),
    MEDICAL: ("7.7 to 7.12", "- X Y Z AA - AB AC AD AE AF AG AH AI"),
}


@dataclass(frozen=True)
class _Counts:
    reported: Grid
    closed: Grid
    target: Grid


def settlement_pages(
    basis: StudyContext, sheet: Page, review: Review, samples: Mapping[str, Sample]
) -> dict[str, dict[int, Cells]]:
    """Returns each segment's adjusted link ratios, by the years averaged."""
    counts = _counts(basis, sheet.part("Exhibits 7.1 and 7.2", "Closed claims at today's rate"))
    links = {}
    for segment, (numbers, letters) in _PAGES.items():
        steps = Steps(sheet.part(f"Exhibits {numbers}", f"Settlement rate, {segment}"), letters)
        paid, page = _restate(basis, steps, segment, counts, samples[segment]), steps.page
        adjusted = link_grid(page, steps("Restated link ratios"), paid)
        for years in (1, 3):
            adjusted.average(years)
        actual = link_grid(
            page,
            steps("Link ratios as reported"),
            replace(samples[segment].paid, filled=paid.filled),
        )
        given = basis.inputs.triangles["given_final_links", segment]
        links[segment] = transfer(basis, steps, adjusted, actual, review.paid[segment].links, given)
    return links


def _counts(basis: StudyContext, page: Page) -> _Counts:
    steps, triangles = Steps(page, "A B C D E"), basis.inputs.triangles
    reported = given_grid(
        page, steps("Reported indemnity claims"), triangles["reported_claims", ""], COUNT
    )
    links = link_grid(page, steps("Their link ratios"), reported)
    product = XLR.CDF(links.average(1), basis.settings["sample_claim_tail"])
    cdf = reported.cells.table.line("To ultimate", reported.cells, product, FACTOR)
    ages = {
        o: max(age for each, age in reported.filled if each == o)
        for o, _ in sorted(reported.filled)
    }
    developed = {
        o: described(
            reported.cells.at(age) * cdf.at(age), f"the latest {reported.cells.mark} × {cdf.mark}"
        )
        for o, age in ages.items()
    }
    given = basis.inputs.tables["claims"]["sample_ultimate"]
    closed = given_grid(
        page, steps("Closed indemnity claims"), triangles["closed_claims", ""], COUNT
    )
    ultimate = add_selected(
        basis.by_year(page, closed.origins), developed, given, COUNT, "Ultimate claims"
    )
    derived_grid(page, steps("Settlement ratio"), closed.filled, closed.cells / ultimate, PERCENT)
    target = XLR.RESTATE_CLOSED(closed.cells, ultimate, True)
    return _Counts(
        reported,
        closed,
        add_grid(page, steps("Closed claims at the latest ratio"), closed.filled, target, COUNT),
    )


def _restate(
    basis: StudyContext, steps: Steps, segment: str, counts: _Counts, sample: Sample
) -> Grid:
    page, triangles, places = steps.page, basis.inputs.triangles, counts.closed.filled
    closed, target, actual = counts.closed.cells, counts.target.cells, sample.closed_severity
    curve = XLR.INTERPOLATE_CLOSED(closed, actual.like(counts.closed), target)
    found = add_grid(
        page, steps("Average paid on closed claims, interpolated"), places, curve, COUNT
    ).cells
    either = described(
        EXCEL.IF(EXCEL.ISNUMBER(found), found, actual.cells),
        f"{found.mark}, or the actual average if that is blank",
    )
    severity = derived_grid(
        page,
        steps("Restated average paid on closed claims"),
        places,
        either,
        COUNT,
        triangles["given_average_paid", segment],
    )
    on_closed = derived_grid(
        page,
        steps("Restated paid on closed claims, in thousands"),
        places,
        target * severity.cells / basis.thousand,
        THOUSANDS,
    )

    on_open = given_grid(
        page,
        steps("Paid on open claims, in thousands"),
        triangles["paid_on_open", segment],
        THOUSANDS,
    ).cells
    per_claim = basis.thousand * on_open / (counts.reported.cells - closed)
    average = derived_grid(
        page, steps("Average paid on open claims"), places, per_claim, COUNT
    ).cells

    def in_transition(origin: int, age: int) -> Expr:
        """A claim that would still be open is taken at the age before, grown in line with age."""
        grown = average.at(age - 12) * age / (age - 12) if (origin, age - 12) in places else None
        words = (
            f"{average.mark} where more claims close, otherwise that of the age before × age / "
            "(age − 12)"
        )
        return described(EXCEL.IF(target < closed, grown, average) if grown else average, words)

    moving = derived_grid(
        page, steps("Average paid on claims in transition"), places, in_transition, COUNT
    )
    moved = (closed - target) * moving.cells / basis.thousand
    change = derived_grid(
        page,
        steps("Change in paid on open claims"),
        places,
        moved,
        THOUSANDS,
        triangles["given_change_on_open", segment],
    )
    restated = derived_grid(
        page, steps("Restated paid on open claims"), places, on_open + change.cells, THOUSANDS
    )
    total = on_closed.cells + restated.cells
    if segment == MEDICAL:
        total += given_grid(
            page,
            steps("Paid on medical-only claims, in thousands"),
            triangles["paid_medical_only", segment],
            THOUSANDS,
        ).cells
    return derived_grid(page, steps("Restated paid losses"), places, total, THOUSANDS)
