"""Triangles from amounts that are already summed by origin and valuation."""

from collections import defaultdict
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from xl_reserving.data.grids.grid import Indices
from xl_reserving.data.losses.blocks import is_number
from xl_reserving.data.losses.columns import encoded
from xl_reserving.data.losses.gathering import SOURCE_TOTAL, Gathering, combined, repeats
from xl_reserving.data.losses.model import (
    CASE,
    EXPOSURES,
    IBNR,
    NAMES,
    OPEN,
    PAID,
    REPORTED,
    Account,
    listed,
)
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.planning import Plan
from xl_reserving.data.losses.timing import PRIOR, Timed
from xl_reserving.refusal import Refusal

# Amounts by valuation, for each segment and origin as the file has it.
_Rows: TypeAlias = dict[tuple[int, int], dict[int, float]]
_BALANCES = (CASE, IBNR, OPEN)
_SETTLED = 0.02
# The share of their peak that rows end with. Reported losses can truly fall, so are never sure.
_SURELY_INCREMENTAL, _PERHAPS_INCREMENTAL = 0.45, 0.8


def gather_cells(
    tables: list[Timed], plan: Plan, into: Gathering, options: Options, account: Account
) -> None:
    rows: dict[str, _Rows] = defaultdict(lambda: defaultdict(dict))
    sources: dict[str, list[Timed]] = defaultdict(list)
    for table in tables:
        segment = into.segment_of(table.records)
        for measure in table.records.amounts.keys() - set(EXPOSURES):
            _add(table, segment, measure, rows[measure], plan, account)
            sources[measure].append(table)
    paid_is_incremental: dict[Timed, bool] = {}
    for measure in sorted(rows, key=lambda measure: (measure != PAID, measure)):
        own, name = rows[measure], sources[measure][0].records.name
        hints = {table.records.incremental[measure] for table in sources[measure]} - {None}
        if len(hints) > 1 and options.incremental is None:
            raise Refusal(f"{name}: some {NAMES[measure]} are called cumulative, and some not.")
        said = hints.pop() if hints else None
        if measure in _BALANCES:
            is_incremental = bool(said) and options.incremental is not False
        elif options.incremental is not None or said is not None:
            is_incremental = bool(said if options.incremental is None else options.incremental)
        elif sources[measure][0] in paid_is_incremental:  # they show it more clearly than others
            is_incremental = paid_is_incremental[sources[measure][0]]
        else:
            is_incremental = _looks_incremental(own, measure, name, account)
        if measure == PAID:
            paid_is_incremental = dict.fromkeys(sources[PAID], is_incremental)
        if measure not in _BALANCES:
            kind = "incremental, and added up" if is_incremental else "cumulative"
            account.say(f"The {NAMES[measure]} are read as {kind} (--amounts).")
        _store(measure, own, is_incremental, plan, into)


def _add(
    table: Timed, segment: Indices, measure: str, rows: _Rows, plan: Plan, account: Account
) -> None:
    amounts, valued = table.records.amounts[measure], table.valued
    is_prior = (table.origin == PRIOR) & (table.records.ages is not None)
    if is_prior.any():  # it has no ages of its own, so its last figure is taken as the latest
        last = valued[is_prior & (np.nan_to_num(amounts) != 0)].max(initial=0)
        valued = np.where(is_prior, valued - last + plan.calendar.valuation, valued)
    wanted = ~np.isnan(amounts) & (valued > table.origin) & (valued <= plan.calendar.valuation)
    given = np.flatnonzero(wanted)
    cells = combined(segment[given], table.origin[given], valued[given])
    if len(given) > cells.max(initial=0) + 1:
        _check_repeats(table, given, cells, account)
    first = given[np.unique(cells, return_index=True)[1]]
    sums = np.bincount(cells, amounts[given]).tolist()
    for row, total in zip(first.tolist(), sums, strict=True):
        series = rows[int(segment[row]), int(table.origin[row])]
        if series.setdefault(int(valued[row]), total) != total:
            raise table.records.origin_column.refuse(
                row, f"another table gives different {NAMES[measure]} for this origin and age."
            )


