"""From a user's files to triangles, with an account of how they were read."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from xlsxwriter.utility import xl_col_to_name

from xl_reserving.data.grids import read_grids
from xl_reserving.data.losses.blocks import Block, Finder
from xl_reserving.data.losses.calendar import written
from xl_reserving.data.losses.cells import gather_cells
from xl_reserving.data.losses.claims import gather_claims
from xl_reserving.data.losses.columns import Column, day_order, settle_day_order
from xl_reserving.data.losses.completing import complete
from xl_reserving.data.losses.exposure import gather_exposure
from xl_reserving.data.losses.gathering import Gathering
from xl_reserving.data.losses.headings import measure_in, squashed
from xl_reserving.data.losses.labelling import (
    align_units,
    holds_results,
    name_measures,
    name_segments,
    without_restatements,
)
from xl_reserving.data.losses.listing import FIGURES, Listing, as_listing
from xl_reserving.data.losses.model import (
    CASE,
    EXPOSURES,
    NAMES,
    PAID,
    REPORTED,
    Account,
    Losses,
    listed,
)
from xl_reserving.data.losses.options import NONE, Options
from xl_reserving.data.losses.planning import make_plan
from xl_reserving.data.losses.records import Layout, Records, read_records, time_column
from xl_reserving.data.losses.timing import Timed, put_in_time
from xl_reserving.refusal import Refusal, did_you_mean

MAX_FILES = 1_000
_POLICY = re.compile("policy|underwriting|^uw?y?\\b|^py$", re.IGNORECASE)


def read_losses(
    paths: Sequence[Path], options: Options, history: Losses | None = None
) -> tuple[Losses, Account]:
    """`history` is an earlier study's data, which fills what the files no longer give."""
    account = Account()
    listings = [as_listing(block, account) for block in _blocks(paths, options, account)]
    for listing in (each for each in listings if not len(each.rows)):
        raise Refusal(f"{listing.block.name}: there are no rows of data under these headings.")
    orders = _day_orders(listings, options, account)
    tables = [
        read_records(each, orders[each.block.grid.path], options, account) for each in listings
    ]
    name_measures(tables, options, account)
    tables = without_restatements(tables, account)
    units = align_units(tables, account)
    name_segments(tables, account)
    account.lines[:0] = dict.fromkeys(map(_described, tables))
    losses = _gathered(tables, options, history, account)
    losses.units = units
    for table in tables:
        _notice_unused_amounts(table, account)
    complete(losses, history, account)
    account.say(
        f"Segments: {listed([segment.name for segment in losses.segments])}. Measures: "
        f"{', '.join(dict.fromkeys(NAMES[m] for s in losses.segments for m in s.triangles))}."
    )
    return losses, account


def _blocks(paths: Sequence[Path], options: Options, account: Account) -> list[Block]:
    if len(paths) > MAX_FILES:
        raise Refusal(f"There are {len(paths):,} data files; the limit is {MAX_FILES:,}.")
    finder, found, sheets = Finder(options), [], []
    for path in paths:
        grids = read_grids(
            path, options.sheets, options.encoding, finder.headings_in, account.notices
        )
        sheets += [grid.sheet.casefold() for grid in grids if grid.sheet]
        blocks = {grid: finder.blocks(grid) for grid in grids}
        every = [block for each in blocks.values() for block in each]
        data = [b for b in every if _has_figures(b) and not holds_results(b, len(every) == 1)]
        if not data and (grids or not options.sheets):
            raise _nothing_found(path, every, [row for grid in grids for row in grid.rows(0, 30)])
        for grid in (grid for grid in grids if not blocks[grid]):
            account.warn(f"{grid.name}: no table of data is found, so it is not used.")
        for block in (block for block in every if block not in data):
            account.warn(f"{block.name}: this table is not of losses to date, and is not used.")
        found += data
    for sheet in (sheet for sheet in options.sheets if sheet.casefold() not in sheets):
        raise Refusal(f"--sheet: no file has a sheet '{sheet}' with data.")
    headings = {squashed(text): text for block in found for text in block.headings.values()}
    for role, names in options.columns.items():
        if not any(squashed(name) in (*headings, NONE) for name in names) or (
            len(found) == 1 and any(squashed(name) not in (*headings, NONE) for name in names)
        ):
            lost = next(name for name in names if squashed(name) not in headings)
            hint = did_you_mean(lost, headings.values())
            raise Refusal(f"--column {role}: no table has the heading '{lost}'.{hint}")
    return found


