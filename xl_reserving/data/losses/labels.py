"""Inferring a table's measure, units and segment from its titles, sheet and file name."""

import re
from collections.abc import Iterable
from itertools import combinations

import numpy as np

from xl_reserving.data.losses.blocks import Block
from xl_reserving.data.losses.columns import Coded
from xl_reserving.data.losses.headings import (
    REPORTED_CLAIMS,
    measure_in,
    plain_words,
    subject,
    without_measure,
)
from xl_reserving.data.losses.listing import UNLABELLED
from xl_reserving.data.losses.model import CLAIMS, COUNTS, MONEY, NAMES, PAID, REPORTED, Account
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.periods import parse_age
from xl_reserving.data.losses.records import Records
from xl_reserving.data.numbers import parse_number
from xl_reserving.refusal import Refusal
from xl_reserving.wording import joined

_RESULTS = re.compile(r"\b(averages?|severity|ultimates?|ibnr|projected|completed)\b")
_RATIOS = re.compile(r"\b(factors?|ratios?|ldfs?|age to age|percent\w*|rates?)\b")
_WORD = re.compile(r"(?<!\w)(?!sheet|q\d)[^\W\d]", re.IGNORECASE)
_THOUSANDS = re.compile(r"(?<![\d,.])(?<!\d[ '])'?000'?s?\b|\bthousands\b", re.IGNORECASE)
_LARGEST_RATIO = 20


def holds_results(block: Block, is_alone: bool) -> bool:
    """Whether a triangle is one of link ratios or the like, rather than of data."""
    if not block.across:
        return False
    first = parse_age(block.headings[block.across[0]])
    title = " ".join(map(subject, [*block.titles[:1], block.corner]))
    cells = [row[place] for row in block.grid.rows(block.top + 1, 3) for place in block.across]
    mark = "," if block.grid.separator == ";" and any("," in cell for cell in cells) else "."
    numbers = [number for cell in cells if (number := parse_number(cell, mark))]
    are_small = bool(numbers) and np.median(np.abs(numbers)) < _LARGEST_RATIO
    are_ratios = are_small and not all(number.is_integer() for number in numbers)
    if first and first.start and first.start > 1:
        return True
    if _RATIOS.search(f"{title} {plain_words(block.grid.sheet or '')}") and are_ratios:
        return True
    return not is_alone and (bool(_RESULTS.search(title)) or (are_ratios and not measure_in(title)))


def name_measures(tables: list[Records], options: Options, account: Account) -> None:
    plain = [table for table in tables if UNLABELLED in table.amounts]
    named = {table: _titled_measure(table) for table in plain}
    unnamed = [table for table in plain if not named[table]]
    if options.measures:
        targets = plain if len(options.measures) == len(plain) or not unnamed else unnamed
        if len(options.measures) not in (1, len(targets)) or not targets:
            raise Refusal(
                f"--measure: {len(options.measures)} given, for {len(targets)} unlabelled tables. "
                "To name a column, use --column, as in --column paid=HEADING."
            )
        named |= zip(targets, options.measures * len(targets), strict=False)
    elif unnamed:
        losses = [table for table in tables if table.loss_measures]
        if losses != unnamed or (unnamed[1:] and unnamed[0].listing.block.across):
            raise Refusal(
                f"{unnamed[0].name}: nothing says what this table holds. Title it, or name the "
                "measure of each unlabelled table in turn, as in --measure paid --measure reported."
            )
        account.warn(
            f"{unnamed[0].name}: nothing says what the amounts are, so they are taken as paid "
            "losses. If they are not, add --measure reported."
        )
    for table in plain:
        _rename(table, UNLABELLED, named[table] or PAID)
    _settle_reported_claims(tables, account)


def _settle_reported_claims(tables: list[Records], account: Account) -> None:
    """Decide by size whether "reported claims" are amounts or counts; actuaries mean both."""

    def size(measure: str) -> float:
        return sum(float(np.nansum(t.amounts[measure])) for t in tables if measure in t.amounts)

    are_money = not size(REPORTED) and 0.9 * size(PAID) < size(REPORTED_CLAIMS)
    for table in (table for table in tables if REPORTED_CLAIMS in table.amounts):
        measure = REPORTED if are_money else CLAIMS
        _rename(table, REPORTED_CLAIMS, measure)
        account.say(f"{table.name}: the reported claims are read as {NAMES[measure]} (--column).")


