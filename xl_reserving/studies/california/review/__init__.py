"""The experience review: development, levels, trends and the projected loss ratio."""

from xl_reserving.sheets.expressions import Expr
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import AgendaItem
from xl_reserving.studies.california.inputs import INCURRED, PAID, SEGMENTS
from xl_reserving.studies.california.review import development, diagnostics
from xl_reserving.studies.california.review.experience import experience_pages
from xl_reserving.studies.california.review.frequency import frequency_page
from xl_reserving.studies.california.review.levels import level_pages
from xl_reserving.studies.california.review.projection import growth, on_level_page
from xl_reserving.studies.california.review.settlement import settlement_pages
from xl_reserving.studies.california.review.severity import severity_pages

SHEETS = (
    "Experience",
    "Factors",
    "Settlement",
    "Levels",
    "Trends",
    "Projection",
    "Quarters",
    "Claims",
    "Other",
)


class Review:
    """Declares the pages, and holds their cells. Those in a dict are by segment."""

    def __init__(self, item: AgendaItem) -> None:
        self.study = study = item.study
        self._patterns(item)
        sheet = item.sheet("Experience", "losses and their developed ratios")
        self.experience = experience_pages(study, sheet, self.paid)
        sheet = item.sheet("Levels", "benefits, medical costs, wages and rates")
        self.levels = levels = level_pages(study, sheet)
        sheet = item.sheet("Trends", "frequency and severity")
        self.frequency = frequency_page(study, sheet.part("Exhibit 6.1", "Claim frequency"))
        self.severities = severity_pages(study, sheet, self.levels)

        sheet = item.sheet("Projection", "the loss ratio at the target date")
        self.on_level: dict[str, Cells] = {}
        for number, segment in zip(("7.1", "7.3"), SEGMENTS, strict=True):
            page = sheet.part(f"Exhibit {number}", f"On-level {segment} ratios")
            sources = self.experience.developed[segment], levels.losses[segment], levels.premium
            self.on_level[segment] = on_level_page(study, page, *sources, self.growth(segment))
        page = sheet.part("Exhibit 8", "Projected loss ratio")
        table = page.table("Losses", {segment: segment.capitalize() for segment in SEGMENTS})
        projected = {segment: column[study.target] for segment, column in self.on_level.items()}
        self.projected = table.column(
            "Ratio to advisory pure premium", projected, FACTOR, total=True
        )
        diagnostics.claim_pages(study, item.sheet("Claims", "their development and settlement"))
        diagnostics.other_pages(item)

    def growth(self, segment: str) -> Expr:
        return growth(self.frequency, self.study.settings[f"{segment}_severity_trend"])

    def _patterns(self, item: AgendaItem) -> None:
        study, quarterly = item.study, diagnostics.quarterly_pages(item)
        sheet = item.sheet("Factors", "the selected development")
        self.incurred, before, self.paid = {}, {}, {}
        for number, s in enumerate(SEGMENTS, 1):
            page = sheet.part(f"Exhibit 2.{number}", f"Incurred {s}")
            quarters = quarterly.get((INCURRED, s))
            self.incurred[s] = development.incurred_page(study, page, s, quarters)
        for number, s in enumerate(SEGMENTS, 3):
            page = sheet.part(f"Exhibit 2.{number}", f"Paid {s}")
            before[s] = development.paid_page(study, page, s, quarterly.get((PAID, s)))
        workings = item.sheet("Settlement", "its effect on late development")
        adjusted = settlement_pages(study, workings, before)
        for number, s in enumerate(SEGMENTS, 5):
            page = sheet.part(f"Exhibit 2.{number}", f"Paid {s}, adjusted for settlement")
            self.paid[s] = development.selected_page(study, page, s, before[s], adjusted[s])
