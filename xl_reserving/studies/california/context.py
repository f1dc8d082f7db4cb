"""What every exhibit shares: the settings, and tables by year or age."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from xl_reserving.sheets.book import Book, Section
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import Expr, Key, override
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
from xl_reserving.sheets.tables import Content, Input, Selection, Table
from xl_reserving.studies.california.inputs import Inputs
from xl_reserving.studies.front_matter import add_settings, add_valuation_date
from xl_reserving.studies.rows import span

SETTINGS = "Settings"
ACCIDENT_YEAR, CALENDAR_YEAR = "Accident year", "Calendar year"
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
        self.book = book
        self.inputs = inputs
        self.latest = inputs.latest
        self.target = inputs.target
        self.origins = span(inputs.tables["experience"]["premium"])
        figures = book.page(SETTINGS).figures("Setting", "Value", numbered=False)
        self.valuation_date = add_valuation_date(book, figures, inputs.valuation_date)
        self.settings = add_settings(figures, _SETTINGS, inputs.numbers)
        self.thousand = figures.add(
            "Unit of the amounts in thousands", 1000, MONEY, name="thousand"
        )

    def by_year(
        self, page: Page, years: Iterable[Key], heading: str = ACCIDENT_YEAR, caption: str = ""
    ) -> Table:
        return page.table(heading, {year: year for year in years}, caption)

    def to_target(self, page: Page, first: int, heading: str = ACCIDENT_YEAR) -> Table:
        """Its last row is for the target date, and takes only part of a year's change."""
        rows: dict[Key, Key] = {year: year for year in range(first, self.target)}
        return page.table(heading, rows | {self.target: "Target date"})

    def stepped(self, annual: Expr) -> dict[Key, Expr]:
        """The target row's part of an annual change."""
        return {self.target: (1 + annual) ** (self.settings["months_past_mid_year"] / 12) - 1}

    def data(
        self,
        table: Table,
        heading: str,
        given: Mapping[Key, float],
        format: Format,
        total: bool = False,
    ) -> Cells:
        """A column of inputs that have no default."""
        cells = {row: Input(given[row]) for row in table.rows if row in given}
        column = table.column(heading, cells, format, total=total)
        self.book.require(column.over(span(cells)), len(cells))
        return column

    def at_ages(self, column: Cells, origins: Iterable[int], years_on: int = 0) -> dict[Key, Expr]:
        """Each year's row of a table by age. The last row serves all later ages."""
        last = span(column.rows)[-1]
        return {o: column[min(self.inputs.age(o - years_on), last)] for o in origins}


@dataclass(frozen=True)
class Item:
    """One agenda item's place in the book."""

    basis: StudyContext
    section: Section

    def sheet(self, number: str, title: str) -> Page:
        return self.basis.book.page(number, f"{number}: {title}", self.section)


def add_selected(
    table: Table, default: Content, given: Mapping[Key, float], format: Format, what: str
) -> Cells:
    """Columns for a default, an entry that replaces it, and the result."""
    with table.group(what):
        indicated = table.column("Default", default, format)
        entered = table.inputs("Entered", given, format, kind=Selection)
        return table.column("Selected", override(entered, indicated), format, bold=True)


def add_change(table: Table, heading: str, column: Cells, rows: Iterable[Key]) -> Cells:
    """The change from the row above."""
    return table.column(heading, dict.fromkeys(rows, column / column.above - 1), PERCENT)
