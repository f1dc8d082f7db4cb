"""Reading a Tennessee study folder, and refusing what would give a wrong or broken workbook."""

import math

from xl_reserving.data.column_kinds import (
    AMOUNT,
    NUMBER,
    POSITIVE,
    SHARE,
    Choice,
    Name,
    Number,
    Text,
    Whole,
    Year,
)
from xl_reserving.data.table_spec import Across, Column, Row, Table, TableSpec, each
from xl_reserving.refusal import Refusal
from xl_reserving.studies.folder import COMMON_SETTINGS, StudyFolder
from xl_reserving.studies.rows import by_year_and_age, require_weight
from xl_reserving.studies.tennessee.inputs import MEASURES, METHODS, SOURCES, Inputs, Segment

MAX_SEGMENTS, MAX_YEARS = 50, 100
_AGE = Whole(range(12, 12 * MAX_YEARS + 1, 12))
_MEASURE = Choice({measure: measure for measure in MEASURES} | {"incurred": "reported"})
_NOTE = {"note": Text()}
_SETTINGS = (
    *("discount_rate", "payment_timing", "round_to", "percentiles", "previous_reserves"),
    *("triangle_units", "excluded_diagonals", "tail_sigma_age"),
)
_PRIOR_AMOUNTS = (
    *("incurred", "paid", "previous_ultimate", "previous_incurred", "previous_paid"),
    *("expected_incurred", "expected_paid"),
)
_PRIOR_WEIGHTS = ("weight_incurred_bf", "weight_paid_bf", "weight_case_ratio")


def read_inputs(folder: StudyFolder) -> Inputs:
    inputs = _settings(folder)
    _experience(folder, inputs)
    _trend(folder, inputs)
    _development(folder, inputs)
    _previous_report(folder, inputs)
    _incremental_paid(folder, inputs)
    _weights(folder, inputs)
    _sigmas(folder, inputs)
    _prior_years(folder, inputs)
    last = inputs.valuation_date.year
    valuations = range(last - len(inputs.origins) + 1, last)
    for year in sorted(set(inputs.excluded_diagonals) - set(valuations)):
        folder.notices.append(f"{folder.settings.path}: no link ratio starts in {year} to exclude.")
    return inputs


def _settings(folder: StudyFolder) -> Inputs:
    settings = folder.settings
    settings.allow_only((*COMMON_SETTINGS, *_SETTINGS))
    round_to = settings.number("round_to", 0.01, 1e6, 1000)
    if not math.log10(round_to).is_integer():
        raise settings.refuse("round_to", "it must be a power of ten, such as 1 or 1000.")
    tail_sigma_age = settings.number("tail_sigma_age", 24, 12 * MAX_YEARS, 180)
    if tail_sigma_age % 12:
        raise settings.refuse("tail_sigma_age", "it must be a multiple of 12 months.")
    percentiles = settings.numbers("percentiles", 0.001, 0.999, [0.5, 0.75, 0.9])
    if not 1 <= len(percentiles) <= 20:
        raise settings.refuse("percentiles", "give from 1 to 20 levels.")
    has_previous = "previous_reserves" in settings
    return Inputs(
        title=settings.text("title"),
        units=folder.units,
        triangle_units=settings.text("triangle_units", ""),
        notes=settings.texts("notes"),
        valuation_date=settings.month_end("valuation_date"),
        discount_rate=settings.number("discount_rate", -0.1, 0.5),
        payment_timing=settings.number("payment_timing", 0, 1, 0.5),
        round_to=round_to,
        percentiles=percentiles,
        excluded_diagonals=[int(y) for y in settings.numbers("excluded_diagonals", 1900, 2200, [])],
        tail_sigma_age=int(tail_sigma_age),
        previous_reserves=settings.number("previous_reserves", 0, 1e15) if has_previous else None,
        segments=_segments(folder),
        combined=Segment("Combined", "All segments combined"),
    )


def _segments(folder: StudyFolder) -> list[Segment]:
    offsets = each(Number(-11.9), *(f"{measure}_offset" for measure in MEASURES))
    sources = each(Choice(SOURCES), *(f"{measure}_factors" for measure in MEASURES))
    spec = TableSpec(
        "segments.csv",
        keys={"segment": Name()},
        required={"tail_sigma": AMOUNT},
        optional={"name": Name(), **offsets, **sources},
        max_rows=MAX_SEGMENTS,
    )
    segments = []
    for row in folder.table(spec):
        segment = Segment(row["segment"], row["name"] or row["segment"], row["tail_sigma"])
        for measure, development in segment.development.items():
            development.offset = row[f"{measure}_offset"]
            development.source = row[f"{measure}_factors"] or SOURCES[0]
        segments.append(segment)
    return segments


def _segment(inputs: Inputs, *others: Segment) -> dict[str, Column]:
    known = {segment.key: segment for segment in (*others, *inputs.segments)}
    return {"segment": Choice(known, "in segments.csv")}


