"""Triangles from single claims, within any limit."""

import numpy as np

from xl_reserving.data.grids.grid import Indices
from xl_reserving.data.losses.claim_rows import Changes, Claims, differences, pooled, starts
from xl_reserving.data.losses.columns import Amounts
from xl_reserving.data.losses.gathering import Gathering
from xl_reserving.data.losses.model import MAX_YEARS, PAID, REPORTED, Account, check_size
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.planning import Plan
from xl_reserving.data.losses.records import Layout
from xl_reserving.data.losses.snapshots import snapshot_changes
from xl_reserving.data.losses.timing import PRIOR, Timed
from xl_reserving.data.losses.transactions import transaction_changes
from xl_reserving.refusal import Refusal


def gather_claims(
    tables: list[Timed], plan: Plan, into: Gathering, options: Options, account: Account
) -> None:
    """The tables are all of transactions, or all of snapshots."""
    rows = pooled(tables, plan, into, account)
    if options.limit and rows.claim is None:
        raise Refusal(f"{tables[0].records.name}: --limit needs a column of claim numbers.")
    calendar = plan.calendar
    if tables[0].records.layout is Layout.SNAPSHOTS:
        seen = np.unique(rows.valued).tolist()
        changes = snapshot_changes(rows, calendar.valuation, into, options, account)
    else:
        seen = list(range(calendar.valuation - 12 * MAX_YEARS, calendar.valuation + 1))
        changes = transaction_changes(rows, calendar.valuation, into, options, account)
    if options.limit:
        _limit(rows, changes, options.limit, calendar.valuation, into, account)
    valuations = np.array([each for each in seen if calendar.keeps(each)])
    for measure, (valued, change) in changes.items():
        _accumulate(measure, rows, valued, change, valuations, plan, into)


def _limit(
    rows: Claims, changes: Changes, limit: float, valuation: int, into: Gathering, account: Account
) -> None:
    assert rows.claim is not None
    order = np.argsort(rows.claim * (int(rows.valued.max()) + 1) + rows.valued, kind="stable")
    is_first = starts(rows.claim[order])
    first = np.maximum.accumulate(np.where(is_first, np.arange(len(order)), 0))
    for measure in changes.keys() & {PAID, REPORTED}:
        valued, change = changes[measure]
        running = np.cumsum(change[order])
        excess = np.maximum(running - (running - change[order])[first] - limit, 0)
        cut = np.empty_like(change)
        cut[order] = differences(excess, is_first)
        changes[measure] = valued, change - cut
        into.tie(measure, "Above the limit", -cut[valued <= valuation].sum())
    account.say(f"Each claim's paid and reported losses are capped at {limit:,.0f} (--limit).")


def _accumulate(
    measure: str,
    rows: Claims,
    valued: Indices,
    change: Amounts,
    valuations: Indices,
    plan: Plan,
    into: Gathering,
) -> None:
    """Every origin from a segment's first to the valuation has a row, claims or no claims."""
    calendar = plan.calendar
    for place in np.flatnonzero(np.bincount(rows.segment)):
        own = np.flatnonzero((rows.segment == place) & (valued <= calendar.valuation))
        segment, origin = into.segments[place], rows.origin[own]
        if (origin == PRIOR).any():
            segment.prior[measure] = round(float(change[own[origin == PRIOR]].sum()), 4)
        every = rows.origin[(rows.segment == place) & (rows.origin != PRIOR)]
        first = int(every.min(initial=calendar.origin(calendar.valuation - 1)))
        origins = range(first, calendar.valuation, calendar.origin_months)
        dates = valuations[valuations > first]
        check_size(len(into.segments) * len(origins) * len(dates) // 2)
        own = own[(origin != PRIOR) & (origin < calendar.valuation)]
        row = (rows.origin[own] - first) // calendar.origin_months
        cell = row * len(dates) + np.searchsorted(dates, valued[own])
        totals = np.bincount(cell, change[own], len(origins) * len(dates))
        totals = totals.reshape(len(origins), -1).cumsum(axis=1).round(4) + 0.0
        segment.triangles[measure] = {
            (start, date): amount
            for start, amounts in zip(origins, totals.tolist(), strict=True)
            for date, amount in zip(dates.tolist(), amounts, strict=True)
            if date > start
        }
