"""Exhibits 7.1 to 7.12: paid development at today's rate of settlement."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described
from xl_reserving.sheets.formats import COUNT, FACTOR, PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.alternatives.berquist_sherman import Sample, adjust_statewide
from xl_reserving.studies.california.context import THOUSANDS, StudyContext, add_selected
from xl_reserving.studies.california.grids import Grid, GridPage, Rule
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL
from xl_reserving.studies.california.review import Review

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
    study: StudyContext, sheet: Page, review: Review, samples: Mapping[str, Sample]
) -> dict[str, dict[int, Cells]]:
    """Add the pages. Return each segment's adjusted link ratios, by the years averaged."""
    counts = _counts(study, sheet.part("Exhibits 7.1 and 7.2", "Closed claims at today's rate"))
    links = {}
    for segment, (numbers, letters) in _PAGES.items():
        page = sheet.part(f"Exhibits {numbers}", f"Settlement rate, {segment}")
        grids, sample = GridPage(page, letters), samples[segment]
        paid = _restate(study, grids, segment, counts, sample)
        adjusted = grids.link_ratios("Restated link ratios", paid)
        for years in (1, 3):
            adjusted.average(years)
        as_reported = replace(sample.paid, filled=paid.filled)
        actual = grids.link_ratios("Link ratios as reported", as_reported)
        given = study.inputs.triangles["given_final_links", segment]
        statewide = review.paid[segment].links
        links[segment] = adjust_statewide(study, grids, adjusted, actual, statewide, given)
    return links


def _counts(study: StudyContext, page: Page) -> _Counts:
    grids, triangles = GridPage(page, "A B C D E"), study.inputs.triangles
    reported = grids.given("Reported indemnity claims", triangles["reported_claims", ""], COUNT)
    links = grids.link_ratios("Their link ratios", reported)
    product = XLR.CDF(links.average(1), study.settings["sample_claim_tail"])
    cdf = reported.cells.table.line("To ultimate", reported.cells, product, FACTOR)
    latest_ages = dict(sorted(reported.filled))  # each origin's last age replaces its earlier ones
    words = f"the latest {reported.cells.mark} × {cdf.mark}"
    developed = {
        o: described(reported.cells.at(age) * cdf.at(age), words) for o, age in latest_ages.items()
    }
    given = study.inputs.tables["claims"]["sample_ultimate"]
    closed = grids.given("Closed indemnity claims", triangles["closed_claims", ""], COUNT)
    table = study.by_year(page, closed.origins)
    ultimate = add_selected(table, developed, given, COUNT, "Ultimate claims")
    grids.derived("Settlement ratio", closed.filled, closed.cells / ultimate, PERCENT)
    rule = XLR.RESTATE_CLOSED(closed.cells, ultimate, True)
    target = grids.add("Closed claims at the latest ratio", closed.filled, rule, COUNT)
    return _Counts(reported, closed, target)


def _restate(
    study: StudyContext, grids: GridPage, segment: str, counts: _Counts, sample: Sample
) -> Grid:
    places, actual = counts.closed.filled, sample.closed_severity
    closed, target = counts.closed.cells, counts.target.cells

    def given(heading: str, name: str) -> Cells:
        return grids.given(heading, study.inputs.triangles[name, segment], THOUSANDS).cells

    def derived(heading: str, rule: Rule, format: Format, replaced_by: str = "") -> Cells:
        figures = study.inputs.triangles.get((replaced_by, segment))
        return grids.derived(heading, places, rule, format, figures).cells

    curve = XLR.INTERPOLATE_CLOSED(closed, actual.like(counts.closed), target)
    found = grids.add("Average paid on closed claims, interpolated", places, curve, COUNT).cells
    words = f"{found.mark}, or the actual average if that is blank"
    rule = described(EXCEL.IF(EXCEL.ISNUMBER(found), found, actual.cells), words)
    severity = derived("Restated average paid on closed claims", rule, COUNT, "given_average_paid")
    rule = target * severity / study.thousand
    on_closed = derived("Restated paid on closed claims, in thousands", rule, THOUSANDS)

    on_open = given("Paid on open claims, in thousands", "paid_on_open")
    rule = study.thousand * on_open / (counts.reported.cells - closed)
    average = derived("Average paid on open claims", rule, COUNT)

    def in_transition(origin: int, age: int) -> Expr:
        """Value a claim that would still be open at the previous age's average, scaled by age."""
        grown = average.at(age - 12) * age / (age - 12) if (origin, age - 12) in places else None
        words = (
            f"{average.mark} where more claims close, otherwise that of the age before × age / "
            "(age − 12)"
        )
        return described(EXCEL.IF(target < closed, grown, average) if grown else average, words)

    moving = derived("Average paid on claims in transition", in_transition, COUNT)
    rule = (closed - target) * moving / study.thousand
    change = derived("Change in paid on open claims", rule, THOUSANDS, "given_change_on_open")
    total = on_closed + derived("Restated paid on open claims", on_open + change, THOUSANDS)
    if segment == MEDICAL:
        total += given("Paid on medical-only claims, in thousands", "paid_medical_only")
    return grids.derived("Restated paid losses", places, total, THOUSANDS)
