"""Exhibit 3-A: the methods side by side, their weights, and the selected ultimates."""

from collections.abc import Mapping

from xl_reserving.sheets.book import Section
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import XLR
from xl_reserving.sheets.formats import COUNT, NUMBER
from xl_reserving.sheets.tables import Selection
from xl_reserving.studies.tennessee.context import StudyContext, add_row_notes
from xl_reserving.studies.tennessee.inputs import METHODS, Segment

_ROUNDING_UNITS = (1, 10, 100, 1000)


def selection_page(
    basis: StudyContext, section: Section, segment: Segment, estimates: Mapping[str, Cells | None]
) -> Cells:
    page = basis.book.page("Exhibit 3-A", "Selection of ultimate losses", section)
    table = basis.table(page)
    with table.group("Estimates of ultimate losses"):
        columns = []
        for method, heading in METHODS.items():
            source = estimates[method]
            total = source is not None and (basis.rounded_sum if method == "previous" else True)
            links = dict.fromkeys(source.rows, source) if source else None
            columns.append(table.column(heading, links, total=total))
    selected = table.column("Selected ultimate losses", None, total=basis.rounded_sum, bold=True)

    given = segment.weights
    weights = table.grid(
        "Relative weights",
        {method: column.mark for method, column in zip(METHODS, columns, strict=True)},
        {
            (origin, method): Selection(given[method].get(origin) or None)
            for method, source in estimates.items()
            for origin in (source.rows if source else ())
            if isinstance(origin, int)
        },
        NUMBER.fitting(100),
        note="One for each estimate, by its letter. They need not add to 1.",
    )
    units = {
        origin: given["round_to"].get(origin, basis.inputs.round_to) for origin in basis.origins
    }
    unit = table.inputs("Round to", units, COUNT, kind=Selection, choices=_ROUNDING_UNITS)
    table.complete(selected, XLR.WEIGHTED_SELECTION(columns[0].through(columns[-1]), weights, unit))
    add_row_notes(page, given.notes, basis.inputs.label)
    return selected
