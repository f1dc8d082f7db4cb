"""Loss runs: each claim as it stood at each valuation."""

import re
import unicodedata

import numpy as np
import pyarrow.compute as pc

from xl_reserving.data.grids.grid import Indices, Mask, end_to_end
from xl_reserving.data.losses.calendar import written
from xl_reserving.data.losses.claim_rows import (
    Changes,
    Claims,
    differences,
    months_of,
    starts,
)
from xl_reserving.data.losses.columns import Amounts, encoded
from xl_reserving.data.losses.gathering import SOURCE_TOTAL, Gathering, combined, repeats
from xl_reserving.data.losses.model import (
    CLAIMS,
    CLOSED,
    PAID,
    Account,
)
from xl_reserving.data.losses.options import Options
from xl_reserving.refusal import Refusal

_CLOSED = re.compile(r"(re-?)?clo?sed.*|c|cl|cls|rc|f|final\w*|settled|denied|cw?[np]?p|cwop")
_OPEN = re.compile(r"(re-? ?)?open.*|o|op|r|ro|pending|active|new")


def snapshot_changes(
    rows: Claims, valuation: int, into: Gathering, options: Options, account: Account
) -> Changes:
    """A claim that drops off later runs keeps its last amounts."""
    assert rows.claim is not None
    _identify_claims(rows, account)
    entries = combined(rows.claim, rows.valued)  # in order of claim, then date
    first_row = np.unique(entries, return_index=True)[1]
    if len(first_row) < len(entries):
        _check_lines(rows, entries, account)
    levels = {m: np.bincount(entries, amounts).astype(float) for m, amounts in rows.amounts.items()}
    at_valuation = rows.valued == valuation
    for measure, amounts in rows.amounts.items():
        into.tie(measure, SOURCE_TOTAL, amounts[at_valuation].sum())
    levels[CLAIMS] = np.ones(len(first_row))
    if (closed := _closed(rows, account)) is not None:
        levels[CLOSED] = (np.bincount(entries, ~closed) == 0) * 1.0

    rows.segment, rows.origin = rows.segment[first_row], rows.origin[first_row]
    rows.valued, rows.claim = rows.valued[first_row], rows.claim[first_row]
    is_first = starts(rows.claim)
    if PAID in levels and options.incremental is None:
        _check_cumulative(rows, differences(levels[PAID], is_first)[~is_first])
    by_then = rows.valued <= valuation
    dropped = by_then & np.roll(is_first | ~by_then, -1) & (rows.valued < valuation)
    if dropped.any():
        for measure in rows.amounts:
            into.tie(measure, "Claims no longer listed", levels[measure][dropped].sum())
        account.say(f"{dropped.sum():,} claims drop off later runs, and keep their last amounts.")
        reserved = np.ptp([levels[measure] for measure in rows.amounts], axis=0)
        is_open = dropped & (levels[CLOSED] == 0 if CLOSED in levels else reserved > 0.5)
        if is_open.any():
            account.warn(
                f"{is_open.sum():,} claims were open when last listed, the latest at "
                f"{written(rows.valued[is_open].max())}. They stay open, at those amounts."
            )
    return {m: (rows.valued, differences(level, is_first)) for m, level in levels.items()}


def _check_cumulative(rows: Claims, moves: Amounts) -> None:
    if (falls := np.count_nonzero(moves < -0.5)) > max(len(moves) / 4, 2):
        raise Refusal(
            f"{rows.tables[0].records.name}: a claim's paid amount falls {falls:,} times in "
            f"{len(moves):,}, so these may be each period's payments. Add --amounts incremental or "
            "--amounts cumulative."
        )


def _identify_claims(rows: Claims, account: Account) -> None:
    """A number is one claim, wherever later runs put it, unless a single run has it twice."""
    assert rows.claim is not None
    placed = combined(rows.claim, rows.segment, rows.origin)
    if placed.max() == rows.claim.max():
        return
    if combined(placed, rows.valued).max() > combined(rows.claim, rows.valued).max():
        rows.claim = placed
        return
    order = np.argsort(rows.valued, kind="stable")
    newest = np.zeros(rows.claim.max() + 1, np.int64)
    np.maximum.at(newest, rows.claim[order], np.arange(len(order)))
    source = order[newest][rows.claim]
    moved = (rows.segment != rows.segment[source]) | (rows.origin != rows.origin[source])
    account.warn(
        f"{len(np.unique(rows.claim[moved])):,} claims change their origin or segment between "
        "runs. Their whole history goes where the latest run puts them."
    )
    rows.segment, rows.origin = rows.segment[source], rows.origin[source]


def _check_lines(rows: Claims, entries: Indices, account: Account) -> None:
    """A claim may have a line for each coverage, but a line given twice would count twice."""
    whole = []
    for table in rows.tables:
        block, places = table.records.listing.block, table.records.listing.rows
        cells = [block.grid.columns[place].take(places) for place in block.headings]
        whole.append(pc.binary_join_element_wise(*cells, "\t"))
    lines = combined(entries, encoded(end_to_end(whole))[0])
    for row in np.flatnonzero(repeats(lines) & np.any(list(rows.amounts.values()), axis=0))[:1]:
        raise rows.refuse(row, f"this claim's row for {written(rows.valued[row])} is given twice.")
    account.warn("Some claims have several rows at one valuation, which are added together.")


def _closed(rows: Claims, account: Account) -> Mask | None:
    parts = []
    for table in rows.tables:
        if status := table.records.listing.one("status"):
            words = [unicodedata.normalize("NFKC", word).casefold() for word in status.coded.values]
            for word in (w for w in words if not (_CLOSED.fullmatch(w) or _OPEN.fullmatch(w))):
                account.warn(
                    f"{table.records.name}: the status '{word}' is neither open nor closed, so "
                    "closed claims are not counted."
                )
                return None
            parts.append(np.array([bool(_CLOSED.fullmatch(w)) for w in words])[status.coded.codes])
        elif (closing := months_of(table, "close_date")) is not None:
            parts.append(closing <= table.valued)
        else:
            return None
    return np.concatenate(parts)
