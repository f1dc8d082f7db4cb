"""The triangles, the interim amounts of earlier years, and the selected factors."""

from collections.abc import Sequence

from xl_reserving.data.column_kinds import POSITIVE, Choice, Number
from xl_reserving.data.table_spec import Across, Column, Row, Table, TableSpec
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.minnesota.inputs import (
    COUNTS,
    CWP,
    DEVELOPED_COUNTS,
    LOSSES,
    OPEN,
    PAID,
    REPORTED,
    REPORTED_CLAIMS,
    TRIANGLES,
    Component,
    Development,
    Expense,
    Inputs,
)
from xl_reserving.studies.minnesota.reader.keys import origins, retentions

_FACTOR_LINES = ("selected", "previous", "previous_to_ultimate")
_SHARE_LINES = ("share", "previous_share")


def read(folder: StudyFolder, inputs: Inputs) -> None:
    table = _triangles(folder, inputs)
    for component in inputs.components:
        _require_complete(table, component, inputs)
        premium = component.carrier.years["earned"]
        earned = {origin for origin in inputs.origins if premium.get(origin, 0) > 0}
        missing = earned - component.development[REPORTED, inputs.gross].origins
        _notice_missing(folder, table, f"{component.key}, despite its premium,", missing)
    for expense in inputs.expenses:
        if not (given := expense.development[PAID, None].origins):
            raise table.refuse(f"{expense.key} has no paid triangle.")
        missing = set(range(min(given), inputs.latest + 1)) - given
        _notice_missing(folder, table, expense.key, missing)
    _interim_history(folder, inputs)
    _factors(folder, inputs)


def _keys(inputs: Inputs, counts: Sequence[str]) -> dict[str, Column]:
    """Declare the columns that name a triangle. A component's measures include `counts`."""
    segments = {segment.key: segment for segment in (*inputs.components, *inputs.expenses)}
    losses = retentions(inputs, TRIANGLES)
    blank = Choice({"": "", inputs.gross.name: ""}, "blank, as it must be for counts and expenses")

    def is_expense(row: Row) -> bool:
        return isinstance(row["component"], Expense)

    return {
        "component": Choice(segments, "in components.csv or expenses.csv"),
        "measure": lambda row: Choice([PAID] if is_expense(row) else [*LOSSES, *counts]),
        "retention": lambda row: blank if is_expense(row) or row["measure"] in counts else losses,
    }


def _development(row: Row) -> Development:
    found: Development = row["component"].development[row["measure"], row["retention"] or None]
    return found


def _triangles(folder: StudyFolder, inputs: Inputs) -> Table:
    """Read the triangles, keeping each year's latest amount under its age at the year end."""

    def ages(row: Row) -> Across:
        coming = inputs.age(row["origin"])
        interim = coming - 12 + inputs.months
        hint = f"{row['origin']} is only {interim} months old."
        hint += " Earlier interim amounts go in interim_history.csv."
        return Across([*range(12, coming, 12), interim, coming], hint=hint)

    keys = _keys(inputs, COUNTS) | {"origin": origins(inputs)}
    table = folder.table(TableSpec("triangles.csv", keys, across=ages, optional_keys=["retention"]))
    for row in table:
        amounts, coming = row.across, inputs.age(row["origin"])
        if (interim := coming - 12 + inputs.months) in amounts:
            if coming in amounts:
                raise row.refuse(str(coming), "actual year-end amounts go in year_end.csv.")
            amounts[coming] = amounts.pop(interim)
        for age in range(min(amounts, default=coming + 12), coming + 1, 12):
            if age not in amounts:
                when = (
                    f"at {inputs.valuation_date}" if age == coming else "here, as after any other"
                )
                raise row.refuse(str(age), f"an amount is needed {when}.")
            _development(row).triangle[row["origin"], age] = amounts[age]
    return table


def _require_complete(table: Table, component: Component, inputs: Inputs) -> None:
    """Require each of a component's triangles to cover the years in which any has an amount."""
    wanted = [(m, retention) for retention in inputs.with_basis(TRIANGLES) for m in LOSSES]
    triangles = {f"{m} {r.name}": component.development[m, r] for m, r in wanted}
    if component.counts(REPORTED_CLAIMS) or component.counts(CWP):
        triangles |= {measure: component.development[measure, None] for measure in COUNTS}
    elif component.counts(OPEN):
        triangles[OPEN] = component.development[OPEN, None]
    years = {origin for each in triangles.values() for origin in each.nonzero_origins}
    for name, development in triangles.items():
        if not development.triangle:
            raise table.refuse(f"{component.key} has no triangle for {name}.")
        table.require_rows(f"{component.key} {name}", years, development.origins)


def _notice_missing(folder: StudyFolder, table: Table, owner: str, missing: set[int]) -> None:
    if years := ", ".join(map(str, sorted(missing))):
        folder.notices.append(
            f"{table.path}: {owner} has no rows for {years}; they are taken as zero."
        )


def _interim_history(folder: StudyFolder, inputs: Inputs) -> None:
    def ages(row: Row) -> Across:
        earlier = range(inputs.months, inputs.age(row["origin"]) - 12, 12)
        return Across(earlier, hint="This table is for earlier years' interim dates only.")

    keys = _keys(inputs, ()) | {"origin": origins(inputs)}
    spec = TableSpec("interim_history.csv", keys, across=ages, optional_keys=["retention"])
    for row in folder.optional_table(spec):
        for age, amount in row.across.items():
            coming = age + 12 - inputs.months
            if (row["origin"], coming) not in _development(row).triangle:
                raise row.refuse(str(age), f"the triangle needs an amount at {coming} months too.")
            _development(row).interim[row["origin"], coming] = amount


def _factors(folder: StudyFolder, inputs: Inputs) -> None:
    def line(row: Row) -> Choice:
        return Choice(_FACTOR_LINES + _SHARE_LINES if row["measure"] in LOSSES else _FACTOR_LINES)

    factors = Across(inputs.ages, POSITIVE, "The last age has the tail.")
    shares = Across(inputs.ages[:-1], Number(0, 1, above_zero=True), "The tail has no share.")
    spec = TableSpec(
        "factors.csv",
        keys=_keys(inputs, DEVELOPED_COUNTS) | {"line": line},
        across=lambda row: shares if row["line"] in _SHARE_LINES else factors,
        optional_keys=["retention"],
    )
    for row in folder.optional_table(spec):
        if row["measure"] not in LOSSES and not row["component"].counts(CWP):
            cause = f"{row['component'].key} has no triangle for these factors."
            raise row.refuse("measure", cause)
        _development(row).lines[row["line"]].update(row.across.items())
