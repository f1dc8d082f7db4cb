"""Declaring a CSV table, and reading it into typed rows. Every refusal names its place."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from xl_reserving.data.column_kinds import NUMBER, BadCell, Choice, Kind, Name, Number, Whole
from xl_reserving.data.tables import Headings, folded, read_cells
from xl_reserving.refusal import Refusal

# A column has a kind, or a function that picks one from the columns declared before it.
Column: TypeAlias = Kind | Callable[["Row"], Kind]
Columns: TypeAlias = Mapping[str, Column]
_K = TypeVar("_K")


def each(kind: Column, *names: str) -> dict[str, Column]:
    """Declare several columns of one kind."""
    return dict.fromkeys(names, kind)


@dataclass(frozen=True)
class Across:
    """The columns headed by ages or years that a row may fill, as in a triangle."""

    headings: Sequence[int]
    kind: Number = NUMBER
    hint: str = ""


@dataclass(frozen=True)
class TableSpec:
    """What a table holds. Rows that differ only in the last key form a group."""

    file: str
    keys: Columns  # no two rows may agree in all of these
    required: Columns = field(default_factory=dict)  # every row must fill these
    optional: Columns = field(default_factory=dict)  # these may be blank or left out
    sparse: Columns = field(default_factory=dict)  # these may be blank, but not left out
    across: Across | Callable[["Row"], Across] | None = None
    optional_keys: Collection[str] = ()  # keys that are read as blank if left out
    no_gaps: bool = False  # a group may skip no year or age between its first and last
    covers: Collection[int] = ()  # the years or ages that every choice of the first key needs
    max_rows: int | None = None
    max_groups: int | None = None
    skip: Callable[["Row"], bool] | None = None  # picks rows to check and then leave out


@dataclass
class Row:
    """A checked row. `row[column]` is the value that the column's kind gave, or None if blank."""

    table: "Table"
    line: int
    cells: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)  # the filled Number columns, not keys
    across: dict[int, float] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def refuse(self, column: str | None, cause: str) -> Refusal:
        place = f", column {column}" if column else ""
        return Refusal(f"{self.table.path}, line {self.line}{place}: {cause}".rstrip())

    def read(self, column: str, kind: Column, required: bool = True) -> Any:
        """Check one cell. A template calls this only if the kind is not known until later."""
        text = self.cells.get(column, "")
        if not (text or required):
            return None
        kind = kind if isinstance(kind, Kind) else kind(self)
        try:
            value = kind.read(text, self.table.decimal_mark)
        except BadCell as cause:
            raise self.refuse(column, f"{cause} {kind.hint}") from None
        if value is None and required:
            raise self.refuse(column, f"a number is needed here. {kind.hint}")
        return value

    def store(
        self, into: defaultdict[str, dict[_K, float]], key: _K, name: str = "{}", but: str = ""
    ) -> None:
        """File each number as `into[column][key]`.

        A `name` such as "previous_{}" renames every column `but` one.
        """
        for column, number in self.numbers.items():
            into[column if column == but else name.format(column)][key] = number


@dataclass
class Table:
    """The checked rows, in the file's order and again by group."""

    path: Path
    decimal_mark: str | None = None
    last_key: str = ""
    rows: list[Row] = field(default_factory=list)
    groups: dict[tuple[object, ...], list[Row]] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def refuse(self, cause: str) -> Refusal:
        return Refusal(f"{self.path}: {cause}".rstrip())

    def require_rows(
        self, owner: str, wanted: Iterable[int | str], given: Iterable[object], hint: str = ""
    ) -> None:
        """Refuse the table unless `owner` is given every wanted year, age or name."""
        missing = sorted(set(wanted).difference(given), key=lambda key: (isinstance(key, str), key))
        if missing:
            listed = ", ".join(map(str, missing[:3])) + " and others" * (len(missing) > 3)
            unit = "age " if self.last_key == "age" else ""
            raise self.refuse(f"{owner} needs a row for {unit}{listed}. {hint}")


def read_table(path: Path, spec: TableSpec, decimal_mark: str | None, notices: list[str]) -> Table:
    """Read a file as its specification declares. What is passed over is listed in `notices`."""
    keys = [name for name in spec.keys if name not in spec.optional_keys]
    required = [*keys, *spec.required, *spec.sparse]
    headings = Headings(
        required, [*spec.optional_keys, *spec.optional], ages=spec.across is not None
    )
    lines, decimal_mark = read_cells(path, headings, decimal_mark, notices)
    table, first_lines = Table(path, decimal_mark, keys[-1]), dict[tuple[object, ...], int]()
    for line, cells in lines.items():
        row = _read_row(Row(table, line, cells), spec)
        if spec.skip and spec.skip(row):
            continue
        key = tuple(
            folded(row[name]) if isinstance(kind, Name) and not kind.exact else row[name]
            for name, kind in spec.keys.items()
        )
        if (first := first_lines.setdefault(key, line)) != line:
            raise row.refuse(keys[-1], f"{_label(row, spec.keys)} is on line {first} too.")
        table.rows.append(row)
        table.groups.setdefault(key[:-1], []).append(row)
        if spec.max_rows and len(table.rows) > spec.max_rows:
            raise row.refuse(keys[0], f"there are too many rows; the limit is {spec.max_rows:,}.")
        if spec.max_groups and len(table.groups) > spec.max_groups:
            raise row.refuse(
                keys[0], f"there are too many names; the limit is {spec.max_groups:,}."
            )
    if lines and (spec.no_gaps or spec.covers):
        _check_gaps(table, spec)
    return table


def _read_row(row: Row, spec: TableSpec) -> Row:
    for name, kind in {**spec.keys, **spec.required, **spec.sparse, **spec.optional}.items():
        value = row.values[name] = row.read(name, kind, name in spec.keys or name in spec.required)
        if isinstance(value, float) and name not in spec.keys:
            row.numbers[name] = value
    across = spec.across(row) if callable(spec.across) else spec.across
    if across is None:
        return row
    for heading in sorted(int(name) for name in row.cells if name.isdecimal()):
        if (number := row.read(str(heading), across.kind, required=False)) is None:
            continue
        if heading not in across.headings:
            allowed = [*map(str, across.headings)]
            listed = ", ".join([*allowed[:2], "...", allowed[-1]] if allowed[4:] else allowed)
            cause = f"leave this blank; this row's columns are {listed or 'none'}. {across.hint}"
            raise row.refuse(str(heading), cause)
        row.across[heading] = number
    return row


def _check_gaps(table: Table, spec: TableSpec) -> None:
    """Require the years or ages that `no_gaps` and `covers` ask of each group."""
    *owners, last = spec.keys
    first_kind, kind = next(iter(spec.keys.values())), spec.keys[last]
    assert isinstance(kind, Whole), "only years and ages can have gaps"
    groups = {_label(rows[0], owners): rows for rows in table.groups.values()} or {"": []}
    if spec.covers and isinstance(first_kind, Choice):
        present = {folded(owner) for owner in groups}
        groups |= {name: [] for name in first_kind.names if folded(name) not in present}
    for owner, rows in groups.items():
        given = [row[last] for row in rows if row[last] != kind.word]
        wanted, ends = spec.covers, [*given, *spec.covers]
        if spec.no_gaps and ends:
            wanted = range(min(ends), max(ends) + 1, kind.allowed.step)
        table.require_rows(owner or "the table", wanted, given, kind.hint)


def _label(row: Row, columns: Iterable[str]) -> str:
    return " ".join(filter(None, map(row.cells.get, columns)))
