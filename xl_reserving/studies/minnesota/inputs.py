"""What a Minnesota study folder holds. Years are keyed by origin, and ages by months."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from xl_reserving.sheets.expressions import Key
from xl_reserving.studies.rows import ByYearAndAge, Values, values

REST = "rest"  # of the latest year, after the valuation date
REPORTED, PAID = LOSSES = "reported", "paid"
REPORTED_CLAIMS, CWP, OPEN = COUNTS = "reported_claims", "cwp_claims", "open_claims"
CWP_RATIO, INCURRED = "cwp_ratio", "incurred_claims"
DEVELOPED_COUNTS = (REPORTED_CLAIMS, CWP, CWP_RATIO, INCURRED)
TRIANGLES, FACTORS, ULTIMATES = BASES = "triangles", "factors", "ultimates"
LOSS_RATIO, CLAIM_COST = A_PRIORI = "loss_ratio", "claim_cost"
CASE = "case"
METHODS = (PAID, REPORTED, LOSS_RATIO, CLAIM_COST, CASE)


@dataclass(eq=False)
class Retention:
    """A level of retention. Without triangles it is a `blend` of two, `weight` on the first."""

    name: str
    basis: str
    blend: tuple["Retention", ...] = ()
    weight: float = 0.0
    rest_weight: float = 0.0
    final_age: int = 0
    fit_from: int = 0
    payout: Values = field(default_factory=values)


@dataclass
class Development:
    """A triangle and its factors. Earlier `interim` amounts are by the next year end's age."""

    triangle: ByYearAndAge = field(default_factory=dict)
    interim: ByYearAndAge = field(default_factory=dict)
    lines: Values = field(default_factory=values)

    @property
    def origins(self) -> set[int]:
        return {origin for origin, _ in self.triangle}

    @property
    def nonzero_origins(self) -> set[int]:
        return {origin for (origin, _), amount in self.triangle.items() if amount}


@dataclass(eq=False)
class Carrier:
    name: str
    years: Values = field(default_factory=values)


@dataclass(eq=False)
class Coverage:
    """A coverage's levels, by year, and its trends, by retention."""

    name: str
    levels: Values = field(default_factory=values)
    trends: Values = field(default_factory=values)


@dataclass(frozen=True)
class ClaimBlend:
    weight: float
    origins: range


@dataclass(eq=False)
class Segment:
    """A component or an expense. `key` is its short name in the tables and on the tabs."""

    key: str
    name: str
    years: Values = field(default_factory=values, kw_only=True)
    development: defaultdict[tuple[str, Retention | None], Development] = field(
        default_factory=lambda: defaultdict(Development), kw_only=True
    )


@dataclass(eq=False)
class Component(Segment):
    """A part of the losses. For each retention `at` has figures by year, and `single` just one."""

    carrier: Carrier
    coverage: Coverage | None
    benchmark: "Component | None"
    benchmark_from: float | None
    is_simulated: bool
    has_runoff: bool
    at: defaultdict[Retention, Values] = field(default_factory=lambda: defaultdict(values))
    single: Values = field(default_factory=values)
    blends: dict[str, ClaimBlend] = field(default_factory=dict)

    def counts(self, measure: str) -> bool:
        return bool(self.development[measure, None].triangle)


@dataclass(eq=False)
class Expense(Segment):
    covered_from: float | None
    fitted: range
    latest_ratio: float | None
    latest_years: int | None


@dataclass
class Inputs:
    """The whole folder. `numbers` has the numeric settings that are given or have a default."""

    title: str
    units: str
    notes: list[str]
    valuation_date: date
    year_end: date
    other_discount_rates: list[float]
    numbers: dict[str, float]
    retentions: list[Retention] = field(default_factory=list)
    bought: dict[int, Retention] = field(default_factory=dict)
    limits: dict[int, float] = field(default_factory=dict)
    components: list[Component] = field(default_factory=list)
    expenses: list[Expense] = field(default_factory=list)
    excess_charges: Values = field(default_factory=values)
    yields: dict[Key, float] = field(default_factory=dict)
    margins: dict[float, tuple[float | None, float | None]] = field(default_factory=dict)

    @property
    def first_month(self) -> int:
        return self.year_end.month % 12 + 1

    @property
    def latest(self) -> int:
        return self.year_end.year - (self.first_month > 1)

    @property
    def origins(self) -> range:
        return range(min(self.bought), self.latest + 1)

    @property
    def months(self) -> int:
        """The months of the latest year that have passed at the valuation date."""
        valued, end = self.valuation_date, self.year_end
        return 12 - 12 * (end.year - valued.year) - end.month + valued.month

    @property
    def ages(self) -> range:
        return range(12, self.age(self.origins[0]) + 1, 12)

    @property
    def gross(self) -> Retention:
        return self.retentions[0]

    @property
    def analysed(self) -> list[Retention]:
        return [each for each in self.retentions if each.basis != ULTIMATES]

    @property
    def carriers(self) -> list[Carrier]:
        return list(dict.fromkeys(component.carrier for component in self.components))

    @property
    def coverages(self) -> list[Coverage]:
        """The coverages whose levels and trends are used."""
        used = (c.coverage for c in self.components if any(c.single[name] for name in A_PRIORI))
        return list(dict.fromkeys(filter(None, used)))

    @property
    def has_previous(self) -> bool:
        return any(component.years["previous_net"] for component in self.components)

    def years_with_losses(self, component: Component) -> set[int]:
        return component.development[REPORTED, self.gross].nonzero_origins

    def with_basis(self, basis: str) -> list[Retention]:
        return [each for each in self.retentions if each.basis == basis]

    def age(self, origin: int) -> int:
        """Return a year's age at the year end."""
        return 12 * (self.latest - origin + 1)

    def label(self, origin: Key) -> Key:
        if not isinstance(origin, int):
            return f"Rest of {self.label(self.latest)}"
        return origin if self.first_month == 1 else f"{origin}-{(origin + 1) % 100:02}"
