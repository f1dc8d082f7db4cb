"""One company's or line's page: losses, the implied patterns, and their age-to-age factors."""

from dataclasses import dataclass

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, ratio
from xl_reserving.sheets.formats import FACTOR, PERCENT, TEXT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.schedule_p.inputs import PRIOR, Segment

PAGE = "Implied development patterns"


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
    losses = page.table(
        "Accident year",
        rows,
        "Losses, with defense and cost containment",
        id="losses_with_defense_and_cost_containment",
    )
    ultimate = losses.inputs(
        "Ultimate",
        segment.ultimate,
        id="ultimate",
        kind=kind,
        total=True,
        note="Part 2, latest column",
    )
    paid = losses.inputs(
        "Paid", segment.paid, id="paid", kind=kind, total=True, note="Part 3, latest column"
    )
    ibnr = losses.inputs(
        "Bulk and IBNR",
        segment.ibnr,
        id="bulk_and_ibnr",
        kind=kind,
        total=True,
        note="Part 4, latest column",
    )
    reported = losses.column("Reported", ultimate - ibnr, id="reported", total=True)

    pattern = page.table("Accident year", years, "Pattern", id="pattern")
    ages = pattern.column(
        "Age in months",
        XLR.ORIGIN_AGES(pattern.label_column, valuation_date),
        WHOLE,
        id="age_in_months",
    )
    with pattern.group("Share of ultimate", id="share_of_ultimate"):
        paid_share = pattern.column("Paid", ratio(paid, ultimate), PERCENT, id="paid")
        reported_share = pattern.column(
            "Reported", ratio(reported, ultimate), PERCENT, id="reported"
        )
    with pattern.group("Age to ultimate", id="age_to_ultimate"):
        paid_cdf = pattern.column("Paid", _converted(paid_share, "share", "cdf"), FACTOR, id="paid")
        reported_cdf = pattern.column(
            "Reported", _converted(reported_share, "share", "cdf"), FACTOR, id="reported"
        )

    links = page.table("Accident year", years, "Age-to-age factors", id="age_to_age_factors")
    oldest = segment.years[0]
    spans = ages & " to " & ages.above
    links.column("Months", spans, TEXT, id="months", instead={oldest: ages & " to ult."})
    remark = "The factor to ultimate at the younger age over that at the older."
    links.column("Paid", _converted(paid_cdf, "cdf", "ldf"), FACTOR, id="paid", note=remark)
    links.column("Reported", _converted(reported_cdf, "cdf", "ldf"), FACTOR, id="reported")

    series = [
        Series("Paid", paid_share, joined=True),
        Series("Reported", reported_share, joined=True),
    ]
    chart = Chart(
        "scatter", f"{segment.name}: share of ultimate", ages, series, "0%", "Age in months"
    )
    page.add(chart)
    checks = [
        Check(
            f"{segment.name}: reported and IBNR add up to ultimate",
            reported.total + ibnr.total,
            ultimate.total,
            0.5,
        ),
        Check(
            f"{segment.name}: years with paid above reported",
            count_where(paid.whole_column > reported.whole_column),
            0,
            advisory=True,
        ),
        Check(
            f"{segment.name}: years with no paid factor above zero",
            EXCEL.ROWS(paid_cdf.whole_column) - EXCEL.COUNTIF(paid_cdf.whole_column, ">0"),
            0,
            advisory=True,
        ),
    ]
    return Patterns(segment.name, segment.years, ages, paid_cdf, reported_cdf, chart, checks)


def _converted(values: Cells, source: str, target: str) -> Expr:
    return XLR.CONVERT_PATTERN(values, source, target, "oldest_first")
