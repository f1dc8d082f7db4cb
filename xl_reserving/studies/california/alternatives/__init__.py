"""Other ways of developing and trending the losses, and two tables comparing their results."""

from collections.abc import Mapping

from xl_reserving.sheets.expressions import EXCEL, described
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.alternatives.case_reserves import case_reserve_pages
from xl_reserving.studies.california.alternatives.development import DevelopmentMethods
from xl_reserving.studies.california.alternatives.settlement import settlement_pages
from xl_reserving.studies.california.alternatives.trend import trend_pages
from xl_reserving.studies.california.context import AgendaItem
from xl_reserving.studies.california.inputs import SEGMENTS
from xl_reserving.studies.california.review import Review
from xl_reserving.studies.exhibits import keyed_table

SHEETS = ("Comparison", "Case level", "Speed", "Development", "Trend")


def alternative_pages(item: AgendaItem, review: Review) -> list[Cells]:
    """Add the pages, and return the total loss ratios of the two comparison tables."""
    study = item.study
    sheet = item.sheet("Case level", "Berquist-Sherman for case reserves")
    samples, case = case_reserve_pages(study, sheet, review)
    sheet = item.sheet("Speed", "Berquist-Sherman for settlement rates")
    settlement = settlement_pages(study, sheet, review, samples)
    sheet = item.sheet("Development", "other methods")
    methods = DevelopmentMethods(review, sheet, case, settlement)
    trends = trend_pages(review, item.sheet("Trend", "other methods"))
    sheet = item.sheet("Comparison", "projected loss ratios")
    selected = {"Selected": {s: review.projected[s] for s in SEGMENTS}}
    return [
        _compare(sheet.part("Table 1", "By method of development"), selected | methods.results),
        _compare(sheet.part("Table 2", "By method of trending"), selected | trends),
    ]


def _compare(page: Page, results: Mapping[str, Mapping[str, Cells]]) -> Cells:
    table, columns = keyed_table(page, "Method", results), []
    words = "each method's ratio at the target date"
    for segment in SEGMENTS:
        ratios = {name: described(each[segment], words) for name, each in results.items()}
        columns.append(table.column(segment.capitalize(), ratios, FACTOR))
    return table.column("Total", EXCEL.SUM(*columns), FACTOR, bold=True)
