"""Appendix C: the years before the study, as one block."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import XLR
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, MONEY, NUMBER
from xl_reserving.sheets.tables import Cells, Input, Selection, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import ACCIDENT_YEAR
from xl_reserving.studies.tennessee.context import PRIOR, StudyContext
from xl_reserving.studies.tennessee.reserves import Reserves, reserve_columns


@dataclass(frozen=True)
class PriorYears:
    """The prior years' reserves, and their Exhibit 3-B amounts keyed like `Comparison.columns`."""

    reserves: Reserves
    compared: Mapping[str, Cells]


def prior_years_page(
    study: StudyContext,
    section: Section,
    data: Mapping[str, float],
    reported_cdf: Cells,
    paid_cdf: Cells,
) -> PriorYears:
    page = study.book.page("Appendix C", "Outstanding losses of prior years", section)
    year_before = study.origins[0] - 1

    def block(caption: str) -> Table:
        return page.table(ACCIDENT_YEAR, {PRIOR: PRIOR}, caption)

    table = block("Figures from the previous report")
    headings = {
        "previous_ultimate": "Ultimate losses",
        "previous_incurred": "Incurred a year ago",
        "expected_incurred": "Incurred expected now",
        "previous_paid": "Paid a year ago",
        "expected_paid": "Paid expected now",
    }
    previous = {name: table.column(text, Input(data[name])) for name, text in headings.items()}

    table = block("IBNR to case ratio method")
    incurred = table.column("Incurred losses", Input(data["incurred"]))
    paid = table.column("Paid losses", Input(data["paid"]))
    case = table.column("Case reserves", incurred - paid)
    incurred_factor = table.column("Incurred development factor", reported_cdf[year_before], FACTOR)
    paid_factor = table.column("Paid development factor", paid_cdf[year_before], FACTOR)
    rule = XLR.IBNR_TO_CASE(incurred_factor, paid_factor)
    ratio = table.column("IBNR to case ratio", rule, FACTOR)
    ibnr = table.column("IBNR", study.rounded(case * ratio))
    by_case_ratio = table.column("Ultimate losses", study.rounded(incurred + ibnr), bold=True)

    def bornhuetter_ferguson(name: str, to_come: str, latest: Cells, cdf: Cells) -> Cells:
        table = block(f"{name} Bornhuetter-Ferguson method")
        expected = table.column("Previous ultimate", previous["previous_ultimate"])
        factor = table.column("Development factor", cdf, FACTOR)
        share = table.column(f"Share {to_come}", 1 - 1 / factor, FINE_PERCENT)
        emerging = table.column(f"Losses {to_come}", study.rounded(expected * share))
        latest = table.column(f"{name} losses", latest)
        return table.column("Ultimate losses", study.rounded(latest + emerging), bold=True)

    by_incurred = bornhuetter_ferguson("Incurred", "unreported", incurred, incurred_factor)
    by_paid = bornhuetter_ferguson("Paid", "unpaid", paid, paid_factor)
    methods = {
        "weight_incurred_bf": ("Incurred B-F", by_incurred),
        "weight_paid_bf": ("Paid B-F", by_paid),
        "weight_case_ratio": ("IBNR to case ratio", by_case_ratio),
    }
    table = block("Selection")
    headings = {key: heading for key, (heading, _) in methods.items()}
    note = "From " + ", ".join(ultimate.mark for _, ultimate in methods.values())
    estimates = table.grid("Estimates of ultimate losses", headings, None, note=note)
    for key, (_, ultimate) in methods.items():
        table.fill(estimates.at(key), ultimate, MONEY)
    chosen = {key: Selection(data[key]) for key in methods}
    weights = table.line("Weights", estimates, chosen, NUMBER)
    selection = study.rounded(XLR.WEIGHTED_SELECTION(estimates, weights))
    selected = table.column("Selected ultimate losses", selection, bold=True)

    factor = Selection(data["discount_factor"])
    reserves = reserve_columns(study, block("Outstanding losses"), selected, incurred, paid, factor)
    compared = {**previous, "incurred": incurred, "paid": paid, "ultimate": selected}
    return PriorYears(reserves, compared)
