"""What every exhibit shares: the settings, and a segment's rows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from xl_reserving.cells import date_serial
from xl_reserving.data.losses.calendar import Calendar, last_day
from xl_reserving.data.losses.model import Segment
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.expressions import EXCEL, Expr, Key, override
from xl_reserving.sheets.formats import (
    CHOICE,
    DATE,
    FACTOR,
    FINE_PERCENT,
    PERCENT,
    REMARK,
    WHOLE,
    Format,
)
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, Figures, Selection, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies import TEMPLATES
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.study import PRIOR, PreviousSegment, Study
from xl_reserving.studies.schedule_p.inputs import read_inputs
from xl_reserving.studies.schedule_p.patterns import Patterns, add_patterns

MAX_RUN_OFF_YEARS = 10
NO_UNITS = "as in the data"
_LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99)


class StudyContext:
    """Declares the Settings and Benchmark pages, and holds their cells."""

    def __init__(self, book: Book, inputs: Study) -> None:
        self.book, self.inputs, self.calendar = book, inputs, inputs.losses.calendar
        page = self.page(pages.SETTINGS)
        self._assumptions(page.figures("Setting", pages.VALUE, numbered=False))
        levels = page.table(
            "Percentile", {n: n for n in range(1, len(_LEVELS) + 1)}, lettered=False
        )
        self.levels = levels.inputs(
            "Level", dict(enumerate(_LEVELS, 1)), PERCENT, id="level", kind=Selection
        )
        self._facts(page.figures(pages.ITEM, "From the data", numbered=False))
        page.remark(
            "The assumptions start as placeholders, and are not drawn from your data. The items "
            "from the data change only through a refresh."
        )
        self.benchmark = self._benchmark()

    def page(self, key: str, section: Section | None = None) -> Page:
        name, title = pages.PAGES[key]
        return self.book.page(name, title or (name if section else ""), section, key)

    def months_from(self, day: Expr) -> Expr:
        """Whole months from the end of that day's month to the valuation date."""
        valued = self.valuation_date
        years, months = (part(valued) - part(day) for part in (EXCEL.YEAR, EXCEL.MONTH))
        return 12 * years + months

    def _assumptions(self, settings: Figures) -> None:
        def add(name: str, label: str, value: float, format: Format, *choices: float) -> Cells:
            return settings.add(label, Selection(value, choices), format, id=name, name=name)

        self.discount_rate = add(
            "discount_rate", "Discount rate", self.inputs.discount_rate, FINE_PERCENT
        )
        self.maturity = add(
            "maturity", "Share developed at which a period counts as mature", 0.75, PERCENT
        )
        self.curve_years = add("curve_years", "Years for which a tail curve runs on", 40, WHOLE)
        self.largest_tail = add("largest_tail", "Largest tail to accept from a curve", 2, FACTOR)
        self.run_off_years = add(
            "run_off_years",
            "Years over which the tail is paid",
            5,
            WHOLE,
            *range(1, MAX_RUN_OFF_YEARS + 1),
        )
        self.ulae_on_closing = add(
            "ulae_on_closing", "Share of ULAE that is spent after a claim is opened", 0.5, PERCENT
        )
        self.correlation = add(
            "correlation", "Correlation between origin periods, and between segments", 0.25, PERCENT
        )
        self.tail_test = add("tail_test", "Sensitivity: change in the tail factor", 0.02, PERCENT)
        self.expected_test = add(
            "expected_test", "Sensitivity: change in the expected loss ratio", 0.1, PERCENT
        )
        self.rate_test = add("rate_test", "Sensitivity: change in the discount rate", 0.01, PERCENT)

    def _facts(self, facts: Figures) -> None:
        calendar, inputs = self.calendar, self.inputs
        self.valuation_date = self.book.valuation_date = facts.add(
            "Valuation date",
            serial(calendar.valuation),
            DATE,
            id="valuation_date",
            name="valuation_date",
        )
        if inputs.previous:
            self.previous_date = facts.add(
                "Previous valuation date",
                serial(inputs.previous.valuation),
                DATE,
                id="previous_date",
            )
        facts.add("Last whole diagonal", serial(calendar.last_whole), DATE, id="last_whole")
        facts.add("Last month of the year", calendar.year_end, WHOLE, id="year_end")
        self.origin_months = facts.add(
            "Months in an origin period",
            calendar.origin_months,
            WHOLE,
            id="origin_months",
            name="origin_months",
        )
        self.step = facts.add(
            "Months between ages", calendar.step, WHOLE, id="step_months", name="step_months"
        )
        facts.add("Kind of exposure", inputs.losses.exposure_name, CHOICE, id="exposure_name")
        facts.add("Units", self.book.units or NO_UNITS, Format("General", 22), id="units")

    def _benchmark(self) -> Patterns:
        industry = read_inputs(StudyFolder(TEMPLATES["schedule-p"]))
        page, [line] = self.page(pages.BENCHMARK), industry.segments
        valued = page.figures(pages.ITEM, pages.VALUE, numbered=False)
        as_of = valued.add(
            "Statement date",
            Selection(date_serial(industry.valuation_date)),
            DATE,
            id="statement_date",
        )
        page.remark(
            f"Line of business: {line.name.lower()}, United States industry total, in "
            f"{industry.units}. It does not suit other lines; type another line's or company's "
            "Schedule P figures over it if you need to."
        )
        page.remark(industry.notes[0])
        return add_patterns(page, line, as_of, Selection)


@dataclass(frozen=True, eq=False)
class SegmentContext:
    """One segment's place in the book."""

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

    def table(
        self,
        page: Page,
        caption: str = "",
        with_prior: bool = False,
        lettered: bool = True,
        *,
        id: str = "",
    ) -> Table:
        rows = labels(self.calendar, self.rows if with_prior else self.origins)
        return page.table(pages.PERIOD, rows, caption, lettered, id=id)

    def check(self, words: str) -> str:
        return f"{self.data.name}: {words}"


def labels(calendar: Calendar, rows: Iterable[Key]) -> dict[Key, Key]:
    return {row: calendar.label(row) if isinstance(row, int) else row for row in rows}


def oldest_first(rows: Iterable[Key]) -> list[Key]:
    return sorted(set(rows), key=lambda row: 0 if row == PRIOR else row)


def serial(valuation: int) -> float:
    return date_serial(last_day(valuation))


def linked(cells: Cells) -> Mapping[Key, Cells]:
    """Links to a column, but not to its empty cells, which would show as zero."""
    return {row: cells for row in cells.table.rows if cells.has(row)}


def add_result(table: Table, id: str, content: Content, bold: bool = False) -> Cells:
    """Add one of the columns in `pages.HEADINGS`, with its total."""
    return table.column(pages.HEADINGS[id], content, id=id, total=True, bold=bold)


def add_overridden(table: Table, heading: str, default: Cells, format: Format, *, id: str) -> Cells:
    """Add a column in which to override the default, and one with the result."""
    entered = table.inputs(f"Entered {heading}", {}, format, id=f"entered_{id}", kind=Selection)
    selected = override(entered, default)
    return table.column(f"Selected {heading}", selected, format, id=f"selected_{id}", bold=True)


def add_overridden_figure(
    figures: Figures, label: str, default: Cells, format: Format, *, id: str
) -> Cells:
    entered = figures.add(f"Entered {label}", Selection(None), format, id=f"entered_{id}")
    return figures.add(
        f"Selected {label}", override(entered, default), format, id=f"selected_{id}", bold=True
    )


def add_notes(table: Table) -> Cells:
    return table.column("Note", Selection(None), REMARK, id="note")
