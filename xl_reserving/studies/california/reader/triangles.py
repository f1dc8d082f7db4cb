"""Reading a California study's triangles and selected factors."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from xl_reserving.data.column_kinds import (
    AMOUNT,
    CHANGE,
    MULTIPLE,
    NUMBER,
    SHARE,
    SIZE,
    Choice,
    Number,
    Year,
)
from xl_reserving.data.table_spec import Across, Columns, Row, Table, TableSpec
from xl_reserving.studies.california.inputs import (
    INCURRED,
    MEDICAL,
    PAID,
    SEGMENTS,
    SETTLED,
    Inputs,
)
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.rows import by_year_and_age, span

MAX_YEARS, MAX_AGE = 100, 1200
ALTERNATIVE_LINES = (
    *("incurred_three_year", "paid_three_year", "unrestated_three_year", "unrestated_latest_year"),
    *("hybrid_to_ultimate", "unrestated_to_ultimate"),
)


class _Triangle(NamedTuple):
    """What a triangle holds. If it `is_needed`, it must have its latest diagonal at every age."""

    figures: Number
    segments: tuple[str, ...] = ("",)
    is_needed: bool = True
    are_links: bool = False


_LINKS = _Triangle(MULTIPLE, are_links=True)
_GIVEN_LINKS = _Triangle(MULTIPLE, SEGMENTS, False, True)
_ANNUAL = {
    **dict.fromkeys(("claim_links", "alae_links", "mccp_links"), _LINKS),
    **dict.fromkeys(
        ("old_closed_claims", "open_claims", "reported_claims", "closed_claims"), _Triangle(SIZE)
    ),
    **dict.fromkeys(
        ("average_case", "average_paid_closed", "paid", "paid_on_open"), _Triangle(SIZE, SEGMENTS)
    ),
    "paid_medical_only": _Triangle(AMOUNT, (MEDICAL,)),
    "settlement_ratios": _Triangle(SHARE, is_needed=False),
    **dict.fromkeys(("alae_per_claim", "mccp_per_claim"), _Triangle(SIZE, is_needed=False)),
    **dict.fromkeys(("paid_links", "given_incurred_links", "given_final_links"), _GIVEN_LINKS),
    "given_severity_change": _Triangle(CHANGE, SEGMENTS, False),
    "given_average_paid": _Triangle(SIZE, SEGMENTS, False),
    "given_change_on_open": _Triangle(NUMBER, SEGMENTS, False),
}
_QUARTERLY = {
    **dict.fromkeys(("incurred_links", "paid_links"), _GIVEN_LINKS),
    "settlement_ratios": _Triangle(SHARE, is_needed=False),
}


def read_triangles(folder: StudyFolder, inputs: Inputs) -> None:
    for row in (table := folder.table(_spec("triangles.csv", _ANNUAL, 12, inputs))):
        inputs.triangles[row["triangle"], row["segment"]] |= by_year_and_age(row)
    for name, kind in _ANNUAL.items():
        for segment in kind.segments if kind.is_needed else ():
            _require_latest(table, inputs, name, segment, kind.are_links)
    _require_matching(table, inputs)
    for row in folder.optional_table(_spec("quarterly.csv", _QUARTERLY, 3, inputs)):
        inputs.quarterly[row["triangle"], row["segment"]] |= by_year_and_age(row)
    _factors(folder, inputs)


def _spec(file: str, kinds: dict[str, _Triangle], step: int, inputs: Inputs) -> TableSpec:
    def segment(row: Row) -> Choice:
        name, segments = row["triangle"], kinds[row["triangle"]].segments
        return Choice(segments, "" if any(segments) else f"blank, and {name} has no segment")

    def ages(row: Row) -> Across:
        kind, age = kinds[row["triangle"]], inputs.age(row["origin"])
        return Across(range(step, age - step * kind.are_links + 1, step), kind.figures)

    origin = Year(inputs.latest_years(MAX_YEARS))
    keys: Columns = {"triangle": Choice([*kinds]), "segment": segment, "origin": origin}
    return TableSpec(file, keys, across=ages, optional_keys=["segment"])


def _require_latest(table: Table, inputs: Inputs, name: str, segment: str, are_links: bool) -> None:
    cells, owner = inputs.triangles[name, segment], f"{segment} {name}".strip()
    ages = span((age for _, age in cells), 12)
    if len(ages) < 3:
        raise table.refuse(f"the triangle {owner} is needed, with three or more ages.")
    first = ages[0] if name == "old_closed_claims" else 12
    for age in range(first, ages[-1] + 1, 12):
        if (origin := inputs.origin(age) - are_links, age) not in cells:
            raise table.refuse(f"{owner} needs its latest diagonal, as at {origin}, {age} months.")


def _require_matching(table: Table, inputs: Inputs) -> None:
    """Require the same cells in triangles that an adjustment combines cell by cell."""
    triangles = inputs.triangles
    needs = [
        ("closed_claims", "reported_claims", ""),
        ("closed_claims", "paid_medical_only", MEDICAL),
    ]
    for segment in SEGMENTS:
        for name in ("paid", "paid_on_open", "average_paid_closed"):
            needs.append(("closed_claims", name, segment))
        needs.append(("open_claims", "paid", segment))
    for base, name, segment in needs:
        if missing := triangles[base, ""].keys() - triangles[name, segment].keys():
            origin, age = min(missing)
            raise table.refuse(
                f"{segment} {name} needs a figure for {origin} at {age} months, as {base} has one."
            )
    for (origin, age), closed in triangles["closed_claims", ""].items():
        if closed >= triangles["reported_claims", ""][origin, age]:
            raise table.refuse(
                f"closed_claims must be below reported_claims for {origin} at {age} months."
            )


def _factors(folder: StudyFolder, inputs: Inputs) -> None:
    lines = (INCURRED, PAID, SETTLED, *ALTERNATIVE_LINES)
    keys = {"segment": Choice(SEGMENTS), "line": Choice(lines)}
    spec = TableSpec("factors.csv", keys, across=Across(range(12, MAX_AGE + 1, 12), MULTIPLE))
    for row in (table := folder.table(spec)):
        inputs.factors[row["segment"], row["line"]].update(row.across.items())
    compared = inputs.age(inputs.compared[0])
    oldest_year = inputs.age(min(span(inputs.tables["experience"]["premium"])))
    users = ("mccp_links", "old_closed_claims")
    later = [age + 12 for name in users for _, age in inputs.triangles[name, ""]]
    for segment in SEGMENTS:
        averaged = {age for _, age in inputs.triangles["paid_links", segment]}
        oldest = max(oldest_year, *later, *averaged, *span(inputs.factors[segment, SETTLED]))
        for line, reach, others in ((INCURRED, compared + 12, set()), (PAID, oldest, averaged)):
            given = inputs.factors[segment, line]
            last = max([reach, *span(given)])
            if missing := set(range(12, last + 1, 12)) - given.keys() - (others - {last}):
                raise table.refuse(f"{segment} {line} needs a factor at {min(missing)} months.")
    limits = {
        "alae_tail_age": range(24, max(age for _, age in inputs.triangles["alae_links", ""]) + 13),
        "hybrid_age": range(12, compared),
        "tail_fit_to": range(inputs.whole("tail_fit_from") + 12, oldest),
    }
    for name, allowed in limits.items():
        if inputs.whole(name) not in allowed:
            raise folder.settings.refuse(
                name, f"with this data it must be from {allowed.start} to below {allowed.stop}."
            )
    for segment, line in product(SEGMENTS, ALTERNATIVE_LINES):
        ages = alternative_ages(inputs, line)
        if unused := inputs.factors[segment, line].keys() - set(ages):
            raise table.refuse(
                f"{segment} {line} has a factor at {min(unused)} months, which nothing "
                f"uses. With these settings, its {'last ' * (len(ages) > 1)}age is {ages[-1]}."
            )


def alternative_ages(inputs: Inputs, line: str) -> Sequence[int]:
    """Return the ages at which an alternative method reads a line of entered factors."""
    oldest = inputs.age(inputs.compared[0])
    single = {"hybrid_to_ultimate": inputs.whole("hybrid_age"), "unrestated_to_ultimate": oldest}
    return [single[line]] if line in single else range(12, oldest + 1, 12)
