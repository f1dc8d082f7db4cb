"""Graphs 1 to 4, each over the figures that it plots."""

from collections.abc import Sequence

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import ratio
from xl_reserving.sheets.formats import PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Table
from xl_reserving.studies.tennessee.combined import Combined
from xl_reserving.studies.tennessee.context import StudyContext
from xl_reserving.studies.tennessee.segment import Results


def graph_pages(basis: StudyContext, segments: Sequence[Results], combined: Combined) -> None:
    book, amounts = basis.book, combined.comparison.columns

    page = book.page("Graph 1", "Ultimate and outstanding losses")
    table = basis.table(page)
    paid = table.column("Paid losses", amounts["paid"], total=True)
    case = table.column("Case reserves", amounts["incurred"] - amounts["paid"], total=True)
    ibnr = table.column("IBNR reserves", amounts["ultimate"] - amounts["incurred"], total=True)
    table.column("Ultimate losses", paid + case + ibnr, total=True)
    series = [Series("Paid", paid), Series("Case reserves", case), Series("IBNR", ibnr)]
    page.add(
        Chart("stacked", "Ultimate losses by accident year", table.label_column, series), table
    )

    page = book.page("Graph 2", "Changes since the previous report, by year")
    table = basis.table(page)
    changes = {
        "Actual less expected incurred losses": amounts["incurred"] - amounts["expected_incurred"],
        "Change in ultimate losses": amounts["ultimate"] - amounts["previous_ultimate"],
    }
    for heading, change in changes.items():
        series = [Series(heading, table.column(heading, change, total=True))]
        page.add(Chart("column", heading, table.label_column, series), table)

    page = book.page("Graph 3", "Change in ultimate losses, by segment")
    table = segment_table(page, segments)
    moved = {i: segment.comparison.ultimate_change for i, segment in enumerate(segments)}
    series = [Series("Change", table.column("Change in ultimate losses", moved, total=True))]
    page.add(Chart("column", "Change in ultimate losses", table.label_column, series), table)
    page.remark("From each segment's Exhibit 3-B, with any prior years.")

    page = book.page("Graph 4", "Outstanding losses, by segment")
    table = segment_table(page, segments)
    unpaid = {i: segment.payments["outstanding"].total for i, segment in enumerate(segments)}
    outstanding = table.column("Outstanding losses", unpaid, total=True)
    share = table.column("Share", ratio(outstanding, outstanding.total), PERCENT, total=True)
    series = [Series("Outstanding losses", outstanding)]
    page.add(Chart("column", "Undiscounted outstanding losses", table.label_column, series), table)
    shares = [Series("Share", share)]
    page.add(Chart("column", "Share of the total", table.label_column, shares, "0%"), table)
    page.remark("From each segment's Table 1, with any prior years.")


def segment_table(page: Page, segments: Sequence[Results]) -> Table:
    """Rows are keyed by each segment's place in the list."""
    names = {place: segment.section.name for place, segment in enumerate(segments)}
    return page.table("Segment", names, lettered=False)
