"""Finding the tables of data in a user's files, and describing how each was read."""

from collections.abc import Sequence
from pathlib import Path

from xlsxwriter.utility import xl_col_to_name

from xl_reserving.data.grids import read_grids
from xl_reserving.data.losses.blocks import Block, TableFinder
from xl_reserving.data.losses.headings import heading_key, measure_in, role_of
from xl_reserving.data.losses.labels import holds_results
from xl_reserving.data.losses.listing import FIGURES
from xl_reserving.data.losses.model import NAMES, PAID, REPORTED, Account
from xl_reserving.data.losses.options import NONE, Options
from xl_reserving.data.losses.records import Records
from xl_reserving.refusal import Refusal, did_you_mean
from xl_reserving.wording import joined

MAX_FILES = 1_000


def find_tables(paths: Sequence[Path], options: Options, account: Account) -> list[Block]:
    if len(paths) > MAX_FILES:
        raise Refusal(f"There are {len(paths):,} data files; the limit is {MAX_FILES:,}.")
    finder, found, sheets = TableFinder(options), [], []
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
    if missing := [sheet for sheet in options.sheets if sheet.casefold() not in sheets]:
        raise Refusal(f"--sheet: no file has a sheet '{missing[0]}' with data.")
    headings = {heading_key(text): text for block in found for text in block.headings.values()}
    for role, names in options.columns.items():
        known = [heading_key(name) in (*headings, NONE) for name in names]
        if not any(known) or (len(found) == 1 and not all(known)):
            lost = next(name for name in names if heading_key(name) not in headings)
            hint = did_you_mean(lost, headings.values())
            raise Refusal(f"--column {role}: no table has the heading '{lost}'.{hint}")
    return found


def _has_figures(block: Block) -> bool:
    return bool(block.across) or any(role.name in FIGURES for role in block.roles.values())


def _nothing_found(path: Path, blocks: list[Block], rows: list[list[str]]) -> Refusal:
    headings = max(rows, key=lambda row: sum(map(bool, row)), default=[])
    headings = list(blocks[0].headings.values()) if blocks else headings
    seen = joined([repr(cell[:30]) for cell in headings if cell], 12) or "none"
    lacking = "paid=HEADING or --column reported" if blocks else "origin"
    return Refusal(
        f"{path}: no triangle or list of losses is found. A list needs a column of origins or "
        f"dates of loss, and one of amounts; the headings seem to be {seen}. Name a column with "
        f"--column {lacking}=HEADING."
    )


def describe_table(table: Records) -> str:
    listing, block = table.listing, table.listing.block
    if block.across and table.is_summed:
        measures = table.loss_measures or list(table.amounts)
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
    parts = {block.name: layout, "Columns": ", ".join(used), "Not used": joined(unused, 12)}
    return " ".join(f"{label}: {text}." for label, text in parts.items() if text)


def warn_of_unused_amounts(table: Records, account: Account) -> None:
    """Warn of an unused column of losses, unless a total that should include it is used."""
    block, used = table.listing.block, table.listing.columns
    if block.across:
        return
    if any("total" in c.heading.casefold() for m in (PAID, REPORTED) for c in used.get(m, ())):
        return
    for place in table.listing.unused:
        heading = block.headings[place]
        measure, role = measure_in(heading), role_of(heading)
        is_lacking = measure in (PAID, REPORTED) and measure not in table.amounts
        is_candidate = is_lacking and role is None and "type" not in heading.lower()
        if is_candidate or (role and role.is_part):
            account.warn(
                f"{block.name}: '{heading}' is not used. To include it, give --column {measure}="
                "HEADING for each column to add up."
            )
