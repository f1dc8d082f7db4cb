"""What every exhibit shares: the settings, and a segment's rows."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from xl_reserving.cells import date_serial
from xl_reserving.data.losses.calendar import Calendar, last_day
from xl_reserving.data.losses.model import Segment
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.expressions import EXCEL, Expr, Key, described
from xl_reserving.sheets.formats import CHOICE, DATE, FACTOR, FINE_PERCENT, PERCENT, WHOLE, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Figures, Selection, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies import TEMPLATES
from xl_reserving.studies.exhibits import advisory
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.columns import add_figures
from xl_reserving.studies.general.study import PRIOR, PreviousSegment, Study
from xl_reserving.studies.schedule_p.inputs import read_inputs
from xl_reserving.studies.schedule_p.patterns import Patterns, add_patterns

MAX_RUN_OFF_YEARS = 10
NO_UNITS = "as in the data"
_LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99)
_ASSUMPTIONS = {
    "discount_rate": "Discount rate",
    "maturity": "Share developed at which a period counts as mature",
    "curve_years": "Years for which a tail curve runs on",
    "largest_tail": "Largest tail to accept from a curve",
    "run_off_years": "Years over which the tail is paid",
    "ulae_on_closing": "Share of ULAE that is spent after a claim is opened",
    "correlation": "Correlation between origin periods, and between segments",
    "tail_test": "Sensitivity: change in the tail factor",
    "expected_test": "Sensitivity: change in the expected loss ratio",
    "rate_test": "Sensitivity: change in the discount rate",
}


class StudyContext:
    """Declares the Settings and Benchmark pages, and holds their cells."""

    def __init__(self, book: Book, inputs: Study) -> None:
        self.book, self.inputs, self.calendar = book, inputs, inputs.losses.calendar
        page = self.page(pages.SETTINGS)
        self._assumptions(page.figures("Setting", pages.VALUE, numbered=False))
        levels = dict(enumerate(_LEVELS, 1))
        table = page.table("Percentile", {n: n for n in levels}, lettered=False)
        self.levels = table.inputs("Level", levels, PERCENT, id="level", kind=Selection)
        self._facts(add_figures(page, "From the data", numbered=False))
        page.remark(
            "The assumptions start as placeholders, and are not drawn from your data. The items "
            "from the data change only through a refresh."
        )
        self.benchmark = self._benchmark()

    def page(self, key: str, section: Section | None = None) -> Page:
        name, title = pages.PAGES[key]
        return self.book.page(name, title or (name if section else ""), section, key)

    def table(self, page: Page, rows: Iterable[Key], caption: str = "", *, id: str = "") -> Table:
        """Add a table with a row for each of these origins."""
        return page.table(pages.PERIOD, labels(self.calendar, rows), caption, id=id)

    def months_from(self, day: Expr) -> Expr:
        """Return the whole months from the end of that day's month to the valuation date."""
        valued = self.valuation_date
        years, months = (part(valued) - part(day) for part in (EXCEL.YEAR, EXCEL.MONTH))
        return 12 * years + months

    def months_to(self, day: Cells) -> Expr:
        words = f"months from the valuation date to {day.mark}"
        return described(0 - self.months_from(day), words)

    def _assumptions(self, settings: Figures) -> None:
        def add(id: str, value: float, format: Format = PERCENT, *choices: float) -> Cells:
            return settings.add(_ASSUMPTIONS[id], Selection(value, choices), format, id=id, name=id)

        self.discount_rate = add("discount_rate", self.inputs.discount_rate, FINE_PERCENT)
        self.maturity = add("maturity", 0.75)
        self.curve_years = add("curve_years", 40, WHOLE)
        self.largest_tail = add("largest_tail", 2, FACTOR)
        self.run_off_years = add("run_off_years", 5, WHOLE, *range(1, MAX_RUN_OFF_YEARS + 1))
        self.ulae_on_closing = add("ulae_on_closing", 0.5)
        self.correlation = add("correlation", 0.25)
        self.tail_test = add("tail_test", 0.02)
        self.expected_test = add("expected_test", 0.1)
        self.rate_test = add("rate_test", 0.01)

    def _facts(self, facts: Figures) -> None:
        def add_months(id: str, label: str, months: int) -> Cells:
            return facts.add(label, months, WHOLE, id=id, name=id)

        calendar, inputs = self.calendar, self.inputs
        valued, id = serial(calendar.valuation), "valuation_date"
        self.valuation_date = facts.add("Valuation date", valued, DATE, id=id, name=id)
        self.book.valuation_date = self.valuation_date
        if inputs.previous:
            day = serial(inputs.previous.valuation)
            self.previous_date = facts.add("Previous valuation date", day, DATE, id="previous_date")
        facts.add("Last whole diagonal", serial(calendar.last_whole), DATE, id="last_whole")
        facts.add("Last month of the year", calendar.year_end, WHOLE, id="year_end")
        length = calendar.origin_months
        self.origin_months = add_months("origin_months", "Months in an origin period", length)
        self.step = add_months("step_months", "Months between ages", calendar.step)
        facts.add("Kind of exposure", inputs.losses.exposure_name, CHOICE, id="exposure_name")
        facts.add("Units", self.book.units or NO_UNITS, Format("General", 22), id="units")

    def _benchmark(self) -> Patterns:
        industry = read_inputs(StudyFolder(TEMPLATES["schedule-p"]))
        page, [line] = self.page(pages.BENCHMARK), industry.segments
        day = Selection(date_serial(industry.valuation_date))
        figures = add_figures(page, numbered=False)
        as_of = figures.add("Statement date", day, DATE, id="statement_date")
        page.remark(
            f"Line of business: {line.name.lower()}, United States industry total, in "
            f"{industry.units}. It does not suit other lines; type another line's or company's "
            "Schedule P figures over it if you need to."
        )
        page.remark(industry.notes[0])
        return add_patterns(page, line, as_of, Selection)


