"""Development patterns implied by the latest column of Schedule P, Parts 2 to 4."""

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.formats import COUNT, FACTOR
from xl_reserving.sheets.pages import AGE, Page
from xl_reserving.studies import front_matter
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.schedule_p.inputs import read_inputs
from xl_reserving.studies.schedule_p.patterns import PAGE, Patterns, add_patterns

_SETTINGS = "Settings"
_METHOD = (
    "Each accident year gives the share of its booked ultimate that is paid, and the share that is "
    "reported, at its own age. Together the years make a pattern, with no triangle needed.",
    "Every age comes from a different accident year, so the age-to-age factors are not observed "
    "development. They need not fall smoothly, and can be below 1.",
    "The pattern inherits any deficiency or redundancy in the booked ultimates. It is a benchmark "
    "for other data, and no test of these reserves.",
)


def declare(folder: StudyFolder) -> Book:
    inputs = read_inputs(folder)
    largest = max(
        sum(abs(amount) for column in (s.ultimate, s.paid, s.ibnr) for amount in column.values())
        for s in inputs.segments
    )
    order = (front_matter.SUMMARY, _SETTINGS, front_matter.CHECKS, front_matter.NOTES, PAGE)
    book = Book(inputs.title, "schedule-p", inputs.units, largest, order)
    summary = book.page(front_matter.SUMMARY)
    settings = book.page(_SETTINGS).figures("Setting", "Value", numbered=False)
    valued = front_matter.add_valuation_date(book, settings, inputs.valuation_date)
    front_matter.notes_page(book, _METHOD, inputs.notes)
    patterns = [
        add_patterns(book.page(PAGE, section=book.section(s.name, s.name)), s, valued)
        for s in inputs.segments
    ]
    _summarise(book, summary, patterns)
    return book


def _summarise(book: Book, summary: Page, patterns: list[Patterns]) -> None:
    first = patterns[0]
    newest = first.years[-1]
    figures = [
        (f"{first.name}: {measure} to ultimate, latest year", cdf[newest], FACTOR)
        for measure, cdf in (("paid", first.paid_cdf), ("reported", first.reported_cdf))
    ]
    checks = [check for each in patterns for check in each.checks]
    front_matter.add_headline(book, summary, figures, checks)
    by_row = dict(enumerate(patterns))
    table = summary.table("Company or line", {i: p.name for i, p in by_row.items()}, lettered=False)
    for caption, end in (("Latest year to ultimate", -1), ("Oldest year to ultimate", 0)):
        with table.group(caption):
            table.column(AGE, {i: p.ages[p.years[end]] for i, p in by_row.items()}, COUNT)
            table.column("Paid", {i: p.paid_cdf[p.years[end]] for i, p in by_row.items()}, FACTOR)
            reported = {i: p.reported_cdf[p.years[end]] for i, p in by_row.items()}
            table.column("Reported", reported, FACTOR)
    summary.add(first.chart)
    front_matter.add_contents(book, summary)
