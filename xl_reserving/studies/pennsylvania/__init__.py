"""Policy-year loss ratios at current levels, after the Pennsylvania rating bureau's at 2022."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import FINE_PERCENT, MONEY, decimals
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies import front_matter
from xl_reserving.studies.exhibits import ENTERED_NOTE, advisory, required_inputs
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.front_matter import CHECKS, NOTES, SUMMARY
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

_ORDER = (SUMMARY, SETTINGS, CHECKS, NOTES, PREMIUM, RATIOS, ULTIMATES, TREND)
_TAB_ROOM = 31 - len(f" {ULTIMATES}")
_LAST_DIGIT = 0.0001
_METHOD = (
    "Premium is developed and brought to the losses that current loss costs expect. Each segment's "
    "link ratios are restated to the current law and averaged. Incurred losses run to a tail; paid "
    "losses run to the same report, cross a bridge to incurred, and take that tail.",
    "The mean of the two methods, over the whole of expected losses, is the loss ratio, so the "
    "segments' ratios add. Dividing by an index of claim frequency leaves the severity ratio.",
    ENTERED_NOTE,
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
    study = StudyContext(Book(inputs.title, "pennsylvania", inputs.units, largest, _ORDER), inputs)
    expected, given = premium_page(study), inputs.premium["frequency"]
    table = study.by_year(study.book.page_of(expected.table), span(given))
    frequency = required_inputs(table, "Claim frequency", given, decimals(2))
    page_names = (f"Page {number}" for number in count(2))
    results = [_segment(study, each, page_names, expected, frequency) for each in inputs.segments]
    front_matter.notes_page(study.book, _METHOD, inputs.notes)
    _summary(study, results, expected)
    return study.book


def _segment(
    study: StudyContext,
    segment: Segment,
    page_names: Iterator[str],
    expected: Cells,
    frequency: Cells,
) -> _Results:
    book = study.book
    section = book.section(segment.name, segment.name, _TAB_ROOM)
    sheet = book.page(RATIOS, "Ratios: reported and restated", section)
    ratios = ratio_pages(study, sheet, page_names, segment)
    sheet = book.page(ULTIMATES, "Ultimates by two methods", section)
    ultimates = ultimate_pages(study, sheet, page_names, segment, ratios)
    sheet = book.page(TREND, "Trend in the loss ratios", section)
    page = sheet.part(next(page_names), "Loss, frequency and severity ratios")
    loss_ratio = trend_page(study, page, ultimates.adjusted, expected, frequency)
    checks = [*_checks(study, segment, ratios.get(INCURRED_TO_PAID), ultimates)]
    return _Results(segment.name, ultimates.adjusted[AVERAGE], loss_ratio, checks)


def _checks(
    study: StudyContext, segment: Segment, ratios: Ratios | None, ultimates: Ultimates
) -> Iterator[front_matter.Check]:
    year, (incurred, paid) = study.inputs.year, (ultimates.latest[m] for m in (INCURRED, PAID))
    above = front_matter.count_where(paid.whole_column > incurred.whole_column)
    yield advisory(f"{segment.name}: years with paid above incurred", above)
    if ratios:
        printed = {
            o: ratios.reported[year - o].at(year)
            for o in study.origins
            if year - o in ratios.reported.rows
        }
        gaps = (
            EXCEL.ABS(incurred[o] - paid[o] * each) > paid[o] * _LAST_DIGIT
            for o, each in printed.items()
        )
        label = f"{segment.name}: years whose losses do not give the latest incurred over paid"
        yield advisory(label, EXCEL.SUM(0, *(gap * 1 for gap in gaps)))


def _summary(study: StudyContext, results: list[_Results], expected: Cells) -> None:
    page, latest = study.book.page(SUMMARY), study.origins[-1]
    ratios = [
        (f"{each.name} loss ratio, {latest}", each.loss_ratio[latest], RATIO) for each in results
    ]
    ultimate = EXCEL.SUM(*(each.ultimate[latest] for each in results))
    figures = [
        (f"Expected losses, {latest}", expected[latest], MONEY),
        (f"Ultimate losses, {latest}", ultimate, MONEY),
        *ratios,
        (f"Total loss ratio, {latest}", EXCEL.SUM(*(cell for _, cell, _ in ratios)), RATIO),
        ("Frequency trend rate", study.settings["frequency_trend"], FINE_PERCENT),
    ]
    dated = front_matter.laid_out_for(study.valuation_date, study.inputs.valuation_date)
    checks = [dated, *(check for each in results for check in each.checks)]
    front_matter.add_headline(study.book, page, figures, checks)
    table = page.table("Policy year", {origin: origin for origin in study.origins}, lettered=False)
    columns = [table.column(each.name, each.loss_ratio, RATIO) for each in results]
    table.column("Total", EXCEL.SUM(*columns), RATIO, bold=True)
    series = [Series(each.name, column) for each, column in zip(results, columns, strict=True)]
    page.add(Chart("stacked", "Loss ratios at current levels", table.label_column, series, "0.0"))
    front_matter.add_contents(study.book, page)