def _check_repeats(table: Timed, given: Indices, cells: Indices, account: Account) -> None:
    """Rows for one cell add up if some other column tells them apart."""
    records, block = table.records, table.records.listing.block
    places = records.listing.rows
    rows = places[given] - block.top - 1
    others = {place: encoded(block.column(place).texts) for place in records.listing.unused}
    # Figures and row numbers would tell apart even a row that is given twice.
    names = [
        place
        for place, (_, texts) in others.items()
        if len(texts) > 1 and not all(is_number(text or "0") for text in texts[:50].to_pylist())
    ]
    keys = combined(cells, records.origins.codes[given], *(others[p][0][rows] for p in names))
    if len(given) > keys.max() + 1 and table.length:
        second = int(np.argmax(repeats(keys)))
        first = block.grid.row_name(places[given[np.argmax(keys == keys[second])]])
        raise Refusal(
            f"{block.grid.place(places[given[second]])}: this repeats the origin and age of "
            f"{first}. Remove one, or add a column of segments or claim numbers."
        )
    headings = listed([repr(block.headings[place]) for place in names]) or "the date of loss"
    account.warn(
        f"{records.name}: rows that differ only in {headings} are added together. To keep them "
        "apart, add --column segment=HEADING."
    )


def _looks_incremental(rows: _Rows, measure: str, name: str, account: Account) -> bool:
    series = [[row[valued] for valued in sorted(row)] for row in rows.values()]
    longest = min(3, max(map(len, series), default=0))
    series = [each for each in series if len(each) >= longest and max(each, default=0) > 0]
    steps = [pair for each in series for pair in pairwise(each) if any(pair)]
    falls = sum(after < before for before, after in steps)
    # Totals settle down, even ones that fall as reserves are released. Increments do not.
    settled = sum(abs(after - before) <= _SETTLED * before for before, after in steps)
    is_erratic = 3 * falls > len(steps) and 6 * settled < len(steps)
    if falls < 2 or (measure == REPORTED and not is_erratic):
        return False
    kept = sum(each[-1] for each in series) / sum(map(max, series))
    evidence = f"{name}: the {NAMES[measure]} often fall with age, to {kept:.0%} of their peak"
    if kept < _SURELY_INCREMENTAL and is_erratic and measure != REPORTED:
        account.warn(
            f"{evidence}, so they are read as incremental. If not, add --amounts cumulative."
        )
        return True
    if kept < (_PERHAPS_INCREMENTAL if is_erratic and measure != REPORTED else _SURELY_INCREMENTAL):
        raise Refusal(
            f"{evidence}, so they may be incremental. Add --amounts incremental or --amounts "
            "cumulative."
        )
    return False


def _store(measure: str, rows: _Rows, is_incremental: bool, plan: Plan, into: Gathering) -> None:
    """Sum the file's origins into the study's. A sum that lacks one of its parts is left blank."""
    valuations = sorted({valued for row in rows.values() for valued in row})
    groups: dict[tuple[int, int], list[dict[int, float]]] = defaultdict(list)
    for (place, month), row in rows.items():
        into.tie(measure, SOURCE_TOTAL, sum(row.values()) if is_incremental else row[max(row)])
        if is_incremental:
            dates = [valued for valued in valuations if valued > month]
            row = dict(zip(dates, accumulate(row.get(each, 0.0) for each in dates), strict=True))
        groups[place, int(plan.origins(np.array(month)))].append(row)

    for (place, origin), parts in groups.items():
        segment = into.segments[place]
        if origin == PRIOR:
            segment.prior[measure] = sum(part[max(part)] for part in parts)
            continue
        triangle = segment.triangles.setdefault(measure, {})
        for valued in filter(plan.calendar.keeps, {each for part in parts for each in part}):
            begun = [part for part in parts if min(part) <= valued]
            if all(valued in part for part in begun):
                triangle[origin, valued] = round(sum(part[valued] for part in begun), 9)