def _origin(inputs: Inputs) -> dict[str, Column]:
    years = range(inputs.origins[0], inputs.latest_origin + 1)
    return {"origin": Year(years, hint="The study's years are those of experience.csv.")}


def _experience(folder: StudyFolder, inputs: Inputs) -> None:
    """Read experience.csv, whose first year is the study's first."""
    latest = inputs.latest_origin
    hint = f"The last year, {latest}, ends on the valuation date, {inputs.valuation_date}."
    origin = Year(range(latest - MAX_YEARS + 1, latest + 1), hint=hint)
    spec = TableSpec(
        "experience.csv",
        keys=_segment(inputs) | {"origin": origin},
        required={"reported_claims": AMOUNT, "paid": NUMBER, "incurred": NUMBER},
        optional=each(AMOUNT, "open_claims", "calendar_payroll", "fiscal_payroll"),
    )
    for row in (table := folder.table(spec)):
        row["segment"].experience.add(row, "origin")
    inputs.origins = list(range(min(row["origin"] for row in table), latest + 1))
    if len(inputs.origins) < 2:
        raise table.refuse(f"there must be at least two years. {hint}")
    for segment in inputs.segments:
        table.require_rows(segment.key, inputs.origins, segment.experience.keys, hint)


def _trend(folder: StudyFolder, inputs: Inputs) -> None:
    """Read the study's years from trend.csv, and ignore any others that the index covers."""
    spec = TableSpec(
        "trend.csv",
        keys={"origin": Year()},
        required={
            "trend_factor": lambda row: POSITIVE if row["origin"] in inputs.origins else Text()
        },
        covers=inputs.origins,
        skip=lambda row: row["origin"] not in inputs.origins,
    )
    inputs.trend = {row["origin"]: row["trend_factor"] for row in folder.optional_table(spec)}


def _development(folder: StudyFolder, inputs: Inputs) -> None:
    def ages(row: Row) -> Across:
        age = inputs.age(row["origin"])
        return Across(range(12, age + 1, 12), hint=f"{row['origin']} is only {age} months old.")

    keys = _segment(inputs, inputs.combined) | {"measure": _MEASURE}
    spec = TableSpec("triangles.csv", keys | _origin(inputs), across=ages)
    for row in folder.optional_table(spec):
        row["segment"].development[row["measure"]].triangle |= by_year_and_age(row)

    spec = TableSpec(
        "link_ratio_selections.csv",
        keys=keys | {"age": _AGE},
        required={"selected": POSITIVE},
        optional=each(POSITIVE, "previous", "industry") | _NOTE,
        no_gaps=True,
    )
    for row in folder.optional_table(spec):
        row["segment"].development[row["measure"]].link_ratios.add(row, "age")

    keys = _segment(inputs) | {"measure": _MEASURE, "age": _AGE}
    spec = TableSpec("selected_factors.csv", keys, sparse={"cdf": POSITIVE}, optional=_NOTE)
    for row in (table := folder.optional_table(spec)):
        development = row["segment"].development[row["measure"]]
        if row["cdf"] is None and row["age"] not in development.link_ratios.keys:
            raise row.refuse("cdf", "give a factor here, or select link ratios from this age on.")
        development.factors.add(row, "age")
    for segment in inputs.segments:
        for measure, development in segment.development.items():
            if not development.factors.keys and 12 in development.link_ratios.keys:
                development.factors.keys = list(development.link_ratios.keys)
            if not development.factors.keys:
                raise table.refuse(f"{segment.key} has no {measure} factors.")


def _previous_report(folder: StudyFolder, inputs: Inputs) -> None:
    losses = Choice({"reported": "reported", "incurred": "reported", "paid": "paid"})
    keys = _segment(inputs) | {"measure": losses, "age": _AGE}
    for row in folder.optional_table(TableSpec("previous_factors.csv", keys, {"cdf": POSITIVE})):
        row["segment"].development[row["measure"]].previous_factors.add(row, "age")

    hint = f"For {inputs.latest_origin}, give the losses that were forecast."
    spec = TableSpec(
        "previous_report.csv",
        keys=_segment(inputs) | _origin(inputs),
        required={"ultimate": Number(0, hint=hint)},
        sparse=each(NUMBER, "incurred", "paid"),
        optional=each(NUMBER, "forecast", "expected_incurred", "expected_paid"),
        covers=inputs.origins,
    )
    for row in folder.table(spec):
        segment, origin = row["segment"], row["origin"]
        for basis, measure in (("incurred", "reported"), ("paid", "paid")):
            if origin < inputs.latest_origin:
                row.read(basis, NUMBER)
            elif row.numbers.pop(basis, 0):
                raise row.refuse(basis, f"{origin} had not begun a year ago, so leave this blank.")
            ages = {inputs.age(origin), max(inputs.age(origin) - 12, 12)}
            known = segment.development[measure].previous_factors.keys
            if row[f"expected_{basis}"] is None and not ages <= set(known):
                raise row.refuse(
                    f"expected_{basis}",
                    f"give the amount, or {measure} factors in previous_factors.csv at "
                    f"{' and '.join(map(str, sorted(ages)))} months.",
                )
        segment.previous.add(row, "origin")


