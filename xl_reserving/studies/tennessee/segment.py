"""One segment's exhibits, in the order in which they are calculated."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.book import Section
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import Key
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
class Results:
    """What the combined tables need of a segment. Its columns include any prior years."""

    section: Section
    payments: Mapping[str, Cells]
    comparison: Comparison
    sigmas: Mapping[Key, Cells]
    checks: list[Check]


def segment_pages(
    basis: StudyContext, section: Section, segment: Segment, combined: Mapping[str, LinkRatios]
) -> Results:
    experience = experience_page(basis, section, segment)
    previous = previous_page(basis, section, segment)
    links, cdf, checks = {}, {}, []
    for measure, data in segment.development.items():
        links[measure] = triangle_page(basis, section, measure, data, combined[measure])
        cdf[measure], fit_checks = curve_page(basis, section, measure, data, links[measure])
        checks += fit_checks

    bases = [
        Losses("Incurred", "unreported", experience.incurred, cdf["reported"]),
        Losses("Paid", "unpaid", experience.paid, cdf["paid"]),
    ]
    claims = ratios.claims_columns(basis, section, experience.claims, cdf["claims"])
    indications = [
        previous.ultimate,
        *estimates.development_page(basis, section, bases),
        *estimates.bornhuetter_ferguson_page(basis, section, bases, previous),
        incremental_page(basis, section, segment, experience.paid, claims),
        experience.incurred,
    ]
    ultimate = selection_page(basis, section, segment, dict(zip(METHODS, indications, strict=True)))
    ratios.ratio_columns(basis, claims, ultimate, experience.payroll)

    factors, discount_check = reserves.discount_page(basis, section, cdf["paid"])
    unpaid = reserves.reserves_page(
        basis, section, ultimate, experience.incurred, experience.paid, factors
    )
    sigma = ranges.sigma_page(basis, section, segment, links["reported"].history, ultimate)
    table = basis.table(basis.book.page("Exhibit 5", "Percentiles", section))
    totals = (unpaid.paid.total, unpaid.outstanding.total, unpaid.discounted.total)
    ranges.percentile_columns(basis, table, ultimate, sigma, *totals)

    prior = None
    sigmas: dict[Key, Cells] = dict.fromkeys(basis.origins, sigma)
    if segment.prior_years:
        prior = prior_years_page(basis, section, segment.prior_years, cdf["reported"], cdf["paid"])
        sigmas[PRIOR] = sigma[basis.origins[0]]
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
    return Results(
        section,
        reserves.payments_page(
            basis, section, unpaid, prior.reserves if prior else None, cdf["paid"]
        ),
        _comparison_page(basis, section, compared, prior),
        sigmas,
        [discount_check, *checks, *_reviews(section, unpaid, previous)],
    )


def _comparison_page(
    basis: StudyContext, section: Section, sources: Mapping[str, Cells], prior: PriorYears | None
) -> Comparison:
    page = basis.book.page("Exhibit 3-B", "Comparison with the previous report", section)
    table = basis.table(page, prior=prior is not None)

    def linked(name: str, heading: str) -> Cells:
        is_new = name in ("previous_incurred", "previous_paid")
        return table.column(
            heading,
            sources[name],
            total=basis.rounded_sum if name.endswith("ultimate") else True,
            instead={
                **({PRIOR: prior.compared[name]} if prior else {}),
                **({basis.origins[-1]: None} if is_new else {}),
            },
        )

    return compare(table, linked)


def _reviews(section: Section, unpaid: reserves.Reserves, previous: Previous) -> list[Check]:
    counted = {
        "paid above incurred": unpaid.case.whole_column < 0,
        "negative IBNR": unpaid.ibnr.whole_column < 0,
        "losses but no previous ultimate": (previous.ultimate.whole_column <= 0)
        * (unpaid.incurred.whole_column > 0),
    }
    return [
        Check(f"{section.tab}: years with {what}", count_where(condition), 0, advisory=True)
        for what, condition in counted.items()
    ]
