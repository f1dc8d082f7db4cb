"""From a user's files to triangles, with an account of how they were read."""

import re
from collections.abc import Sequence
from pathlib import Path

from xl_reserving.data.losses import labels
from xl_reserving.data.losses.builder import TriangleBuilder
from xl_reserving.data.losses.calendar import written
from xl_reserving.data.losses.cells import add_cells
from xl_reserving.data.losses.claims import add_claims
from xl_reserving.data.losses.day_order import day_orders
from xl_reserving.data.losses.exposure import add_exposure
from xl_reserving.data.losses.gaps import fill_gaps
from xl_reserving.data.losses.listing import as_listing
from xl_reserving.data.losses.model import NAMES, Account, Losses
from xl_reserving.data.losses.months import DatedTable, assign_months
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.records import Layout, Records, read_records
from xl_reserving.data.losses.sources import describe_table, find_tables, warn_of_unused_amounts
from xl_reserving.data.losses.timeline import make_timeline
from xl_reserving.refusal import Refusal
from xl_reserving.wording import joined

_POLICY = re.compile("policy|underwriting|^uw?y?\\b|^py$", re.IGNORECASE)


def read_losses(
    paths: Sequence[Path], options: Options, history: Losses | None = None
) -> tuple[Losses, Account]:
    """Read the files into triangles. `history`, an earlier study's data, fills their gaps."""
    account = Account()
    listings = [as_listing(block, account) for block in find_tables(paths, options, account)]
    if empty := [each for each in listings if not len(each.rows)]:
        raise Refusal(f"{empty[0].block.name}: there are no rows of data under these headings.")
    orders = day_orders(listings, options, account)
    tables = [
        read_records(each, orders[each.block.grid.path], options, account) for each in listings
    ]
    labels.name_measures(tables, options, account)
    tables = labels.drop_incremental_copies(tables, account)
    units = labels.align_units(tables, account)
    labels.name_segments(tables, account)
    account.lines[:0] = dict.fromkeys(map(describe_table, tables))
    losses = _build_losses(tables, options, history, account)
    losses.units = units
    for table in tables:
        warn_of_unused_amounts(table, account)
    fill_gaps(losses, history, account)
    account.say(
        f"Segments: {joined([segment.name for segment in losses.segments])}. Measures: "
        f"{', '.join(dict.fromkeys(NAMES[m] for s in losses.segments for m in s.triangles))}."
    )
    return losses, account


def _build_losses(
    records: list[Records], options: Options, history: Losses | None, account: Account
) -> Losses:
    with_losses = [table for table in records if table.loss_measures]
    if not with_losses:
        raise Refusal(
            f"{records[0].name}: there is exposure, but no column of losses. Add their file, or "
            "name their column with --column paid=HEADING."
        )
    if table := next((t for t in with_losses if t.layout is Layout.EXPOSURE), None):
        raise Refusal(f"{table.name}: these losses have origins, but no ages or valuation dates.")
    if other := next((t for t in with_losses if t.layout is not with_losses[0].layout), None):
        raise Refusal(
            f"{other.name} holds {other.layout.value}, but {with_losses[0].name} holds "
            f"{with_losses[0].layout.value}. Give one kind only; --sheet chooses a sheet."
        )
    dated, years = assign_months(records, options, account)
    tables = [table for table in dated if table.loss_measures]
    timeline = make_timeline(tables, years, history, options, account)
    builder = TriangleBuilder(timeline, options, account)
    if not with_losses[0].is_summed:
        _check_whole_ledger(tables, history)
        add_claims(tables, builder)
    elif options.limit:
        raise Refusal(f"{with_losses[0].name}: --limit needs single claims, with their numbers.")
    else:
        add_cells(tables, builder)
    exposure = add_exposure(dated, builder) or "exposure"
    by_policy = any(_POLICY.search(table.origin_column.heading) for table in with_losses)
    if by_policy:
        account.warn(
            "The origins are policy periods. If some of their accidents are still to come, enter "
            "the share that has occurred on the Reserves sheet."
        )
    return Losses(
        timeline.calendar,
        builder.segments,
        exposure,
        ties=dict(builder.ties),
        limit=options.limit,
        by_policy=by_policy,
        named_by_end=years.named_by_end,
    )


def _check_whole_ledger(tables: list[DatedTable], history: Losses | None) -> None:
    if history and tables[0].layout is Layout.TRANSACTIONS:
        valuation = history.calendar.valuation
        if min(table.valued.min() for table in tables) > valuation:
            raise Refusal(
                f"{tables[0].name}: every transaction is after {written(valuation)}. Give "
                "the earlier ones too, in the same file or in others."
            )
