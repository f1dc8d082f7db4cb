"""A formula as a tree of calls and brackets. Operators stay flat: we only rewrite operands."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import formualizer as fz

from xl_reserving.calc.references import shifted

MAX_DEPTH = 64  # Excel's own limit

# How a call is stored depends on the host that saved it: an .xlam, an XLL, Office.js, or none.
_HOST_PREFIX = re.compile(r"^(.*!)?(_xlfn\.|_xlws\.|_xludf\.|_xll\.|_xldudf_)*", re.IGNORECASE)


class FormulaError(Exception):
    """A formula cannot be calculated here; its cell gets `code`."""

    def __init__(self, code: str, reason: str) -> None:
        super().__init__(reason)
        self.code = code


class Reference(NamedTuple):
    """Cells, a defined name or part of a table."""

    text: str


@dataclass
class Call:
    """A function call. Plain brackets have the name "", and an array constant "{"."""

    name: str
    arguments: list[list["Node"]]


Node: TypeAlias = str | Reference | Call


@lru_cache(maxsize=10_000)
def parse(formula: str) -> list[Node]:
    """Parse a formula, with function names in capitals, and `A1#` as ANCHORARRAY(A1)."""
    open_calls = [Call("", [[]])]
    for token in tokens(formula):
        kind, subtype, text = token.token_type, token.subtype, token.value
        nodes = open_calls[-1].arguments[-1]
        if subtype == fz.TokenSubType.Range:
            _append(nodes, Reference(text))
        elif subtype == fz.TokenSubType.Open:
            name = "{" if text == "{" else _HOST_PREFIX.sub("", text[:-1]).upper()
            open_calls.append(Call(name, [[]]))
            _append(nodes, open_calls[-1])
            if len(open_calls) > MAX_DEPTH + 1:
                raise FormulaError("#VALUE!", f"the formula nests more than {MAX_DEPTH} deep")
        elif subtype == fz.TokenSubType.Close:
            open_calls.pop()
        elif text == ";" and open_calls[-1].name != "{":
            raise FormulaError(
                "#NAME?", "a file must have commas between arguments, not semicolons"
            )
        elif kind == fz.TokenType.Sep and open_calls[-1].name not in ("", "{"):
            open_calls[-1].arguments.append([])
        elif text == "#" and nodes:
            nodes.append(Call("ANCHORARRAY", [[nodes.pop()]]))
        elif kind != fz.TokenType.Whitespace:
            nodes.append(text)
    return open_calls[0].arguments[0]


def copied(formula: str, rows: int, columns: int) -> str:
    """The formula as it reads when copied so far down and across."""
    return "".join(
        shifted(token.value, rows, columns)
        if token.subtype == fz.TokenSubType.Range
        else token.value
        for token in tokens(formula)
    )


def _append(nodes: list[Node], node: Node) -> None:
    if nodes and nodes[-1] == "@":
        nodes[-1] = Call("SINGLE", [[node]])
    else:
        nodes.append(node)


def tokens(formula: str) -> list[fz.Token]:
    try:
        return fz.tokenize("=" + formula).tokens()
    except fz.TokenizerError:
        raise FormulaError("#NAME?", "the formula cannot be read") from None
