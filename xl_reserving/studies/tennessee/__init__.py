"""A self-insurer's study of outstanding losses, after the State of Tennessee's at 30 June 2023."""

from collections.abc import Sequence

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.formats import DATE, FINE_PERCENT, MONEY
from xl_reserving.studies import front_matter
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.tennessee.combined import Combined, combined_pages
from xl_reserving.studies.tennessee.context import SETTINGS, StudyContext
from xl_reserving.studies.tennessee.graphs import graph_pages, segment_table
from xl_reserving.studies.tennessee.inputs import Segment
from xl_reserving.studies.tennessee.reader import read_inputs
from xl_reserving.studies.tennessee.segment import SegmentResults, segment_pages
from xl_reserving.studies.tennessee.triangles import LinkRatios, triangle_page

_ORDER = (
    front_matter.SUMMARY,
    *(f"{kind} {number}" for kind in ("Table", "Graph") for number in (1, 2, 3, 4)),
    *(SETTINGS, front_matter.CHECKS, front_matter.NOTES),
    *(f"Exhibit {number}" for number in ("1", "2-A", "2-B", "2-C", "3-A", "3-B", "4", "5", "6")),
    *(f"Appendix A{number}{page}" for number in (1, 2, 3) for page in ("", " fit")),
    *("Appendix A4", "Appendix B", "Appendix C", "Previous"),
)
_TAB_ROOM = 22  # leaves room for the longest ending, " Previous"
_METHOD = (
    "For each segment, a curve through the selected factors to ultimate gives a factor for every "
    "accident year (Appendix A). Up to five methods estimate ultimate losses (Exhibit 2), and "
    "weights select among them (Exhibit 3-A). Outstanding losses are ultimate less paid "
    "(Exhibit 4), discounted on the paid pattern (Appendix B).",
    "Where a factor is entered on a fit page, it is used in place of the product of the selected "
    "link ratios. Clear it to let the link ratios drive the result.",
    "Percentiles take each year's ultimate to be lognormal, with a sigma from the variation in "
    "past link ratios (Appendix A4), and the years to be independent. They leave out error in the "
    "parameters and changes that affect all years at once, so the true range is wider.",
    "Tables 2 and 3 for a single segment are its Exhibits 3-B and 5. Any prior years (Appendix C) "
    "are in Tables 1 to 4 and Exhibit 3-B, but not in the other exhibits or Graphs 1 and 2.",
)


def declare(folder: StudyFolder) -> Book:
    inputs = read_inputs(folder)
    book = Book(inputs.title, "tennessee", inputs.units, _largest_amount(*inputs.segments), _ORDER)
    study = StudyContext(book, inputs)
    *sections, whole = [
        book.section(segment.name, segment.key, _TAB_ROOM, _largest_amount(segment))
        for segment in (*inputs.segments, inputs.combined)
    ]
    benchmarks = {
        measure: triangle_page(study, whole, measure, data, LinkRatios())
        for measure, data in inputs.combined.development.items()
    }
    segments = [
        segment_pages(study, section, segment, benchmarks)
        for section, segment in zip(sections, inputs.segments, strict=True)
    ]
    combined = combined_pages(study, segments)
    graph_pages(study, segments, combined)
    front_matter.notes_page(book, _METHOD, inputs.notes)
    _summary_page(study, segments, combined)
    return book


def _summary_page(
    study: StudyContext, segments: Sequence[SegmentResults], combined: Combined
) -> None:
    page = study.book.page(front_matter.SUMMARY)
    totals = {name: column.total for name, column in combined.payments.items()}
    label = "The valuation date ends the latest accident year"
    dated = front_matter.Check(
        label, study.valuation_date, study.ends[study.origins[-1]], format=DATE
    )
    figures = [
        ("Outstanding losses", totals["outstanding"], MONEY),
        ("Discounted outstanding losses", totals["discounted"], MONEY),
        ("Payments in the next 12 months", totals["next_year"], MONEY),
        ("Discount rate", study.discount_rate, FINE_PERCENT),
    ]
    checks = [dated, *combined.checks, *(check for each in segments for check in each.checks)]
    front_matter.add_headline(study.book, page, figures, checks)

    table = segment_table(page, segments)
    headings = {
        "ultimate": "Ultimate losses",
        "paid": "Paid losses",
        "outstanding": "Outstanding losses",
        "discounted": "Discounted",
        "next_year": "Next 12 months",
    }
    columns = {
        name: table.column(
            heading, {i: s.payments[name].total for i, s in enumerate(segments)}, total=True
        )
        for name, heading in headings.items()
    }
    series = [Series(headings[name], columns[name]) for name in ("outstanding", "discounted")]
    page.add(Chart("column", "Outstanding losses by segment", table.label_column, series))
    front_matter.add_contents(study.book, page)


def _largest_amount(*segments: Segment) -> float:
    """Return a bound on these segments' totals, to size columns. It allows for new selections."""
    columns = [
        (s.experience["incurred"], s.previous["ultimate"], s.experience["calendar_payroll"])
        for s in segments
    ]
    prior = sum(abs(s.prior_years["incurred"]) for s in segments if s.prior_years)
    return 1.4 * (prior + sum(max(sum(map(abs, c.values())) for c in each) for each in columns))
