"""What the two Berquist-Sherman adjustments share: their data, and their last three steps."""

from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr, described
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.california.context import StudyContext
from xl_reserving.studies.california.grids import Grid, derived_grid
from xl_reserving.studies.rows import ByYearAndAge

_DIGITS = 3


@dataclass(frozen=True)
class Sample:
    """One segment's data for the insurers that report it, with paid losses in thousands."""

    paid: Grid
    closed_severity: Grid


class Steps:
    """Names each table by the report's letter for it."""

    def __init__(self, page: Page, letters: str) -> None:
        self.page, self._letters = page, iter(letters.split())

    def __call__(self, subject: str) -> str:
        letter = next(self._letters)
        return subject if letter == "-" else f"Item {letter}: {subject[0].lower()}{subject[1:]}"


def transfer(
    basis: StudyContext,
    steps: Steps,
    adjusted: Grid,
    actual: Grid,
    selected: Cells,
    given: ByYearAndAge | None = None,
) -> dict[int, Cells]:
    """Puts the sample's adjustment on the statewide link ratios. Returns their averages."""
    places, inputs = adjusted.filled & actual.filled, basis.inputs
    impact = derived_grid(
        steps.page,
        steps("Impact of the adjustment"),
        places,
        adjusted.cells / actual.cells - 1,
        PERCENT,
        links=True,
    )

    def final(origin: int, age: int) -> Expr:
        is_known = origin + 1 == inputs.origin(age) and age <= inputs.whole("statewide_age")
        statewide = selected[age] if is_known else EXCEL.ROUND(actual.cells, _DIGITS)
        return (1 + impact.cells) * described(statewide, "the statewide link ratio")

    grid = derived_grid(
        steps.page,
        steps("Adjusted statewide link ratios"),
        places,
        final,
        FACTOR,
        given,
        links=True,
    )
    steps.page.remark(
        f"The statewide link ratio is {selected.table.page.name} {selected.mark} of the review "
        f"on the latest diagonal, up to {inputs.whole('statewide_age')} months. Elsewhere "
        f"{actual.cells.mark}, rounded, stands in for it."
    )
    return {years: grid.average(years) for years in (1, 2, 3)}
