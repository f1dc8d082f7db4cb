"""A triangle on a page: as given, or worked out cell by cell from others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xl_reserving.sheets.expressions import Expr
from xl_reserving.sheets.formats import MONEY, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Value, as_inputs
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.rows import ByYearAndAge, span


@dataclass(frozen=True)
class Triangle:
    """A triangle's cells. `filled` has the origin and age of each one that is not empty."""

    grid: Cells
    origins: range
    ages: range
    filled: frozenset[tuple[int, int]]

    def latest(self, study: StudyContext) -> dict[int, Cells | int]:
        """Return a link to each year's interim amount, or zero for a year with no business."""
        ages = {origin: study.inputs.age(origin) for origin in study.origins}
        return {o: self.grid.at(age) if (o, age) in self.filled else 0 for o, age in ages.items()}


def add_triangle(
    study: StudyContext,
    page: Page,
    subject: str,
    cells: Mapping[tuple[int, int], Value],
    format: Format,
) -> Triangle:
    origins = span(origin for origin, _ in cells)
    ages = range(12, study.inputs.age(origins[0]) + 1, 12)
    heading = f"{subject}, by age in months"
    grid = study.table(page, origins).grid(heading, {age: age for age in ages}, cells, format)
    page.remark("The latest diagonal is at the valuation date, short of its column's age.")
    return Triangle(grid, origins, ages, frozenset(cells))


def given_triangle(
    study: StudyContext, page: Page, subject: str, amounts: ByYearAndAge
) -> Triangle:
    format = MONEY.fitting(max(map(abs, amounts.values())))
    triangle = add_triangle(study, page, subject, as_inputs(amounts), format)
    study.book.require(triangle.grid, len(amounts))
    return triangle


def derived_triangle(
    study: StudyContext,
    page: Page,
    subject: str,
    rule: Expr,
    sources: Sequence[Triangle],
    format: Format,
) -> Triangle:
    cells = sorted(frozenset.intersection(*(source.filled for source in sources)))
    return add_triangle(study, page, subject, dict.fromkeys(cells, rule), format)
