"""A rating bureau's projected loss and expense ratios, after California's at the end of 2023."""

from collections.abc import Mapping, Sequence

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies import front_matter
from xl_reserving.studies.california import alternatives, expense, review
from xl_reserving.studies.california.context import SETTINGS, AgendaItem, StudyContext
from xl_reserving.studies.california.inputs import SEGMENTS
from xl_reserving.studies.california.reader import read_inputs
from xl_reserving.studies.exhibits import ENTERED_NOTE, advisory
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.front_matter import CHECKS, NOTES, SUMMARY

_ORDER = (SUMMARY, SETTINGS, CHECKS, NOTES, *review.SHEETS, *expense.SHEETS, *alternatives.SHEETS)
_SECTIONS = {
    "Review": "Experience review",
    "Expense": "Loss adjustment expense",
    "Alternative": "Alternative projections",
}
_FAR = 0.25
_METHOD = (
    "The review develops paid losses to ultimate, brings losses and premium to the level of the "
    "target date, and trends the base years there by frequency and severity. Each expense is "
    "claims times a cost per claim, over the review's projected losses. The alternatives change "
    "one thing at a time, and take everything else from the review.",
    f"{ENTERED_NOTE} Each projection has its own weights on the base years.",
    "The rows headed Target date take the months past mid-year of the following year's changes.",
)


def declare(folder: StudyFolder) -> Book:
    inputs = read_inputs(folder)
    largest = 2 * max(inputs.tables["experience"]["premium"].values())
    study = StudyContext(Book(inputs.title, "california", inputs.units, largest, _ORDER), inputs)
    first, second, third = (
        AgendaItem(study, study.book.section(name, tab)) for tab, name in _SECTIONS.items()
    )
    losses = review.Review(first)
    expenses = expense.expense_ratios(second, losses)
    others = alternatives.alternative_pages(third, losses)
    front_matter.notes_page(study.book, _METHOD, inputs.notes)
    _summary(losses, expenses, others)
    return study.book


def _summary(losses: review.Review, expenses: Mapping[str, Cells], others: Sequence[Cells]) -> None:
    study, total = losses.study, losses.projected.total
    page, alternative = study.book.page(SUMMARY), [column.whole_column for column in others]
    figures = [
        *((f"{s.capitalize()} loss ratio", losses.projected[s], FACTOR) for s in SEGMENTS),
        ("Total loss ratio", total, FACTOR),
        ("Lowest alternative loss ratio", EXCEL.MIN(*alternative), FACTOR),
        ("Highest alternative loss ratio", EXCEL.MAX(*alternative), FACTOR),
        *((f"{name} ratio to losses", ratio, FINE_PERCENT) for name, ratio in expenses.items()),
        ("Loss and expense ratio", total * (1 + EXCEL.SUM(*expenses.values())), FACTOR),
    ]
    far = EXCEL.SUM(
        *(front_matter.count_where(EXCEL.ABS(column / total - 1) > _FAR) for column in alternative)
    )
    checks = [
        front_matter.laid_out_for(study.valuation_date, study.inputs.valuation_date),
        advisory(f"Alternatives more than {_FAR:.0%} from the selected ratio", far),
    ]
    front_matter.add_headline(study.book, page, figures, checks)
    years = range(study.inputs.compared[0], study.target + 1)
    columns = {segment: column.over(years) for segment, column in losses.on_level.items()}
    series = [Series(segment.capitalize(), column) for segment, column in columns.items()]
    labels = columns[SEGMENTS[0]].table.label_column.over(years)
    page.add(Chart("stacked", "On-level and projected loss ratios", labels, series, "0.0"))
    front_matter.add_contents(study.book, page)
