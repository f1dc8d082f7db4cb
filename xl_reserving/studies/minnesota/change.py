"""Ultimates against those of the previous year end."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import BLANK, EXCEL, Expr, Key, ratio, when_given
from xl_reserving.sheets.formats import CHOICE, FINE_PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Content, Input, Table
from xl_reserving.studies.minnesota.context import StudyContext, add_ratio
from xl_reserving.studies.minnesota.position import Position


@dataclass(frozen=True)
class Change:
    previous: Cells
    current: Cells


def add_change(table: Table, previous: Content, current: Content) -> Change:
    with table.group("Ultimate"):
        result = Change(
            table.column("Previous", previous, total=True),
            table.column("Current", current, total=True),
        )
    with table.group("Change"):
        change = table.column("Amount", result.current - result.previous, total=True)
        add_ratio(table, "Percent", change, result.previous, FINE_PERCENT, ratio)
    return result


def change_page(
    basis: StudyContext, page: Page, previous: Mapping[Key, float], now: Position
) -> Cells:
    """Returns the previous ultimates."""
    table = basis.table(page, basis.past)
    result = add_change(
        table, {origin: Input(previous.get(origin)) for origin in basis.past}, now.ultimate
    )
    measure, to_date = list(now.amounts.items())[-1]
    flag = EXCEL.IF(to_date > result.previous, "Yes", BLANK)
    table.column(f"{measure.capitalize()} is above the previous ultimate", flag, CHOICE)
    return result.previous


def add_retention_totals(
    page: Page, previous: Mapping[str, Input | Expr], current: Mapping[str, Expr]
) -> Cells:
    """The same years in total at the other retentions. Returns the previous totals."""
    table = page.table("Retention", {name: name for name in current}, "Totals at other retentions")
    with table.group("Ultimate"):
        before, now = table.column("Previous", previous), table.column("Current", current)
    with table.group("Change"):
        change = table.column("Amount", when_given(before, now - before))
        table.column("Percent", ratio(change, before), FINE_PERCENT)
    return before


def earlier_years(basis: StudyContext, ultimates: Cells) -> Expr:
    return EXCEL.SUM(ultimates.over(basis.past).whole_column)
