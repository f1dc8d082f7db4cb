"""A table as a plain list: its columns by role, and its rows of data and no others."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from xl_reserving.data.grids.grid import Indices
from xl_reserving.data.losses.blocks import Block
from xl_reserving.data.losses.columns import Column
from xl_reserving.data.losses.headings import (
    DEVELOPMENT,
    REPORTED_CLAIMS,
    Role,
    heading_key,
    measure_in,
)
from xl_reserving.data.losses.model import CLAIMS, CLOSED, EXPOSURES, MEASURES, REPORTED, Account
from xl_reserving.data.losses.periods import either_period
from xl_reserving.data.losses.rows import TIME_ROLES, data_rows, section_column
from xl_reserving.data.numbers import BLANKS, is_number
from xl_reserving.refusal import Refusal
from xl_reserving.wording import joined

UNLABELLED = "amount"
FIGURES = (*MEASURES, REPORTED_CLAIMS, UNLABELLED)
_OPTIONAL = (*EXPOSURES, "status", "report_date", "close_date", "date")


@dataclass
class Listing:
    """A table as a list. A triangle gets a row for each cell, with its figures as "amount"."""

    block: Block
    columns: dict[str, list[Column]]
    unused: list[int]
    rows: Indices

    def column(self, *roles: str) -> Column | None:
        return next((self.columns[role][0] for role in roles if role in self.columns), None)


def as_listing(block: Block, account: Account) -> Listing:
    places = _choose_columns(block, account)
    taken = {place for chosen in places.values() for place in chosen} | set(block.across)
    unused = [place for place in block.headings if place not in taken]
    if block.across:
        _check_beside_triangle(block, unused)
    columns = {role: [block.column(place) for place in chosen] for role, chosen in places.items()}
    across = [block.column(place) for place in block.across]
    if "origin" in columns:
        columns["origin"] = [_origins(columns["origin"], account)]
    figures = [*across, *(column for role in FIGURES for column in columns.get(role, ()))]
    sections = section_column(block, columns, account)
    rows = data_rows(block, columns, figures, sections, account)
    if sections:
        is_measures = all(map(measure_in, filter(None, sections.coded.values)))
        columns["measure" if is_measures else "segment"] = [sections]
    if rows is not None:
        columns = {role: [c.take(rows) for c in each] for role, each in columns.items()}
        across = [column.take(rows) for column in across]
    in_grid = (across or next(iter(columns.values())))[0].rows
    if "claim" not in columns:
        for role in {"segment", "origin", "measure"} & columns.keys():
            columns[role] = [_fill_down(column, account) for column in columns[role]]
    if across:
        columns, in_grid = _unpivot(block, columns, across), np.tile(in_grid, len(across))
    return Listing(block, columns, unused, in_grid)


def _choose_columns(block: Block, account: Account) -> dict[str, list[int]]:
    """Choose the best column for each role. Segment columns combine, and named ones add up."""
    roles = dict(block.roles)
    names = [role.name for role in roles.values()]
    if CLOSED in names and names.count(REPORTED) > 1:  # Incurred, Reported, Closed
        bare = (
            p for p in roles if heading_key(block.headings[p]) == "reported" and roles[p].rank >= 0
        )
        roles |= dict.fromkeys(bare, Role(CLAIMS, 0))
    if CLAIMS in names or any("paidclaims" in heading_key(h) for h in block.headings.values()):
        roles |= {p: Role(REPORTED, r.rank) for p, r in roles.items() if r.name == REPORTED_CLAIMS}
    has_named_losses = bool(set(names) & (set(FIGURES) - {*EXPOSURES, UNLABELLED}))
    if has_named_losses or block.across:
        roles = {p: role for p, role in roles.items() if role.name != "amount" or role.rank < 0}
    if block.across:  # beside a triangle, other amounts are its latest diagonal or results
        roles = {p: r for p, r in roles.items() if r.name not in FIGURES or r.name in EXPOSURES}

    candidates: dict[str, list[int]] = defaultdict(list)
    for place, role in roles.items():
        candidates[role.name].append(place)
    chosen = {}
    for name, places in candidates.items():
        rank = min(roles[place].rank for place in places)
        best = [place for place in places if roles[place].rank == rank]
        are_parts = name in FIGURES and (rank < 0 or roles[best[0]].is_part)
        is_pair = name == "origin" and len(best) == 2 and _part_of_year(block.headings[best[1]])
        if len(best) == 1 or name in ("segment", "measure") or are_parts or is_pair:
            chosen[name] = best
            continue
        doubt = (
            f"{block.name}: the columns {joined([repr(block.headings[p]) for p in best])} could "
            f"each be the {name}. Name one with --column {name.split()[0]}=HEADING."
        )
        if name not in _OPTIONAL:
            raise Refusal(doubt)
        account.warn(f"{doubt} None is used.")
    return chosen


def _check_beside_triangle(block: Block, unused: list[int]) -> None:
    """Refuse a triangle's column whose heading is mistyped, rather than skip it."""
    first, last = block.across[0], block.across[-1]
    for place in (p for p in unused if first - 1 <= p <= last + 1 and p not in block.roles):
        heading = block.headings[place]
        is_named = re.search(r"[^\W\d]{3}", heading) and not re.search(r"^#|^\w* ?\d", heading)
        is_inside = first < place < last or heading.casefold() in BLANKS or not is_named
        if is_inside and any(map(is_number, block.column(place).texts[:3].to_pylist())):
            raise Refusal(
                f"{block.grid.place(block.top, place)}: '{heading}' is not an age or a date like "
                "the headings beside it. Correct it, or remove the column."
            )


