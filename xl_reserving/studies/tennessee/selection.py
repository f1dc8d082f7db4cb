"""Exhibit 3-A: the methods side by side, their weights, and the selected ultimates."""

from collections.abc import Mapping

from xl_reserving.sheets.expressions import XLR
from xl_reserving.sheets.formats import COUNT
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import add_weights, side_by_side
from xl_reserving.studies.rows import span
from xl_reserving.studies.tennessee.context import StudyContext, add_row_notes
from xl_reserving.studies.tennessee.inputs import METHODS, Segment

_ROUNDING_UNITS = (1, 10, 100, 1000)


def selection_page(
    study: StudyContext, section: Section, segment: Segment, estimates: Mapping[str, Cells | None]
) -> Cells:
    page = study.book.page("Exhibit 3-A", "Selection of ultimate losses", section)
    table = study.table(page)
    with table.group("Estimates of ultimate losses"):
        columns = {}
        for method, heading in METHODS.items():
            source = estimates[method]
            total = source is not None and (study.rounded_sum if method == "previous" else True)
            links = dict.fromkeys(source.rows, source) if source else None
            columns[method] = table.column(heading, links, total=total)
    selected = table.column("Selected ultimate losses", None, total=study.rounded_sum, bold=True)

    given = segment.weights
    chosen = {
        (origin, method): Selection(given[method].get(origin) or None)
        for method, source in estimates.items()
        for origin in span(source.rows if source else ())
    }
    weights = add_weights(table, "Relative weights", columns, chosen)
    units = {
        origin: given["round_to"].get(origin, study.inputs.round_to) for origin in study.origins
    }
    unit = table.inputs("Round to", units, COUNT, kind=Selection, choices=_ROUNDING_UNITS)
    table.complete(selected, XLR.WEIGHTED_SELECTION(side_by_side(columns.values()), weights, unit))
    add_row_notes(page, given.notes, study.inputs.label)
    return selected
