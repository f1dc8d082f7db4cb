"""From an interim valuation to the year end: projected losses, then actual ones and adjustments."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.expressions import (
    EXCEL,
    XLR,
    Expr,
    Key,
    Worded,
    described,
    override,
    when_given,
)
from xl_reserving.sheets.formats import DATE, FACTOR, MONEY, PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import (
    SegmentContext,
    add_notes,
    add_overridden,
    add_result,
    labels,
    linked,
    serial,
)
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.reserves import Reserves, add_share_occurred, settled


@dataclass(frozen=True)
class RollForward:
    reserve: Cells
    checks: list[Check]


def roll_forward_page(
    segment: SegmentContext,
    patterns: Mapping[str, Pattern],
    experience: Experience,
    reserves: Reserves,
) -> RollForward | None:
    """There is none for a valuation at the year end."""
    calendar, losses = segment.calendar, segment.data.losses
    year_end = calendar.valuation + (calendar.year_end - calendar.valuation) % 12
    if year_end == calendar.valuation:
        return None
    page = segment.page(pages.ROLL_FORWARD)
    dates = page.figures(pages.ITEM, pages.VALUE)
    day = dates.add("Year end", serial(year_end), DATE, id="year_end")
    away = described(
        0 - segment.study.months_from(day), f"months from the valuation date to {day.mark}"
    )
    months = dates.add("Months to go", away, WHOLE, id="months")

    # A segment whose newest origin is long over is in runoff, and gains no more.
    following = segment.origins[-1] + calendar.origin_months
    new = range(
        following, year_end if following >= calendar.valuation else 0, calendar.origin_months
    )
    rows, selected = labels(calendar, [*segment.rows, *new]), reserves.columns[pages.ULTIMATE]
    expected = _new_origins(segment, page, new, selected) if new else None

    table = page.table(pages.PERIOD, rows, "Projection", id="projection")
    ages = table.column(
        "Age at the year end",
        experience.ages + months,
        WHOLE,
        id="age",
        instead={o: year_end - o for o in new},
    )
    ultimate = table.column(
        "Ultimate losses", selected, id="ultimate", total=True, instead=dict.fromkeys(new, expected)
    )
    projected: dict[str, Cells] = {}
    for measure in losses:
        # The first measure's pattern is the payout's, so that the two pages agree.
        pattern = (
            reserves.payout.pattern
            if measure == losses[0]
            else (patterns[measure].ages, patterns[measure].cdf)
        )
        with table.group(pages.AMOUNTS[measure], measure):
            projected[measure] = _project(
                table,
                experience.latest[measure],
                experience.ages,
                ages,
                pattern,
                ultimate,
                projected.get(PAID),
            )
    return _year_end(
        segment, page.table(pages.PERIOD, rows, "At the year end", id=""), ages, ultimate, projected
    )


def _new_origins(segment: SegmentContext, page: Page, origins: range, selected: Cells) -> Cells:
    table = page.table(
        pages.PERIOD,
        labels(segment.calendar, origins),
        "Periods that start before the year end",
        id="new",
    )
    calendar = segment.calendar
    over = [o for o in segment.origins if o + calendar.origin_months <= calendar.valuation]
    latest = selected[(over or segment.origins)[-1]]
    default = table.column(
        "Default ultimate",
        latest,
        id="default_ultimate",
        note="A placeholder: the latest whole period.",
    )
    return add_overridden(table, "ultimate", default, MONEY, id="ultimate")


def _project(
    table: Table,
    latest: Cells,
    ages: Cells,
    later: Cells,
    pattern: tuple[Cells, Cells],
    ultimate: Cells,
    paid: Cells | None,
) -> Cells:
    new = dict.fromkeys(row for row in table.rows if row not in ages.rows)
    to_date = table.column("To date", linked(latest), id="to_date", total=True)
    now = table.column(
        "Factor now", XLR.CDF_AT(ages, *pattern), FACTOR, id="factor_now", instead=new
    )
    then = table.column(
        "Factor at the year end", XLR.CDF_AT(later, *pattern), FACTOR, id="factor_then"
    )
    emerging = XLR.EXPECTED_EMERGENCE(1, now.over(ages.rows), then.over(ages.rows))
    share = table.column("Share of the rest to emerge", emerging, PERCENT, id="share", instead=new)
    rule = to_date + (ultimate - to_date) * Worded(
        now.differs(1) * EXCEL.MEDIAN(0, share, 1), share
    )
    rules: dict[Key, Expr] = dict.fromkeys(linked(latest), rule) | dict.fromkeys(
        new, ultimate / then
    )
    note = "The share is held between 0 and 100%, and is none where the factor now is 1."
    if new:
        note += f" A new period has {ultimate.mark} / {then.mark}."
    if paid:
        rules = {row: Worded(EXCEL.MAX(each, paid), each) for row, each in rules.items()}
        note += f" The result is at least {paid.mark}."
    return table.column("Projected", rules, id="projected", total=True, note=note)


def _year_end(
    segment: SegmentContext,
    table: Table,
    ages: Cells,
    interim: Cells,
    projected: Mapping[str, Cells],
) -> RollForward:
    amounts, entries, gaps = {}, [], []
    for measure, column in projected.items():
        rows = linked(column)
        with table.group(pages.AMOUNTS[measure], measure):
            entered = table.column(
                "Entered actual", dict.fromkeys(rows, Selection(None)), id="entered_actual"
            )
            amount = table.column(
                "At the year end",
                dict.fromkeys(rows, override(entered, column)),
                id="selected_actual",
                total=True,
            )
            table.column(
                "Less projected",
                dict.fromkeys(rows, amount - column),
                id="less_projected",
                total=True,
            )
        amounts[measure] = amount
        entries.append(entered.whole_column)
        gaps.append(count_where(entered.whole_column.equals("") * amount.whole_column.differs(0)))
    adjustment = table.inputs(
        "Entered adjustment",
        {},
        id="entered_adjustment",
        kind=Selection,
        note="To the ultimate, in view of the differences.",
    )
    incurred = ultimate = table.column(
        "Revised ultimate", interim + adjustment, id="revised_ultimate", total=True
    )
    if segment.study.inputs.losses.by_policy:
        incurred = table.column(
            "Ultimate of losses occurred",
            ultimate * add_share_occurred(segment, table, ages),
            id="occurred",
            total=True,
        )
    if reported := amounts.get(REPORTED):
        add_result(table, pages.IBNR, when_given(reported, incurred - reported))
    reserve = add_result(table, pages.RESERVE, incurred - settled(amounts), bold=True)
    add_notes(table)
    table.page.remark(
        "Until actual losses are entered, the projections stand in. The reserve is undiscounted "
        "and without ULAE. Entries on this page lapse when a refresh moves the valuation date."
    )
    missing = EXCEL.IF(EXCEL.COUNTA(*entries) > 0, EXCEL.SUM(*gaps), 0)
    label = segment.check("year-end amounts still projected, though others are entered")
    # Paid above reported, or either above the ultimate.
    ordered = [cells.whole_column for cells in (*amounts.values(), incurred)]
    unusual = (
        count_where(EXCEL.ISNUMBER(high) * (low > high + 0.5)) for low, high in pairwise(ordered)
    )
    negative = segment.check("negative case reserves or IBNR at the year end")
    checks = [
        Check(label, missing, 0, advisory=True),
        Check(negative, EXCEL.SUM(*unusual), 0, advisory=True),
    ]
    return RollForward(reserve.total, checks)
