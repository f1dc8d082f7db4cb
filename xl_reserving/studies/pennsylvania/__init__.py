"""Policy-year loss ratios at current levels, after the Pennsylvania rating bureau's at 2022."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import FINE_PERCENT, MONEY, decimals
from xl_reserving.studies import front_matter
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.pennsylvania.context import (
    PREMIUM,
    RATIO,
    RATIOS,
    SETTINGS,
    TREND,
    ULTIMATES,
    StudyContext,
)
from xl_reserving.studies.pennsylvania.inputs import (
    INCURRED,
    INCURRED_TO_PAID,
    PAID,
    Segment,
    read_inputs,
)
from xl_reserving.studies.pennsylvania.premium import premium_page
from xl_reserving.studies.pennsylvania.ratios import Ratios, ratio_pages
from xl_reserving.studies.pennsylvania.trend import trend_page
from xl_reserving.studies.pennsylvania.ultimates import AVERAGE, Ultimates, ultimate_pages
from xl_reserving.studies.rows import span

_ORDER = (
    front_matter.SUMMARY,
    SETTINGS,
    front_matter.CHECKS,
    front_matter.NOTES,
    PREMIUM,
    RATIOS,
    ULTIMATES,
    TREND,
)
_TAB_ROOM = 31 - len(f" {ULTIMATES}")
_LAST_DIGIT = 0.0001
_METHOD = (
    "Premium is developed and brought to the losses that current loss costs expect. Each segment's "
    "link ratios are restated to the current law and averaged. Incurred losses run to a tail; paid "
    "losses run to the same report, cross a bridge to incurred, and take that tail.",
    "The mean of the two methods, over the whole of expected losses, is the loss ratio, so the "
    "segments' ratios add. Dividing by an index of claim frequency leaves the severity ratio.",
    "A cell headed Entered is judgment. It replaces the formula beside it, and clearing it brings "
    "that formula back.",
)


@dataclass(frozen=True)
class _Results:
    name: str
    ultimate: Cells
    loss_ratio: Cells
    checks: list[front_matter.Check]


def declare(folder: StudyFolder) -> Book:
    inputs = read_inputs(folder)
    amounts = [inputs.premium["premium"], *(each.losses[INCURRED] for each in inputs.segments)]
    largest = 3 * max(max(column.values()) for column in amounts)
    basis = StudyContext(Book(inputs.title, "pennsylvania", inputs.units, largest, _ORDER), inputs)
    expected, given = premium_page(basis), inputs.premium["frequency"]
    table = basis.by_year(expected.table.page, span(given))
    frequency = basis.book.require(table.inputs("Claim frequency", given, decimals(2)), len(given))
    numbers = (f"Page {number}" for number in count(2))
    results = [_segment(basis, each, numbers, expected, frequency) for each in inputs.segments]
    front_matter.notes_page(basis.book, _METHOD, inputs.notes)
    _summary(basis, results, expected)
    return basis.book


def _segment(
    basis: StudyContext, segment: Segment, numbers: Iterator[str], expected: Cells, frequency: Cells
) -> _Results:
    book = basis.book
    section = book.section(segment.name, segment.name, _TAB_ROOM)
    ratios = ratio_pages(
        basis, book.page(RATIOS, "Ratios: reported and restated", section), numbers, segment
    )
    ultimates = ultimate_pages(
        basis, book.page(ULTIMATES, "Ultimates by two methods", section), numbers, segment, ratios
    )
    page = book.page(TREND, "Trend in the loss ratios", section).part(
        next(numbers), "Loss, frequency and severity ratios"
    )
    loss_ratio = trend_page(basis, page, ultimates.adjusted, expected, frequency)
    checks = [*_ties(basis, segment, ratios.get(INCURRED_TO_PAID), ultimates)]
    return _Results(segment.name, ultimates.adjusted[AVERAGE], loss_ratio, checks)


def _ties(
    basis: StudyContext, segment: Segment, ratios: Ratios | None, ultimates: Ultimates
) -> Iterator[front_matter.Check]:
    year, (incurred, paid) = basis.inputs.year, (ultimates.latest[m] for m in (INCURRED, PAID))
    above = front_matter.count_where(paid.whole_column > incurred.whole_column)
    yield front_matter.Check(
        f"{segment.name}: years with paid above incurred", above, 0, advisory=True
    )
    if ratios:
        printed = {
            o: ratios.reported[year - o].at(year)
            for o in basis.origins
            if year - o in ratios.reported.rows
        }
        gaps = (
            EXCEL.ABS(incurred[o] - paid[o] * each) > paid[o] * _LAST_DIGIT
            for o, each in printed.items()
        )
        label = f"{segment.name}: years whose losses do not give the latest incurred over paid"
        yield front_matter.Check(label, EXCEL.SUM(0, *(gap * 1 for gap in gaps)), 0, advisory=True)


def _summary(basis: StudyContext, results: list[_Results], expected: Cells) -> None:
    page, latest = basis.book.page(front_matter.SUMMARY), basis.origins[-1]
    ratios = [
        (f"{each.name} loss ratio, {latest}", each.loss_ratio[latest], RATIO) for each in results
    ]
    figures = [
        (f"Expected losses, {latest}", expected[latest], MONEY),
        (
            f"Ultimate losses, {latest}",
            EXCEL.SUM(*(each.ultimate[latest] for each in results)),
            MONEY,
        ),
        *ratios,
        (f"Total loss ratio, {latest}", EXCEL.SUM(*(cell for _, cell, _ in ratios)), RATIO),
        ("Frequency trend rate", basis.settings["frequency_trend"], FINE_PERCENT),
    ]
    dated = front_matter.laid_out_for(basis.valuation_date, basis.inputs.valuation_date)
    front_matter.add_headline(
        page, figures, [dated, *(check for each in results for check in each.checks)]
    )
    table = page.table("Policy year", {origin: origin for origin in basis.origins}, lettered=False)
    columns = [table.column(each.name, each.loss_ratio, RATIO) for each in results]
    table.column("Total", EXCEL.SUM(*columns), RATIO, bold=True)
    series = [Series(each.name, column) for each, column in zip(results, columns, strict=True)]
    page.add(Chart("stacked", "Loss ratios at current levels", table.label_column, series, "0.0"))
    front_matter.add_contents(page)
