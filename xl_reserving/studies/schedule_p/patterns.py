"""One company's or line's page: losses, the implied patterns, and their age-to-age factors."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, ratio
from xl_reserving.sheets.formats import FACTOR, PERCENT, TEXT, WHOLE
from xl_reserving.sheets.pages import AGE, Page
from xl_reserving.sheets.tables import Cells, Input
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, advisory
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.schedule_p.inputs import PRIOR, Segment

PAGE = "Implied development patterns"
_MEASURES = {"paid": "Paid", "reported": "Reported"}


@dataclass(frozen=True)
class Patterns:
    name: str
    years: list[int]
    ages: Cells
    paid_cdf: Cells
    reported_cdf: Cells
    chart: Chart
    checks: list[Check]


def add_patterns(
    page: Page, segment: Segment, valuation_date: Expr, kind: type[Input] = Input
) -> Patterns:
    years: dict[Key, Key] = {year: year for year in segment.years}

    rows = {PRIOR: PRIOR, **years} if PRIOR in segment.ultimate else years
    caption = "Losses, with defense and cost containment"
    losses = page.table(ACCIDENT_YEAR, rows, caption, id="losses_with_defense_and_cost_containment")

    def add_part(number: int, id: str, heading: str, amounts: Mapping[Key, float]) -> Cells:
        note = f"Part {number}, latest column"
        return losses.inputs(heading, amounts, id=id, kind=kind, total=True, note=note)

    ultimate = add_part(2, "ultimate", "Ultimate", segment.ultimate)
    paid = add_part(3, "paid", "Paid", segment.paid)
    ibnr = add_part(4, "bulk_and_ibnr", "Bulk and IBNR", segment.ibnr)
    reported = losses.column("Reported", ultimate - ibnr, id="reported", total=True)

    pattern = page.table(ACCIDENT_YEAR, years, "Pattern", id="pattern")
    months = XLR.ORIGIN_AGES(pattern.label_column, valuation_date)
    ages = pattern.column(AGE, months, WHOLE, id="age_in_months")
    with pattern.group("Share of ultimate", id="share_of_ultimate"):
        shares = {
            id: pattern.column(_MEASURES[id], ratio(amounts, ultimate), PERCENT, id=id)
            for id, amounts in (("paid", paid), ("reported", reported))
        }
    with pattern.group("Age to ultimate", id="age_to_ultimate"):
        paid_cdf, reported_cdf = (
            pattern.column(_MEASURES[id], _converted(share, "share", "cdf"), FACTOR, id=id)
            for id, share in shares.items()
        )

    links = page.table(ACCIDENT_YEAR, years, "Age-to-age factors", id="age_to_age_factors")
    oldest = segment.years[0]
    spans = ages & " to " & ages.above
    links.column("Months", spans, TEXT, id="months", instead={oldest: ages & " to ult."})
    remark = "The factor to ultimate at the younger age over that at the older."
    links.column("Paid", _converted(paid_cdf, "cdf", "ldf"), FACTOR, id="paid", note=remark)
    links.column("Reported", _converted(reported_cdf, "cdf", "ldf"), FACTOR, id="reported")

    series = [Series(_MEASURES[id], share, joined=True) for id, share in shares.items()]
    chart = Chart("scatter", f"{segment.name}: share of ultimate", ages, series, "0%", AGE)
    page.add(chart)
    name, total = segment.name, reported.total + ibnr.total
    overpaid = count_where(paid.whole_column > reported.whole_column)
    lacking = EXCEL.ROWS(paid_cdf.whole_column) - EXCEL.COUNTIF(paid_cdf.whole_column, ">0")
    checks = [
        Check(f"{name}: reported and IBNR add up to ultimate", total, ultimate.total, 0.5),
        advisory(f"{name}: years with paid above reported", overpaid),
        advisory(f"{name}: years with no paid factor above zero", lacking),
    ]
    return Patterns(segment.name, segment.years, ages, paid_cdf, reported_cdf, chart, checks)


def _converted(values: Cells, source: str, target: str) -> Expr:
    return XLR.CONVERT_PATTERN(values, source, target, "oldest_first")
