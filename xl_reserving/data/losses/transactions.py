"""Ledgers: payments and reserve changes, each with its date."""

import numpy as np

from xl_reserving.data.grids.grid import Indices
from xl_reserving.data.losses.calendar import written
from xl_reserving.data.losses.claim_rows import (
    NEVER,
    Changes,
    Claims,
    differences,
    months_of,
    starts,
)
from xl_reserving.data.losses.columns import Amounts
from xl_reserving.data.losses.gathering import SOURCE_TOTAL, Gathering, combined
from xl_reserving.data.losses.model import CASE, CLAIMS, CLOSED, NAMES, PAID, REPORTED, Account
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.timing import PRIOR
from xl_reserving.refusal import Refusal

_SAMPLED_CLAIMS = 1_000


def transaction_changes(
    rows: Claims, valuation: int, into: Gathering, options: Options, account: Account
) -> Changes:
    if rows.claim is not None:
        peer = _one_row_each(rows.claim)[rows.claim]
        if any((key != key[peer]).any() for key in (rows.segment, rows.origin)):
            rows.claim = combined(rows.claim, rows.segment, rows.origin)
    _check_overlap(rows)
    if {PAID, CASE} <= rows.amounts.keys() and all(CASE in t.records.amounts for t in rows.tables):
        rows.amounts.pop(REPORTED, None)
    amounts = {
        measure: _from_balances(rows, given)
        if _is_balance(rows, measure, options, account)
        else given
        for measure, given in rows.amounts.items()
    }
    if (case := amounts.pop(CASE, None)) is not None:
        amounts.setdefault(PAID, amounts.get(REPORTED, case) - case)
        amounts.setdefault(REPORTED, amounts[PAID] + case)
    late = rows.valued > valuation
    for measure, change in amounts.items():
        into.tie(measure, SOURCE_TOTAL, change.sum())
        into.tie(measure, "After the valuation date", -change[late].sum())
    if late.any():
        account.say(f"{late.sum():,} transactions after {written(valuation)} are not used.")
    if (wait := rows.valued.min() - rows.origin[rows.origin != PRIOR].min()) > 36:
        account.warn(
            f"The first transaction is {wait} months after the first origin starts. If earlier "
            "ones are missing, the older origins are understated; see --first-origin."
        )
    return {m: (rows.valued, change) for m, change in amounts.items()} | _counts(rows, account)


def _one_row_each(claim: Indices) -> Indices:
    rows = np.zeros(claim.max() + 1, np.int64)
    rows[claim] = np.arange(len(claim))
    return rows


def _check_overlap(rows: Claims) -> None:
    """Last quarter's extract beside this quarter's would count most payments twice."""
    if len(rows.tables) == 1:
        return
    figures = [np.unique(each, return_inverse=True)[1] for each in rows.amounts.values()]
    claim = rows.origin if rows.claim is None else rows.claim
    keys = combined(claim, rows.segment, rows.valued, *figures)
    start = len(rows.tables[0].origin)
    for table in rows.tables[1:]:
        own = slice(start, start + len(table.origin))
        shared = np.isin(rows.valued[own], rows.valued[:start])
        again = np.isin(keys[own], keys[:start])
        if 2 * again.sum() > shared.sum():
            raise rows.refuse(
                start + int(np.argmax(again)),
                f"this and {again.sum() - 1:,} more transactions are also in an earlier table. "
                "Give each only once.",
            )
        start = own.stop


def _is_balance(rows: Claims, measure: str, options: Options, account: Account) -> bool:
    """Whether a transaction gives the claim's amount so far, rather than its change."""
    records = next(table.records for table in rows.tables if measure in table.records.amounts)
    falls = bool((rows.amounts[measure] < 0).any())
    headed = records.incremental.get(measure)
    said = headed if options.incremental is None or measure == CASE else options.incremental
    has_history = rows.claim is not None and rows.claim.max() + 1 < len(rows.claim)
    if said is None and measure == CASE:
        # Reserves come down as claims are paid, so their changes cannot all be upward.
        said = falls or "measure" in records.listing.columns or not has_history
    elif said is None and has_history and not falls and (measure == REPORTED or _only_rises(rows)):
        raise Refusal(
            f"{records.name}: the {NAMES[measure]} could be each transaction's change or the "
            "claim's running total. Add --amounts incremental or --amounts cumulative."
        )
    if said is False and rows.claim is None:
        raise Refusal(f"{records.name}: running totals need a column of claim numbers.")
    kind = "the claim's running total" if said is False else "each transaction's own amount"
    account.say(f"The {NAMES[measure]} are read as {kind} (--amounts).")
    return said is False


def _only_rises(rows: Claims) -> bool:
    """Whether each payment on a claim is larger than the last, as running totals would be."""
    assert rows.claim is not None
    some = np.flatnonzero((rows.claim < _SAMPLED_CLAIMS) & (rows.amounts[PAID] != 0))
    some = some[np.lexsort((rows.valued[some], rows.claim[some]))]
    is_next = (np.diff(rows.claim[some]) == 0) & (np.diff(rows.valued[some]) > 0)
    moves = np.diff(rows.amounts[PAID][some])[is_next]
    return bool(len(moves) >= 10 and (moves >= 0).all() and (moves > 0).mean() > 0.5)


def _from_balances(rows: Claims, balances: Amounts) -> Amounts:
    assert rows.claim is not None
    days = np.concatenate(
        [t.records.dates.map(lambda p: p.day) for t in rows.tables if t.records.dates]
    )
    when = 32 * rows.valued + days
    steps = np.diff(when)[np.diff(rows.claim) == 0] if rows.claim.size else when
    newest_first = np.sign(steps).sum() < 0  # which orders two rows of one day
    order = np.lexsort((np.arange(len(when)) * (-1 if newest_first else 1), when, rows.claim))
    changes = np.empty_like(balances)
    changes[order] = differences(balances[order], starts(rows.claim[order]))
    return changes


def _counts(rows: Claims, account: Account) -> Changes:
    if rows.claim is None:
        return {}
    claims = rows.claim.max() + 1
    once = np.zeros(len(rows.claim))
    once[_one_row_each(rows.claim)] = 1
    reported, closing = (_dates(rows, role) for role in ("report_date", "close_date"))
    has_dates = reported is not None
    opening = rows.valued if reported is None else np.minimum(reported, rows.valued)
    opened = np.full(claims, NEVER)
    np.minimum.at(opened, rows.claim, opening)
    account.say(
        f"A claim is counted from its {'report date' if has_dates else 'first transaction'}."
    )
    counts = {CLAIMS: (opened[rows.claim], once)}
    if closing is not None:
        last = np.zeros(claims, np.int64)
        np.maximum.at(last, rows.claim, np.where(closing == NEVER, 0, closing))
        counts[CLOSED] = (np.where(last, np.maximum(last, opened), NEVER)[rows.claim], once)
    return counts


def _dates(rows: Claims, role: str) -> Indices | None:
    parts = [part for table in rows.tables if (part := months_of(table, role)) is not None]
    return np.concatenate(parts) if len(parts) == len(rows.tables) else None
