"""The tables behind the plan-wide exhibits: excess charges, payout, yields and margins."""

from xl_reserving.data.column_kinds import SHARE, Name, Number, Whole, Year
from xl_reserving.data.table_spec import TableSpec, each
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.minnesota.inputs import OPEN, TRIANGLES, Inputs
from xl_reserving.studies.minnesota.reader.keys import retentions

MAX_LEVELS, MAX_SOURCES = 20, 20
_SHARES = ("previous", "preliminary", "selected", "year_end_net", "year_end_gross")
_DEFAULT_LEVELS = (0.6, 0.7, 0.75, 0.8, 0.9, 0.95)


def read(folder: StudyFolder, inputs: Inputs) -> None:
    for step in (_excess_charges, _payout, _yields, _margins, _require_sources):
        step(folder, inputs)


def _excess_charges(folder: StudyFolder, inputs: Inputs) -> None:
    keys = {"source": Name(exact=True), "retention": retentions(inputs)}
    spec = TableSpec("excess_charges.csv", keys, {"charge": SHARE}, max_groups=MAX_SOURCES)
    for row in folder.optional_table(spec):
        inputs.excess_charges[row["source"]][row["retention"].name] = row["charge"]


def _payout(folder: StudyFolder, inputs: Inputs) -> None:
    keys = {"retention": retentions(inputs, TRIANGLES), "age": Whole(inputs.ages)}
    spec = TableSpec("payout.csv", keys, optional=each(Number(0.0001, 1.5), *_SHARES))
    for row in folder.optional_table(spec):
        retention, age = row["retention"], row["age"]
        if row["selected"] and age >= retention.fit_from:
            raise row.refuse(
                "selected",
                f"the curve gives the shares from {retention.fit_from} months on. Enter a "
                "preliminary share, or raise fit_from in retentions.csv.",
            )
        for name in ("year_end_net", "year_end_gross"):
            if row[name] and (retention is not inputs.gross or age >= retention.final_age):
                raise row.refuse(name, "only gross shares before the final age may be replaced.")
        row.store(retention.payout, age)


def _yields(folder: StudyFolder, inputs: Inputs) -> None:
    year = Year(range(inputs.latest, 10_000), hint=f"Payments start in {inputs.latest}.")
    rate = {"yield": Number(-0.1, 0.5)}
    spec = TableSpec("yields.csv", {"year": year}, rate, no_gaps=True, covers=[inputs.latest])
    inputs.yields = {row["year"]: row["yield"] for row in folder.optional_table(spec)}


def _margins(folder: StudyFolder, inputs: Inputs) -> None:
    keys, loads = {"confidence": Number(0.001, 0.999)}, each(Number(-1, 5), "net", "gross")
    spec = TableSpec("margins.csv", keys, optional=loads, max_rows=MAX_LEVELS)
    table = folder.optional_table(spec)
    margins = {row["confidence"]: (row["net"], row["gross"]) for row in table}
    booked = inputs.numbers["confidence"]
    if margins and booked not in margins:
        raise folder.settings.refuse("confidence", f"{booked} is not in {table.path.name}.")
    margins = margins or dict.fromkeys((*_DEFAULT_LEVELS, booked), (None, None))
    inputs.margins = dict(sorted(margins.items()))


def _require_sources(folder: StudyFolder, inputs: Inputs) -> None:
    """Require the data and settings for each simulation and runoff that components.csv asks for."""
    for component in inputs.components:
        if component.is_simulated and not component.counts(OPEN):
            folder.notices.append(
                f"{folder.path / 'triangles.csv'}: {component.key} has no open claims, so the "
                "simulation counts none for it."
            )
    for component in (c for c in inputs.components if c.has_runoff):
        first = max(min(d.origins) for d in component.development.values() if d.triangle)
        if inputs.numbers.get("runoff_last_origin") not in range(first, inputs.latest):
            raise folder.settings.refuse(
                "runoff_last_origin",
                f"runoff in components.csv needs one from {first}, when {component.key} starts, to "
                f"{inputs.latest - 1}.",
            )
