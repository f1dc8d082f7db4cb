"""The context of every exhibit: the settings, and each accident year's dates, ages and trend."""

import math
from collections.abc import Callable, Mapping
from datetime import date
from itertools import groupby

from xl_reserving.cells import date_serial
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key
from xl_reserving.sheets.formats import (
    DATE,
    FACTOR,
    FINE_PERCENT,
    NUMBER,
    PERCENT,
    WHOLE,
    Format,
    decimals,
)
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table, as_inputs
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, input_line
from xl_reserving.studies.front_matter import add_valuation_date
from xl_reserving.studies.tennessee.inputs import Inputs, Values

SETTINGS = "Settings"
PRIOR = "Prior years"


class StudyContext:
    """Declares the Settings page, and holds its cells."""

    def __init__(self, book: Book, inputs: Inputs) -> None:
        self.book, self.inputs, self.origins = book, inputs, inputs.origins
        page = book.page(SETTINGS, "Settings, ages and trend", key="settings")
        self._add_settings(page)
        self._add_years(page)

    def table(self, page: Page, caption: str = "", prior: bool = False) -> Table:
        """Add a table with a row for each accident year, after one for prior years if asked."""
        rows: dict[Key, Key] = {PRIOR: PRIOR} if prior else {}
        rows.update((origin, self.inputs.label(origin)) for origin in self.origins)
        return page.table(ACCIDENT_YEAR, rows, caption)

    def exhibit(self, name: str, title: str, section: Section | None, prior: bool = False) -> Table:
        """Add a page that holds one table by accident year."""
        return self.table(self.book.page(name, title, section), prior=prior)

    def rounded(self, amount: Expr) -> Expr:
        return EXCEL.ROUND(amount, self.rounding_digits)

    def rounded_sum(self, column: Cells) -> Expr:
        return self.rounded(EXCEL.SUM(column.whole_column))

    def _add_settings(self, page: Page) -> None:
        book, inputs = self.book, self.inputs
        figures = page.figures("Setting", "Value", numbered=False)
        self.valuation_date = add_valuation_date(book, figures, inputs.valuation_date)
        rate = Selection(inputs.discount_rate)
        self.discount_rate = figures.add("Discount rate", rate, FINE_PERCENT, name="discount_rate")
        timing = Selection(inputs.payment_timing, choices=(0, 0.5, 1))
        self.payment_timing = figures.add("Payment timing", timing, NUMBER, name="payment_timing")
        digits = Selection(-round(math.log10(inputs.round_to)), choices=(0, -1, -2, -3))
        self.rounding_digits = figures.add("Rounding digits", digits, WHOLE, name="rounding_digits")
        page.remark(
            "Payment timing: 0 puts a year's payments at its start, 0.5 midway and 1 at its end. "
            "Rounding digits: −3 rounds estimates to thousands; Exhibit 3-A has its own, by year."
        )
        numbered = dict(enumerate(inputs.percentiles, 1))
        table = page.table("Percentile", {number: number for number in numbered}, lettered=False)
        levels = table.inputs("Level", numbered, PERCENT, kind=Selection)
        self.levels = book.define("percentile_levels", levels)

    def _add_years(self, page: Page) -> None:
        """Add dates and ages from the year before the first, so every origin can age a year."""
        inputs, valued = self.inputs, self.valuation_date
        years = range(inputs.origins[0] - 1, inputs.latest_origin + 1)
        table = page.table(ACCIDENT_YEAR, {year: inputs.label(year) for year in years})
        first_days = {year: date_serial(date(year, inputs.first_month, 1)) for year in years}
        self.starts = starts = table.inputs("Start", first_days, DATE)
        self.ends = table.column("End", EXCEL.EDATE(starts, 12) - 1, DATE)
        elapsed = 12 * (EXCEL.YEAR(valued) - EXCEL.YEAR(starts))
        elapsed += EXCEL.MONTH(valued) - EXCEL.MONTH(starts) + 1
        self.ages = table.column("Age in months", elapsed, WHOLE)
        exact = XLR.EXACT_AGES(starts, self.ends, valued)
        note = "Curves are fitted at whole ages but read at these."
        self.exact_ages = table.column("Exact age", exact, decimals(4), note=note)
        note = "Brings an accident year to the cost level of Exhibit 2-C."
        self.trend = table.column("Trend factor", as_inputs(inputs.trend), FACTOR, note=note)


def selection_lines(
    columns: Cells, given: Values, benchmark: str, format: Format, note: str | None = None
) -> Cells:
    """Add lines by age for any previous and benchmark factors, then for the selected ones."""
    for name in ("previous", benchmark):
        if given[name]:
            input_line(name.capitalize(), columns, given[name], format)
    chosen = {age: Selection(value) for age, value in given["selected"].items()}
    return columns.table.line("Selected", columns, chosen, format, note=note, bold=True)


def add_row_notes(
    page: Page, notes: Mapping[int, str], label: Callable[[int], object] = "{} months".format
) -> None:
    """Add the rows' notes as remarks, joining neighbouring rows that have the same note."""
    for note, run in groupby(sorted(notes), notes.__getitem__):
        first, *rest = run
        page.remark(f"{label(first)}{f' to {label(rest[-1])}' if rest else ''}: {note}")
