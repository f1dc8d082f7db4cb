"""One segment's exhibits, in the order in which they are calculated."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import Key
from xl_reserving.sheets.tables import Cells, Value
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import advisory
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.tennessee import estimates, ranges, ratios, reserves
from xl_reserving.studies.tennessee.comparison import Comparison, compare
from xl_reserving.studies.tennessee.context import PRIOR, StudyContext
from xl_reserving.studies.tennessee.curves import curve_page
from xl_reserving.studies.tennessee.estimates import Losses
from xl_reserving.studies.tennessee.experience import Previous, experience_page, previous_page
from xl_reserving.studies.tennessee.incremental import incremental_page
from xl_reserving.studies.tennessee.inputs import METHODS, Segment
from xl_reserving.studies.tennessee.prior_years import PriorYears, prior_years_page
from xl_reserving.studies.tennessee.selection import selection_page
from xl_reserving.studies.tennessee.triangles import LinkRatios, triangle_page


@dataclass(frozen=True)
class SegmentResults:
    """A segment's cells for the combined tables, including any prior years."""

    section: Section
    payments: Mapping[str, Cells]
    comparison: Comparison
    sigmas: Mapping[Key, Cells]
    checks: list[Check]


def segment_pages(
    study: StudyContext, section: Section, segment: Segment, combined: Mapping[str, LinkRatios]
) -> SegmentResults:
    experience = experience_page(study, section, segment)
    previous = previous_page(study, section, segment)
    links, cdf, checks = {}, {}, []
    for measure, data in segment.development.items():
        links[measure] = triangle_page(study, section, measure, data, combined[measure])
        cdf[measure], fit_checks = curve_page(study, section, measure, data, links[measure])
        checks += fit_checks

    measures = [
        Losses("Incurred", "unreported", experience.incurred, cdf["reported"]),
        Losses("Paid", "unpaid", experience.paid, cdf["paid"]),
    ]
    claims = ratios.claims_columns(study, section, experience.claims, cdf["claims"])
    indications = [
        previous.ultimate,
        *estimates.development_page(study, section, measures),
        *estimates.bornhuetter_ferguson_page(study, section, measures, previous),
        incremental_page(study, section, segment, experience.paid, claims),
        experience.incurred,
    ]
    ultimate = selection_page(study, section, segment, dict(zip(METHODS, indications, strict=True)))
    ratios.ratio_columns(study, claims, ultimate, experience.payroll)

    factors, discount_check = reserves.discount_page(study, section, cdf["paid"])
    table = study.exhibit("Exhibit 4", "Outstanding losses", section)
    unpaid = reserves.reserve_columns(
        study, table, ultimate, experience.incurred, experience.paid, factors
    )
    reserves.show_rate(study, unpaid.discount_factor)
    sigma = ranges.sigma_page(study, section, segment, links["reported"].history, ultimate)
    table = study.exhibit("Exhibit 5", "Percentiles", section)
    totals = (unpaid.paid.total, unpaid.outstanding.total, unpaid.discounted.total)
    ranges.percentile_columns(study, table, ultimate, sigma, *totals)

    prior = None
    sigmas: dict[Key, Cells] = dict.fromkeys(study.origins, sigma)
    if segment.prior_years:
        prior = prior_years_page(study, section, segment.prior_years, cdf["reported"], cdf["paid"])
        sigmas[PRIOR] = sigma[study.origins[0]]
    compared = {
        "previous_incurred": previous.incurred,
        "expected_incurred": previous.expected_incurred,
        "incurred": experience.incurred,
        "previous_paid": previous.paid,
        "expected_paid": previous.expected_paid,
        "paid": experience.paid,
        "previous_ultimate": previous.ultimate,
        "ultimate": ultimate,
    }
    prior_reserves = prior.reserves if prior else None
    payments = reserves.payments_page(study, section, unpaid, prior_reserves, cdf["paid"])
    comparison = _comparison_page(study, section, compared, prior)
    checks = [discount_check, *checks, *_reviews(section, unpaid, previous)]
    return SegmentResults(section, payments, comparison, sigmas, checks)


def _comparison_page(
    study: StudyContext, section: Section, sources: Mapping[str, Cells], prior: PriorYears | None
) -> Comparison:
    page = study.book.page("Exhibit 3-B", "Comparison with the previous report", section)
    table = study.table(page, prior=prior is not None)

    def linked(name: str, heading: str) -> Cells:
        instead: dict[Key, Value] = {PRIOR: prior.compared[name]} if prior else {}
        if name in ("previous_incurred", "previous_paid"):
            instead[study.origins[-1]] = None  # the latest year had no losses a year ago
        total = study.rounded_sum if name.endswith("ultimate") else True
        return table.column(heading, sources[name], total=total, instead=instead)

    return compare(table, linked)


def _reviews(section: Section, unpaid: reserves.Reserves, previous: Previous) -> list[Check]:
    counted = {
        "paid above incurred": unpaid.case.whole_column < 0,
        "negative IBNR": unpaid.ibnr.whole_column < 0,
        "losses but no previous ultimate": (previous.ultimate.whole_column <= 0)
        * (unpaid.incurred.whole_column > 0),
    }
    return [
        advisory(f"{section.tab}: years with {what}", count_where(condition))
        for what, condition in counted.items()
    ]
