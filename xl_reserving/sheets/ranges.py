"""A reference to some cells of a table: a column, a grid, a line or one cell."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Self

from xlsxwriter.utility import xl_col_to_name

from xl_reserving.sheets.expressions import Expr, Key, Site
from xl_reserving.sheets.titles import PageTitle

TOTAL = "Total"
column_letters = cache(xl_col_to_name)


class Rows:
    """A table's rows and the lines below them, in order, by the keys that other tables use."""

    def __init__(self, page: PageTitle, labels: Mapping[Any, Key]) -> None:
        self.page, self.labels = page, dict[Key, Key](labels)
        self.first_row = 0  # set when the page is laid out
        self._places = {key: place for place, key in enumerate(self.labels)}

    def row_number(self, key: Key) -> int:
        return self.first_row + self._places[key]


@dataclass(frozen=True, eq=False)
class Range(Expr):
    """Some cells. In a formula it means the one with the formula's own row and column keys.

    So exhibits line up by origin and age, wherever they sit. Inside an XLR_ call it is the whole
    range. `columns` maps each key to its place in the table; a lone column has the key None.
    """

    table: Rows
    mark: str
    rows: tuple[Key, ...]
    columns: dict[Key | None, int]
    one_row: bool = False
    spans_rows: bool = False
    spans_columns: bool = False
    shift: int = 0
    name: str | None = None
    qualifier: str = ""

    def __getitem__(self, row: Key) -> Self:
        label = self.table.labels[row]
        where = str(label) if not self.mark else " total" if row == TOTAL else f" for {label}"
        return replace(self, rows=(row,), one_row=True, qualifier=where, name=None)

    def at(self, column: Key) -> Self:
        """One column of a grid, or one cell of a line."""
        return replace(self, columns={None: self.columns[column]})

    def over(self, rows: Iterable[Key]) -> Self:
        """Some neighbouring rows only."""
        return replace(self, rows=tuple(rows))

    def across(self, columns: Iterable[Key]) -> Self:
        """Some neighbouring columns only."""
        return replace(self, columns={key: self.columns[key] for key in columns})

    def through(self, last: Self) -> Self:
        """The block from this column to a later one."""
        places = range(self.columns[None], last.columns[None] + 1)
        return replace(self, columns={p: p for p in places}, mark=f"{self.mark} to {last.mark}")

    @property
    def total(self) -> Self:
        return self[TOTAL]

    @property
    def above(self) -> Self:
        return replace(self, shift=-1, qualifier=" of the row above")

    @property
    def below(self) -> Self:
        return replace(self, shift=1, qualifier=" of the row below")

    @property
    def whole_column(self) -> Self:
        return replace(self, spans_rows=True)

    @property
    def whole_row(self) -> Self:
        return replace(self, spans_columns=True)

    @cached_property
    def bounds(self) -> tuple[int, int, int, int]:
        """Top, left, bottom and right on the sheet, from zero, once the page is laid out."""
        top, bottom = (self.table.row_number(self.rows[i]) + self.shift for i in (0, -1))
        return top, min(self.columns.values()), bottom, max(self.columns.values())

    def address(self) -> str:
        """The absolute address of all the cells, with their sheet."""
        return f"{self.table.page.quoted_tab}!{self._local(Site(self.table.page, array=True))}"

    def write(self, site: Site) -> str:
        page = self.table.page
        if self.name:
            return self.name
        if site.in_words:
            source = "" if page is site.page else f"{page.citation(site.page)} "
            return f"{source}{self.mark}{self.qualifier}"
        local = self._local(site)
        return local if page.tab == site.page.tab else f"{page.quoted_tab}!{local}"

    def _local(self, site: Site) -> str:
        top, left, bottom, right = self.bounds
        fixed_row = self.one_row or self.spans_rows or site.array
        if not fixed_row:
            assert site.row is not None
            top = bottom = self.table.row_number(site.row) + self.shift
        follows = None not in self.columns and not (self.spans_columns or site.array)
        if follows:
            left = right = self.columns[site.column]
        # Dollar signs only where a reviewer's own fill right or down would need them.
        fixed_column = not follows and (self.one_row or site.array or site.column is not None)
        across, down = "$" * fixed_column, "$" * fixed_row
        first = f"{across}{column_letters(left)}{down}{top + 1}"
        if top == bottom and left == right:
            return first
        return f"{first}:{across}{column_letters(right)}{down}{bottom + 1}"
