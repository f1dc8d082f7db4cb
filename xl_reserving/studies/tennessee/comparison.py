"""Exhibit 3-B and Table 2: actual against expected losses, and the change in ultimates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import when_nonzero
from xl_reserving.sheets.formats import PERCENT
from xl_reserving.sheets.tables import Cells, Table


@dataclass(frozen=True)
class Comparison:
    """The compared amounts by name, such as "expected_paid", and the total change in ultimates."""

    columns: Mapping[str, Cells]
    ultimate_change: Cells


def compare(table: Table, add_amounts: Callable[[str, str], Cells]) -> Comparison:
    """Fill the table. `add_amounts(name, heading)` must add the named column, with its total."""
    columns: dict[str, Cells] = {}

    def amounts(name: str, heading: str) -> Cells:
        columns[name] = add_amounts(name, heading)
        return columns[name]

    def difference(actual: Cells, expected: Cells) -> Cells:
        change = when_nonzero(expected, actual / expected - 1)
        table.column("Difference", change, PERCENT, total=change)
        note = "Likewise for paid and ultimate losses."
        return table.line("Difference", actual, actual.total - expected.total, note=note)

    for losses in ("incurred", "paid"):
        with table.group(f"{losses.capitalize()} losses"):
            amounts(f"previous_{losses}", "A year ago")
            expected = amounts(f"expected_{losses}", "Expected now")
            difference(amounts(losses, "Actual"), expected)
    with table.group("Ultimate losses"):
        previous = amounts("previous_ultimate", "Previous")
        change = difference(amounts("ultimate", "Selected"), previous)
    return Comparison(columns, change)
