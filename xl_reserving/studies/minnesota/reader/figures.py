"""Each component's and expense's figures and selections."""

from functools import partial

from xl_reserving.data.column_kinds import AMOUNT, NUMBER, POSITIVE, SHARE, Choice, Number, Year
from xl_reserving.data.table_spec import Column, Row, Table, TableSpec, each
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.minnesota.inputs import (
    A_PRIORI,
    CLAIM_COST,
    CWP,
    DEVELOPED_COUNTS,
    FACTORS,
    METHODS,
    PAID,
    REST,
    TRIANGLES,
    ULTIMATES,
    ClaimBlend,
    Inputs,
)
from xl_reserving.studies.minnesota.reader.keys import components, origins, retentions
from xl_reserving.studies.rows import require_weight, span

_ANALYSED = (TRIANGLES, FACTORS)
_TREND = Number(-0.5, 0.5)


def read(folder: StudyFolder, inputs: Inputs) -> None:
    premium = Table(folder.path / "premium.csv")
    for component in inputs.components:  # a year without premium would expect no losses
        carrier, wanted = component.carrier, inputs.years_with_losses(component)
        premium.require_rows(carrier.name, wanted, carrier.years["earned"])
    for step in (
        _latest,
        _claims,
        _a_priori,
        _levels,
        _selections,
        _previous,
        _year_end,
        _expenses,
    ):
        step(folder, inputs)


def _keys(inputs: Inputs, *bases: str) -> dict[str, Column]:
    retention = retentions(inputs, *bases)
    return {"component": components(inputs), "retention": retention, "origin": origins(inputs)}


def _is_unused(folder: StudyFolder, inputs: Inputs, row: Row) -> bool:
    """Pass over, with a notice, a blend of ultimates in a year that did not buy that retention."""
    retention, origin = row["retention"], row["origin"]
    is_unused = retention.basis == ULTIMATES and inputs.bought[origin] is not retention
    if is_unused:
        cause = f"{origin} is not a {retention.name} year, so the row is not used."
        folder.notices.append(f"{row.table.path}, line {row.line}: {cause}")
    return is_unused


def _latest(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "latest.csv",
        keys=_keys(inputs, FACTORS, ULTIMATES),
        required=each(NUMBER, "paid", "reported"),
        skip=partial(_is_unused, folder, inputs),
    )
    for row in (table := folder.optional_table(spec)):
        row.store(row["component"].at[row["retention"]], row["origin"])
    for component in inputs.components:
        for retention in inputs.with_basis(FACTORS):
            owner, given = f"{component.key} {retention.name}", component.at[retention][PAID]
            table.require_rows(owner, inputs.years_with_losses(component), given)


def _claims(folder: StudyFolder, inputs: Inputs) -> None:
    known = {component.key: component for component in inputs.components if component.counts(CWP)}
    component = Choice(known, "a component with triangles of claims to develop")
    keys = {"component": component, "origin": origins(inputs)}
    spec = TableSpec("claims.csv", keys, optional=each(AMOUNT, "selected", "previous"))
    for row in folder.optional_table(spec):
        row.store(row["component"].years, row["origin"], "{}_claims")

    year = Year(inputs.origins[:-1], hint="A blend may run to the year before the latest.")
    spec = TableSpec(
        "claim_blends.csv",
        keys={"component": component, "measure": Choice(DEVELOPED_COUNTS)},
        required={"weight": SHARE, "first_origin": year, "last_origin": year},
    )
    for row in folder.optional_table(spec):
        if not (years := range(row["first_origin"], row["last_origin"] + 1)):
            raise row.refuse("last_origin", "it must not be before first_origin.")
        row["component"].blends[row["measure"]] = ClaimBlend(row["weight"], years)


def _a_priori(folder: StudyFolder, inputs: Inputs) -> None:
    spec = TableSpec(
        "a_priori.csv",
        keys={"component": components(inputs), "retention": retentions(inputs, *_ANALYSED)},
        optional={"loss_ratio": Number(0, 5, above_zero=True)}
        | each(POSITIVE, "claim_cost", "previous_loss_ratio", "previous_claim_cost"),
    )
    for row in (table := folder.optional_table(spec)):
        component = row["component"]
        if component.coverage is None:
            raise row.refuse("component", f"{component.key} needs a coverage in components.csv.")
        if row[CLAIM_COST] and not component.counts(CWP):
            raise row.refuse(CLAIM_COST, f"{component.key} has no triangles of claims to develop.")
        row.store(component.single, row["retention"].name)
    for component in inputs.components:
        for name in filter(component.single.get, A_PRIORI):
            if missing := [r.name for r in inputs.analysed if r.name not in component.single[name]]:
                raise table.refuse(f"{component.key} needs a {name} at {missing[0]} too.")
    if inputs.coverages and inputs.numbers.get("base_year") not in inputs.origins:
        years = f"{inputs.origins[0]} to {inputs.latest}"
        raise folder.settings.refuse("base_year", f"a_priori.csv needs one from {years}.")


