"""Finding the tables in a grid: lists and triangles, wherever they are."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from xl_reserving.data.grids.grid import Grid, Indices
from xl_reserving.data.losses.columns import Column
from xl_reserving.data.losses.headings import DEVELOPMENT, Role, heading_key, measure_in, role_of
from xl_reserving.data.losses.model import EXPOSURES
from xl_reserving.data.losses.options import NONE, Options
from xl_reserving.data.losses.periods import Kind, either_period, parse_age, parse_period
from xl_reserving.data.numbers import is_number

_SCANNED_CELLS = 400_000  # a table's headings must come this early; its rows may run on
_TITLE_ROWS = 6
TIMES = ("age", "valuation", DEVELOPMENT)


@dataclass(eq=False)
class Block:
    """A table. A triangle has `across`, the columns that are its ages or dates, or its origins.

    `titles` are the texts above it, nearest first.
    """

    grid: Grid
    top: int
    headings: dict[int, str]
    roles: dict[int, Role]
    across: list[int] = field(default_factory=list)
    bottom: int = 0
    titles: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.grid.place(self.top)

    @property
    def names(self) -> list[str]:
        """The titles, sheet name and file name, nearest first, which may say what it holds."""
        return [*self.titles, self.grid.sheet or "", self.grid.path.stem]

    @property
    def words(self) -> list[str]:
        return [*self.titles, *self.headings.values()]

    @property
    def corner(self) -> str:
        return self.headings[min(self.headings)]

    def column(self, place: int, rows: Indices | None = None) -> Column:
        """A column of the table: all its rows, or only the given rows of the grid."""
        chosen = slice(self.top + 1, self.bottom) if rows is None else rows
        return Column.of(self.grid, self.headings[place], place, chosen)


class TableFinder:
    def __init__(self, options: Options) -> None:
        self._dropped = {
            role for role, names in options.columns.items() if NONE in map(str.casefold, names)
        }
        self._named = {
            heading_key(heading): Role(role, -1)
            for role, headings in options.columns.items()
            for heading in headings
            if heading.casefold() != NONE
        }

    def role(self, heading: str) -> Role | None:
        if not heading:
            return None
        if self._named and (named := self._named.get(heading_key(heading))):
            return named
        role = role_of(heading)
        return None if role is None or role.name in self._dropped else role

    def headings_in(self, cells: list[str]) -> int:
        """Count the cells of a row that look like headings."""
        if is_number(cells[0]):
            return 0
        return sum(bool(self.role(cell.strip()) or parse_age(cell)) for cell in cells)

    def blocks(self, grid: Grid) -> list[Block]:
        rows = grid.rows(0, min(5_000, _SCANNED_CELLS // len(grid.columns)))
        found: list[Block] = []
        for top, cells in enumerate(rows):
            # Amounts can look like ages, so the rows of a table already found are not searched.
            taken = {p for b in found if b.bottom > top and _is_data(cells, b) for p in b.headings}
            cells = ["" if place in taken else cell for place, cell in enumerate(cells)]
            for block in self._blocks_at(grid, rows, top, cells) if any(cells) else ():
                above = [b for b in found if b.top < top and b.headings.keys() & block.headings]
                if above and not block.across and above[-1].headings == block.headings:
                    continue  # a list that repeats its headings on each page
                for other in above:
                    other.bottom = min(other.bottom, top)
                block.bottom, block.titles = len(grid.lines), _titles(rows, block)
                found.append(block)
        return found

    def _blocks_at(
        self, grid: Grid, rows: list[list[str]], top: int, cells: list[str]
    ) -> list[Block]:
        below = [row for row in rows[top + 1 : top + 5] if any(row)][:2]
        if not below or (is_column_numbers(cells) and _runs(below[0], {})):
            return []
        roles = self._roles(cells)
        runs = _runs(cells, roles)
        if top and roles and not runs and sum(map(bool, rows[top - 1])) > 1:
            joined = _join_heading_rows(rows[top - 1], rows[top], roles)
            if _heading_score(self._roles(joined)) > _heading_score(roles):
                cells, roles = joined, self._roles(joined)
        if not runs and len(roles) < 2:
            return []

        def is_empty(place: int) -> bool:
            return not (cells[place] or any(row[place] for row in below))

        blocks: list[Block] = []
        edges = [-1, *(p for p in range(len(cells)) if is_empty(p)), len(cells)]
        for span in (range(left + 1, right) for left, right in pairwise(edges)):
            own = {p: role for p, role in roles.items() if p in span}
            headings = {p: cells[p] for p in span}
            has_origin = any(role.name == "origin" for role in own.values())
            triangles = [run for run in runs if run[0] in span]
            previous = blocks[-1] if blocks else None
            if triangles:
                blocks += _triangles(Block(grid, top, headings, own), triangles, rows, previous)
            elif has_origin and not (previous and not previous.across and len(own) == 1):
                blocks.append(Block(grid, top, headings, own))
            elif previous and not previous.across:  # an empty column within a list
                previous.headings |= headings
                previous.roles |= own
        return [block for block in blocks if block.across or len(block.roles) > 1]

    def _roles(self, cells: list[str]) -> dict[int, Role]:
        roles = {place: role for place, cell in enumerate(cells) if (role := self.role(cell))}
        names = {role.name for role in roles.values()}
        if names & set(EXPOSURES) and names <= {*EXPOSURES, "valuation", "segment"}:
            # The calendar year of a premium is its origin.
            roles |= {p: Role("origin", 0) for p, role in roles.items() if role.name == "valuation"}
        return roles


def _join_heading_rows(upper: list[str], lower: list[str], roles: dict[int, Role]) -> list[str]:
    """Join two rows of headings. A merged upper cell also covers the vague ones beside it."""
    joined, merged = [], ""
    for place, (above, own) in enumerate(zip(upper, lower, strict=True)):
        stands_alone = not own or (place in roles and roles[place].name != "amount")
        merged = above or ("" if stands_alone else merged)
        joined.append(f"{merged} {own}".strip())
    return joined


def _is_data(cells: list[str], block: Block) -> bool:
    labels = (cells[p] for p, role in block.roles.items() if role.name in ("origin", *TIMES))
    return any(label[:1].isdigit() or _is_period(label) for label in labels)


def _triangles(
    table: Block, runs: list[list[int]], rows: list[list[str]], previous: Block | None
) -> list[Block]:
    """Make a triangle of each run of ages, with the columns that label its rows."""
    across = [place for run in runs for place in run]
    if len(runs) == 1 and _is_exposure_across(rows, table.top, across):
        label = {across[0] - 1: Role("measure", 0)}
        return [replace(table, roles=label, across=across)]
    has_one_origin = [role.name for role in table.roles.values()].count("origin") == 1
    if has_one_origin and len({table.headings[place] for place in across}) == len(across):
        return [replace(table, across=across)]
    blocks: list[Block] = []
    for run in runs:
        start = max(blocks[-1].across) + 1 if blocks else min(table.headings)
        end = next((later[0] for later in runs if later[0] > run[0]), max(table.headings) + 1)
        roles = {p: role for p, role in table.roles.items() if start <= p < run[0]}
        headings = {p: table.headings[p] for p in range(start, end)}
        if not any(role.name == "origin" for role in roles.values()):
            roles |= _unnamed_labels(rows, table.top, range(start, run[0]), roles, run)
        if any(role.name in ("origin", *TIMES) for role in roles.values()):
            if run is runs[-1]:
                roles |= {p: role for p, role in table.roles.items() if p > run[-1]}
        elif shared := (blocks[-1] if blocks else previous):
            roles = {p: r for p, r in shared.roles.items() if r.name in ("origin", "segment")}
            headings |= {p: shared.headings[p] for p in roles}
        else:
            continue
        blocks.append(Block(table.grid, table.top, headings, roles, run))
    return blocks


def _is_exposure_across(rows: list[list[str]], top: int, run: list[int]) -> bool:
    label = rows[top + 1][run[0] - 1] if run[0] else ""
    return _is_period(rows[top][run[0]]) and measure_in(label) in EXPOSURES


def _unnamed_labels(
    rows: list[list[str]], top: int, places: range, roles: dict[int, Role], run: list[int]
) -> dict[int, Role]:
    """Find the column of origins, or of ages, by its values when its heading does not say."""
    below = [
        row
        for row in rows[top + 1 : top + 8]
        if any(is_number(row[p]) for p in run) and not is_column_numbers(row)
    ][:3]
    is_dated = _is_period(rows[top][run[0]])
    for place in reversed(places):
        heading = rows[top][place]
        names_these = place in roles and roles[place].name in TIMES and is_dated
        if not below or names_these or _is_period(heading) or re.search(r"\d\d", heading):
            continue
        if 2 * sum(_is_period(row[place]) for row in below) > len(below):
            return {place: Role("origin", 0)}
        if is_dated and all(parse_age(row[place]) for row in below):
            return {place: Role("age", 0)}
    return {}


def _runs(cells: list[str], roles: dict[int, Role]) -> list[list[int]]:
    """Group neighbouring headings that are ages or dates into runs, one for each triangle."""
    runs: list[list[int]] = []
    values: list[tuple[bool, int]] = []
    for place, cell in enumerate(cells):
        if place in roles or (value := _axis_value(cell)) is None:
            continue
        continues = bool(runs) and runs[-1][-1] == place - 1 and values[-1][0] == value[0]
        if continues and len(values) > 1 and value == values[0]:
            continues = False  # the next triangle starts again
        if not continues:
            runs.append([])
            values = []
        runs[-1].append(place)
        values.append(value)
    if any(role.name == "origin" for role in roles.values()):
        is_list = any(role.name in (*TIMES, "transaction_date") for role in roles.values())
        return [run for run in runs if len(run) > 1 or not is_list]
    return [run for run in runs if len(run) > 1 and _is_regular([cells[p] for p in run])]


def _is_regular(headings: list[str]) -> bool:
    """Whether headings are evenly spaced but for the last, as amounts and ratios seldom are."""
    values = [value[1] for value in map(_axis_value, headings) if value]
    steps = [later - earlier for earlier, later in pairwise(values)]
    return 0 < abs(steps[0]) <= 12 and len(set(steps[:-1])) <= 1 and 0 < abs(steps[-1]) <= 12


def _axis_value(cell: str) -> tuple[bool, int] | None:
    if not cell:
        return None
    if age := parse_age(cell):
        return False, age.number
    period = either_period(cell)
    if period is None or period.kind is Kind.PRIOR:
        return None
    other = parse_period(cell, True)
    is_day_first = period.kind is Kind.DAY and not period.is_boundary and other
    return True, (other if is_day_first and other else period).month


def _titles(rows: list[list[str]], block: Block) -> list[str]:
    titles: list[str] = []
    for row in reversed(rows[max(block.top - _TITLE_ROWS, 0) : block.top]):
        own = [row[p] for p in (*block.across, *block.headings) if row[p]]
        if sum(map(is_number, own)) > 1 and not is_column_numbers(own):
            break  # the table above
        # A title to the left may stand over several tables, so it comes after their own.
        left = [cell for cell in row[: min(block.headings)] if cell and not is_number(cell)]
        titles += [" ".join(dict.fromkeys(own))] if own else left[-1:]
    return titles


def _heading_score(roles: dict[int, Role]) -> tuple[int, int]:
    names = [role.name for role in roles.values() if role.name != "amount"]
    return len(set(names)), -len(names)


def _is_period(cell: str) -> bool:
    return either_period(cell) is not None


def is_column_numbers(cells: list[str]) -> bool:
    """Whether a row is (1), (2), (3) or 1, 2, 3, as under the headings of an exhibit."""
    marks = [cell.strip("()").removeprefix("-") for cell in cells if cell]
    return len(marks) > 2 and marks == [str(number + 1) for number in range(len(marks))]