def align_units(tables: list[Records], account: Account) -> str:
    """Scale tables in thousands to match any in dollars, and return the units that apply."""
    money = [t for t in tables if t.amounts.keys() & set(MONEY)]
    marked = [t for t in money if any(map(_THOUSANDS.search, t.listing.block.words))]

    def largest(group: Iterable[Records]) -> float:
        return max((np.nanmax(abs(x)) for t in group for x in t.amounts.values()), default=0)

    if not marked or largest(t for t in money if t not in marked) < 100 * largest(marked):
        return "thousands" * bool(marked)
    for table in marked:
        account.warn(
            f"{table.name}: this is in thousands and the rest not, so it is multiplied by 1,000."
        )
        table.amounts = {m: x if m in COUNTS else 1000 * x for m, x in table.amounts.items()}
    return ""


def drop_incremental_copies(tables: list[Records], account: Account) -> list[Records]:
    """Drop an incremental table if its file also has the cumulative one."""
    kept = []
    for table in tables:
        twins = (
            other
            for other in tables
            if other.listing.block.grid.path == table.listing.block.grid.path
            and other.amounts.keys() == table.amounts.keys()
        )
        if all(table.incremental.values()) and not all(any(t.incremental.values()) for t in twins):
            account.warn(
                f"{table.name}: these increments are not used, as the totals are given too."
            )
        else:
            kept.append(table)
    return kept


def name_segments(tables: list[Records], account: Account) -> None:
    """Treat tables that fill the same cells differently as segments, and name them."""
    plain = [table for table in tables if table.segments is None]
    summed = [table for table in plain if table.is_summed]
    cells = {table: _cells(table) for table in summed} if summed[1:] else {}
    rivals = [(a, b) for a, b in combinations(cells, 2) if cells[a].keys() & cells[b].keys()]
    if not rivals:
        return
    are_copies = any(
        2 * len(cells[a].items() & cells[b].items()) > len(cells[a].keys() & cells[b].keys())
        for a, b in rivals
    )
    for source in (-2, -1, 0, 1):  # the sheet, the file, then the titles
        names = {t: without_measure((t.listing.block.names * 2)[source]) or "Loss" for t in plain}
        are_words = all(_WORD.search(names[table]) for table in cells)
        if not are_copies and are_words and all(names[a] != names[b] for a, b in rivals):
            break
    else:
        first, second = rivals[0]
        raise Refusal(
            f"{second.name}: this gives the same measure, origins and ages as {first.name}. Leave "
            "one out (see --sheet), or name each sheet or file for its segment."
        )
    segments = list(dict.fromkeys(names[table] for table in cells))
    for table in (table for table in plain if names[table] in segments):
        table.segments = Coded.constant(names[table], len(table.origins.codes))
    account.warn(
        f"The tables are taken as separate segments, to be added up: {joined(segments)}. If one "
        "includes another, choose with --sheet."
    )


def _titled_measure(table: Records) -> str | None:
    block = table.listing.block
    corner = block.corner if block.across else ""
    corner = re.sub(r"(?i)incurred.?y|year.*incurred", "", corner)
    return next(filter(None, map(measure_in, [corner, *block.names])), None)


def _rename(table: Records, old: str, new: str) -> None:
    if new in table.amounts:
        raise Refusal(
            f"{table.name}: two columns hold {new}. Name one with --column {new}=HEADING."
        )
    table.amounts[new], table.incremental[new] = table.amounts.pop(old), table.incremental.pop(old)
    if old in table.listing.columns:
        table.listing.columns[new] = table.listing.columns.pop(old)


def _cells(table: Records) -> dict[tuple[object, ...], float]:
    times = table.dates or table.ages
    assert times
    codes = table.origins.codes, times.codes
    return {
        (measure, table.origins.values[origin], times.values[time]): amount
        for measure in table.loss_measures
        for origin, time, amount in zip(*codes, table.amounts[measure], strict=True)
        if amount and not np.isnan(amount)
    }
