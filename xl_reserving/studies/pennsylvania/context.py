"""The context of every page: the settings, and tables by policy year and by report."""

from collections.abc import Iterable, Mapping

from xl_reserving.sheets.book import Book
from xl_reserving.sheets.expressions import EXCEL, XLR, Constant, Expr, Key, described
from xl_reserving.sheets.formats import FINE_PERCENT, NUMBER, WHOLE, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, Table
from xl_reserving.studies.exhibits import keyed_table, required_inputs
from xl_reserving.studies.front_matter import add_settings, add_valuation_date
from xl_reserving.studies.pennsylvania.inputs import BEYOND, Inputs

SETTINGS, PREMIUM, RATIOS, ULTIMATES, TREND = "Settings", "Premium", "Ratios", "Ultimates", "Trend"
RATIO, DIGITS = decimals(4), 4
_SETTINGS = {
    "premium_years": ("Years of premium link ratios to average", WHOLE),
    "excess_wage_trend": ("Excess wage trend", FINE_PERCENT),
    "excess_wage_first_year": ("First policy year that it reduces", WHOLE),
    "frequency_trend": ("Selected frequency trend", FINE_PERCENT),
    "future_trend_years": ("Years of trend past the latest policy year", NUMBER),
}


class StudyContext:
    """Declares the Settings page, and holds its cells."""

    def __init__(self, book: Book, inputs: Inputs) -> None:
        self.book, self.inputs, self.origins = book, inputs, inputs.origins
        figures = book.page(SETTINGS).figures("Setting", "Value", numbered=False)
        self.valuation_date = add_valuation_date(book, figures, inputs.valuation_date)
        self.settings = add_settings(figures, _SETTINGS, inputs.numbers)

    def by_year(self, page: Page, rows: Iterable[Key] | None = None) -> Table:
        return keyed_table(page, "Policy year", rows or self.origins)

    def at_age(self, column: Cells) -> dict[Key, Expr]:
        """Look up each policy year's cell in a column by report."""
        ages: dict[Key, Key] = {origin: self.inputs.year - origin for origin in self.origins}
        return {
            row: described(
                column[age if age in column.rows else BEYOND], f"{column.mark} at the year's report"
            )
            for row, age in ({BEYOND: BEYOND} | ages).items()
        }

    def factors(self, table: Table, heading: str, given: Mapping[Key, float]) -> Cells:
        """Add a column of required factors, with 1 where none is given."""
        return required_inputs(table, heading, {**dict.fromkeys(table.rows, 1.0), **given}, RATIO)


def by_report(page: Page, ages: Iterable[Key], links: bool = True) -> Table:
    """Add a table with a row for each report, oldest first as the bureau prints it."""
    rows = sorted(set(ages), key=lambda age: -age if isinstance(age, int) else -1000)
    labels = {a: f"{a}-{a + 1}" if links and isinstance(a, int) else a for a in rows}
    return page.table("Report", labels)


def add_diagonals(table: Table, heading: str, years: range, content: Content) -> Cells:
    columns = {year: year for year in years}
    return table.grid(f"{heading}, by calendar year", columns, content, RATIO)


def add_recency(grid: Cells, years: range) -> Cells:
    counts = {year: years[-1] - year + 1 for year in years}
    return grid.table.line("Diagonals back", grid, counts, WHOLE)


def latest_average(grid: Cells, recency: Cells, count: Expr) -> Expr:
    return EXCEL.AVERAGEIF(recency.whole_row, Constant("<=") & count, grid.whole_row)


def to_ultimate(links: Cells) -> Expr:
    """Accumulate link ratios that run oldest first, from the tail. Only the product is rounded."""
    return EXCEL.ROUND(XLR.CONVERT_PATTERN(links, "ldf", "cdf", "oldest_first"), DIGITS)
