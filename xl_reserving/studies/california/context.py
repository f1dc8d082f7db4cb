"""The context of every exhibit: the settings, and tables by year or age."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.expressions import Expr, Key
from xl_reserving.sheets.formats import (
    FACTOR,
    FINE_PERCENT,
    MONEY,
    NUMBER,
    PERCENT,
    WHOLE,
    Format,
    decimals,
)
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, Input, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.california.inputs import Inputs
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, add_override, keyed_table
from xl_reserving.studies.front_matter import add_settings, add_valuation_date
from xl_reserving.studies.rows import span

SETTINGS = "Settings"
CALENDAR_YEAR = "Calendar year"
THOUSANDS = MONEY.fitting(99_999_999)
_SETTINGS = {
    "months_past_mid_year": ("Months from the last mid-year to the target date", WHOLE),
    "indemnity_severity_trend": ("Indemnity severity trend", FINE_PERCENT),
    "medical_severity_trend": ("Medical severity trend", FINE_PERCENT),
    "settlement_response": ("Response of late paid development to open claims", PERCENT),
    "schedule_relativity": ("Relativity of the new disability schedule", FACTOR),
    "claim_tail": ("Tail of indemnity claims", FACTOR),
    "ulae_open_claim_weight": ("ULAE: weight on the open claim method", PERCENT),
    "ulae_lag_years": ("ULAE: years to payment", NUMBER),
    "ulae_lag_trend": ("ULAE: trend to payment", FINE_PERCENT),
    "alae_tail": ("ALAE: tail", FACTOR),
    "alae_severity_trend": ("ALAE: severity trend", FINE_PERCENT),
    "alae_reform_impact": ("ALAE: full impact of reforms", PERCENT),
    "alae_reform_emerged": ("ALAE: share of that impact in the data", PERCENT),
    "mccp_severity_trend": ("MCCP: severity trend", FINE_PERCENT),
    "indemnity_sample_links": ("Case level: 1 for the sample's own indemnity factors", WHOLE),
    "medical_sample_links": ("Case level: 1 for the sample's own medical factors", WHOLE),
    "sample_claim_tail": ("Berquist-Sherman: tail of the sample's claims", decimals(6)),
}


class StudyContext:
    """Declares the Settings page, and holds its cells."""

    def __init__(self, book: Book, inputs: Inputs) -> None:
        self.book, self.inputs = book, inputs
        self.latest, self.target = inputs.latest, inputs.target
        self.origins = span(inputs.tables["experience"]["premium"])
        figures = book.page(SETTINGS).figures("Setting", "Value", numbered=False)
        self.valuation_date = add_valuation_date(book, figures, inputs.valuation_date)
        self.settings = add_settings(figures, _SETTINGS, inputs.numbers)
        self.thousand = figures.add(
            "Unit of the amounts in thousands", 1000, MONEY, name="thousand"
        )

    def by_year(self, page: Page, years: Iterable[Key], heading: str = ACCIDENT_YEAR) -> Table:
        return keyed_table(page, heading, years)

    def to_target(self, page: Page, first: int, heading: str = ACCIDENT_YEAR) -> Table:
        """Add a table by year whose last row is the target date."""
        rows: dict[Key, Key] = {year: year for year in range(first, self.target)}
        return page.table(heading, rows | {self.target: "Target date"})

    def target_change(self, annual: Expr) -> dict[Key, Expr]:
        """Prorate an annual change for the target date's row, which takes only part of a year."""
        return {self.target: (1 + annual) ** (self.settings["months_past_mid_year"] / 12) - 1}

    def data(
        self, table: Table, heading: str, given: Mapping[Key, float], format: Format, **options: Any
    ) -> Cells:
        """Add a column of required inputs, in only those rows that have a value."""
        cells = {row: Input(given[row]) for row in table.rows if row in given}
        column = table.column(heading, cells, format, **options)
        self.book.require(column.over(span(cells)), len(cells))
        return column

    def at_ages(self, column: Cells, origins: Iterable[int], years_on: int = 0) -> dict[Key, Expr]:
        """Look up each year's cell in a column by age. The last row serves all later ages."""
        last = span(column.rows)[-1]
        return {o: column[min(self.inputs.age(o - years_on), last)] for o in origins}


@dataclass(frozen=True)
class AgendaItem:
    """The study, and the section of the book for one item of the bureau's agenda."""

    study: StudyContext
    section: Section

    def sheet(self, name: str, title: str) -> Page:
        return self.study.book.page(name, f"{name}: {title}", self.section)


def add_selected(
    table: Table, default: Content, given: Mapping[Key, float], format: Format, what: str
) -> Cells:
    """Add Default, Entered and Selected columns under one heading, and return the last."""
    with table.group(what):
        return add_override(table, table.column("Default", default, format), given, format).selected


def add_change(table: Table, heading: str, column: Cells, rows: Iterable[Key]) -> Cells:
    """Add a column of each row's change from the row above."""
    return table.column(heading, dict.fromkeys(rows, column / column.above - 1), PERCENT)
