"""The context of every exhibit: the settings, and each accident year's ages and retention."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from xl_reserving.cells import date_serial
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, described, override
from xl_reserving.sheets.formats import (
    CHOICE,
    DATE,
    FACTOR,
    FINE_PERCENT,
    MONEY,
    PERCENT,
    WHOLE,
    Format,
)
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Figures, Input, Selection, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies import front_matter
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, ratio_or_zero
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.inputs import FACTORS, REST, TRIANGLES, Inputs, Retention

_MAX_CHOICES = 255  # letters in a drop-down list
TIME = Format("0.000_)", 10)
_LABELS = {
    "discount_rate": "Discount rate",
    "first_age_multiple": "First-age multiple for regressions, if not by time",
    "trend_break_year": "Year in which frequency trend changes",
    "trend_digits": "Decimal places of loss ratio trends",
    "rest_weight_on_a_priori": "Rest of the year: weight on the a priori loss ratio",
    "rest_ratio_digits": "Rest of the year: decimal places of the loss ratio",
    "rest_weight_on_fitted_expense": "Rest of the year: weight on the fitted expense ratio",
    "payout_weight_on_previous": "Payout: weight on the previous pattern",
}


class StudyContext:
    """Declares the Settings page, and holds its cells."""

    def __init__(self, book: Book, inputs: Inputs) -> None:
        self.book, self.inputs, self.page_name = book, inputs, pages.PageNames(inputs)
        self.origins, self.latest, self.past = inputs.origins, inputs.latest, inputs.origins[:-1]
        page = book.page(pages.SETTINGS, "Settings, retentions and accident years", key="settings")
        figures = page.figures("Setting", "Value", numbered=False)
        self._dates(figures)
        self._assumptions(figures)
        self._years(page, self._retentions(page))

    def table(self, page: Page, rows: Iterable[Key] | None = None, caption: str = "") -> Table:
        """Add a table with the given rows, or else one for each accident year."""
        keys = self.origins if rows is None else rows
        return page.table(ACCIDENT_YEAR, {key: self.inputs.label(key) for key in keys}, caption)

    def table_with_rest(self, page: Page) -> Table:
        return self.table(page, [*self.origins, REST])

    def at_retention(
        self, amounts: Mapping[Retention, Cells], entered: Cells | None = None
    ) -> Expr:
        """Choose each year's amount at the retention bought. `entered` replaces a blended one."""

        def amount(retention: Retention) -> Expr:
            if retention in amounts:
                return amounts[retention]
            (first, second), weight = retention.blend, self.weights[retention.name]
            blend = weight * amounts[first] + (1 - weight) * amounts[second]
            return override(entered, blend) if entered else blend

        first, *others = (cells.table.page.name for cells in amounts.values())
        words = f"{amounts[self.inputs.gross].mark} of {first}"
        words += f" to {others[-1]}, at the year's retention" if others else ""
        if len(amounts) < len(self.inputs.retentions):
            words += f"; {f'{entered.mark} if given, otherwise ' if entered else ''}"
            words += "a blend where the retention is one"
        chosen = EXCEL.CHOOSE(self.retention_number, *map(amount, self.inputs.retentions))
        return described(chosen, words)

    def _dates(self, figures: Figures) -> None:
        valued = front_matter.add_valuation_date(self.book, figures, self.inputs.valuation_date)
        year_end = Input(date_serial(self.inputs.year_end))
        end = figures.add("Year end", year_end, DATE, name="year_end")
        self.valuation_date, self.year_end = valued, end
        years, months = (part(end) - part(valued) for part in (EXCEL.YEAR, EXCEL.MONTH))
        label, passed = "Months of the year that have passed", 12 - 12 * years - months
        self.months = figures.add(label, passed, WHOLE, name="months_passed")
        share = self.months / 12
        self.elapsed = figures.add(
            "Share of the year that has passed", share, FACTOR, name="share_passed"
        )

    def _assumptions(self, figures: Figures) -> None:
        inputs = self.inputs
        numbers = {"trend_break_year": float(self.origins[0])} | inputs.numbers

        def add(name: str, format: Format) -> Cells:
            cell = figures.add(_LABELS[name], Selection(numbers.get(name)), format, name=name)
            return cell if name == "first_age_multiple" else self.book.require(cell)

        unit = Input(inputs.numbers["unit"])
        cell = figures.add("What an amount of 1 stands for", unit, MONEY, name="amount_unit")
        self.unit = self.book.require(cell)
        self.discount_rate = add("discount_rate", FINE_PERCENT)
        others = enumerate(inputs.other_discount_rates, 1)
        rates = [
            figures.add(f"Other discount rate {n}", Selection(r), FINE_PERCENT) for n, r in others
        ]
        self.rates = [*rates, self.discount_rate]
        self.first_age_multiple = add("first_age_multiple", FACTOR)
        if inputs.coverages:
            self.base_year = figures.add("Base year", numbers["base_year"], WHOLE, name="base_year")
            self.trend_break = add("trend_break_year", WHOLE)
            self.trend_digits = add("trend_digits", WHOLE)
            self.weight_on_a_priori = add("rest_weight_on_a_priori", PERCENT)
        self.ratio_digits = add("rest_ratio_digits", WHOLE)
        if inputs.expenses:
            self.weight_on_fitted = add("rest_weight_on_fitted_expense", PERCENT)
        self.weight_on_previous = add("payout_weight_on_previous", PERCENT)

    def _retentions(self, page: Page) -> Cells:
        """Add the table of retentions, and return the column of their names."""
        retentions = {each.name: each for each in self.inputs.retentions}
        table = page.table("Retention", {name: name for name in retentions}, lettered=False)
        bases = {
            name: each.basis if each.basis == TRIANGLES else f"blended {each.basis}"
            for name, each in retentions.items()
        }
        table.column("Rests on its", bases, Format("General", 18))
        blends = {name: each for name, each in retentions.items() if each.blend}
        if not blends:
            return table.label_column
        with table.group("Blend"):
            for place, heading in enumerate(("First", "Second")):
                names = {n: each.blend[place].name for n, each in blends.items()}
                table.column(heading, names, CHOICE)
            weights = {name: Selection(each.weight) for name, each in blends.items()}
            column = table.column("Weight on the first", weights, PERCENT)
            self.weights = self.book.require(column, len(weights))
            weights = {
                n: Selection(each.rest_weight)
                for n, each in blends.items()
                if each.basis == FACTORS
            }
            self.rest_weights = table.column("Weight for the rest of the year", weights, PERCENT)
            self.book.require(self.rest_weights, len(weights))
        return table.label_column

    def _years(self, page: Page, listed: Cells) -> None:
        inputs, table = self.inputs, self.table_with_rest(page)
        names = [retention.name for retention in inputs.retentions]
        fits = "," not in "".join(names) and len(",".join(names)) <= _MAX_CHOICES
        bought = {
            o: Selection(each.name, names if fits else ()) for o, each in inputs.bought.items()
        }
        self.retention = table.column("Retention", bought, CHOICE)
        table.fill(self.retention[REST], self.retention[self.latest], CHOICE)
        # Not MATCH: it reads * and ? as wildcards, and a typed 500 would not match the name "500".
        is_bought = listed.whole_column.equals(self.retention & "")
        places = EXCEL.ROW(listed.whole_column) - EXCEL.ROW(listed[names[0]]) + 1
        words = f"the place of {self.retention.mark} among the retentions"
        place = described(EXCEL.SUMPRODUCT(is_bought * places), words)
        self.retention_number = table.column("Its place in the list", place, WHOLE)
        limits = {origin: Input(inputs.limits.get(origin)) for origin in self.origins}
        format = MONEY.fitting(max(inputs.limits.values(), default=0))
        note = "In whole currency. Only the simulation uses it."
        self.limit = table.column("Limit", limits, format, note=note)
        self._times(table)

    def _times(self, table: Table) -> None:
        latest, whole = self.latest, {REST: None}
        with table.group("Time in years"):
            self.starts = starts = table.column("Start", {o: o for o in self.origins}, TIME)
            table.fill(starts[REST], starts[latest] + self.elapsed, TIME)
            parts = {latest: starts[REST], REST: starts[latest] + 1}
            self.ends = table.column("End", starts + 1, TIME, instead=parts)
            note = "The start of a whole year with the same average accident date."
            self.time = table.column("For trend", (starts + self.ends - 1) / 2, TIME, note=note)
        with table.group("Age in months"):
            first_month = self.inputs.first_month
            ages = XLR.ORIGIN_AGES(starts.over(self.origins), self.valuation_date, first_month)
            self.ages = table.column("Interim", ages, WHOLE, instead=whole).over(self.origins)
            later = self.ages + 12 - self.months
            self.year_end_ages = table.column("Year end", later, WHOLE, instead=whole)


@dataclass(frozen=True)
class SegmentContext:
    """The study, and the section of the book for one component or expense."""

    study: StudyContext
    section: Section

    def sheet(self, name: str) -> Page:
        page = self.study.book.page(name, pages.TITLES[name], self.section)
        page.valuation_date = self.study.year_end if name == pages.YEAR_END else None
        return page


def component_sum(cells: Sequence[Cells]) -> Expr:
    first = cells[0]
    words = f"the sum over the components of {first.table.page.name} {first.mark}{first.qualifier}"
    return described(EXCEL.SUM(*cells), words)


def add_ratio(
    table: Table,
    heading: str,
    top: Cells,
    bottom: Cells,
    format: Format = PERCENT,
    divide: Callable[[Expr, Expr], Expr] = ratio_or_zero,
) -> Cells:
    """Add a column of ratios whose total is the ratio of the totals."""
    return table.column(heading, divide(top, bottom), format, total=divide(top.total, bottom.total))
