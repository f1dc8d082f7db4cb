"""How the reserve moves with the tail, the expected loss ratio and the discount rate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from operator import add, sub

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, override, when_given, when_nonzero
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext
from xl_reserving.studies.general.estimates import Drivers, add_estimates
from xl_reserving.studies.general.reserves import Reserves
from xl_reserving.studies.general.selection import Selected

_SELECTED = "As selected"


@dataclass(frozen=True)
class Scenarios:
    reserve: Cells
    discounted: Cells


def sensitivity_page(
    frame: SegmentContext, drivers: Drivers, selected: Selected, reserves: Reserves
) -> Scenarios:
    page, basis = frame.page(pages.SENSITIVITY), frame.basis
    reserve, discounted = (
        reserves.columns[name].total for name in (pages.OUTSTANDING, pages.DISCOUNTED)
    )
    names = [
        f"{subject} {way}"
        for subject in ("Tail", "Expected loss ratio", "Discount rate")
        for way in ("up", "down")
    ]
    results: dict[str, tuple[Expr, Expr]] = dict.fromkeys(
        [_SELECTED, *names], (reserve, discounted)
    )
    summary = scenario_table(page, list(results))
    for way, shift in (("up", add), ("down", sub)):
        for subject, size in (
            ("Tail", basis.tail_test),
            ("Expected loss ratio", basis.expected_test),
        ):
            name = f"{subject} {way}"
            change, worth = _rework(frame, page, name, shift(1, size), drivers, selected, reserves)
            results[name] = reserve + change, discounted + worth
        rate = shift(basis.discount_rate, basis.rate_test)
        results[f"Discount rate {way}"] = reserve, reserves.payout.worth(rate)
    page.remark(
        "The size of each change is in Settings. A change in the tail multiplies every factor to "
        "ultimate. The weights, the entered ultimates and the timing of payments are held."
    )
    return fill_scenarios(summary, results)


def scenario_table(page: Page, names: list[str]) -> Scenarios:
    table = page.table(pages.SCENARIO, {name: name for name in names}, "Sensitivity")
    columns = []
    for heading in (pages.OUTSTANDING, pages.DISCOUNTED):
        with table.group(heading):
            amount = table.column("Amount", None, bold=True)
            change = table.column("Change", amount - amount[_SELECTED])
            base = amount[_SELECTED]
            table.column("Percent", when_nonzero(EXCEL.ROUND(base, 0), change / base), PERCENT)
            columns.append(amount)
    return Scenarios(*columns)


def fill_scenarios(scenarios: Scenarios, results: Mapping[str, tuple[Expr, Expr]]) -> Scenarios:
    for place, cells in enumerate((scenarios.reserve, scenarios.discounted)):
        format = cells.table.headings[cells.columns[None]].format
        cells.table.fill(cells, {name: pair[place] for name, pair in results.items()}, format, True)
    return scenarios


def _rework(
    frame: SegmentContext,
    page: Page,
    name: str,
    factor: Expr,
    drivers: Drivers,
    selected: Selected,
    reserves: Reserves,
) -> tuple[Cells, Cells]:
    """Every method again under one change. Returns the change in the reserve, and discounted."""
    table = frame.table(page, f"{name}: the Methods and Selection pages again", lettered=False)
    with table.group(name):
        if name.startswith("Tail"):
            cdf = {
                m: table.column(f"{m.capitalize()} factor", when_given(each, each * factor), FACTOR)
                for m, each in drivers.cdf.items()
            }
            drivers = replace(drivers, cdf=cdf)
        else:
            scaled = when_given(drivers.expected, drivers.expected * factor)
            drivers = replace(drivers, expected=table.column("Expected losses", scaled))
    first, *_, last = add_estimates(frame, table, drivers).values()
    weighted = table.column(
        "Weighted", XLR.WEIGHTED_SELECTION(first.through(last), selected.weights), total=True
    )
    moved = override(selected.entered, weighted) - selected.ultimate
    change = table.column("Change", moved, total=True)
    if reserves.occurred:
        change = table.column(pages.OCCURRED_CHANGE, change * reserves.occurred, total=True)
    reserve, discounted = (reserves.columns[each] for each in (pages.OUTSTANDING, pages.DISCOUNTED))
    worth = EXCEL.IF(EXCEL.ROUND(reserve, 6).equals(0), change, change * discounted / reserve)
    return change.total, table.column("Discounted", worth, total=True).total
