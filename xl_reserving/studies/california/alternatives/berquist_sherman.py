"""The data and the last steps that the two Berquist-Sherman adjustments share."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, Expr, described
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import StudyContext
from xl_reserving.studies.california.grids import Grid, GridPage
from xl_reserving.studies.rows import ByYearAndAge

_DIGITS = 3


@dataclass(frozen=True)
class Sample:
    """One segment's data for the insurers that report it, with paid losses in thousands."""

    paid: Grid
    closed_severity: Grid


def adjust_statewide(
    study: StudyContext,
    grids: GridPage,
    adjusted: Grid,
    actual: Grid,
    selected: Cells,
    given: ByYearAndAge | None = None,
) -> dict[int, Cells]:
    """Apply the sample's adjustment to the statewide link ratios. Return averages by years used."""
    places, inputs = adjusted.filled & actual.filled, study.inputs
    change = adjusted.cells / actual.cells - 1
    impact = grids.derived("Impact of the adjustment", places, change, PERCENT, links=True)

    def final(origin: int, age: int) -> Expr:
        is_known = origin + 1 == inputs.origin(age) and age <= inputs.whole("statewide_age")
        statewide = selected[age] if is_known else EXCEL.ROUND(actual.cells, _DIGITS)
        return (1 + impact.cells) * described(statewide, "the statewide link ratio")

    grid = grids.derived("Adjusted statewide link ratios", places, final, FACTOR, given, links=True)
    grids.page.remark(
        f"The statewide link ratio is {selected.table.page.name} {selected.mark} of the review "
        f"on the latest diagonal, up to {inputs.whole('statewide_age')} months. Elsewhere "
        f"{actual.cells.mark}, rounded, stands in for it."
    )
    return {years: grid.average(years) for years in (1, 2, 3)}
