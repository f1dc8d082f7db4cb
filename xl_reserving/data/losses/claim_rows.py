"""The rows of claim-level tables, pooled. Each row changes some measures from some valuation."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pyarrow.compute as pc

from xl_reserving.data.grids.grid import Indices, Mask, end_to_end
from xl_reserving.data.losses.columns import Amounts, Column, encoded
from xl_reserving.data.losses.gathering import Gathering
from xl_reserving.data.losses.model import CASE, NAMES, PAID, REPORTED, Account
from xl_reserving.data.losses.planning import Plan
from xl_reserving.data.losses.records import Layout
from xl_reserving.data.losses.timing import Timed
from xl_reserving.refusal import Refusal

MONEY = (PAID, REPORTED, CASE)
NEVER = np.iinfo(np.int64).max
Changes: TypeAlias = dict[str, tuple[Indices, Amounts]]  # by measure: from when, and by how much


@dataclass
class Claims:
    """The rows of all the tables together. `claim` numbers the claims, if the files do."""

    tables: list[Timed]
    segment: Indices
    origin: Indices
    valued: Indices
    claim: Indices | None
    amounts: dict[str, Amounts]

    def refuse(self, row: int, cause: str) -> Refusal:
        for table in self.tables:
            if row < len(table.origin):
                break
            row -= len(table.origin)
        return (table.records.listing.one("claim") or table.records.origin_column).refuse(
            row, cause
        )


def pooled(tables: list[Timed], plan: Plan, into: Gathering, account: Account) -> Claims:
    is_ledger = tables[0].records.layout is Layout.TRANSACTIONS
    for table in () if is_ledger else tables:
        _complete_snapshot(table, account)
    measures = {measure for table in tables for measure in table.records.amounts} & set(MONEY)
    amounts = {}
    for measure in sorted(measures):
        parts = [table.records.amounts.get(measure) for table in tables]
        for table, part in zip(tables, parts, strict=True):
            if part is None and not is_ledger:
                raise Refusal(
                    f"{table.records.name}: no column gives {NAMES[measure]}, as the other tables "
                    f"do. Name it with --column {measure}=HEADING, once for each spelling."
                )
        filled = [
            np.zeros(len(t.origin)) if p is None else p for t, p in zip(tables, parts, strict=True)
        ]
        amounts[measure] = np.nan_to_num(np.concatenate(filled))
    if not measures & {PAID, REPORTED}:
        raise Refusal(f"{tables[0].records.name}: no column gives paid or incurred losses.")
    return Claims(
        tables,
        np.concatenate([into.segment_of(table.records) for table in tables]),
        plan.origins(np.concatenate([table.origin for table in tables])),
        np.concatenate([table.valued for table in tables]),
        _claim_numbers([table.records.listing.one("claim") for table in tables]),
        amounts,
    )


def months_of(table: Timed, role: str) -> Indices | None:
    """The first valuation by which each row's date has passed."""
    column = table.records.listing.one(role)
    if column is None:
        return None
    dates = column.periods(table.records.day_first, "a date")
    return dates.map(lambda date: date.month + max(date.length, 1) if date else NEVER)


def starts(keys: Indices) -> Mask:
    return np.append(True, keys[1:] != keys[:-1])


def differences(levels: Amounts, is_first: Mask) -> Amounts:
    return levels - np.where(is_first, 0, np.roll(levels, 1))


def _complete_snapshot(table: Timed, account: Account) -> None:
    """Any two of paid, reported and case give the paid and the reported."""
    amounts, listing = table.records.amounts, table.records.listing
    for measure in sorted(amounts.keys() & {PAID, REPORTED}):
        if (blanks := np.flatnonzero(np.isnan(amounts[measure]))).size:
            account.warn(
                f"{listing.block.grid.place(listing.rows[blanks[0]])}: {NAMES[measure]} are blank, "
                f"and read as zero ({blanks.size:,} rows in all)."
            )
    if len(amounts.keys() & set(MONEY)) > 1:
        paid, reported, case = (np.nan_to_num(amounts.get(m, np.nan)) for m in MONEY)
        if PAID not in amounts:
            amounts[PAID] = reported - case
        elif REPORTED not in amounts:
            amounts[REPORTED] = paid + case
        elif CASE in amounts and (odd := np.count_nonzero(abs(paid + case - reported) > 1.5)):
            account.warn(
                f"{table.records.name}: on {odd:,} rows, paid and outstanding do not add up to "
                "incurred. Paid and incurred are used."
            )
        amounts.pop(CASE, None)


def _claim_numbers(columns: list[Column | None]) -> Indices | None:
    if not all(columns):
        return None
    for column in filter(None, columns):
        column.first(
            column.blank, "a claim number is needed here. To do without, add --column claim=none."
        )
    texts = end_to_end([column.texts for column in columns if column])
    # A spreadsheet may have taken the leading zeros from one run and not from another.
    return encoded(pc.ascii_ltrim(pc.ascii_upper(texts), "0"))[0]
