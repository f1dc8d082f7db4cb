"""The plan's shape: its settings, retentions, years, components, expenses and premium."""

from xl_reserving.data import column_kinds as kinds
from xl_reserving.data.column_kinds import Choice, Name, Number, Text, Whole, Year
from xl_reserving.data.settings import Range
from xl_reserving.data.table_spec import Row, TableSpec, each
from xl_reserving.data.tables import folded
from xl_reserving.studies.folder import COMMON_SETTINGS, StudyFolder
from xl_reserving.studies.minnesota.inputs import (
    BASES,
    FACTORS,
    REST,
    TRIANGLES,
    Carrier,
    Component,
    Coverage,
    Expense,
    Inputs,
    Retention,
)
from xl_reserving.studies.minnesota.reader.keys import origins, retentions

MIN_YEARS, MAX_YEARS = 3, 60
MAX_COMPONENTS, MAX_RETENTIONS, MAX_EXPENSES, MAX_RATES = 20, 8, 6, 10
MAX_SIZE = 5_000  # components × retentions × years, which the memory needed follows
MAX_FINAL_AGE = 1200
_RATES = (-0.1, 0.5)
# A setting with no default is left out unless given.
_NUMBERS: dict[str, Range] = {
    "unit": (1, 1e9, 1),
    "first_age_multiple": (1, 100, None),
    "rest_weight_on_a_priori": (0, 1, 0.75),
    "rest_weight_on_fitted_expense": (0, 1, 0.5),
    "payout_weight_on_previous": (0, 1, 0.8),
    "confidence": (0.001, 0.999, 0.9),
    "count_range": (0, 1, 0.1),
    "size_range": (0, 1, 0.1),
}
_WHOLE_NUMBERS: dict[str, Range] = {
    **dict.fromkeys(("base_year", "trend_break_year", "runoff_last_origin"), (1900, 2200, None)),
    **dict.fromkeys(("trend_digits", "rest_ratio_digits"), (1, 12, 12)),
    "trials": (100, 1_000_000, 10_000),
    "seed": (0, 2**32 - 1, 1),
}
_YES_OR_NO = {"yes": True, "no": False, "true": True, "false": False, "1": True, "0": False}
_NAME = Name(reserved=["Total"])


def settings(folder: StudyFolder) -> Inputs:
    given, ranges = folder.settings, _NUMBERS | _WHOLE_NUMBERS
    known = (*COMMON_SETTINGS, *ranges, "year_end", "discount_rate", "other_discount_rates")
    given.allow_only(known)
    wanted = (
        {n: r for n, r in group.items() if n in given or r[2] is not None}
        for group in (_NUMBERS, _WHOLE_NUMBERS)
    )
    numbers = {"discount_rate": given.number("discount_rate", *_RATES)} | given.figures(*wanted)
    rates = given.numbers("other_discount_rates", *_RATES, [])
    if len(rates) > MAX_RATES:
        raise given.refuse("other_discount_rates", f"there may be at most {MAX_RATES}.")
    dates = given.month_end("valuation_date"), given.month_end("year_end")
    inputs = Inputs(given.text("title"), folder.units, given.texts("notes"), *dates, rates, numbers)
    if not 1 <= inputs.months <= 11:
        cause = f"it must be from 1 to 11 months after the valuation date, {dates[0]}."
        raise given.refuse("year_end", cause)
    return inputs


def read(folder: StudyFolder, inputs: Inputs) -> None:
    rows = _retentions(folder)
    inputs.retentions = list(rows)
    _years(folder, inputs)
    for retention, row in rows.items():
        if retention.basis == TRIANGLES:
            _payout_ages(row, retention, inputs.ages[-1])
        else:
            _blend(row, retention, inputs)
    _components(folder, inputs)
    _expenses(folder, inputs)
    _premium(folder, inputs)


def _retentions(folder: StudyFolder) -> dict[Retention, Row]:
    """Read the names and bases. The other columns are checked once the years are known."""
    spec = TableSpec(
        "retentions.csv",
        keys={"retention": _NAME},
        required={"basis": Choice(BASES)},
        optional=each(Text(), "first", "second", "weight", "rest_weight", "final_age", "fit_from"),
        max_rows=MAX_RETENTIONS,
    )
    rows = folder.table(spec).rows
    for row in rows:
        if row["basis"] != TRIANGLES if row is rows[0] else folded(row["retention"]) == "gross":
            raise row.refuse(None, "the first row must be for gross losses, with triangles.")
    return {Retention(row["retention"], row["basis"]): row for row in rows}


