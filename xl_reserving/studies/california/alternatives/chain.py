"""The alternatives, and the two tables that compare them with the review."""

from collections.abc import Mapping

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, described
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.california.alternatives.case_reserves import case_reserve_pages
from xl_reserving.studies.california.alternatives.development import Methods
from xl_reserving.studies.california.alternatives.settlement import settlement_pages
from xl_reserving.studies.california.alternatives.trend import trend_pages
from xl_reserving.studies.california.context import Item
from xl_reserving.studies.california.inputs import SEGMENTS
from xl_reserving.studies.california.review.chain import Review

SHEETS = ("Comparison", "Case level", "Speed", "Development", "Trend")


def alternative_pages(item: Item, review: Review) -> list[Cells]:
    """Returns the total ratios of each table."""
    basis = item.basis
    samples, case = case_reserve_pages(
        basis, item.sheet("Case level", "Berquist-Sherman for case reserves"), review
    )
    settlement = settlement_pages(
        basis, item.sheet("Speed", "Berquist-Sherman for settlement rates"), review, samples
    )
    methods = Methods(review, item.sheet("Development", "other methods"), case, settlement)
    trends = trend_pages(review, item.sheet("Trend", "other methods"))
    sheet = item.sheet("Comparison", "projected loss ratios")
    selected = {"Selected": {s: review.projected[s] for s in SEGMENTS}}
    return [
        _compare(sheet.part("Table 1", "By method of development"), selected | methods.results),
        _compare(sheet.part("Table 2", "By method of trending"), selected | trends),
    ]


def _compare(page: Page, results: Mapping[str, Mapping[str, Cells]]) -> Cells:
    table = page.table("Method", {name: name for name in results})
    words = "each method's ratio at the target date"
    columns = [
        table.column(
            segment.capitalize(),
            {name: described(each[segment], words) for name, each in results.items()},
            FACTOR,
        )
        for segment in SEGMENTS
    ]
    return table.column("Total", EXCEL.SUM(*columns), FACTOR, bold=True)
