"""Ultimates against those of the previous year end."""

from collections.abc import Mapping

from xl_reserving.sheets.expressions import BLANK, EXCEL, Expr, Key, ratio, when_given
from xl_reserving.sheets.formats import CHOICE, FINE_PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, Input, Table
from xl_reserving.studies.exhibits import keyed_table
from xl_reserving.studies.minnesota.context import StudyContext, add_ratio
from xl_reserving.studies.minnesota.position import Position


def add_change(table: Table, previous: Content, current: Content) -> Cells:
    """Add the previous and current ultimates and their change. Return the previous ones."""
    with table.group("Ultimate"):
        before = table.column("Previous", previous, total=True)
        now = table.column("Current", current, total=True)
    with table.group("Change"):
        change = table.column("Amount", now - before, total=True)
        add_ratio(table, "Percent", change, before, FINE_PERCENT, ratio)
    return before


def change_page(
    study: StudyContext, page: Page, previous: Mapping[Key, float], now: Position
) -> Cells:
    """Fill the page, and return the previous ultimates."""
    table = study.table(page, study.past)
    before = add_change(table, {o: Input(previous.get(o)) for o in study.past}, now.ultimate)
    measure, to_date = list(now.amounts.items())[-1]
    flag = EXCEL.IF(to_date > before, "Yes", BLANK)
    table.column(f"{measure.capitalize()} is above the previous ultimate", flag, CHOICE)
    return before


def add_retention_totals(
    page: Page, previous: Mapping[str, Input | Expr], current: Mapping[str, Expr]
) -> Cells:
    """Add the same years' totals at the other retentions. Return the previous totals."""
    table = keyed_table(page, "Retention", current, "Totals at other retentions")
    with table.group("Ultimate"):
        before, now = table.column("Previous", previous), table.column("Current", current)
    with table.group("Change"):
        change = table.column("Amount", when_given(before, now - before))
        table.column("Percent", ratio(change, before), FINE_PERCENT)
    return before


def earlier_years(study: StudyContext, ultimates: Cells) -> Expr:
    return EXCEL.SUM(ultimates.over(study.past).whole_column)
