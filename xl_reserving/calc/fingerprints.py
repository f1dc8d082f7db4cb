"""What a formula does, however a program has spelled it and wherever it has been copied.

Manifests hold digests of these fingerprints, so their form may not change.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TypeAlias

from xl_reserving.calc.references import Position, parse_position, split_sheet
from xl_reserving.calc.spelling import our_name
from xl_reserving.calc.syntax import Call, FormulaError, Node, Reference, parse
from xl_reserving.calc.workbook import Sheet

# A formula's steps, and then its addresses as seen from its own cell.
Fingerprint: TypeAlias = tuple[object, ...]
# Gives the sheet and position to record for a cell. An empty name is the formula's own sheet.
Locator: TypeAlias = Callable[[str, Position], tuple[object, Position]]

_CELL = r"\$?[A-Z]{1,3}\$?\d{1,7}"
_QUOTED = r"'(?:[^']|'')*'"
# An address, or else text within which there is none.
_ADDRESS = re.compile(
    rf"""(?<![\w.$])((?:(?:{_QUOTED}|[\w.]+)!)?{_CELL}(?::{_CELL})?)(?![\w(!])"""
    rf"""|("[^"]*"|\[[^\]]*\]|{_QUOTED})"""
)
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GAP = "_address"


def fingerprint(formula: str, position: Position, locate: Locator | None = None) -> Fingerprint:
    pieces = _ADDRESS.split(formula)
    found: list[object] = [_steps(_without_addresses(pieces))]
    for address in filter(None, pieces[1::3]):
        for name, cell, fixed_row, fixed_column in _corners(address):
            sheet, (row, column) = locate(name, cell) if locate else (name, cell)
            found += sheet, fixed_row, row - position[0] * (not fixed_row)
            found += fixed_column, column - position[1] * (not fixed_column)
    return tuple(found)


def fingerprints(sheet: Sheet) -> dict[Position, Fingerprint]:
    """Return every formula's fingerprint. Copies of a formula have the same one."""
    return {at: fingerprint(f.text, f.copied_from or at) for at, f in sheet.formulas.items()}


def operations(formula: str) -> frozenset[str]:
    """Return a formula's functions, signs and constants, which stay the same as a sum grows."""
    return frozenset(_steps(_without_addresses(_ADDRESS.split(formula)))) - {_GAP, ",", ")"}


def referenced(formula: str) -> Iterator[tuple[str, Position]]:
    """Yield the sheet, if one is named, and the first cell of each address."""
    return (_corners(address)[0][:2] for address, _ in _ADDRESS.findall(formula) if address)


def _without_addresses(pieces: list[str]) -> str:
    between = zip(pieces[::3], pieces[2::3], strict=False)
    return "".join(text + (quoted or _GAP) for text, quoted in between) + pieces[-1]


@lru_cache(maxsize=100_000)
def _corners(address: str) -> list[tuple[str, Position, bool, bool]]:
    """Return each corner's sheet and cell, and whether its row and its column are fixed."""
    sheet, local = split_sheet(address)
    return [
        ((sheet or "").casefold(), parse_position(c.replace("$", "")), "$" in c[1:], c[0] == "$")
        for c in dict.fromkeys(local.split(":"))  # the edition for Calc writes A1 as A1:A1
    ]


@lru_cache(maxsize=10_000)
def _steps(formula: str) -> tuple[str, ...]:
    try:
        return tuple(_flattened(parse(formula)))
    except FormulaError:
        return (formula,)


def _flattened(nodes: list[Node]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, Reference):
            yield node.text.casefold()
        elif not isinstance(node, Call):
            yield f"{float(node):.14g}" if _NUMBER.fullmatch(node) else node
        elif node.name in ("TRUE", "FALSE"):  # Calc adds brackets
            yield node.name
        elif node.name == "SINGLE":  # Excel adds @
            yield from _flattened(node.arguments[0])
        else:
            for number, argument in enumerate(node.arguments):
                yield "," if number else f"{our_name(node.name) or node.name}("
                yield from _flattened(argument)
            yield ")"
