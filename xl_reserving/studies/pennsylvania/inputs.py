"""What a Pennsylvania study folder holds, and reading it. An age is a report number."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TypeAlias

from xl_reserving.data.column_kinds import AMOUNT, MULTIPLE, SIZE, Choice, Name, Number, Whole, Year
from xl_reserving.data.settings import Range
from xl_reserving.data.table_spec import Across, Row, Table, TableSpec, each
from xl_reserving.sheets.expressions import Key
from xl_reserving.studies.folder import COMMON_SETTINGS, StudyFolder
from xl_reserving.studies.rows import Values, span, values

# By age, then calendar year.
Diagonals: TypeAlias = dict[tuple[Key, int], float]
INCURRED, PAID, INCURRED_TO_PAID = MEASURES = "incurred", "paid", "incurred_to_paid"
BEYOND = "Beyond"
PREMIUM_FACTORS = ("on_level", "expense_constant", "program", "loss_ratio", "loss_cost_level")
LOSS_FACTORS = ("incurred_law", "paid_law", "benefit_level", "expense_load")
MAX_AGE, MAX_DIAGONALS, MAX_SEGMENTS = 60, 30, 20
_RATIO = Number(0.1, 50)
_NUMBERS: dict[str, Range] = {
    "excess_wage_trend": (-0.1, 0.1, 0),
    "frequency_trend": (-0.5, 0.5, None),
    "future_trend_years": (0, 20, None),
}
_WHOLE_NUMBERS: dict[str, Range] = {
    "tail_age": (3, MAX_AGE, 20),
    "premium_years": (1, MAX_DIAGONALS, 4),
    "excess_wage_first_year": (1900, 2200, 2200),
    "trended_years": (1, MAX_AGE, 3),
    "fitted_years": (2, MAX_AGE, 7),
}


@dataclass(eq=False)
class Segment:
    name: str
    selections: dict[str, float]
    losses: Values = field(default_factory=values)
    ratios: defaultdict[str, Diagonals] = field(default_factory=lambda: defaultdict(dict))
    law_factors: defaultdict[str, Diagonals] = field(default_factory=lambda: defaultdict(dict))


@dataclass
class Inputs:
    title: str
    units: str
    notes: list[str]
    valuation_date: date
    numbers: dict[str, float]
    premium: Values = field(default_factory=values)
    premium_ratios: Diagonals = field(default_factory=dict)
    premium_selected: dict[Key, float] = field(default_factory=dict)
    segments: list[Segment] = field(default_factory=list)

    @property
    def year(self) -> int:
        return self.valuation_date.year

    @property
    def tail_age(self) -> int:
        return int(self.numbers["tail_age"])

    @property
    def ages(self) -> range:
        """The ages with a selected link ratio, oldest first as printed."""
        return range(self.tail_age - 1, 0, -1)

    @property
    def origins(self) -> range:
        return span(self.premium["premium"])


def read_inputs(folder: StudyFolder) -> Inputs:
    settings = folder.settings
    settings.allow_only((*COMMON_SETTINGS, *_NUMBERS, *_WHOLE_NUMBERS))
    numbers = settings.figures(_NUMBERS, _WHOLE_NUMBERS)
    title, units, notes = settings.text("title"), folder.units, settings.texts("notes")
    inputs = Inputs(title, units, notes, settings.month_end("valuation_date"), numbers)
    if "excess_wage_trend" in settings and "excess_wage_first_year" not in settings:
        raise settings.refuse("excess_wage_first_year", "it is needed with excess_wage_trend.")
    diagonals = Across(range(inputs.year - MAX_DIAGONALS + 1, inputs.year + 1), _RATIO)
    _premium(folder, inputs, diagonals)
    _segments(folder, inputs, diagonals)
    return inputs


def _premium(folder: StudyFolder, inputs: Inputs, diagonals: Across) -> None:
    years = range(inputs.year - inputs.tail_age, inputs.year)
    spec = TableSpec(
        "premium.csv",
        keys={"origin": Year(years)},
        required={"premium": SIZE},
        optional=each(MULTIPLE, *PREMIUM_FACTORS) | {"frequency": SIZE},
        no_gaps=True,
        covers=years[-1:],
    )
    inputs.premium = values(table := folder.table(spec))
    known = inputs.premium["frequency"]
    if len(known) < 2 or set(known) != set(range(span(known)[0], inputs.year)):
        raise table.refuse(
            f"frequency is needed for two or more years, up to {years[-1]} and with no gap."
        )

    age = Whole(range(1, inputs.tail_age), hint=f"The tail_age is {inputs.tail_age}.")
    spec = TableSpec(
        "premium_factors.csv",
        keys={"age": age},
        optional={"selected": _RATIO},
        across=diagonals,
        covers=age.allowed,
    )
    for row in (table := folder.table(spec)):
        inputs.premium_ratios |= _ratios(row, needed=inputs.year)
    inputs.premium_selected = values(table, "age")["selected"]
    _require_diagonals(table, inputs.premium_ratios, "premium_years", inputs.numbers)


def _segments(folder: StudyFolder, inputs: Inputs, diagonals: Across) -> None:
    counts = each(Number(1, MAX_DIAGONALS), "incurred_years", "paid_years")
    spec = TableSpec(
        "segments.csv",
        keys={"segment": Name(reserved=["Total"])},
        required=counts | each(_RATIO, "tail", "bridge"),
        max_rows=MAX_SEGMENTS,
    )
    inputs.segments = [Segment(row["segment"], row.numbers) for row in folder.table(spec)]
    segments = Choice({segment.name: segment for segment in inputs.segments}, "in segments.csv")

    spec = TableSpec(
        "losses.csv",
        keys={"segment": segments, "origin": Year(inputs.origins)},
        required=each(AMOUNT, INCURRED, PAID),
        optional=each(MULTIPLE, *LOSS_FACTORS),
        covers=inputs.origins,
    )
    for row in folder.table(spec):
        row.store(row["segment"].losses, row["origin"])

    def age(row: Row) -> Whole:
        return Whole(range(1, MAX_AGE + 1), BEYOND if row["measure"] == INCURRED else "")

    keys = {"segment": segments, "measure": Choice(MEASURES)}
    spec = TableSpec("ratios.csv", keys={**keys, "age": age}, across=diagonals)
    for row in (table := folder.table(spec)):
        row["segment"].ratios[row["measure"]] |= _ratios(row, needed=inputs.year)
    for row in folder.optional_table(replace(spec, file="law_factors.csv")):
        segment, factors = row["segment"], _ratios(row)
        if unmatched := factors.keys() - segment.ratios[row["measure"]].keys():
            raise row.refuse(str(min(unmatched)[1]), "ratios.csv has no ratio here to restate.")
        segment.law_factors[row["measure"]] |= factors
    for segment in inputs.segments:
        for measure in (INCURRED, PAID):
            ratios, hint = segment.ratios[measure], f"The tail_age is {inputs.tail_age}."
            given = (age for age, _ in ratios)
            table.require_rows(f"{segment.name} {measure}", inputs.ages[::-1], given, hint)
            _require_diagonals(table, ratios, f"{measure}_years", segment.selections)


def _ratios(row: Row, needed: int | None = None) -> Diagonals:
    if needed and needed not in row.across:
        raise row.refuse(None, f"a ratio is needed for {needed}.")
    return {(row["age"], year): ratio for year, ratio in row.across.items()}


def _require_diagonals(
    table: Table, ratios: Diagonals, name: str, wanted: dict[str, float]
) -> None:
    if wanted[name] > (count := len(span(year for _, year in ratios))):
        raise table.refuse(f"{name} is {wanted[name]:g}, more than the diagonals given ({count}).")
