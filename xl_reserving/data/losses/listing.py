"""A table as a plain list: its columns by role, and its rows of data and no others."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from xl_reserving.data.grids.grid import Indices, Mask
from xl_reserving.data.losses.blocks import TIMES, Block, is_number
from xl_reserving.data.losses.columns import Column
from xl_reserving.data.losses.headings import DEVELOPMENT, REPORTED_CLAIMS, Role, squashed
from xl_reserving.data.losses.model import (
    CLAIMS,
    CLOSED,
    EXPOSURES,
    MEASURES,
    REPORTED,
    Account,
    listed,
)
from xl_reserving.data.losses.periods import either_period, parse_age
from xl_reserving.data.numbers import BLANKS
from xl_reserving.refusal import Refusal

FIGURES = (*MEASURES, REPORTED_CLAIMS, "amount")
_CLOCKS = (*TIMES, "transaction_date", "date")
_SUMMARY = re.compile(r"\b(sub-?)?totals?\b|\b(sum|averages?|avg|mean|selected)\b", re.IGNORECASE)
_ALL_SEGMENTS = re.compile(
    r"(.* )?(sub-?)?totals?:?|totals? all.*|combined|all( segments| lines)?", re.IGNORECASE
)


@dataclass
class Listing:
    """A triangle becomes a list too, with a row for each cell and its figures as "amount"."""

    block: Block
    columns: dict[str, list[Column]]
    unused: list[int]
    rows: Indices

    def one(self, *roles: str) -> Column | None:
        return next((self.columns[role][0] for role in roles if role in self.columns), None)


def as_listing(block: Block, account: Account) -> Listing:
    places = _chosen(block, account)
    taken = {place for chosen in places.values() for place in chosen} | set(block.across)
    unused = [place for place in block.headings if place not in taken]
    if block.across:
        _check_beside_triangle(block, unused)
    columns = {role: [block.column(place) for place in chosen] for role, chosen in places.items()}
    across = [block.column(place) for place in block.across]
    if "origin" in columns:
        columns["origin"] = [_with_full_years(columns["origin"][0], account)]
    rows = _data_rows(block, columns, across, account)
    if rows is not None:
        columns = {role: [c.take(rows) for c in each] for role, each in columns.items()}
        across = [column.take(rows) for column in across]
    in_grid = next(iter(columns.values()))[0].rows
    if "claim" not in columns:
        for role in {"segment", "origin", "measure"} & columns.keys():
            columns[role] = [_filled_down(column, account) for column in columns[role]]
    if across:
        columns, in_grid = _unpivoted(block, columns, across), np.tile(in_grid, len(across))
    return Listing(block, columns, unused, in_grid)


def _chosen(block: Block, account: Account) -> dict[str, list[int]]:
    """The best column in each role. Several segment columns combine, and named ones add up."""
    roles = dict(block.roles)
    names = [role.name for role in roles.values()]
    if CLOSED in names and names.count(REPORTED) > 1:  # Incurred, Reported, Closed
        bare = (
            p for p in roles if squashed(block.headings[p]) == "reported" and roles[p].rank >= 0
        )
        roles |= dict.fromkeys(bare, Role(CLAIMS, 0))
    if (
        any(name in FIGURES and name not in (*EXPOSURES, "amount") for name in names)
        or block.across
    ):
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
        if len(best) == 1 or name in ("segment", "measure") or (rank < 0 and name in FIGURES):
            chosen[name] = best
            continue
        doubt = (
            f"{block.name}: the columns {listed([repr(block.headings[p]) for p in best])} could "
            f"each be the {name}. Name one with --column {name.split()[0]}=HEADING."
        )
        if name not in (*EXPOSURES, "status", "report_date", "close_date", "date"):
            raise Refusal(doubt)
        account.warn(f"{doubt} None is used.")
    return chosen


def _check_beside_triangle(block: Block, unused: list[int]) -> None:
    """A column of the triangle with a mistyped heading must not be passed over."""
    first, last = block.across[0], block.across[-1]
    for place in (p for p in unused if first - 1 <= p <= last + 1 and p not in block.roles):
        heading = block.headings[place]
        is_named = bool(re.search(r"[^\W\d]{3}", heading)) and not re.search(
            r"^#|^\w* ?\d", heading
        )
        is_inside = first < place < last or heading.casefold() in BLANKS or not is_named
        if is_inside and any(map(is_number, block.column(place).texts[:3].to_pylist())):
            raise Refusal(
                f"{block.grid.place(block.top, place)}: '{heading}' is not an age or a date like "
                "the headings beside it. Correct it, or remove the column."
            )


def _with_full_years(origin: Column, account: Account) -> Column:
    labels = [text for text in origin.coded.values if re.search(r"\d", text)]
    if not labels or not all(re.fullmatch(r"'?\d\d?", text) for text in labels):
        return origin
    account.warn(f"{origin.grid.name}: the origins have no century; 1 is read as the year 2001.")
    padded = pc.replace_substring_regex(origin.texts, r"^'?(\d)$", r"0\1")
    return replace(origin, texts=pc.replace_substring_regex(padded, r"^'?(\d\d)$", r"AY \1"))


def _data_rows(
    block: Block, columns: dict[str, list[Column]], across: list[Column], account: Account
) -> Indices | None:
    """None for all. A doubtful row is kept, so that reading it fails at the cell in fault."""
    label = columns.get("origin") or next(columns[role] for role in TIMES if role in columns)
    clock = next((columns[role][0] for role in _CLOCKS if role in columns), None)
    is_labelled = _tells_time(label[0], ages="origin" not in columns)
    is_timed = _tells_time(clock, ages=True) if clock else is_labelled
    is_total = np.zeros_like(is_labelled)
    for segment in columns.get("segment", ()):
        totals = segment.coded.map(lambda name: bool(_ALL_SEGMENTS.fullmatch(name)), bool)
        is_total |= totals & (is_labelled & ~totals).any()
    is_data = is_labelled & is_timed & ~is_total
    if is_data.all():
        return None

    last = np.flatnonzero(is_data)[-1] if is_data.any() else len(is_data)
    figures = [int(c.places[0]) for role in FIGURES for c in columns.get(role, ())] + block.across
    odd = np.flatnonzero(~is_data)
    cells = {place: block.column(place).take(odd) for place in block.headings}
    filled = np.flatnonzero(~np.all([column.blank for column in cells.values()], axis=0))
    texts = {place: column.take(filled).texts.to_pylist() for place, column in cells.items()}
    passed = []
    for number, index in enumerate(odd[filled]):
        row = {place: column[number] for place, column in texts.items()}
        words, amounts = row[int(label[0].places[0])], sum(is_number(row[p]) for p in figures)
        is_summary = is_total[index] or any(map(_SUMMARY.search, _keys(row, block)))
        is_footer = index > last and not is_timed[index] and not re.match(r"\W*(AY ?)?\d", words)
        if across and not words and index == last + 1:  # a total, or an origin with no label
            is_footer = amounts > sum(not column.blank[last] for column in across)
        if amounts and not (is_summary or is_footer) and words != label[0].heading:
            is_data[index] = True
            continue
        first = next(text for text in row.values() if text)[:40]
        passed.append(f"{block.grid.row_name(label[0].rows[index])} ({first})")
        if amounts and words and not is_summary and words != label[0].heading:
            account.warn(f"{block.grid.name}, {passed[-1]}: it has figures but no origin.")
    if passed:
        account.say(f"{block.grid.name}: passed over as totals or text: {listed(passed)}.")
    return np.flatnonzero(is_data)


def _keys(row: dict[int, str], block: Block) -> list[str]:
    """The cells in which a total row would say so."""
    keys = ("origin", "claim", "segment", *_CLOCKS)
    return [row[min(row)], *(row[p] for p, role in block.roles.items() if role.name in keys)]


def _tells_time(column: Column, ages: bool) -> Mask:
    return column.coded.map(
        lambda text: bool(either_period(text) or (ages and parse_age(text))), bool
    )


def _filled_down(column: Column, account: Account) -> Column:
    """Merged cells and pivot tables give a label only on the first of its rows."""
    if not column.blank.any() or column.blank[0]:
        return column
    account.say(f"{column.grid.name}: a blank under '{column.heading}' repeats the label above.")
    return column.take(
        np.maximum.accumulate(np.where(column.blank, 0, np.arange(len(column.rows))))
    )


def _unpivoted(
    block: Block, columns: dict[str, list[Column]], across: list[Column]
) -> dict[str, list[Column]]:
    height = len(across[0].rows)
    rows = np.tile(np.arange(height), len(across))
    listing = {role: [column.take(rows) for column in each] for role, each in columns.items()}
    headings = pa.chunked_array([[column.heading for column in across]])
    top = Column(block.grid, "", headings, np.full(len(across), block.top), np.array(block.across))
    axis = top.take(np.repeat(np.arange(len(across)), height))
    if "origin" in columns:
        listing = {role: each for role, each in listing.items() if role not in _CLOCKS}
    listing[DEVELOPMENT if "origin" in columns else "origin"] = [axis]
    return listing | {"amount": [Column.joined(across)]}
