"""The tables of data in all the files."""

from collections.abc import Sequence
from pathlib import Path

from xl_reserving.data.grids import read_grids
from xl_reserving.data.losses.blocks import Block, Finder
from xl_reserving.data.losses.headings import squashed
from xl_reserving.data.losses.labelling import (
    holds_results,
)
from xl_reserving.data.losses.listing import FIGURES
from xl_reserving.data.losses.model import (
    Account,
)
from xl_reserving.data.losses.options import NONE, Options
from xl_reserving.refusal import Refusal, did_you_mean
from xl_reserving.wording import joined

MAX_FILES = 1_000


def find_tables(paths: Sequence[Path], options: Options, account: Account) -> list[Block]:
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
    seen = joined([repr(cell[:30]) for cell in headings if cell], 12) or "none"
    lacking = "paid=HEADING or --column reported" if blocks else "origin"
    return Refusal(
        f"{path}: no triangle or list of losses is found. A list needs a column of origins or "
        f"dates of loss, and one of amounts; the headings seem to be {seen}. Name a column with "
        f"--column {lacking}=HEADING."
    )
