"""What every exhibit shares: the settings, and each accident year's ages and retention."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from xl_reserving.cells import date_serial
from xl_reserving.sheets.book import Book, Section
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, Worded, described, override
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
from xl_reserving.sheets.tables import Figures, Input, Selection, Table
from xl_reserving.studies import front_matter
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.inputs import FACTORS, REST, TRIANGLES, Inputs, Retention

PERIOD = "Accident year"
_MAX_CHOICES = 255  # letters in a drop-down list
TIME = Format("0.000_)", 10)


class StudyContext:
    """Declares the Settings page, and holds its cells."""

    def __init__(self, book: Book, inputs: Inputs) -> None:
        self.book, self.inputs, self.numbers = book, inputs, pages.Numbers(inputs)
        self.origins, self.latest, self.past = inputs.origins, inputs.latest, inputs.origins[:-1]
        page = book.page(pages.SETTINGS, "Settings, retentions and accident years")
        figures = page.figures("Setting", "Value", numbered=False)
        self._dates(figures)
        self._assumptions(figures)
        self._years(page, self._retentions(page))

    def table(self, page: Page, rows: Iterable[Key] | None = None, caption: str = "") -> Table:
        """A row for each accident year, unless others are given."""
        keys = self.origins if rows is None else rows
        return page.table(PERIOD, {key: self.inputs.label(key) for key in keys}, caption)

    def table_with_rest(self, page: Page) -> Table:
        return self.table(page, [*self.origins, REST])

    def at_retention(
        self, amounts: Mapping[Retention, Cells], entered: Cells | None = None
    ) -> Expr:
        """Each year's amount at the retention bought. An `entered` one replaces a blend."""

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
        return described(EXCEL.CHOOSE(self.position, *map(amount, self.inputs.retentions)), words)

    def _dates(self, figures: Figures) -> None:
        valued = front_matter.add_valuation_date(self.book, figures, self.inputs.valuation_date)
        end = figures.add(
            "Year end", Input(date_serial(self.inputs.year_end)), DATE, name="year_end"
        )
        self.valuation_date, self.year_end = valued, end
        years, months = (part(end) - part(valued) for part in (EXCEL.YEAR, EXCEL.MONTH))
        self.months = figures.add(
            "Months of the year that have passed",
            12 - 12 * years - months,
            WHOLE,
            name="months_passed",
        )
        self.elapsed = figures.add(
            "Share of the year that has passed", self.months / 12, FACTOR, name="share_passed"
        )

    def _assumptions(self, figures: Figures) -> None:
        inputs = self.inputs
        numbers = {"trend_break_year": float(self.origins[0])} | inputs.numbers

        def add(name: str, label: str, format: Format) -> Cells:
            cell = figures.add(label, Selection(numbers.get(name)), format, name=name)
            return cell if name == "first_age_multiple" else self.book.require(cell)

        unit = Input(inputs.numbers["unit"])
        self.unit = self.book.require(
            figures.add("What an amount of 1 stands for", unit, MONEY, name="amount_unit")
        )
        self.discount_rate = add("discount_rate", "Discount rate", FINE_PERCENT)
        others = enumerate(inputs.other_discount_rates, 1)
        self.rates = [
            *(
                figures.add(f"Other discount rate {n}", Selection(r), FINE_PERCENT)
                for n, r in others
            ),
            self.discount_rate,
        ]
        self.first_age_multiple = add(
            "first_age_multiple", "First-age multiple for regressions, if not by time", FACTOR
        )
        if inputs.coverages:
            self.base_year = figures.add(
                "Base year", inputs.numbers["base_year"], WHOLE, name="base_year"
            )
            self.trend_break = add(
                "trend_break_year", "Year in which frequency trend changes", WHOLE
            )
            self.trend_digits = add("trend_digits", "Decimal places of loss ratio trends", WHOLE)
            self.weight_on_a_priori = add(
                "rest_weight_on_a_priori",
                "Rest of the year: weight on the a priori loss ratio",
                PERCENT,
            )
        self.ratio_digits = add(
            "rest_ratio_digits", "Rest of the year: decimal places of the loss ratio", WHOLE
        )
        if inputs.expenses:
            self.weight_on_fitted = add(
                "rest_weight_on_fitted_expense",
                "Rest of the year: weight on the fitted expense ratio",
                PERCENT,
            )
        self.weight_on_previous = add(
            "payout_weight_on_previous", "Payout: weight on the previous pattern", PERCENT
        )

    def _retentions(self, page: Page) -> Cells:
        """Returns their names."""
        retentions = {each.name: each for each in self.inputs.retentions}
        table = page.table("Retention", {name: name for name in retentions}, lettered=False)
        table.column(
            "Rests on its",
            {
                n: each.basis if each.basis == TRIANGLES else f"blended {each.basis}"
                for n, each in retentions.items()
            },
            Format("General", 18),
        )
        blends = {name: each for name, each in retentions.items() if each.blend}
        if not blends:
            return table.label_column
        with table.group("Blend"):
            for place, heading in enumerate(("First", "Second")):
                table.column(
                    heading, {n: each.blend[place].name for n, each in blends.items()}, CHOICE
                )
            weights = {name: Selection(each.weight) for name, each in blends.items()}
            self.weights = self.book.require(
                table.column("Weight on the first", weights, PERCENT), len(weights)
            )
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
        # MATCH would take * and ? in a name for wildcards, and tell the number 500 from the name.
        is_bought = listed.whole_column.equals(self.retention & "")
        places = EXCEL.ROW(listed.whole_column) - EXCEL.ROW(listed[names[0]]) + 1
        words = f"the place of {self.retention.mark} among the retentions"
        self.position = table.column(
            "Its place in the list", described(EXCEL.SUMPRODUCT(is_bought * places), words), WHOLE
        )
        limits = {origin: Input(inputs.limits.get(origin)) for origin in self.origins}
        self.limit = table.column(
            "Limit",
            limits,
            MONEY.fitting(max(inputs.limits.values(), default=0)),
            note="In whole currency. Only the simulation uses it.",
        )
        self._times(table)

    def _times(self, table: Table) -> None:
        latest, whole = self.latest, {REST: None}
        with table.group("Time in years"):
            self.starts = starts = table.column("Start", {o: o for o in self.origins}, TIME)
            table.fill(starts[REST], starts[latest] + self.elapsed, TIME)
            parts = {latest: starts[REST], REST: starts[latest] + 1}
            self.ends = table.column("End", starts + 1, TIME, instead=parts)
            self.time = table.column(
                "For trend",
                (starts + self.ends - 1) / 2,
                TIME,
                note="The start of a whole year with the same average accident date.",
            )
        with table.group("Age in months"):
            first_month = self.inputs.first_month
            ages = XLR.ORIGIN_AGES(starts.over(self.origins), self.valuation_date, first_month)
            self.ages = table.column("Interim", ages, WHOLE, instead=whole).over(self.origins)
            later = self.ages + 12 - self.months
            self.year_end_ages = table.column("Year end", later, WHOLE, instead=whole)


@dataclass(frozen=True)
class SegmentContext:
    """One component's or expense's place in the book."""

    basis: StudyContext
    section: Section

    def sheet(self, number: str) -> Page:
        page = self.basis.book.page(number, pages.TITLES[number], self.section)
        page.valuation_date = self.basis.year_end if number == pages.YEAR_END else None
        return page


def summed(cells: Sequence[Cells]) -> Expr:
    first = cells[0]
    words = f"the sum over the components of {first.table.page.name} {first.mark}{first.qualifier}"
    return described(EXCEL.SUM(*cells), words)


def ratio_or_zero(top: Expr, bottom: Expr) -> Expr:
    return Worded(EXCEL.IF(bottom.equals(0), 0, top / bottom), top / bottom)


def add_ratio(
    table: Table,
    heading: str,
    top: Cells,
    bottom: Cells,
    format: Format = PERCENT,
    divide: Callable[[Expr, Expr], Expr] = ratio_or_zero,
) -> Cells:
    """A column whose total is the ratio of the totals."""
    return table.column(heading, divide(top, bottom), format, total=divide(top.total, bottom.total))