def _incremental_paid(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "incremental_selections.csv",
        keys=_segment(inputs) | {"age": Whole(range(0, 12 * MAX_YEARS + 1, 12))},
        required={"selected": NUMBER},
        optional=each(NUMBER, "previous", "benchmark") | _NOTE,
        no_gaps=True,
    )
    for row in (table := folder.optional_table(spec)):
        row["segment"].per_claim.add(row, "age")
    selected = {segment.key: segment for segment in inputs.segments if segment.per_claim.keys}
    for segment in selected.values():
        table.require_rows(segment.key, [12], segment.per_claim.keys)
    if selected and not inputs.trend:
        raise Refusal(f"{folder.path / 'trend.csv'}: the incremental paid method needs this table.")

    def periods(row: Row) -> Across:
        age, last = inputs.age(row["origin"]), max(row["segment"].per_claim.keys)
        # The last period runs to ultimate, so it has an amount as soon as it starts.
        starts = range(0, last + 12 if last <= age else age, 12)
        return Across(starts, hint=f"{row['origin']} is {age} months old.")

    keys = {"segment": Choice(selected, f"a segment with rows in {spec.file}"), **_origin(inputs)}
    for row in folder.optional_table(TableSpec("incremental_paid.csv", keys, across=periods)):
        row["segment"].incremental_paid |= by_year_and_age(row)


def _weights(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "method_weights.csv",
        keys=_segment(inputs) | _origin(inputs),
        sparse=each(AMOUNT, *METHODS),
        optional={"round_to": POSITIVE, **_NOTE},
        covers=inputs.origins,
    )
    for row in folder.table(spec):
        require_weight(row, METHODS)
        segment, age = row["segment"], inputs.age(row["origin"])
        if row["incremental_paid"] and age > max(segment.per_claim.keys, default=0):
            raise row.refuse(
                "incremental_paid",
                f"this method has no estimate here: no payment is selected from {age} months on.",
            )
        segment.weights.add(row, "origin")


def _sigmas(folder: StudyFolder, inputs: Inputs) -> None:
    def links(row: Row) -> Across:
        age, last = inputs.age(row["origin"]), inputs.tail_sigma_age
        hint = f"{row['origin']} is {age} months old, and tail_sigma_age is {last}."
        return Across(range(12, min(age, last + 12), 12), hint=hint)

    spec = TableSpec("log_link_ratios.csv", _segment(inputs) | _origin(inputs), across=links)
    for row in (logs := folder.optional_table(spec)):
        row["segment"].log_link_ratios |= by_year_and_age(row)

    spec = TableSpec(
        "sigmas.csv",
        keys=_segment(inputs) | {"age": _AGE},
        optional={"previous": AMOUNT, "weight": SHARE, "entered": AMOUNT, **_NOTE},
        no_gaps=True,
    )
    for row in folder.optional_table(spec):
        if row["entered"] is None and row["age"] > inputs.tail_sigma_age:
            raise row.refuse("entered", "past tail_sigma_age nothing is indicated; enter a sigma.")
        if row["entered"] is None and row.numbers.get("weight", 1) < 1 and row["previous"] is None:
            raise row.refuse("previous", "a weight below 1 needs the previous sigma.")
        row["segment"].sigmas.add(row, "age")
    for segment in inputs.segments:
        _require_variation(logs, segment, inputs)


def _require_variation(logs: Table, segment: Segment, inputs: Inputs) -> None:
    has_triangle = any(age == 12 for _, age in segment.development["reported"].triangle)
    ages = {min(inputs.age(origin), inputs.tail_sigma_age) for origin in inputs.origins}
    if not (segment.log_link_ratios or has_triangle or ages <= segment.sigmas["entered"].keys()):
        raise logs.refuse(
            f"{segment.key} has no rows. Its percentiles need these, or a reported "
            "triangle from 12 months in triangles.csv, or entered sigmas in sigmas.csv."
        )


def _prior_years(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "prior_years.csv",
        keys=_segment(inputs),
        required=each(NUMBER, *_PRIOR_AMOUNTS) | {"discount_factor": POSITIVE},
        sparse=each(AMOUNT, *_PRIOR_WEIGHTS),
        max_rows=1,
    )
    for row in folder.optional_table(spec):
        require_weight(row, _PRIOR_WEIGHTS)
        row["segment"].prior_years = row.numbers | {name: row[name] or 0 for name in _PRIOR_WEIGHTS}
