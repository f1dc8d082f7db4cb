"""Appendices A1 to A3, first page: a triangle, its link ratios, their averages and a selection."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import XLR
from xl_reserving.sheets.formats import FACTOR, MONEY, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Selection, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, cumulative_factors, periods
from xl_reserving.studies.rows import span
from xl_reserving.studies.tennessee.context import StudyContext, add_row_notes, selection_lines
from xl_reserving.studies.tennessee.inputs import Development

APPENDICES = {"reported": "Appendix A1", "paid": "Appendix A2", "claims": "Appendix A3"}
SUBJECTS = {"reported": "Reported loss", "paid": "Paid loss", "claims": "Claim count"}
_WINDOWS = {"reported": (None, 3, 5), "paid": (None, 5), "claims": (None, 5)}


@dataclass(frozen=True)
class LinkRatios:
    """Past, selected and cumulative link ratios; each is None if the study has no data for it."""

    history: Cells | None = None
    selected: Cells | None = None
    cumulative: Cells | None = None


def triangle_page(
    study: StudyContext, section: Section, measure: str, data: Development, combined: LinkRatios
) -> LinkRatios:
    known_ages = [age for _, age in data.triangle] + data.link_ratios.keys
    if not known_ages:
        return LinkRatios()
    page = study.book.page(APPENDICES[measure], f"{SUBJECTS[measure]} development", section)
    ages = span(known_ages, 12)
    rows = {origin: study.inputs.label(origin) for origin in span(o for o, _ in data.triangle)}
    triangle = (
        _triangle(study, page.table(ACCIDENT_YEAR, rows), measure, data, ages) if rows else None
    )

    table = page.table(ACCIDENT_YEAR, rows)
    headings = periods(ages, to_ultimate=ages[-1] in data.link_ratios.keys[-1:])
    columns = table.grid("Age-to-age development", headings, None, FACTOR)
    history = None
    if triangle and len(ages) > 1:
        history = columns.across(ages[:-1])
        include = _inclusions(study, page, rows, ages[:-1]) if measure == "reported" else None
        table.complete(history, XLR.LINK_RATIOS(triangle, include))
        for method, name in (("simple", "Average"), ("volume", "Weighted")):
            for latest in _WINDOWS[measure]:
                average = XLR.LDF_AVERAGE(triangle, method, latest, None, None, include, latest)
                table.line(f"{name}, latest {latest}" if latest else name, history, average, FACTOR)
    if combined.selected:
        shared = {age: combined.selected for age in ages if age in combined.selected.columns}
        table.line("All segments", columns, shared, FACTOR)
    if not data.link_ratios.keys:
        return LinkRatios(history)
    columns = columns.across(data.link_ratios.keys)
    note = "The last is the tail."
    selected = selection_lines(columns, data.link_ratios, "industry", FACTOR, note)
    cumulative = table.line("Cumulative", columns, cumulative_factors(selected), FACTOR)
    add_row_notes(page, data.link_ratios.notes)
    return LinkRatios(history, selected, cumulative)


def _triangle(
    study: StudyContext, table: Table, measure: str, data: Development, ages: range
) -> Cells:
    inputs = study.inputs
    cells = {
        (origin, age): Input(data.triangle.get((origin, age)))
        for origin in inputs.origins
        for age in ages
        if age <= inputs.age(origin)
    }
    caption = "Reported claims" if measure == "claims" else f"{measure.capitalize()} losses"
    units = f" ({inputs.triangle_units})" if inputs.triangle_units and measure != "claims" else ""
    format = MONEY.fitting(max(map(abs, data.triangle.values())))
    return table.grid(f"{caption}{units} by age in months", {a: a for a in ages}, cells, format)


def _inclusions(
    study: StudyContext, page: Page, rows: dict[int, int | str], ages: range
) -> Cells | None:
    inputs = study.inputs
    # A ratio belongs to the diagonal of the valuation that it starts from.
    valued = {
        (origin, age): inputs.valuation_date.year - (inputs.age(origin) - age) // 12
        for origin in rows
        for age in ages
        if age < inputs.age(origin)
    }
    if not set(valued.values()) & set(inputs.excluded_diagonals):
        return None
    flags = {
        c: Selection(int(y not in inputs.excluded_diagonals), (0, 1)) for c, y in valued.items()
    }
    heading = "Ratios used: 1 to include, 0 to leave out"
    return page.table(ACCIDENT_YEAR, rows).grid(heading, periods(ages), flags, WHOLE)
