"""From a user's files to triangles, with an account of how they were read."""

import re
from collections.abc import Sequence
from pathlib import Path

from xl_reserving.data.losses.calendar import written
from xl_reserving.data.losses.cells import gather_cells
from xl_reserving.data.losses.claims import gather_claims
from xl_reserving.data.losses.completing import complete
from xl_reserving.data.losses.day_order import day_orders
from xl_reserving.data.losses.describing import described, notice_unused_amounts
from xl_reserving.data.losses.exposure import gather_exposure
from xl_reserving.data.losses.finding import find_tables
from xl_reserving.data.losses.gathering import Gathering
from xl_reserving.data.losses.labelling import (
    align_units,
    name_measures,
    name_segments,
    without_restatements,
)
from xl_reserving.data.losses.listing import as_listing
from xl_reserving.data.losses.model import (
    EXPOSURES,
    NAMES,
    Account,
    Losses,
)
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.planning import make_plan
from xl_reserving.data.losses.records import Layout, Records, read_records
from xl_reserving.data.losses.timing import Timed, put_in_time
from xl_reserving.refusal import Refusal
from xl_reserving.wording import joined

_POLICY = re.compile("policy|underwriting|^uw?y?\\b|^py$", re.IGNORECASE)


def read_losses(
    paths: Sequence[Path], options: Options, history: Losses | None = None
) -> tuple[Losses, Account]:
    """`history` is an earlier study's data, which fills what the files no longer give."""
    account = Account()
    listings = [as_listing(block, account) for block in find_tables(paths, options, account)]
    for listing in (each for each in listings if not len(each.rows)):
        raise Refusal(f"{listing.block.name}: there are no rows of data under these headings.")
    orders = day_orders(listings, options, account)
    tables = [
        read_records(each, orders[each.block.grid.path], options, account) for each in listings
    ]
    name_measures(tables, options, account)
    tables = without_restatements(tables, account)
    units = align_units(tables, account)
    name_segments(tables, account)
    account.lines[:0] = dict.fromkeys(map(described, tables))
    losses = _gathered(tables, options, history, account)
    losses.units = units
    for table in tables:
        notice_unused_amounts(table, account)
    complete(losses, history, account)
    account.say(
        f"Segments: {joined([segment.name for segment in losses.segments])}. Measures: "
        f"{', '.join(dict.fromkeys(NAMES[m] for s in losses.segments for m in s.triangles))}."
    )
    return losses, account


def _gathered(
    records: list[Records], options: Options, history: Losses | None, account: Account
) -> Losses:
    with_losses = [table for table in records if table.amounts.keys() - set(EXPOSURES)]
    if not with_losses:
        raise Refusal(
            f"{records[0].name}: there is exposure, but no column of losses. Add their file, or "
            "name their column with --column paid=HEADING."
        )
    for table in (table for table in with_losses if table.layout is Layout.EXPOSURE):
        raise Refusal(f"{table.name}: these losses have origins, but no ages or valuation dates.")
    for other in (table for table in with_losses if table.layout is not with_losses[0].layout):
        raise Refusal(
            f"{other.name} holds {other.layout.value}, but {with_losses[0].name} holds "
            f"{with_losses[0].layout.value}. Give one kind only; --sheet chooses a sheet."
        )
    timed, years = put_in_time(records, options, account)
    tables = [table for table in timed if table.records in with_losses]
    plan, into = make_plan(tables, years, history, options, account), Gathering()
    if with_losses[0].layout is not Layout.CELLS:
        _check_whole_ledger(tables, history)
        gather_claims(tables, plan, into, options, account)
    elif options.limit:
        raise Refusal(f"{with_losses[0].name}: --limit needs single claims, with their numbers.")
    else:
        gather_cells(tables, plan, into, options, account)
    exposure = gather_exposure(timed, plan, into, account) or "exposure"
    by_policy = any(_POLICY.search(table.origin_column.heading) for table in with_losses)
    if by_policy:
        account.warn(
            "The origins are policy periods. If some of their accidents are still to come, enter "
            "the share that has occurred on the Reserves sheet."
        )
    return Losses(
        plan.calendar,
        into.segments,
        exposure,
        ties=dict(into.ties),
        limit=options.limit,
        by_policy=by_policy,
        named_by_end=years.named_by_end,
    )


def _check_whole_ledger(tables: list[Timed], history: Losses | None) -> None:
    if history and tables[0].records.layout is Layout.TRANSACTIONS:
        valuation = history.calendar.valuation
        if min(table.valued.min() for table in tables) > valuation:
            raise Refusal(
                f"{tables[0].records.name}: every transaction is after {written(valuation)}. Give "
                "the earlier ones too, in the same file or in others."
            )
