"""The roll-forward of losses or an expense to the year end: first a projection, then actuals.

Their tables have a row for the rest of the latest year. Premium, interim ultimates and projections
keep it apart; the columns at the year end take it into the latest year's row.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from xl_reserving.sheets.expressions import XLR, Expr, Worded, override
from xl_reserving.sheets.formats import FACTOR, MONEY, PERCENT
from xl_reserving.sheets.tables import Cells, Input, Selection, Table
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.development import Pattern
from xl_reserving.studies.minnesota.inputs import PAID, REPORTED, REST
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.rows import Values

# A Rule builds a formula from a function that gives a column's amount for a whole accident year.
# For the latest year that function adds the rest of the year, so one Rule serves every row.
_YearAmount: TypeAlias = Callable[[Cells], Expr]
Rule: TypeAlias = Callable[[_YearAmount], Expr]
_LAYOUT = "The columns at the year end take the rest of the latest year into that year's row."


@dataclass(frozen=True)
class RollForward:
    """The interim ultimates, the projected amounts by measure, and the year-end position."""

    ultimate: Cells
    projected: dict[str, Cells]
    position: Position


@dataclass(frozen=True)
class Projection(RollForward):
    """A roll-forward with its year-end factors by measure, and ratio for the rest of the year."""

    factors: dict[str, Cells]
    ratio: Cells


@dataclass(frozen=True)
class Actuals(RollForward):
    adjustment: Cells
    entered: dict[str, Cells]
    ratio: Cells


def add_ratio_for_rest(
    study: StudyContext, table: Table, what: str, owner: str, indicated: Expr
) -> Cells:
    figures = study.book.page_of(table).figures("Rest of the year", f"Value{owner}")
    default = figures.add(f"Indicated {what}", indicated, PERCENT)
    entered = figures.add(f"Entered {what}", Selection(None), PERCENT)
    return figures.add(f"Selected {what}", override(entered, default), PERCENT, bold=True)


def add_year_end_factors(study: StudyContext, columns: Cells, pattern: Pattern) -> None:
    table = columns.table
    factors = {origin: pattern.cdf.at(study.inputs.age(origin)) for origin in study.past}
    table.fill(columns.over(study.past), factors, FACTOR)
    for row, stage in ((study.latest, "year_end"), (REST, "rest")):
        table.fill(columns[row], XLR.PART_YEAR_CDF(pattern.cdf, study.months, stage), FACTOR)
    table.page.remark(
        f"{columns.mark}: {pattern.cdf.table.page.name} {pattern.cdf.mark} at the year-end age; "
        "for the parts of the latest year, XLR_PART_YEAR_CDF of it."
    )


def add_projection(
    study: StudyContext,
    table: Table,
    now: Position,
    cdf: Mapping[str, Cells],
    premium: Cells,
    ratio: Cells,
) -> Projection:
    """Project to the year end, leaving the factors at that date for the caller to fill.

    `premium` and `ratio` are for the rest of the year.
    """
    premiums, ultimate = _add_premium_and_ultimate(table, now.premium, now.ultimate, premium, ratio)
    with table.group("Projected"):
        projected = {m: table.column(m.capitalize(), None, total=True) for m in now.amounts}
    position = add_projected_position(study, table, premiums, ultimate, projected)
    with table.group("Factor at the year end"):
        factors = {m: table.column(m.capitalize(), None, FACTOR) for m in now.amounts}
    for measure, to_date in now.amounts.items():
        emerging = XLR.EXPECTED_EMERGENCE(
            now.ultimate - to_date, cdf[measure], factors[measure].over(study.origins)
        )
        # A factor of 1 gives no timing for the remaining reserve, so leave that unchanged.
        emerging = Worded(cdf[measure].differs(1) * emerging, emerging)
        note = (
            "Nothing emerges where the interim factor is 1. For the rest of the year, "
            f"{ultimate.mark} / {factors[measure].mark}."
        )
        table.complete(projected[measure].over(study.origins), to_date + emerging, note)
        table.fill(projected[measure][REST], ultimate / factors[measure], MONEY)
    return Projection(ultimate, projected, position, factors, ratio)


def add_projected_position(
    study: StudyContext,
    table: Table,
    premium: Cells,
    ultimate: Cells,
    projected: Mapping[str, Cells],
) -> Position:
    amounts = {measure: _whole_year_rule(cells) for measure, cells in projected.items()}
    return _add_position(study, table, premium, _whole_year_rule(ultimate), amounts)


def add_actuals(
    study: StudyContext,
    table: Table,
    owner: str,
    before: Projection,
    given: Values,
    premium: Cells,
    ratio: Cells,
) -> Actuals:
    """Compare actuals with the projection. `premium` and `ratio` are for the rest of the year."""
    premiums, ultimate = _add_premium_and_ultimate(
        table, before.position.premium, before.ultimate, premium, ratio
    )
    projected, entered, amounts = {}, {}, {}
    for measure, earlier in before.projected.items():
        with table.group(f"{measure.capitalize()}{owner}"):
            new = ultimate / before.factors[measure]
            projected[measure] = table.column("Projected", earlier, total=True, instead={REST: new})
            typed = {o: Input(given[f"year_end_{measure}"].get(o)) for o in study.origins}
            note = "Where it is blank, the projection stands in."
            entered[measure] = table.column("Actual", typed, total=True, note=note)
            amounts[measure] = _or_projected(entered[measure], projected[measure])
            add_difference(study, table, amounts[measure], projected[measure])
    chosen = {origin: Selection(given["adjustment"].get(origin)) for origin in study.origins}
    note = "Judgment, in view of the differences."
    adjustment = table.column(f"Adjustment{owner}", chosen, total=True, note=note)
    position = add_adjusted_position(study, table, premiums, ultimate, adjustment, amounts)
    was = ratio.table.line("Ultimate as projected", ratio, before.ultimate[REST])
    ratio.table.line("Change in it", ratio, ultimate[REST] - was)
    return Actuals(ultimate, projected, position, adjustment, entered, ratio)


def add_difference(study: StudyContext, table: Table, actual: Rule, projected: Cells) -> None:
    _whole_year(study, table, "Difference", lambda whole: actual(whole) - whole(projected))


def add_adjusted_position(
    study: StudyContext,
    table: Table,
    premium: Cells,
    ultimate: Cells,
    adjustment: Cells,
    amounts: Mapping[str, Rule],
) -> Position:
    return _add_position(study, table, premium, lambda whole: whole(ultimate) + adjustment, amounts)


def _whole_year_rule(cells: Cells) -> Rule:
    return lambda whole: whole(cells)


def _or_projected(entered: Cells, projected: Cells) -> Rule:
    return lambda whole: override(entered, whole(projected))


def _add_premium_and_ultimate(
    table: Table, earned: Cells, ultimates: Cells, premium: Cells, ratio: Cells
) -> tuple[Cells, Cells]:
    premiums = table.column("Earned premium", earned, total=True, instead={REST: premium})
    new = {REST: premiums * ratio}
    return premiums, table.column("Interim ultimate", ultimates, total=True, instead=new)


def _add_position(
    study: StudyContext, table: Table, premium: Cells, ultimate: Rule, amounts: Mapping[str, Rule]
) -> Position:
    table.page.remark(_LAYOUT)
    with table.group("At the year end"):
        revised = _whole_year(study, table, "Ultimate", ultimate)
        paid = _whole_year(study, table, "Paid", amounts[PAID])
        if REPORTED not in amounts:
            table.column("Unpaid", revised - paid, total=True, instead={REST: None})
            return Position(premium, revised, paid)
        reported = _whole_year(study, table, "Reported", amounts[REPORTED])
        case = table.column("Case reserves", reported - paid, total=True, instead={REST: None})
        table.column("IBNR", revised - reported, total=True, instead={REST: None})
    return Position(premium, revised, paid, case, reported)


def _whole_year(study: StudyContext, table: Table, heading: str, rule: Rule) -> Cells:
    column = table.column(heading, rule(lambda cells: cells), total=True, instead={REST: None})
    table.fill(column[study.latest], rule(lambda cells: cells + cells[REST]), MONEY)
    return column
