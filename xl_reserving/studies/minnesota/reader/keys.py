"""The key columns that the plan's tables share, each a choice among what was read before."""

from xl_reserving.data.column_kinds import Choice, Year
from xl_reserving.studies.minnesota.inputs import BASES, Inputs


def components(inputs: Inputs) -> Choice:
    return Choice({each.key: each for each in inputs.components}, "in components.csv")


def retentions(inputs: Inputs, *bases: str) -> Choice:
    """Return the choice of a retention with one of these bases, or with any if none is given."""
    known = {each.name: each for each in inputs.retentions if each.basis in (bases or BASES)}
    having = f" with the basis {' or '.join(bases)}" if bases else ""
    return Choice(known, f"in retentions.csv{having}")


def origins(inputs: Inputs, word: str = "") -> Year:
    return Year(inputs.origins, word, hint="The plan's years are those of years.csv.")
