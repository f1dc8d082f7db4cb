"""A triangle on a page: as given, or worked out cell by cell from others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import Expr
from xl_reserving.sheets.formats import MONEY, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Value, as_inputs
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.rows import ByYearAndAge


@dataclass(frozen=True)
class Triangle:
    """`filled` has the origin and age of each cell that holds something."""

    grid: Cells
    origins: range
    ages: range
    filled: frozenset[tuple[int, int]]

    def latest(self, basis: StudyContext) -> dict[int, Cells | int]:
        """A link to each year's interim amount, or zero for a year with no business."""
        ages = {origin: basis.inputs.age(origin) for origin in basis.origins}
        return {o: self.grid.at(age) if (o, age) in self.filled else 0 for o, age in ages.items()}


def add_triangle(
    basis: StudyContext,
    page: Page,
    subject: str,
    cells: Mapping[tuple[int, int], Value],
    format: Format,
) -> Triangle:
    years = [origin for origin, _ in cells]
    origins = range(min(years), max(years) + 1)
    ages = range(12, basis.inputs.age(origins[0]) + 1, 12)
    heading = f"{subject}, by age in months"
    grid = basis.table(page, origins).grid(heading, {age: age for age in ages}, cells, format)
    page.remark("The latest diagonal is at the valuation date, short of its column's age.")
    return Triangle(grid, origins, ages, frozenset(cells))


def given_triangle(
    basis: StudyContext, page: Page, subject: str, amounts: ByYearAndAge
) -> Triangle:
    format = MONEY.fitting(max(map(abs, amounts.values())))
    triangle = add_triangle(basis, page, subject, as_inputs(amounts), format)
    basis.book.require(triangle.grid, len(amounts))
    return triangle


def derived_triangle(
    basis: StudyContext,
    page: Page,
    subject: str,
    rule: Expr,
    sources: Sequence[Triangle],
    format: Format,
) -> Triangle:
    cells = sorted(frozenset.intersection(*(source.filled for source in sources)))
    return add_triangle(basis, page, subject, dict.fromkeys(cells, rule), format)