def _part_of_year(heading: str) -> str | None:
    found = re.search("quarter|qtr|month|mth", heading, re.IGNORECASE)
    return found[0][0].upper() if found else None


def _origins(columns: list[Column], account: Account) -> Column:
    """Complete the origins with any quarter or month from a second column, or a century."""
    origin = columns[0]
    if len(columns) > 1:
        part = columns[1]
        if any(map(either_period, part.coded.values)):
            return part
        number = pc.utf8_ltrim(part.texts, "Qq")
        texts = pc.binary_join_element_wise(origin.texts, number, _part_of_year(part.heading))
        return replace(origin, texts=pc.if_else(pc.equal(number, ""), origin.texts, texts))
    labels = [text for text in origin.coded.values if re.search(r"\d", text)]
    if not labels or not all(re.fullmatch(r"'?\d\d?", text) for text in labels):
        return origin
    account.warn(f"{origin.grid.name}: the origins have no century; 1 is read as the year 2001.")
    padded = pc.replace_substring_regex(origin.texts, r"^'?(\d)$", r"0\1")
    return replace(origin, texts=pc.replace_substring_regex(padded, r"^'?(\d\d)$", r"AY \1"))


def _fill_down(column: Column, account: Account) -> Column:
    """Repeat each label down the blanks below it, which merged cells and pivot tables leave."""
    if not column.blank.any() or column.blank[0]:
        return column
    account.say(f"{column.grid.name}: a blank under '{column.heading}' repeats the label above.")
    labelled_rows = np.where(column.blank, 0, np.arange(len(column.rows)))
    return column.take(np.maximum.accumulate(labelled_rows))


def _unpivot(
    block: Block, columns: dict[str, list[Column]], across: list[Column]
) -> dict[str, list[Column]]:
    height = len(across[0].rows)
    rows = np.tile(np.arange(height), len(across))
    listing = {role: [column.take(rows) for column in each] for role, each in columns.items()}
    headings = pa.chunked_array([[column.heading for column in across]])
    top = Column(block.grid, "", headings, np.full(len(across), block.top), np.array(block.across))
    axis = top.take(np.repeat(np.arange(len(across)), height))
    if "origin" in columns:
        listing = {role: each for role, each in listing.items() if role not in TIME_ROLES}
    listing[DEVELOPMENT if "origin" in columns else "origin"] = [axis]
    return listing | {"amount": [Column.joined(across)]}
