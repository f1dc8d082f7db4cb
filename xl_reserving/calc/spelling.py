"""The ways in which a call to one of our functions is stored."""

import re
from itertools import zip_longest

import formualizer as fz

from xl_reserving.calc.references import parse_area, split_sheet
from xl_reserving.calc.syntax import tokens
from xl_reserving.udfs import PREFIX

# Before the name may stand an add-in's path, a host's prefix or a namespace.
_OURS = re.compile(rf"(?:^|[_.!])({PREFIX}\w+)$", re.IGNORECASE)


def our_name(function: str) -> str | None:
    match = _OURS.search(function)
    return match[1].upper() if match else None


def respelled(formula: str, prefix: str, cells_as_ranges: bool = False) -> str:
    """The formula, without its "=", with `prefix` before each of our names in place of any other.

    With `cells_as_ranges`, an argument that is one cell becomes a range of one cell.
    """
    parts: list[str] = []
    in_ours: list[bool] = []
    found = tokens(formula)
    for token, following in zip_longest(found, found[1:]):
        text = token.value
        if token.subtype == fz.TokenSubType.Open:
            name = our_name(text[:-1])
            in_ours.append(name is not None)
            if name and parts[-1:] == ["@"]:
                parts.pop()  # Excel adds it to what a library wrote, and it would stop the spill
            text = f"{prefix}{name}(" if name else text
        elif token.subtype == fz.TokenSubType.Close:
            in_ours.pop()
        elif cells_as_ranges and token.subtype == fz.TokenSubType.Range and in_ours[-1:] == [True]:
            local = split_sheet(text)[1]
            alone = parts[-1][-1] in "(," and following and following.value in (",", ")")
            if alone and ":" not in local and parse_area(local):
                text = f"{text}:{local}"
        parts.append(text)
    return "".join(parts)
