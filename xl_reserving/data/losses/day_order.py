"""Whether 01/02/2024 is in January or February."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from xl_reserving.data.losses.columns import Column
from xl_reserving.data.losses.listing import Listing
from xl_reserving.data.losses.model import Account
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.periods import order_shown, parse_period
from xl_reserving.data.losses.records import time_column


def day_orders(listings: list[Listing], options: Options, account: Account) -> dict[Path, bool]:
    """Whether each file puts the day first, judged by its own dates or else the other files'."""
    columns: dict[Path, list[Column]] = defaultdict(list)
    lists_claims: set[Path] = set()
    for listing in listings:
        path = listing.block.grid.path
        events = map(listing.column, ("report_date", "close_date"))
        columns[path] += filter(None, (listing.column("origin"), time_column(listing), *events))
        if listing.column("claim", "transaction_date"):
            lists_claims.add(path)
    if options.day_first is not None:
        return dict.fromkeys(columns, options.day_first)
    shown = {path: _by_vote(each) for path, each in columns.items()}
    agreed = set(shown.values()) - {None}
    orders = {}
    for path, order in shown.items():
        if order is not None:
            account.say(f"Dates are read with the {'day' if order else 'month'} first (--dates).")
        elif len(agreed) == 1:
            order = True in agreed
        else:
            order = _by_month_ends(columns[path], path not in lists_claims)
        orders[path] = order
    return orders


def _by_vote(columns: Iterable[Column]) -> bool | None:
    """Whether most of the dates that can tell have their day first."""
    votes = Counter(order_shown(text) for column in columns for text in column.coded.values)
    return votes[True] > votes[False] if votes[True] or votes[False] else None


def _by_month_ends(columns: Sequence[Column], labels_periods: bool) -> bool:
    """Settle ambiguous dates that label periods, as those fall at a month's start or end."""
    readings = [
        (column, text, parse_period(text, False), parse_period(text, True))
        for column in columns
        for text in column.coded.values
    ]
    differing = [(c, text, a, b) for c, text, a, b in readings if a and b and a != b]
    if not differing:
        return False
    fits_month_first = all(period.is_boundary for _, _, period, _ in differing)
    fits_day_first = all(period.is_boundary for _, _, _, period in differing)
    if labels_periods and fits_month_first != fits_day_first:
        return fits_day_first
    column, text = differing[0][:2]
    raise column.refusal(
        int(np.argmax(column.coded.map(text.__eq__, bool))),
        f"the dates are ambiguous: '{text}' could have its day or its month first, and none of "
        "the others tells. Add --dates day-first or --dates month-first.",
    )