@dataclass(frozen=True, eq=False)
class SegmentContext:
    """One segment's data and its section of the book."""

    study: StudyContext
    section: Section
    data: Segment
    previous: PreviousSegment | None

    @property
    def calendar(self) -> Calendar:
        return self.study.calendar

    @cached_property
    def origins(self) -> list[int]:
        return self.data.origins

    @cached_property
    def rows(self) -> list[Key]:
        """The origins, after any Prior row."""
        has_prior = self.data.prior.keys() & set(self.data.losses)
        return [*([PRIOR] if has_prior else []), *self.origins]

    @property
    def lead(self) -> str:
        """The measure that is further developed, on which expected losses and ranges rest."""
        return self.data.losses[-1]

    def page(self, key: str) -> Page:
        return self.study.page(key, self.section)

    def table(self, page: Page, caption: str = "", *, id: str = "") -> Table:
        """Add a table with a row for each origin, and none for Prior."""
        return self.study.table(page, self.origins, caption, id=id)

    def is_over(self, origin: int) -> bool:
        """Return whether an origin period has ended by the valuation date."""
        return origin + self.calendar.origin_months <= self.calendar.valuation

    def named(self, words: str) -> str:
        """Return a check's label, which starts with the segment's name."""
        return f"{self.data.name}: {words}"

    def advisory(self, words: str, count: Expr) -> Check:
        return advisory(self.named(words), count)


def labels(calendar: Calendar, rows: Iterable[Key]) -> dict[Key, Key]:
    return {row: calendar.label(row) if isinstance(row, int) else row for row in rows}


def oldest_first(rows: Iterable[Key]) -> list[Key]:
    return sorted(set(rows), key=lambda row: 0 if row == PRIOR else row)


def serial(valuation: int) -> float:
    """Return the date serial of the last day before a month."""
    return date_serial(last_day(valuation))
