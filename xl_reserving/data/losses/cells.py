"""Triangles from amounts that are already summed by origin and valuation."""

import re
from collections import defaultdict
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from xl_reserving.data.grids.grid import Indices
from xl_reserving.data.losses.builder import TriangleBuilder
from xl_reserving.data.losses.columns import encode
from xl_reserving.data.losses.groups import duplicated, group_ids
from xl_reserving.data.losses.increments import Increments, Shape
from xl_reserving.data.losses.model import NAMES, PAID, SOURCE_TOTAL, Account
from xl_reserving.data.losses.months import PRIOR, DatedTable
from xl_reserving.data.losses.records import Records
from xl_reserving.data.losses.totals import leave_out_totals
from xl_reserving.data.numbers import is_number
from xl_reserving.refusal import Refusal
from xl_reserving.wording import joined

# Amounts by valuation, for each segment and origin as the file has it.
_Rows: TypeAlias = dict[tuple[int, int], dict[int, float]]
_BASES = re.compile(r"\b(gross|net|direct|ceded|limited)\b", re.IGNORECASE)


def add_cells(tables: list[DatedTable], builder: TriangleBuilder) -> None:
    rows: dict[str, _Rows] = defaultdict(lambda: defaultdict(dict))
    sources: dict[str, list[Records]] = defaultdict(list)
    for table in tables:
        segment = builder.segment_of(table)
        for measure in table.loss_measures:
            _sum_table(table, segment, measure, rows[measure], builder)
            sources[measure].append(table)
    increments = Increments(builder.options.incremental, builder.account)
    for measure in sorted(rows, key=lambda measure: (measure != PAID, measure)):
        shape = Shape.of(rows[measure].values())
        is_incremental = increments.decide(measure, sources[measure], shape)
        _store_triangles(measure, rows[measure], is_incremental, builder)
    leave_out_totals(builder)


def _sum_table(
    table: DatedTable, segment: Indices, measure: str, rows: _Rows, builder: TriangleBuilder
) -> None:
    amounts, valued = table.amounts[measure], table.valued
    is_prior = (table.origin == PRIOR) & (table.ages is not None)
    if is_prior.any():  # a Prior row has no ages, so its last figure is taken as the latest
        last = valued[is_prior & (np.nan_to_num(amounts) != 0)].max(initial=0)
        valued = np.where(is_prior, valued - last + builder.calendar.valuation, valued)
    wanted = ~np.isnan(amounts) & (valued > table.origin) & (valued <= builder.calendar.valuation)
    given = np.flatnonzero(wanted)
    cells = group_ids(segment[given], table.origin[given], valued[given])
    if len(given) > cells.max(initial=0) + 1:
        _check_repeats(table, given, cells, builder.account)
    first = given[np.unique(cells, return_index=True)[1]]
    sums = np.bincount(cells, amounts[given]).tolist()
    for row, total in zip(first.tolist(), sums, strict=True):
        series = rows[int(segment[row]), int(table.origin[row])]
        if series.setdefault(int(valued[row]), total) != total:
            raise table.origin_column.refusal(
                row, f"another table gives different {NAMES[measure]} for this origin and age."
            )


def _check_repeats(table: DatedTable, given: Indices, cells: Indices, account: Account) -> None:
    """Refuse several rows for one cell, unless another column tells them apart."""
    block, places = table.listing.block, table.listing.rows
    rows = places[given] - block.top - 1
    labels = table.listing.columns.get("measure", [])
    # Gross and net are two views of the same losses, not parts to add up.
    are_bases = any(_BASES.search(text) for column in labels for text in column.coded.values)
    types = [] if are_bases else [column.place for column in labels]
    others = {p: encode(block.column(p).texts) for p in (*table.listing.unused, *types)}
    # Ignore numeric columns: a row number would make even a duplicate row look distinct.
    names = [
        place
        for place, (_, texts) in others.items()
        if len(texts) > 1 and not all(is_number(text or "0") for text in texts[:50].to_pylist())
    ]
    keys = group_ids(cells, table.origins.codes[given], *(others[p][0][rows] for p in names))
    if len(given) > keys.max() + 1 and table.length:
        second = int(np.argmax(duplicated(keys)))
        first = block.grid.row_name(places[given[np.argmax(keys == keys[second])]])
        raise Refusal(
            f"{block.grid.place(places[given[second]])}: this repeats the origin and age of "
            f"{first}. Remove one, or add a column of segments or claim numbers."
        )
    headings = joined([repr(block.headings[place]) for place in names]) or "the date of loss"
    account.warn(
        f"{table.name}: rows that differ only in {headings} are added together. To keep them "
        "apart, add --column segment=HEADING."
    )


def _store_triangles(
    measure: str, rows: _Rows, is_incremental: bool, builder: TriangleBuilder
) -> None:
    """Sum the file's origins into the study's. A sum that lacks one of its parts is left blank."""
    valuations = sorted({valued for row in rows.values() for valued in row})
    groups: dict[tuple[int, int], list[dict[int, float]]] = defaultdict(list)
    for (place, month), row in rows.items():
        builder.tie(measure, SOURCE_TOTAL, sum(row.values()) if is_incremental else row[max(row)])
        if is_incremental:
            dates = [valued for valued in valuations if valued > month]
            row = dict(zip(dates, accumulate(row.get(each, 0.0) for each in dates), strict=True))
        groups[place, int(builder.timeline.origins(np.array(month)))].append(row)

    for (place, origin), parts in groups.items():
        segment = builder.segments[place]
        if origin == PRIOR:
            segment.prior[measure] = sum(part[max(part)] for part in parts)
            continue
        triangle = segment.triangles.setdefault(measure, {})
        for valued in filter(builder.calendar.keeps, {each for part in parts for each in part}):
            begun = [part for part in parts if min(part) <= valued]
            if all(valued in part for part in begun):
                triangle[origin, valued] = round(sum(part[valued] for part in begun), 9)
