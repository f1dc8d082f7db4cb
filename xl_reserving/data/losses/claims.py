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
    _accumulate(rows, changes, valuations, plan, into)
    # Later runs may have moved all of a segment's claims to others.
    into.segments = [into.segments[place] for place in np.flatnonzero(np.bincount(rows.segment))]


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
    rows: Claims, changes: Changes, valuations: Indices, plan: Plan, into: Gathering
) -> None:
    """Every origin from a segment's first to the valuation has a row, claims or no claims."""
    calendar = plan.calendar
    order = np.argsort(rows.segment.astype(np.int16), kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(rows.segment))[:-1])
    for segment, own in zip(into.segments, groups, strict=False):
        origin = rows.origin[own]
        first = origin.min(where=origin != PRIOR, initial=calendar.origin(calendar.valuation - 1))
        origins = range(int(first), calendar.valuation, calendar.origin_months)
        dates = valuations[valuations > first]
        check_size(len(into.segments) * len(origins) * len(dates) // 2)
        # A spare row takes the Prior claims, a second those too new, and a column what is too late.
        row = np.where(origin == PRIOR, -1, (origin - first) // calendar.origin_months)
        row = np.minimum(row, len(origins)) + 1
        for measure, (valued, change) in changes.items():
            totals = _cumulated(
                row, np.searchsorted(dates, valued[own]), change[own], len(origins) + 2, len(dates)
            )
            if not row.all():
                segment.prior[measure] = totals[0][-1]
            segment.triangles[measure] = {
                (start, date): amount
                for start, amounts in zip(origins, totals[1:], strict=False)
                for date, amount in zip(dates.tolist(), amounts, strict=True)
                if date > start
            }


def _cumulated(
    row: Indices, column: Indices, change: Amounts, height: int, width: int
) -> list[list[float]]:
    totals = np.bincount(row * (width + 1) + column, change, height * (width + 1))
    return list((totals.reshape(height, -1)[:, :width].cumsum(axis=1).round(4) + 0.0).tolist())
