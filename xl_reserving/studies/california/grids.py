"""Triangles on a page: as given, worked out cell by cell, or returned by a function."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import TypeAlias

from xl_reserving.sheets.expressions import XLR, Expr, described
from xl_reserving.sheets.formats import FACTOR, PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, Value, as_inputs
from xl_reserving.studies.exhibits import ACCIDENT_YEAR, keyed_table, periods
from xl_reserving.studies.rows import ByYearAndAge, span

Place: TypeAlias = tuple[int, int]  # an origin and an age
Rule: TypeAlias = Expr | Callable[[int, int], Expr]  # one formula, or one for each place
AVERAGES = {1: "Latest year", 2: "Average of the latest 2", 3: "Average of the latest 3"}


@dataclass(frozen=True)
class Grid:
    """A triangle's cells. `filled` has the places that hold a value or a formula."""

    cells: Cells
    filled: frozenset[Place]
    step: int = 12

    @property
    def origins(self) -> range:
        return span(origin for origin, _ in self.filled)

    @property
    def ages(self) -> range:
        return span((age for _, age in self.filled), self.step)

    @property
    def links(self) -> set[Place]:
        return {(o, age) for o, age in self.filled if (o, age + self.step) in self.filled}

    def like(self, other: "Grid") -> Cells:
        """Return this grid's cells over the other's origins and ages."""
        return self.cells.over(other.origins).across(other.ages)

    def average(self, years: int, format: Format = FACTOR) -> Cells:
        rule = XLR.COLUMN_AVERAGE(self.cells, years)
        return self.cells.table.line(AVERAGES[years], self.cells, rule, format)


class GridPage:
    """Adds triangles to a page, with ages `step` months apart.

    `letters` are the report's item letters for the headings in turn, with "-" for none.
    """

    def __init__(self, page: Page, letters: str = "", step: int = 12) -> None:
        self.page, self._letters, self._step = page, iter(letters.split()), step

    def add(
        self,
        heading: str,
        places: Collection[Place],
        content: Content,
        format: Format,
        links: bool = False,
    ) -> Grid:
        """Add a grid that spans the places. With `links`, its columns are periods, not ages."""
        if (letter := next(self._letters, "-")) != "-":
            heading = f"Item {letter}: {heading[0].lower()}{heading[1:]}"
        table = keyed_table(self.page, ACCIDENT_YEAR, span(origin for origin, _ in places))
        ages = span((age for _, age in places), self._step)
        columns = periods(ages) if links else {a: a for a in ages}
        cells = table.grid(heading, columns, content, format)
        return Grid(cells, frozenset(places), self._step)

    def given(self, heading: str, given: ByYearAndAge, format: Format, links: bool = False) -> Grid:
        grid = self.add(heading, given, as_inputs(given), format, links)
        self.page.book.require(grid.cells, len(given))
        return grid

    def derived(
        self,
        heading: str,
        places: Collection[Place],
        rule: Rule,
        format: Format,
        given: ByYearAndAge | None = None,
        links: bool = False,
        shape: Collection[Place] | None = None,
    ) -> Grid:
        """Add formulas at the places, in a grid that spans them or else a larger `shape`.

        Any `given` figures replace the rule, for cells whose own inputs are not published.
        """
        shape = shape or places
        origins, ages = span(o for o, _ in shape), span((age for _, age in shape), self._step)
        rules = {p: rule if isinstance(rule, Expr) else rule(*p) for p in sorted(places)}
        cells: dict[Place, Value] = {**rules, **as_inputs(given or {})}
        cells = {(o, age): cell for (o, age), cell in cells.items() if o in origins and age in ages}
        grid = self.add(heading, shape, cells, format, links)
        if given:
            self.page.remark(
                f"{grid.cells.mark}: the input cells replace the formula, for want of its data."
            )
            self.page.book.require(grid.cells, len(cells))
        return replace(grid, filled=frozenset(cells))

    def link_ratios(self, heading: str, amounts: Grid, given: ByYearAndAge | None = None) -> Grid:
        def ratio(_: int, age: int) -> Expr:
            cells = amounts.cells
            return described(cells.at(age + 12) / cells, f"the link ratios of {cells.mark}")

        return self.derived(heading, amounts.links, ratio, FACTOR, given, links=True)

    def changes(
        self,
        heading: str,
        amounts: Grid,
        given: ByYearAndAge | None = None,
        over: Grid | None = None,
    ) -> Grid:
        """Add each cell's change from the origin before, in the shape of `over` if given."""
        places = {(o, age) for o, age in amounts.filled if (o - 1, age) in amounts.filled}
        rule = amounts.cells / amounts.cells.above - 1
        return self.derived(heading, places, rule, PERCENT, given, shape=(over or amounts).filled)
