"""A page of a workbook: a title, then tables, charts and text, then footnotes.

A page is a sheet, or one of the parts that run down a sheet.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias

from xl_reserving.sheets.cells import Cells, column_letters
from xl_reserving.sheets.charts import Chart
from xl_reserving.sheets.expressions import Expr, Key
from xl_reserving.sheets.footnotes import Footnote
from xl_reserving.sheets.formats import MONEY, TEXT, Format
from xl_reserving.sheets.tables import Figures, Heading, Table

if TYPE_CHECKING:
    from xl_reserving.sheets.book import Book, Section

AGE = "Age in months"


@dataclass(frozen=True)
class Text:
    """A paragraph or, if `heading`, the caption over some."""

    words: str
    heading: bool = False


Item: TypeAlias = Table | Chart | Text


def full_title(name: str, title: str) -> str:
    return title if name.casefold() in title.casefold() else f"{name}: {title}"


class Page:
    def __init__(self, book: Book, name: str, title: str, tab: str, section: Section | None):
        self.book, self.section = book, section
        self.name, self.title, self.tab = name, title, tab
        self.quoted_tab = "'{}'".format(tab.replace("'", "''"))
        self.items: list[Item] = []
        self.footnotes: list[Footnote] = []
        self.remarks: list[str] = []
        self.buttons: dict[str, str] = {}  # alternative text, and label
        self.parts: list[Page] = []
        self.valuation_date: Cells | None = None  # if it is not the book's
        self.first_row = 0  # of a part, set when its sheet is laid out
        self._letters = self._numbers = 0

    @property
    def full_title(self) -> str:
        return full_title(self.name, self.title)

    @property
    def tables(self) -> list[Table]:
        """Those of its parts too."""
        items = (item for page in (self, *self.parts) for item in page.items)
        return [item for item in items if isinstance(item, Table)]

    def part(self, name: str, title: str) -> Page:
        """A further page on this sheet, with its own letters and footnotes."""
        self.parts.append(Page(self.book, name, title, self.tab, self.section))
        return self.parts[-1]

    def table(
        self, heading: str, rows: Mapping[Any, Key], caption: str = "", lettered: bool = True
    ) -> Table:
        """`rows` maps each row's key, by which other exhibits find it, to its label."""
        table = Table(self, heading, rows, caption, lettered)
        self.items.append(table)
        return table

    def by_age(self, ages: Iterable[Key], caption: str = "") -> Table:
        return self.table(AGE, {age: age for age in ages}, caption)

    def figures(self, heading: str, values: str, numbered: bool = True) -> Figures:
        return Figures(self.table(heading, {}, lettered=numbered), values)

    def results(
        self, heading: str, call: Expr, formats: Mapping[str, Format], more: Sequence[str] = ()
    ) -> Cells:
        """The table of labels and values that a function returns, with a format for each row.

        `more` has the headings of any further columns.
        """
        figures = self.figures(heading, "Value", numbered=False)
        table = figures.table
        for label, format in formats.items():
            figures.add(label, None, format)
        table.headings += [Heading(text, MONEY) for text in more]
        places = range(len(table.headings))
        table.fill(replace(figures.block, columns={place: place for place in places}), call, TEXT)
        for (label, format), place in product(formats.items(), places[1:]):
            table.entries[label, place] = table.entries[label, place]._replace(format=format)
        self.footnotes.append(Footnote(heading, call))
        return figures.values

    def add(self, item: Item, before: Item | None = None) -> None:
        self.items.insert(self.items.index(before) if before else len(self.items), item)

    def remark(self, words: str) -> None:
        """A note on the page as a whole, below the footnotes."""
        self.remarks.append(words)

    def citation(self, reader: Page) -> str:
        """How a footnote on another page names this one."""
        if self.section and self.section is not reader.section:
            return f"{self.section.tab} {self.name}"
        return self.name

    def next_letter(self) -> str:
        self._letters += 1
        return f"({column_letters(self._letters)})"

    def next_number(self) -> str:
        self._numbers += 1
        return f"({self._numbers})"
