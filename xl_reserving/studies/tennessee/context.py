"""What every exhibit shares: the settings, and each accident year's dates, ages and trend."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from xl_reserving.cells import date_serial
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.cells import Cells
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
from xl_reserving.sheets.tables import Input, Selection, Table
from xl_reserving.studies import front_matter
from xl_reserving.studies.tennessee.inputs import Inputs, Values

SETTINGS = "Settings"
PRIOR = "Prior years"
PERIOD = "Accident year"


@dataclass(frozen=True)
class StudyContext:
    """The dates and ages start one year before the first origin, to age every origin a year."""

    inputs: Inputs
    book: Book
    valuation_date: Cells
    discount_rate: Cells
    payment_timing: Cells
    rounding_digits: Cells
    levels: Cells
    starts: Cells
    ends: Cells
    ages: Cells
    exact_ages: Cells
    trend: Cells

    @property
    def origins(self) -> list[int]:
        return self.inputs.origins

    def table(self, page: Page, caption: str = "", prior: bool = False) -> Table:
        """A table with a row for each accident year, under one for the prior years if asked."""
        rows: dict[Key, Key] = {PRIOR: PRIOR} if prior else {}
        rows.update((origin, self.inputs.label(origin)) for origin in self.origins)
        return page.table(PERIOD, rows, caption)

    def rounded(self, amount: Expr) -> Expr:
        return EXCEL.ROUND(amount, self.rounding_digits)

    def rounded_sum(self, column: Cells) -> Expr:
        return self.rounded(EXCEL.SUM(column.whole_column))


def settings_page(book: Book, inputs: Inputs) -> StudyContext:
    page = book.page(SETTINGS, "Settings, ages and trend")
    figures = page.figures("Setting", "Value", numbered=False)
    valued = front_matter.add_valuation_date(book, figures, inputs.valuation_date)
    rate = figures.add(
        "Discount rate", Selection(inputs.discount_rate), FINE_PERCENT, name="discount_rate"
    )
    timing = Selection(inputs.payment_timing, choices=(0, 0.5, 1))
    payment_timing = figures.add("Payment timing", timing, NUMBER, name="payment_timing")
    digits = Selection(-round(math.log10(inputs.round_to)), choices=(0, -1, -2, -3))
    rounding_digits = figures.add("Rounding digits", digits, WHOLE, name="rounding_digits")
    page.remark(
        "Payment timing: 0 puts a year's payments at its start, 0.5 midway and 1 at its end. "
        "Rounding digits: −3 rounds estimates to thousands; Exhibit 3-A has its own, by year."
    )

    numbered = dict(enumerate(inputs.percentiles, 1))
    table = page.table("Percentile", {number: number for number in numbered}, lettered=False)
    levels = book.define(
        "percentile_levels", table.inputs("Level", numbered, PERCENT, kind=Selection)
    )

    years = range(inputs.origins[0] - 1, inputs.latest_origin + 1)
    table = page.table(PERIOD, {year: inputs.label(year) for year in years})
    first_days = {year: date_serial(date(year, inputs.first_month, 1)) for year in years}
    starts = table.inputs("Start", first_days, DATE)
    ends = table.column("End", EXCEL.EDATE(starts, 12) - 1, DATE)
    elapsed = 12 * (EXCEL.YEAR(book.valuation_date) - EXCEL.YEAR(starts))
    elapsed += EXCEL.MONTH(book.valuation_date) - EXCEL.MONTH(starts) + 1
    ages = table.column("Age in months", elapsed, WHOLE)
    exact_ages = table.column(
        "Exact age",
        XLR.EXACT_AGES(starts, ends, book.valuation_date),
        decimals(4),
        note="Curves are fitted at whole ages but read at these.",
    )
    trend = table.column(
        "Trend factor",
        {origin: Input(factor) for origin, factor in inputs.trend.items()},
        FACTOR,
        note="Brings an accident year to the cost level of Exhibit 2-C.",
    )
    return StudyContext(
        *(inputs, book, valued, rate, payment_timing, rounding_digits, levels),
        *(starts, ends, ages, exact_ages, trend),
    )


def selection_lines(
    table: Table,
    columns: Cells,
    given: Values,
    benchmark: str,
    format: Format,
    note: str | None = None,
) -> Cells:
    """Lines by age: last year's selections and a benchmark where given, then this year's."""
    for name in ("previous", benchmark):
        if given[name]:
            entered = {age: Input(given[name].get(age)) for age in given.keys}
            table.line(name.capitalize(), columns, entered, format)
    chosen = {age: Selection(value) for age, value in given["selected"].items()}
    return table.line("Selected", columns, chosen, format, note=note, bold=True)


def add_row_notes(page: Page, notes: Mapping[int, str], label: Callable[[int], object]) -> None:
    """The notes of a study's rows, with neighbours that say the same joined."""
    for note, run in groupby(sorted(notes), notes.__getitem__):
        first, *rest = run
        page.remark(f"{label(first)}{f' to {label(rest[-1])}' if rest else ''}: {note}")


def months(age: int) -> str:
    return f"{age} months"


def periods(ages: range, to_ultimate: bool = False) -> dict[int, str]:
    """Headings such as 12-24 for the periods that start at these ages."""
    return {a: f"{a}-Ult" if to_ultimate and a == ages[-1] else f"{a}-{a + 12}" for a in ages}