def _has_figures(block: Block) -> bool:
    return bool(block.across) or any(role.name in FIGURES for role in block.roles.values())


def _nothing_found(path: Path, blocks: list[Block], rows: list[list[str]]) -> Refusal:
    headings = max(rows, key=lambda row: sum(map(bool, row)), default=[])
    headings = list(blocks[0].headings.values()) if blocks else headings
    seen = listed([repr(cell[:30]) for cell in headings if cell], 12) or "none"
    lacking = "paid=HEADING or --column reported" if blocks else "origin"
    return Refusal(
        f"{path}: no triangle or list of losses is found. A list needs a column of origins or "
        f"dates of loss, and one of amounts; the headings seem to be {seen}. Name a column with "
        f"--column {lacking}=HEADING."
    )


def _day_orders(listings: list[Listing], options: Options, account: Account) -> dict[Path, bool]:
    """A file's own dates tell whether the day comes first, or else the other files' do."""
    columns: dict[Path, list[Column]] = defaultdict(list)
    lists_claims: set[Path] = set()
    for listing in listings:
        path = listing.block.grid.path
        dated = (
            listing.one("origin"),
            time_column(listing),
            listing.one("report_date"),
            listing.one("close_date"),
        )
        columns[path] += filter(None, dated)
        if listing.one("claim", "transaction_date"):
            lists_claims.add(path)
    if options.day_first is not None:
        return dict.fromkeys(columns, options.day_first)
    shown = {path: day_order(each) for path, each in columns.items()}
    agreed = set(shown.values()) - {None}
    orders = {}
    for path, order in shown.items():
        if order is not None:
            account.say(f"Dates are read with the {'day' if order else 'month'} first (--dates).")
        elif len(agreed) == 1:
            order = True in agreed
        else:
            order = settle_day_order(columns[path], path not in lists_claims)
        orders[path] = order
    return orders


def _described(table: Records) -> str:
    listing, block = table.listing, table.listing.block
    if block.across and table.layout is Layout.CELLS:
        measures = [m for m in table.amounts if m not in EXPOSURES] or list(table.amounts)
        layout = f"a triangle of {', '.join(NAMES[measure] for measure in measures)}"
        layout += f" by {'age' if table.ages else 'valuation date'}"
    else:
        layout = f"{len(listing.rows):,} rows of {table.layout.value}"
    used = [
        f"{role.replace('_', ' ')} = {' + '.join(repr(column.heading) for column in columns)}"
        for role, columns in listing.columns.items()
        if all(column.heading for column in columns)
    ]
    unused = [
        repr(block.headings[place]) if block.headings[place] else f"column {xl_col_to_name(place)}"
        for place in sorted(listing.unused)
        if block.headings[place] or not block.column(place).blank.all()
    ]
    parts = {
        f"{block.name}: ": layout,
        "Columns: ": ", ".join(used),
        "Not used: ": listed(unused, 12),
    }
    return " ".join(f"{start}{text}." for start, text in parts.items() if text)


def _notice_unused_amounts(table: Records, account: Account) -> None:
    """Such a column does no harm only beside a total, which presumably includes it."""
    block, used = table.listing.block, table.listing.columns
    if any("total" in c.heading.casefold() for m in (PAID, REPORTED) for c in used.get(m, ())):
        return
    for place in table.listing.unused if not block.across else ():
        heading = block.headings[place]
        measure = measure_in(heading)
        if measure in (PAID, REPORTED, CASE) and not re.search(
            "date|count|last|type|method|code|to$", heading, re.IGNORECASE
        ):
            account.warn(
                f"{block.name}: '{heading}' is not used. To include it, give --column {measure}="
                "HEADING for each column to add up."
            )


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
    )


def _check_whole_ledger(tables: list[Timed], history: Losses | None) -> None:
    if history and tables[0].records.layout is Layout.TRANSACTIONS:
        valuation = history.calendar.valuation
        if min(table.valued.min() for table in tables) > valuation:
            raise Refusal(
                f"{tables[0].records.name}: every transaction is after {written(valuation)}. Give "
                "the earlier ones too, in the same file or in others."
            )
