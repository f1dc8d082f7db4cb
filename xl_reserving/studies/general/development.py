"""A measure's development page: its triangle, link ratios, averages and selected factors."""

from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import BLANK, EXCEL, XLR, Expr, described, override
from xl_reserving.sheets.formats import FACTOR, PERCENT, REMARK, WHOLE
from xl_reserving.sheets.tables import Input, Link, Selection, Table
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, add_notes
from xl_reserving.studies.general.tails import TailPage
from xl_reserving.studies.general.triangles import Triangle, add_triangle

# Stored workbooks choose these by number, so their order is fixed.
AVERAGES = {
    "Weighted, all periods": ("volume", None, None),
    "Weighted, latest 5": ("volume", 5, None),
    "Weighted, latest 3": ("volume", 3, None),
    "Simple, all periods": ("simple", None, None),
    "Simple, latest 5": ("simple", 5, None),
    "Simple, latest 3": ("simple", 3, None),
    "Simple, latest 5 less high and low": ("simple", 5, 1),
    "Median": ("median", None, None),
}


@dataclass(frozen=True)
class Pattern:
    """`ages`, `cdf` and `share` run across all the triangle's ages."""

    triangle: Triangle
    ratios: Cells
    include: Cells
    ages: Cells
    cdf: Cells
    share: Cells
    factors: Cells
    tail_page: TailPage
    checks: list[Check]


def development_pages(frame: SegmentContext, measure: str) -> Pattern:
    page = frame.page(pages.DEVELOPMENT[measure])
    triangle = add_triangle(frame, page, measure)
    *links, last = ages = triangle.ages
    spans = {age: f"{age}-{age + ages.step}" for age in links}

    table = frame.table(page)
    columns = table.grid(pages.LINK_RATIOS, spans | {last: f"{last}-Ult"}, None, FACTOR)
    notes = add_notes(table)
    ratios = columns.across(links)
    table.complete(ratios, XLR.LINK_RATIOS(triangle.grid))
    flags = dict.fromkeys(triangle.links, Selection(1, (0, 1)))
    include = frame.table(page).grid(pages.RATIOS_USED, spans, flags, WHOLE)
    table.struck_out = ratios, include

    tail_page = TailPage(frame, measure, ages)
    averages = []
    for label, (method, latest, trim) in AVERAGES.items():
        average = XLR.LDF_AVERAGE(triangle.grid, method, latest, trim, trim, include)
        words = f"XLR_LDF_AVERAGE ({method}) of {ratios.mark}, where {include.mark} is 1"
        averages.append(table.line(label, ratios, described(average, words), FACTOR))
    before = frame.previous.factors.get(measure, {}) if frame.previous else {}
    kind = Input if frame.previous else Selection
    table.line(pages.PREVIOUS_LINE, ratios, {age: kind(before.get(age)) for age in links}, FACTOR)
    benchmark = table.line("Benchmark", ratios, tail_page.benchmark_factors(), FACTOR)
    selected, unsupported = _select(table, ratios, averages[0], benchmark)
    table.line("Entered", notes, Selection(None), REMARK)

    table.line("Entered", columns.at(last), Link(pages.SEE_TAIL, tail_page.page), FACTOR)
    tail = table.line(
        pages.SELECTED, columns.at(last), tail_page.complete(selected), FACTOR, bold=True
    )
    product = described(XLR.CDF(selected, tail), f"the product of {selected.mark} from this age on")
    cdf = table.line(pages.TO_ULTIMATE, columns, product, FACTOR, bold=True)
    share = table.line("Share developed", columns, 1 / cdf, PERCENT)
    at_age = table.line("At age", columns, {age: age for age in ages}, WHOLE)
    label = frame.check(f"{pages.DEVELOPMENT[measure].lower()} factors set to 1 for want of data")
    checks = [Check(label, unsupported, 0, advisory=True), *tail_page.checks]
    return Pattern(triangle, ratios, include, at_age, cdf, share, selected, tail_page, checks)


def _select(table: Table, ratios: Cells, weighted: Cells, benchmark: Cells) -> tuple[Cells, Expr]:
    """The selected factors, and how many of them are 1 only for want of anything better."""
    lines = weighted.over([weighted.rows[0], benchmark.rows[0]])
    numbers = range(1, len(AVERAGES) + 3)
    choice = table.line(
        pages.CHOSEN_LINE,
        ratios,
        Selection(1, numbers),
        WHOLE,
        note=f"The number of one of the lines {weighted.mark} to {benchmark.mark}.",
    )
    chosen = EXCEL.INDEX(lines, EXCEL.MAX(choice + 0, 1), 1)
    usable = EXCEL.IF(EXCEL.N(weighted) > 0, weighted, BLANK)
    words = (
        f"the line that {choice.mark} names or, if that has no factor above zero, {weighted.mark}"
    )
    default = table.line(
        "Default", ratios, described(EXCEL.IF(EXCEL.N(chosen) > 0, chosen, usable), words), FACTOR
    )
    entered = table.line("Entered", ratios, Selection(None), FACTOR)
    or_one = EXCEL.IF(EXCEL.ISNUMBER(default), default, 1)
    selected = table.line(
        pages.SELECTED,
        ratios,
        override(entered, described(or_one, f"{default.mark}, or 1 if that is blank")),
        FACTOR,
        note="The last is the tail, from its own page.",
        bold=True,
    )
    lacking = EXCEL.ISNUMBER(default.whole_row) + EXCEL.ISNUMBER(entered.whole_row)
    return selected, count_where(lacking.equals(0))
