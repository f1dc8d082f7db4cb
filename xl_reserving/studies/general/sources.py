"""The cover, and the record of what was read and how."""

from collections.abc import Sequence

from xl_reserving.data.losses.calendar import written
from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import DATE, PROSE, Format
from xl_reserving.sheets.pages import Page, Text
from xl_reserving.sheets.tables import Input, Selection
from xl_reserving.studies.front_matter import Check, add_chapters
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import StudyContext
from xl_reserving.studies.general.segment import Results
from xl_reserving.wording import joined

_NOTES = 3
_LEFT_DATE = Format(DATE.code, PROSE.width, "left", wraps=True)
_WORDS = Format("General", 16, "left")


def cover_page(basis: StudyContext) -> None:
    study, calendar = basis.study, basis.calendar
    cover = basis.page(pages.COVER).figures(pages.ITEM, pages.VALUE, numbered=False)
    cover.add(pages.PURPOSE, Selection(study.wording.purpose), PROSE)
    for label in ("Prepared for", "Prepared by"):
        cover.add(label, Selection(None), PROSE)
    cover.add("Date of the report", Selection(None), _LEFT_DATE)
    cover.add(pages.VALUATION_DATE, basis.valuation_date, _LEFT_DATE)
    if study.previous:
        cover.add(pages.PREVIOUS_DATE, basis.previous_date, _LEFT_DATE)
    origins = [origin for segment in study.losses.segments for origin in segment.origins]
    cover.add(
        "Origin periods", f"{calendar.label(min(origins))} to {calendar.label(max(origins))}", PROSE
    )
    cover.add("Segments", joined([segment.name for segment in study.losses.segments], 20), PROSE)
    notes = [*study.wording.notes, *[None] * (_NOTES - len(study.wording.notes))]
    for number, note in enumerate(notes, 1):
        cover.add(f"{pages.NOTE} {number}", Selection(note), PROSE)


def data_page(basis: StudyContext, segments: Sequence[Results]) -> list[Check]:
    study, page = basis.study, basis.page(pages.DATA)
    ties = {m: steps for m, steps in study.losses.ties.items() if m in (PAID, REPORTED)}
    steps = dict.fromkeys(step for each in ties.values() for step in each)
    table = page.table(pages.TIE, {step: step for step in steps}, lettered=False)
    checks = []
    for measure, amounts in ties.items():
        heading = pages.AMOUNTS[measure]
        source = table.column(
            heading, {s: Input(round(x, 4)) for s, x in amounts.items()}, total=True
        )
        own = [
            s.experience.latest[measure].total for s in segments if measure in s.experience.latest
        ]
        study_total = table.line(
            f"In this study at {written(basis.calendar.valuation)}",
            source,
            EXCEL.SUM(*own),
            bold=True,
        )
        checks.append(Check(f"{heading} tie to the source", study_total, source.total, 1))

    chapters = {"Look at these": study.account.notices, "As read": study.account.lines}
    add_chapters(page, chapters)
    given = [(name, word) for name, words in study.given.items() for word in words]
    if study.files or given:
        page.add(Text("A refresh uses these again", heading=True))
    _add_list(page, pages.FILE, {pages.PATH: study.files})
    names, words = [name for name, _ in given], [word for _, word in given]
    _add_list(page, pages.OPTION, {pages.OPTION_NAME: names, pages.VALUE: words})
    return checks


def _add_list(page: Page, heading: str, columns: dict[str, list[str]]) -> None:
    if count := max(map(len, columns.values())):
        table = page.table(heading, {n: n for n in range(1, count + 1)}, lettered=False)
        for name, words in columns.items():
            table.column(name, dict(enumerate(words, 1)), _WORDS)