def _levels(folder: StudyFolder, inputs: Inputs) -> None:
    known = {c.coverage.name: c.coverage for c in inputs.components if c.coverage}
    coverages = Choice(known, "a coverage in components.csv")
    keys = {"coverage": coverages, "origin": origins(inputs, REST)}
    spec = TableSpec("levels.csv", keys, required=each(Number(0.01, 10), "rate", "benefit"))
    for row in (levels := folder.optional_table(spec)):
        row.store(row["coverage"].levels, row["origin"])

    spec = TableSpec(
        "trends.csv",
        keys={"coverage": coverages, "retention": retentions(inputs, *_ANALYSED)},
        required=each(_TREND, "severity", "frequency", "wage"),
        optional={"early_frequency": _TREND},
    )
    for row in (trends := folder.optional_table(spec)):
        if row["early_frequency"] is not None and "trend_break_year" not in inputs.numbers:
            raise row.refuse("early_frequency", "this needs a trend_break_year in study.toml.")
        row.store(row["coverage"].trends, row["retention"].name)

    for coverage in inputs.coverages:
        name, given, base = coverage.name, coverage.levels["rate"], int(inputs.numbers["base_year"])
        levels.require_rows(name, [*span([base, *given, inputs.latest]), REST], given)
        if (given[base], coverage.levels["benefit"][base]) != (1, 1):
            raise levels.refuse(f"{name}'s factors for the base year, {base}, must be 1.")
        trends.require_rows(name, (r.name for r in inputs.analysed), coverage.trends["severity"])


def _selections(folder: StudyFolder, inputs: Inputs) -> None:
    optional = each(AMOUNT, *METHODS) | {"ultimate": NUMBER}
    spec = TableSpec("selections.csv", _keys(inputs, *_ANALYSED), optional=optional)
    for row in folder.optional_table(spec):
        component, origin = row["component"], row["origin"]
        for method in filter(row.numbers.get, A_PRIORI):
            if not component.single[method] or origin < inputs.numbers["base_year"]:
                raise row.refuse(method, "this method needs a_priori.csv, and starts at base_year.")
        if row.numbers.keys() & METHODS:
            require_weight(row, METHODS)
        row.store(component.at[row["retention"]], origin, "{}_weight", but="ultimate")


def _previous(folder: StudyFolder, inputs: Inputs) -> None:
    year = Year(inputs.origins[:-1], hint="These are the years begun by the previous year end.")
    keys = {"component": components(inputs), "origin": year}
    spec = TableSpec("previous.csv", keys, required=each(NUMBER, "net", "gross"))
    for row in (table := folder.optional_table(spec)):
        row.store(row["component"].years, row["origin"], "previous_{}")
    for component in inputs.components if table.rows else ():
        wanted = inputs.years_with_losses(component) - {inputs.latest}
        table.require_rows(component.key, wanted, component.years["previous_net"])

    keys = {"component": components(inputs), "retention": retentions(inputs, *_ANALYSED)}
    for row in folder.optional_table(TableSpec("previous_totals.csv", keys, {"ultimate": NUMBER})):
        if row["retention"] is inputs.gross or not table.rows:
            raise row.refuse("retention", "this table adds other retentions to previous.csv.")
        row["component"].single["previous_total"][row["retention"].name] = row["ultimate"]


def _year_end(folder: StudyFolder, inputs: Inputs) -> None:
    def adjustment(row: Row) -> Number:
        retention = row["retention"]
        names = " and ".join(other.name for other in retention.blend)
        zero = Number(0, 0, hint=f"{retention.name} blends those of {names}; adjust them.")
        return zero if retention.basis == ULTIMATES else NUMBER

    spec = TableSpec(
        "year_end.csv",
        keys=_keys(inputs),
        required=each(NUMBER, "paid", "reported"),
        optional={"adjustment": adjustment},
        skip=partial(_is_unused, folder, inputs),
    )
    for row in folder.optional_table(spec):
        figures = row["component"].at[row["retention"]]
        row.store(figures, row["origin"], "year_end_{}", but="adjustment")


def _expenses(folder: StudyFolder, inputs: Inputs) -> None:
    expenses = Choice({expense.key: expense for expense in inputs.expenses}, "in expenses.csv")
    spec = TableSpec(
        "expense_years.csv",
        keys={"expense": expenses, "origin": origins(inputs)},
        optional=each(NUMBER, "ultimate", "previous", "year_end_paid", "adjustment")
        | each(SHARE, "bf_weight", "previous_weight"),
    )
    for row in (table := folder.optional_table(spec)):
        if row["previous_weight"] and row["previous"] is None:
            raise row.refuse("previous", "a weight on the previous ultimate needs one.")
        if row["previous"] and row["origin"] == inputs.latest:
            raise row.refuse("previous", f"{inputs.latest} had not begun at the previous year end.")
        row.store(row["expense"].years, row["origin"])
    hint = "Give its previous ultimate, to go with previous.csv."
    for expense in inputs.expenses if inputs.has_previous else ():
        wanted = expense.development[PAID, None].nonzero_origins - {inputs.latest}
        table.require_rows(expense.key, wanted, expense.years["previous"], hint)
