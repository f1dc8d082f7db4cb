"""Premium or payroll by origin, from a table of its own or a column beside the losses."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xl_reserving.data.losses.gathering import Gathering, combined, repeats
from xl_reserving.data.losses.model import EXPOSURES, WHOLE_BOOK, Account, Segment
from xl_reserving.data.losses.planning import Plan
from xl_reserving.data.losses.records import Layout
from xl_reserving.data.losses.timing import PRIOR, Timed
from xl_reserving.data.losses.totals import is_called_total
from xl_reserving.refusal import Refusal
from xl_reserving.wording import joined


def gather_exposure(
    tables: list[Timed], plan: Plan, into: Gathering, account: Account
) -> str | None:
    """Returns its name. Premium is taken before payroll."""
    offered = [name for name in EXPOSURES if any(name in t.records.amounts for t in tables)]
    if not offered:
        return None
    name = offered[0]
    if offered[1:]:
        account.say(f"The exposure is {name}. For {offered[1]}, add --column {name}=none.")
    for table in (table for table in tables if name in table.records.amounts):
        if table.length > plan.calendar.origin_months:
            account.warn(
                f"{table.records.name}: its periods are longer than the origins, so it is not used."
            )
            continue
        by_segment = _by_segment(table, name, plan, account)
        for segment, amounts in _matched(by_segment, into, table.records.name, account):
            for origin, amount in amounts.items():
                if segment.exposure.setdefault(origin, amount) != amount:
                    raise Refusal(
                        f"{table.records.name}: another table gives a different {name} for "
                        f"{plan.calendar.label(origin)}."
                    )
    return name


def _matched(
    by_segment: dict[str | None, dict[int, float]], into: Gathering, source: str, account: Account
) -> Iterator[tuple[Segment, dict[int, float]]]:
    """Undivided exposure goes to every segment; for an undivided book, its parts are summed."""
    whole: dict[int, float] = {}
    is_undivided = [segment.name for segment in into.segments] == [WHOLE_BOOK]
    for label, amounts in by_segment.items():
        if label and (segment := into.named(label)):
            yield segment, amounts
        elif label and is_called_total(label) and len(by_segment) > 1:
            continue
        elif label is None or is_undivided:
            whole |= {origin: whole.get(origin, 0) + x for origin, x in amounts.items()}
        else:
            known = joined([repr(segment.name) for segment in into.segments])
            account.warn(f"{source}: '{label}' is none of the segments ({known}).")
    if whole and into.segments[1:]:
        account.warn(f"{source}: every segment is given the whole exposure.")
    if not (is_undivided and any(label and into.named(label) for label in by_segment)):
        yield from ((segment, whole) for segment in into.segments)


def _by_segment(
    table: Timed, name: str, plan: Plan, account: Account
) -> dict[str | None, dict[int, float]]:
    """Where it is repeated at each valuation, the latest counts."""
    records, amounts = table.records, table.records.amounts[name]
    codes = records.segments.codes if records.segments else np.zeros(len(amounts), np.int64)
    is_own_table = records.layout is Layout.EXPOSURE
    given = ~np.isnan(amounts) & (table.origin != PRIOR)
    rows = np.flatnonzero(given & (table.origin < plan.calendar.valuation))
    rows = rows[is_own_table | (table.valued[rows] <= plan.calendar.valuation)]
    cells = combined(codes[rows], table.origin[rows])
    if is_own_table and repeats(cells).any():
        if not any(records.listing.block.headings[place] for place in records.listing.unused):
            raise records.origin_column.refuse(
                rows[repeats(cells)][0], "this origin is given twice."
            )
        account.warn(f"{records.name}: the rows of {name} for each origin are added together.")
    last = np.zeros(len(rows), np.int64)
    np.maximum.at(last, cells, table.valued[rows])
    totals: dict[str | None, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    origins = plan.origins(table.origin)
    for row in rows[(table.valued[rows] == last[cells]) & (origins[rows] != PRIOR)]:
        label = records.segments.values[codes[row]] if records.segments else None
        totals[label][int(origins[row])] += float(amounts[row])
    return totals
