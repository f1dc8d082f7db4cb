"""Triangles on a page: as given, worked out cell by cell, or returned by a function."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import XLR, Expr, described
from xl_reserving.sheets.formats import FACTOR, PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Content, Value, as_inputs
from xl_reserving.studies.california.context import ACCIDENT_YEAR
from xl_reserving.studies.rows import ByYearAndAge, span

Place: TypeAlias = tuple[int, int]  # an origin and an age
AVERAGES = {1: "Latest year", 2: "Average of the latest 2", 3: "Average of the latest 3"}


@dataclass(frozen=True)
class Grid:
    """`filled` has the places that hold something."""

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
        """Its cells over another's origins and ages."""
        return self.cells.over(other.origins).across(other.ages)

    def average(self, years: int, format: Format = FACTOR) -> Cells:
        return self.cells.table.line(
            AVERAGES[years], self.cells, XLR.COLUMN_AVERAGE(self.cells, years), format
        )


def add_grid(
    page: Page,
    heading: str,
    places: Collection[Place],
    content: Content,
    format: Format,
    step: int = 12,
    links: bool = False,
) -> Grid:
    origins, ages = span(o for o, _ in places), span((age for _, age in places), step)
    columns = {age: f"{age}-{age + step}" if links else age for age in ages}
    table = page.table(ACCIDENT_YEAR, {origin: origin for origin in origins})
    return Grid(table.grid(heading, columns, content, format), frozenset(places), step)


def given_grid(
    page: Page,
    heading: str,
    given: ByYearAndAge,
    format: Format,
    step: int = 12,
    links: bool = False,
) -> Grid:
    grid = add_grid(page, heading, given, as_inputs(given), format, step, links)
    page.book.require(grid.cells, len(given))
    return grid


def derived_grid(
    page: Page,
    heading: str,
    places: Iterable[Place],
    rule: Expr | Callable[[int, int], Expr],
    format: Format,
    given: ByYearAndAge | None = None,
    step: int = 12,
    links: bool = False,
) -> Grid:
    """Any `given` figures replace the rule, for cells whose own inputs are not to be had."""
    content: dict[Place, Value] = {
        p: rule if isinstance(rule, Expr) else rule(*p) for p in sorted(places)
    }
    return _with_given(page, heading, content, content, format, given, step, links)


def _with_given(
    page: Page,
    heading: str,
    shape: Collection[Place],
    content: dict[Place, Value],
    format: Format,
    given: ByYearAndAge | None,
    step: int = 12,
    links: bool = False,
) -> Grid:
    origins, ages = span(o for o, _ in shape), span((age for _, age in shape), step)
    cells = content | as_inputs(given or {})
    cells = {(o, age): value for (o, age), value in cells.items() if o in origins and age in ages}
    grid = replace(
        add_grid(page, heading, shape, cells, format, step, links), filled=frozenset(cells)
    )
    if given:
        page.remark(
            f"{grid.cells.mark}: the input cells replace the formula, for want of its data."
        )
        page.book.require(grid.cells, len(cells))
    return grid


def link_grid(page: Page, heading: str, amounts: Grid, given: ByYearAndAge | None = None) -> Grid:
    def ratio(_: int, age: int) -> Expr:
        return described(
            amounts.cells.at(age + 12) / amounts.cells, f"the link ratios of {amounts.cells.mark}"
        )

    return derived_grid(page, heading, amounts.links, ratio, FACTOR, given, links=True)


def change_grid(
    page: Page,
    heading: str,
    amounts: Grid,
    given: ByYearAndAge | None = None,
    over: Grid | None = None,
) -> Grid:
    """Each cell's change from the origin before. It may be laid out `over` another's shape."""
    places = {(o, age) for o, age in amounts.filled if (o - 1, age) in amounts.filled}
    content: dict[Place, Value] = dict.fromkeys(places, amounts.cells / amounts.cells.above - 1)
    return _with_given(page, heading, (over or amounts).filled, content, PERCENT, given)
