"""The shapes in which the templates keep their tables' numbers, and rules that they share."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from xl_reserving.data.table_spec import Row
from xl_reserving.sheets.expressions import Key

# Each column's numbers, by year or age. A column that was not given is empty.
Values: TypeAlias = defaultdict[str, dict[Key, float]]
ByYearAndAge: TypeAlias = dict[tuple[int, int], float]


def values(rows: Iterable[Row] = (), key: str = "origin") -> Values:
    """Collect the numbers of some rows, by column and then by the year or age in `key`."""
    found: Values = defaultdict(dict)
    for row in rows:
        row.store(found, row[key])
    return found


def span(column: Iterable[Key], step: int = 1) -> range:
    """Return the range from a column's first year or age to its last."""
    keys = [key for key in column if isinstance(key, int)]
    return range(min(keys), max(keys) + 1, step) if keys else range(0)


def by_year_and_age(row: Row) -> ByYearAndAge:
    """Return a row's part of its triangle."""
    return {(row["origin"], age): number for age, number in row.across.items()}


def require_weight(row: Row, methods: Iterable[str]) -> None:
    if not any(row[method] for method in methods):
        raise row.refuse(None, "the weights add to zero; give weight to at least one method.")
