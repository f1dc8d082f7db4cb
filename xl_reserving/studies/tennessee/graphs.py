"""Graphs 1 to 4, each above a table of the figures that it plots."""

from collections.abc import Sequence

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import ratio
from xl_reserving.sheets.formats import PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.tennessee.combined import Combined
from xl_reserving.studies.tennessee.context import StudyContext
from xl_reserving.studies.tennessee.segment import SegmentResults


def graph_pages(
    study: StudyContext, segments: Sequence[SegmentResults], combined: Combined
) -> None:
    book, amounts = study.book, combined.comparison.columns

    table = study.exhibit("Graph 1", "Ultimate and outstanding losses", None)
    paid = table.column("Paid losses", amounts["paid"], total=True)
    case = table.column("Case reserves", amounts["incurred"] - amounts["paid"], total=True)
    ibnr = table.column("IBNR reserves", amounts["ultimate"] - amounts["incurred"], total=True)
    table.column("Ultimate losses", paid + case + ibnr, total=True)
    series = [Series("Paid", paid), Series("Case reserves", case), Series("IBNR", ibnr)]
    chart = Chart("stacked", "Ultimate losses by accident year", table.label_column, series)
    book.page_of(table).add(chart, before=table)

    table = study.exhibit("Graph 2", "Changes since the previous report, by year", None)
    changes = {
        "Actual less expected incurred losses": amounts["incurred"] - amounts["expected_incurred"],
        "Change in ultimate losses": amounts["ultimate"] - amounts["previous_ultimate"],
    }
    for heading, change in changes.items():
        _column_chart(book, heading, heading, table.column(heading, change, total=True))

    page = book.page("Graph 3", "Change in ultimate losses, by segment")
    table = segment_table(page, segments)
    moved = {i: segment.comparison.ultimate_change for i, segment in enumerate(segments)}
    heading = "Change in ultimate losses"
    _column_chart(book, heading, "Change", table.column(heading, moved, total=True))
    page.remark("From each segment's Exhibit 3-B, with any prior years.")

    page = book.page("Graph 4", "Outstanding losses, by segment")
    table = segment_table(page, segments)
    unpaid = {i: segment.payments["outstanding"].total for i, segment in enumerate(segments)}
    outstanding = table.column("Outstanding losses", unpaid, total=True)
    share = table.column("Share", ratio(outstanding, outstanding.total), PERCENT, total=True)
    _column_chart(book, "Undiscounted outstanding losses", "Outstanding losses", outstanding)
    _column_chart(book, "Share of the total", "Share", share, "0%")
    page.remark("From each segment's Table 1, with any prior years.")


def _column_chart(
    book: Book, title: str, name: str, column: Cells, format: str = Chart.number_format
) -> None:
    chart = Chart("column", title, column.table.label_column, [Series(name, column)], format)
    book.page_of(column.table).add(chart, before=column.table)


def segment_table(page: Page, segments: Sequence[SegmentResults]) -> Table:
    """Add a table with a row for each segment, keyed by its place in the list."""
    names = {place: segment.section.name for place, segment in enumerate(segments)}
    return page.table("Segment", names, lettered=False)
