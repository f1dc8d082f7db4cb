"""What a Tennessee study folder holds. Years are keyed by origin, and ages by months."""

from bisect import insort
from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias

from xl_reserving.data.table_spec import Row

ByYear: TypeAlias = dict[int, float]
ByYearAndAge: TypeAlias = dict[tuple[int, int], float]

MEASURES = ("reported", "paid", "claims")
SOURCES = ("fitted", "selected")
METHODS = {
    "previous": "Previous ultimate",
    "incurred_development": "Incurred development",
    "paid_development": "Paid development",
    "incurred_bf": "Incurred B-F",
    "paid_bf": "Paid B-F",
    "incremental_paid": "Incremental paid",
    "incurred": "Incurred losses",
}


@dataclass
class Values:
    """A table's rows for one segment: each column's numbers by year or age, and any notes."""

    keys: list[int] = field(default_factory=list)
    columns: dict[str, dict[int, float]] = field(default_factory=dict)
    notes: dict[int, str] = field(default_factory=dict)

    def __getitem__(self, column: str) -> dict[int, float]:
        return self.columns.get(column, {})

    def add(self, row: Row, key: str) -> None:
        """File a row's numbers and note under its year or age, which is in the column `key`."""
        insort(self.keys, row[key])
        for column, number in row.numbers.items():
            self.columns.setdefault(column, {})[row[key]] = number
        if note := row.values.get("note"):
            self.notes[row[key]] = note[:1000]


@dataclass
class Development:
    """One measure's triangle and selections."""

    triangle: ByYearAndAge = field(default_factory=dict)
    link_ratios: Values = field(default_factory=Values)
    factors: Values = field(default_factory=Values)
    previous_factors: Values = field(default_factory=Values)
    offset: float | None = None
    source: str = SOURCES[0]


@dataclass(eq=False)
class Segment:
    """One segment's data and selections. `key` is its short name in tables and on tabs."""

    key: str
    name: str
    tail_sigma: float = 0.0
    experience: Values = field(default_factory=Values)
    previous: Values = field(default_factory=Values)
    weights: Values = field(default_factory=Values)
    per_claim: Values = field(default_factory=Values)
    sigmas: Values = field(default_factory=Values)
    incremental_paid: ByYearAndAge = field(default_factory=dict)
    log_link_ratios: ByYearAndAge = field(default_factory=dict)
    development: dict[str, Development] = field(
        default_factory=lambda: {measure: Development() for measure in MEASURES}
    )
    prior_years: dict[str, float] | None = None


@dataclass
class Inputs:
    """The whole folder. `combined` holds only the triangles of all segments together."""

    title: str
    units: str
    triangle_units: str
    notes: list[str]
    valuation_date: date
    discount_rate: float
    payment_timing: float
    round_to: float
    percentiles: list[float]
    excluded_diagonals: list[int]
    tail_sigma_age: int
    previous_reserves: float | None
    segments: list[Segment]
    combined: Segment
    origins: list[int] = field(default_factory=list)
    trend: ByYear = field(default_factory=dict)

    @property
    def first_month(self) -> int:
        """The month in which accident years start; they end with the valuation date's month."""
        return self.valuation_date.month % 12 + 1

    @property
    def latest_origin(self) -> int:
        return self.valuation_date.year - (self.first_month > 1)

    def age(self, origin: int) -> int:
        return 12 * (self.latest_origin - origin + 1)

    def label(self, origin: int) -> int | str:
        return origin if self.first_month == 1 else f"{origin}-{(origin + 1) % 100:02}"
