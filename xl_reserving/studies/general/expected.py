"""Expected losses, from exposure and from claim counts."""

from dataclasses import dataclass

from xl_reserving.data.losses.model import CLAIMS
from xl_reserving.sheets.expressions import (
    BLANK,
    EXCEL,
    Expr,
    Worded,
    blank_unless,
    described,
    override,
    term,
    when_given,
)
from xl_reserving.sheets.formats import COUNT, FACTOR, FINE_PERCENT, MONEY, PERCENT, WHOLE, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import (
    SegmentContext,
    add_notes,
    add_overridden_figure,
    linked,
)
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.levels import levels_page
from xl_reserving.studies.general.projection import Projection


@dataclass(frozen=True)
class Expectation:
    """`exposure` is that `given`, adjusted, and blank unless above zero."""

    given: Cells
    exposure: Cells
    losses: Cells
    decay: Cells
    trend: Cells
    from_claims: Cells | None
    checks: list[Check]


def expected_page(
    segment: SegmentContext, projections: dict[str, Projection], experience: Experience
) -> Expectation:
    page, name = segment.page(pages.EXPECTED), segment.study.inputs.losses.exposure_name
    given, lead = segment.data.exposure, projections[segment.lead]
    wide = MONEY.fitting(max(sum(map(abs, given.values())), segment.section.largest_amount or 0))
    ratio = FINE_PERCENT if name != "exposure" or not given else Format("#,##0.0000_)", 12)

    table = segment.table(page, f"From {name}", id="")
    raw = table.inputs(
        "Exposure", given, wide, id="exposure", total=True, note=f"The {name} of each whole period."
    )
    factor = table.column(
        "Adjustment",
        Selection(1),
        FACTOR,
        id="adjustment",
        note="To one common level, for anything that the Levels page does not cover."
        if given
        else "For rate changes and trend, to one common level.",
    )
    adjusted = raw * Worded(override(factor, term(1)), factor)
    checks = []
    if given:
        to_level, check = levels_page(segment, experience)
        adjusted *= to_level
        checks.append(check)
    exposure = table.column(
        "Adjusted exposure",
        blank_unless(raw + 0 > 0, adjusted),
        wide,
        id="adjusted_exposure",
        total=True,
    )
    developed = table.column(
        "Developed losses", linked(lead.ultimate), id="developed_losses", total=True
    )
    default = _average_ratio(
        segment, table, "loss_ratio", "Loss ratio", developed, exposure, lead, ratio
    )
    figures = page.figures(pages.ITEM, pages.VALUE)
    overall = add_overridden_figure(
        figures,
        "loss ratio",
        figures.add("Default loss ratio", default, ratio, id="default_loss_ratio"),
        ratio,
        id="loss_ratio",
    )
    decay = figures.add(
        "Cape Cod: weight of an origin one period away", Selection(1), PERCENT, id="cape_cod_decay"
    )
    trend = figures.add(
        "Cape Cod: change in the loss ratio each period", Selection(0), PERCENT, id="cape_cod_trend"
    )

    entered = table.inputs("Entered ratio", {}, ratio, id="entered_ratio", kind=Selection)
    selected = table.column(
        "Selected ratio", override(entered, overall), ratio, id="selected_ratio"
    )
    amount = table.inputs(
        "Entered losses", {}, id="entered_losses", kind=Selection, note="These need no exposure."
    )
    product = blank_unless(
        EXCEL.ISNUMBER(exposure) * EXCEL.ISNUMBER(selected) + EXCEL.ISTEXT(entered),
        exposure * selected,
    )
    losses = table.column(
        "Expected losses", override(amount, product), id="expected", total=True, bold=True
    )
    add_notes(table)
    if segment.calendar.origin(segment.calendar.valuation) < segment.calendar.valuation:
        page.remark(
            f"The newest period is not over. If its {name} is only that earned so far, enter an "
            "adjustment that brings it to a whole period."
        )
    from_claims = (
        _frequency_severity(segment, page, projections, experience)
        if CLAIMS in projections
        else None
    )
    return Expectation(raw, exposure, losses, decay, trend, from_claims, checks)


def _frequency_severity(
    segment: SegmentContext, page: Page, projections: dict[str, Projection], experience: Experience
) -> Cells:
    lead = projections[segment.lead]
    table = segment.table(page, "From claim counts: the frequency-severity method", id="claims")
    figures = page.figures(pages.ITEM, "Severity")
    trend = figures.add("Annual trend in severity", Selection(0), PERCENT, id="severity_trend")
    claims = table.column(
        "Ultimate claims",
        linked(projections[CLAIMS].ultimate),
        COUNT,
        id="ultimate_claims",
        total=True,
    )
    years = (experience.ages - experience.ages[segment.origins[-1]]) / 12
    to_level = table.column("Trend to the newest period", (1 + trend) ** years, FACTOR, id="trend")
    trended = table.column(
        "Trended losses",
        when_given(lead.ultimate, lead.ultimate * to_level),
        id="trended_losses",
        total=True,
    )
    default = _average_ratio(segment, table, "severity", "Severity", trended, claims, lead, MONEY)
    severity = add_overridden_figure(
        figures,
        "severity",
        figures.add("Default severity", default, id="default_severity"),
        MONEY,
        id="severity",
    )
    is_known = EXCEL.ISNUMBER(claims) * EXCEL.ISNUMBER(severity)
    estimate = blank_unless(is_known, claims * severity / to_level)
    return table.column("Ultimate losses", estimate, id="ultimate", total=True, bold=True)


def _average_ratio(
    segment: SegmentContext,
    table: Table,
    id: str,
    heading: str,
    losses: Cells,
    base: Cells,
    lead: Projection,
    format: Format,
) -> Expr:
    """Adds each origin's ratio. Returns that of the mature ones together or, with none, of all."""
    is_known = EXCEL.ISNUMBER(losses) * (EXCEL.N(base) > 0)
    ratios = table.column(heading, blank_unless(is_known, losses / base), format, id=id)
    is_mature = EXCEL.IF(lead.share < segment.study.maturity, 0, 1)
    words = (
        f"1 if {lead.share.table.page.name} {lead.share.mark} has reached the maturity in Settings"
    )
    mature = table.column(
        f"Mature for {heading.lower()}",
        described(when_given(ratios, is_mature), words),
        WHOLE,
        id="mature",
    )
    flags = mature.whole_column
    top, bottom = (
        EXCEL.SUMIF(flags, EXCEL.MAX(flags), each.whole_column) for each in (losses, base)
    )
    return described(
        EXCEL.IF(EXCEL.COUNT(flags) > 0, top / bottom, BLANK),
        f"{losses.mark} / {base.mark} over the mature origins or, if there are none, over all",
    )
