"""A California study's tables by year or age."""

from xl_reserving.data.column_kinds import (
    AMOUNT,
    CHANGE,
    MULTIPLE,
    NUMBER,
    SHARE,
    SIZE,
    Name,
    Number,
    Whole,
    Year,
)
from xl_reserving.data.table_spec import Column, Columns, TableSpec, each
from xl_reserving.data.tables import folded
from xl_reserving.refusal import did_you_mean
from xl_reserving.studies.california.inputs import Inputs
from xl_reserving.studies.california.reader.triangles import MAX_AGE, MAX_YEARS
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.rows import span, values

MAX_ROWS = 20
LOG_FREQUENCIES = ("total", "cumulative", "non_cumulative", "cumulative_index")
_LOG, _FLAG, _RATIO = Number(-5, 5), SHARE, Number(0, 5)


def read_tables(folder: StudyFolder, inputs: Inputs) -> None:
    def read(spec: TableSpec) -> None:
        [key] = spec.keys
        inputs.tables[spec.file.removesuffix(".csv")] = values(folder.table(spec), key)

    def yearly(file: str, key: str, years: range, required: Columns, optional: Columns) -> None:
        """Read a table that has a row for each year from its own first to the last of `years`."""
        keys = {key: Year(years)}
        read(TableSpec(file, keys, required, optional, no_gaps=True, covers=years[-1:]))

    past = inputs.latest_years(MAX_YEARS)
    to_target = range(past[0], inputs.target + 1)

    required = {"premium": SIZE} | each(AMOUNT, "indemnity_paid", "medical_paid")
    required |= each(NUMBER, "indemnity_reserves", "medical_reserves", "ibnr")
    optional: dict[str, Column] = {
        "restated_medical_ratio": _RATIO,
        "unrestated_medical_level": MULTIPLE,
    }
    yearly("experience.csv", "origin", past, required, optional)
    origins = span(inputs.tables["experience"]["premium"])

    required = each(CHANGE, "benefit", "frequency", "wage")
    yearly("indemnity_levels.csv", "year", to_target, required, {"share_before_schedule": SHARE})

    required = {"share_on_schedule": SHARE}
    required |= each(CHANGE, "schedule_impact", "cpi", "severity", "frequency")
    counted_in = Number(origins[0], inputs.target)
    optional = {"counted_in": counted_in, "share_moved": SHARE, "cpi_applies": _FLAG}
    yearly("medical_levels.csv", "year", to_target, required, optional)

    yearly("wages.csv", "year", to_target, {"change": CHANGE}, {"adjusted": CHANGE})

    required = each(MULTIPLE, "surcharge_removal", "experience_mod", "off_balance")
    optional = each(MULTIPLE, "charged_to_advisory", "advisory_level", "insurer_level", "audit")
    yearly("premium_levels.csv", "year", past, required, optional)

    required = each(_LOG, "benefit_level", "economy") | {"in_regression": _FLAG}
    optional = each(_LOG, *LOG_FREQUENCIES) | {"selected": CHANGE}
    yearly("frequency.csv", "year", to_target, required, optional)

    required = each(SIZE, "indemnity", "medical_with_mccp")
    optional = {"medical_without_mccp": SIZE, "medical_level": MULTIPLE}
    yearly("severities.csv", "origin", origins, required, optional)

    optional = each(SIZE, "ultimate", "open_at_first_age", "sample_ultimate", "alae_basis")
    optional |= each(SIZE, "private_claims", "private_alae", "mccp", "premium")
    optional |= {"private_factor": MULTIPLE}
    yearly("claims.csv", "origin", past, {"reported": SIZE, "open": AMOUNT}, optional)

    ages = {"age": Whole(range(12, MAX_AGE + 1, 12))}
    required = {"factor": MULTIPLE, "closing_rate": SHARE}
    optional = {"previous_factor": MULTIPLE} | each(SHARE, "previous_closed", "closed")
    read(TableSpec("claim_patterns.csv", ages, required, optional, no_gaps=True))

    years = {"year": Year(to_target)}
    optional = each(SIZE, "private_ulae", "private_open", "open", "alae_per_claim")
    optional |= {"mccp_per_claim": SIZE, "policy_weight": SHARE}
    read(TableSpec("calendar_years.csv", years, optional=optional, no_gaps=True))

    _paid_ratios(folder, inputs)
    _other_items(folder, inputs)


def _paid_ratios(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "paid_ratios.csv",
        keys={"insurers": Name(), "year": Year(inputs.latest_years(MAX_YEARS + 1))},
        required=each(_RATIO, "alae", "ulae"),
        no_gaps=True,
        max_groups=MAX_ROWS,
    )
    table = folder.table(spec)
    ratios = {rows[-1]["insurers"]: values(rows, "year") for rows in table.groups.values()}
    wanted = folder.settings.text("ulae_insurers")
    name = next((name for name in ratios if folded(name) == folded(wanted)), None)
    if name is None:
        cause = f"'{wanted}' is not in {table.path.name}.{did_you_mean(wanted, ratios)}"
        raise folder.settings.refuse("ulae_insurers", cause)
    table.require_rows(name, (year - 1 for year in inputs.bases), ratios[name]["ulae"])
    inputs.paid_ratios, inputs.ulae_insurers = ratios, name


def _other_items(folder: StudyFolder, inputs: Inputs) -> None:
    keys, errors = each(Name(exact=True), "horizon", "period"), each(CHANGE, "first", "second")
    for row in folder.optional_table(TableSpec("wage_errors.csv", keys, errors, max_rows=MAX_ROWS)):
        inputs.wage_errors[row["horizon"], row["period"]] = row["first"], row["second"]
    changes = each(CHANGE, "cost_per_service", "services_per_claim")
    for row in folder.optional_table(TableSpec("medical_legal.csv", {"year": Year()}, changes)):
        inputs.medical_legal[row["year"]] = row["cost_per_service"], row["services_per_claim"]
