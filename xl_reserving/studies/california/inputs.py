"""What a California study folder holds. Years are keyed by origin, and ages by months."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias

from xl_reserving.sheets.expressions import Key
from xl_reserving.studies.rows import ByYearAndAge, Values

INDEMNITY, MEDICAL = SEGMENTS = "indemnity", "medical"
INCURRED, PAID, SETTLED = "incurred", "paid", "settled"
# By name and segment, which is empty where there is none.
Triangles: TypeAlias = defaultdict[tuple[str, str], ByYearAndAge]


@dataclass
class Inputs:
    """The whole folder: `tables` by file, `factors` by segment and line, trends by setting."""

    title: str
    units: str
    notes: list[str]
    valuation_date: date
    numbers: dict[str, float]
    trend_years: dict[str, list[int]]
    tables: dict[str, Values] = field(default_factory=dict)
    factors: defaultdict[tuple[str, str], dict[Key, float]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    triangles: Triangles = field(default_factory=lambda: defaultdict(dict))
    quarterly: Triangles = field(default_factory=lambda: defaultdict(dict))
    paid_ratios: dict[str, Values] = field(default_factory=dict)
    ulae_insurers: str = ""
    wage_errors: dict[tuple[str, str], tuple[float, float]] = field(default_factory=dict)
    medical_legal: dict[int, tuple[float, float]] = field(default_factory=dict)

    def whole(self, name: str) -> int:
        return int(self.numbers[name])

    @property
    def latest(self) -> int:
        return self.valuation_date.year

    @property
    def target(self) -> int:
        """The row of the target date, which takes part of this year's annual changes."""
        return self.whole("target_year") + 1

    @property
    def bases(self) -> range:
        return self.latest_years(self.whole("base_years"))

    @property
    def window(self) -> range:
        """The years that may be given weight as bases."""
        return self.latest_years(len(self.bases) + 1)

    @property
    def compared(self) -> range:
        return self.latest_years(self.whole("comparison_years"))

    def latest_years(self, count: int) -> range:
        return range(self.latest - count + 1, self.latest + 1)

    def age(self, origin: int) -> int:
        return 12 * (self.latest - origin + 1)

    def origin(self, age: int) -> int:
        """The year that is now at this age."""
        return self.latest + 1 - age // 12