def _payout_ages(row: Row, retention: Retention, oldest: int) -> None:
    final_age = row.read("final_age", Whole(range(36, MAX_FINAL_AGE + 1, 12)), required=False)
    retention.final_age = final_age or oldest + 120
    last = min(oldest, retention.final_age - 12) - 12  # a fit needs two ages
    fit_from = row.read("fit_from", Whole(range(12, last + 1, 12)), required=False)
    retention.fit_from = fit_from or max(min(60, last - 36), 12)


def _blend(row: Row, retention: Retention, inputs: Inputs) -> None:
    bases = [TRIANGLES] if retention.basis == FACTORS else [TRIANGLES, FACTORS]
    retention.blend = tuple(row.read(n, retentions(inputs, *bases)) for n in ("first", "second"))
    if len(set(retention.blend)) == 1:
        raise row.refuse("second", "it must differ from the first.")
    retention.weight = row.read("weight", kinds.SHARE)
    rest_weight = row.read("rest_weight", kinds.SHARE, required=False)
    retention.rest_weight = retention.weight if rest_weight is None else rest_weight


def _years(folder: StudyFolder, inputs: Inputs) -> None:
    hint = f"The last year, {inputs.latest}, ends on {inputs.year_end}."
    spec = TableSpec(
        "years.csv",
        keys={"origin": Year(range(inputs.latest - MAX_YEARS + 1, inputs.latest + 1), hint=hint)},
        required={"retention": retentions(inputs)},
        optional={"limit": kinds.POSITIVE},
        no_gaps=True,
        covers=[inputs.latest],
    )
    table = folder.table(spec)
    inputs.bought = {row["origin"]: row["retention"] for row in table}
    inputs.limits = {row["origin"]: row["limit"] for row in table if row["limit"]}
    if len(inputs.origins) < MIN_YEARS:
        raise table.refuse(f"there must be at least {MIN_YEARS} years.")


def _components(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "components.csv",
        keys={"component": _NAME},
        optional=each(_NAME, "name", "carrier", "coverage")
        | {"benchmark": Text(), "benchmark_from": Whole(range(12, 12 * MAX_YEARS + 1, 12))}
        | each(Choice(_YES_OR_NO, "yes or no"), "simulate", "runoff"),
        max_rows=MAX_COMPONENTS,
    )
    carriers: dict[str, Carrier] = {}
    coverages: dict[str, Coverage] = {}
    for count, row in enumerate(folder.table(spec), 1):
        if count * len(inputs.retentions) * len(inputs.origins) > MAX_SIZE:
            cause = f"components × retentions × years is over {MAX_SIZE:,}, the limit."
            raise row.refuse(None, cause)
        key, coverage = row["component"], row["coverage"]
        carrier = row["carrier"] or key
        above = Choice({other.key: other for other in inputs.components}, "a component above")
        component = Component(
            key,
            row["name"] or key,
            carriers.setdefault(folded(carrier), Carrier(carrier)),
            coverages.setdefault(folded(coverage), Coverage(coverage)) if coverage else None,
            row.read("benchmark", above, required=bool(row.cells.get("benchmark_from"))),
            row["benchmark_from"],
            bool(row["simulate"]),
            bool(row["runoff"]),
        )
        inputs.components.append(component)


def _expenses(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "expenses.csv",
        keys={"expense": Name(reserved=["Total", *(c.key for c in inputs.components)])},
        optional={"name": _NAME, "covered_from": Number(1900, inputs.latest)}
        | each(origins(inputs), "fit_first", "fit_last")
        | {"latest_ratio": kinds.SHARE, "latest_years": Whole(range(1, len(inputs.origins)))},
        max_rows=MAX_EXPENSES,
    )
    for row in folder.optional_table(spec):
        key, latest = row["expense"], (row["latest_ratio"], row["latest_years"])
        first, last = row["fit_first"] or inputs.origins[0], row["fit_last"] or inputs.latest - 1
        if first >= last:
            raise row.refuse("fit_last", "the trend needs two or more years.")
        inputs.expenses.append(
            Expense(key, row["name"] or key, row["covered_from"], range(first, last + 1), *latest)
        )


def _premium(folder: StudyFolder, inputs: Inputs) -> None:
    carriers = Choice({c.name: c for c in inputs.carriers}, "a carrier in components.csv")
    spec = TableSpec(
        "premium.csv",
        keys={"carrier": carriers, "origin": origins(inputs, REST)},
        sparse={"earned": kinds.NUMBER},
        optional=each(kinds.NUMBER, "at_current_rates", "age"),
    )
    for row in folder.table(spec):
        origin = row["origin"]
        row.read("earned", kinds.NUMBER, required=origin != REST)
        if row["age"] is not None:
            if origin in (REST, inputs.latest):
                raise row.refuse("age", "only a year that is over may have its own age.")
            usual = inputs.age(origin) - 12 + inputs.months
            row.read("age", Number(usual - 6, usual + 6))
        row.store(row["carrier"].years, origin)
