"""A measure's development page: its triangle, link ratios, averages and selected factors."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import BLANK, EXCEL, XLR, Expr, described, override
from xl_reserving.sheets.formats import FACTOR, PERCENT, REMARK, WHOLE
from xl_reserving.sheets.tables import Cells, Input, Link, Selection, Table
from xl_reserving.studies.exhibits import periods
from xl_reserving.studies.front_matter import Check, count_where
from xl_reserving.studies.general.columns import EMPTY, add_notes, number_or, positive_or
from xl_reserving.studies.general.context import SegmentContext
from xl_reserving.studies.general.tails import TailPage
from xl_reserving.studies.general.triangles import Triangle, add_triangle

# By id, each average's label, and its method, periods and number to drop at each end.
AVERAGES = {
    "weighted": ("Weighted, all periods", "volume", None, None),
    "weighted_5": ("Weighted, latest 5", "volume", 5, None),
    "weighted_3": ("Weighted, latest 3", "volume", 3, None),
    "simple": ("Simple, all periods", "simple", None, None),
    "simple_5": ("Simple, latest 5", "simple", 5, None),
    "simple_3": ("Simple, latest 3", "simple", 3, None),
    "trimmed_5": ("Simple, latest 5 less high and low", "simple", 5, 1),
    "median": ("Median", "median", None, None),
}
DEFAULT_LINE = "weighted"


@dataclass(frozen=True)
class Pattern:
    """A measure's selected development. `ages`, `cdf` and `share` run across all its ages."""

    triangle: Triangle
    ratios: Cells
    include: Cells
    ages: Cells
    cdf: Cells
    share: Cells
    factors: Cells
    tail_page: TailPage
    checks: list[Check]


def development_pages(segment: SegmentContext, measure: str) -> Pattern:
    page = segment.page(measure)
    triangle = add_triangle(segment, page, measure)
    *links, last = ages = triangle.ages
    spans = periods(ages, to_ultimate=True)

    table = segment.table(page)
    columns = table.grid("Age-to-age factors", spans, None, FACTOR, id="factors", keyed=True)
    notes = add_notes(table)
    ratios = columns.across(links)
    table.complete(ratios, XLR.LINK_RATIOS(triangle.grid))
    flags = dict.fromkeys(triangle.links, Selection(1, (0, 1)))
    heading, spans = "Ratios used: 1 to include, 0 to leave out", periods(ages[:-1])
    include = segment.table(page).grid(heading, spans, flags, WHOLE, id="ratios_used", keyed=True)
    table.struck_out = ratios, include

    tail_page = TailPage(segment, measure, ages)
    lines = {}
    for id, (label, method, latest, trim) in AVERAGES.items():
        average = XLR.LDF_AVERAGE(triangle.grid, method, latest, trim, trim, include)
        words = f"XLR_LDF_AVERAGE ({method}) of {ratios.mark}, where {include.mark} is 1"
        lines[id] = table.line(label, ratios, described(average, words), FACTOR, id=id)
    before = segment.previous.factors.get(measure, {}) if segment.previous else {}
    kind = Input if segment.previous else Selection
    previous = {age: kind(before.get(age)) for age in links}
    lines["previous"] = table.line("Previous study", ratios, previous, FACTOR, id="previous")
    industry = tail_page.benchmark_factors()
    lines["benchmark"] = table.line("Benchmark", ratios, industry, FACTOR, id="benchmark")
    selected, unsupported = _select(table, ratios, lines)
    table.line("Entered", notes, EMPTY, REMARK, id="factors")

    table.line("Entered", columns.at(last), Link("Tail", tail_page.page), FACTOR, id="entered")
    tail = tail_page.complete(selected)
    tail = table.line("Selected", columns.at(last), tail, FACTOR, id="tail", bold=True)
    product = described(XLR.CDF(selected, tail), f"the product of {selected.mark} from this age on")
    cdf = table.line("To ultimate", columns, product, FACTOR, id="to_ultimate", bold=True)
    share = table.line("Share developed", columns, 1 / cdf, PERCENT, id="share")
    at_age = table.line("At age", columns, {age: age for age in ages}, WHOLE, id="age")
    check = segment.advisory(f"{measure} factors set to 1 for want of data", unsupported)
    checks = [check, *tail_page.checks]
    return Pattern(triangle, ratios, include, at_age, cdf, share, selected, tail_page, checks)


def _select(table: Table, ratios: Cells, lines: dict[str, Cells]) -> tuple[Cells, Expr]:
    """Add the selected factors. Return them, and how many are 1 for want of data."""
    weighted, *_, benchmark = lines.values()
    numbers = {id: number for number, id in enumerate(lines, 1)}
    first = Selection(numbers[DEFAULT_LINE], numbers)
    note = f"The number of one of the lines {weighted.mark} to {benchmark.mark}."
    choice = table.line("Line to use", ratios, first, WHOLE, id="line", note=note)
    # Unlike INDEX, CHOOSE keeps to its line if a row is inserted among them.
    chosen = EXCEL.CHOOSE(EXCEL.MAX(choice + 0, 1), *lines.values())
    words = f"the line that {choice.mark} names or, if that has no factor above zero, "
    usable = described(positive_or(chosen, positive_or(weighted, BLANK)), words + weighted.mark)
    default = table.line("Default", ratios, usable, FACTOR, id="default")
    entered = table.line("Entered", ratios, EMPTY, FACTOR, id="entered")
    or_one = described(number_or(default, 1), f"{default.mark}, or 1 if that is blank")
    rule, note = override(entered, or_one), "The last is the tail, from its own page."
    selected = table.line("Selected", ratios, rule, FACTOR, id="selected", note=note, bold=True)
    lacking = EXCEL.ISNUMBER(default.whole_row) + EXCEL.ISNUMBER(entered.whole_row)
    return selected, count_where(lacking.equals(0))
