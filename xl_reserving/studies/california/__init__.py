"""A rating bureau's projected loss and expense ratios, after California's at the end of 2023."""

from collections.abc import Mapping, Sequence

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT
from xl_reserving.studies import front_matter
from xl_reserving.studies.california.alternatives import chain as alternatives
from xl_reserving.studies.california.context import SETTINGS, Item, StudyContext
from xl_reserving.studies.california.expense import chain as expense
from xl_reserving.studies.california.inputs import SEGMENTS
from xl_reserving.studies.california.reading import read_inputs
from xl_reserving.studies.california.review import chain as review
from xl_reserving.studies.folder import StudyFolder

_ORDER = (
    front_matter.SUMMARY,
    SETTINGS,
    front_matter.CHECKS,
    front_matter.NOTES,
    *review.SHEETS,
    *expense.SHEETS,
    *alternatives.SHEETS,
)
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
    "A cell headed Entered is judgment. It replaces the formula beside it, and clearing it brings "
    "that formula back. Each projection has its own weights on the base years.",
    "The rows headed Target date take the months past mid-year of the following year's changes.",
)


def declare(folder: StudyFolder) -> Book:
    inputs = read_inputs(folder)
    largest = 2 * max(inputs.tables["experience"]["premium"].values())
    basis = StudyContext(Book(inputs.title, "california", inputs.units, largest, _ORDER), inputs)
    first, second, third = (
        Item(basis, basis.book.section(name, tab)) for tab, name in _SECTIONS.items()
    )
    losses = review.Review(first)
    expenses = expense.expense_ratios(second, losses)
    others = alternatives.alternative_pages(third, losses)
    front_matter.notes_page(basis.book, _METHOD, inputs.notes)
    _summary(losses, expenses, others)
    return basis.book


def _summary(losses: review.Review, expenses: Mapping[str, Cells], others: Sequence[Cells]) -> None:
    basis, total = losses.basis, losses.projected.total
    page, alternative = (
        basis.book.page(front_matter.SUMMARY),
        [column.whole_column for column in others],
    )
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
        front_matter.laid_out_for(basis.valuation_date, basis.inputs.valuation_date),
        front_matter.Check(
            f"Alternatives more than {_FAR:.0%} from the selected ratio", far, 0, advisory=True
        ),
    ]
    front_matter.add_headline(page, figures, checks)
    years = range(basis.inputs.compared[0], basis.target + 1)
    columns = {segment: column.over(years) for segment, column in losses.on_level.items()}
    series = [Series(segment.capitalize(), column) for segment, column in columns.items()]
    labels = columns[SEGMENTS[0]].table.label_column.over(years)
    page.add(Chart("stacked", "On-level and projected loss ratios", labels, series, "0.0"))
    front_matter.add_contents(page)
