"""The two records that later format 1 workbooks keep of how they were built."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from functools import lru_cache

from xl_reserving.calc.neighbours import Neighbours
from xl_reserving.calc.package import Package
from xl_reserving.calc.properties import properties
from xl_reserving.calc.references import Position
from xl_reserving.calc.spelling import our_name
from xl_reserving.calc.syntax import Call, FormulaError, Node, Reference, parse
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell

_LETTERS = 4  # in each digest
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_PERIOD = re.compile(r".*\d{4}.*|[\d.-]*")


def recorded_selections(package: Package) -> dict[str, dict[str, Cell]]:
    """Return the selections that a study folder gave, by sheet and label. openpyxl drops them."""
    for part in (name for name in package.parts if name.startswith("customXml/item")):
        if (item := package.xml(part)).tag == "{urn:xl-reserving:selections:1}selections":
            try:
                return {sheet: dict(cells) for sheet, cells in json.loads(item.text or "").items()}
            except (ValueError, TypeError, AttributeError):
                break
    return {}


def recorded_formulas(package: Package) -> set[str]:
    """Return the digests of the kinds of formula that were built. They leave out addresses."""
    lines = (
        x for name, x in properties(package).items() if name.startswith("xl-reserving formulas")
    )
    return {line[n : n + _LETTERS] for line in lines for n in range(0, len(line), _LETTERS)}


def edited_formulas(
    book: Workbook, sheet: Sheet, title: str, digests: set[str]
) -> Iterator[Position]:
    """Yield the formulas that the record lacks, or that break a run where the template did not."""
    neighbours = Neighbours(book, sheet)
    for odd in neighbours.odd_formulas():
        words = title, str(sheet.values.get((odd.position[0], 1)))
        if digests:
            is_edited = digest(_steps(sheet.formulas[odd.position].text), *words) not in digests
        else:
            is_edited = odd.enclosed and neighbours.is_slip(odd.position, odd.witness)
        if is_edited:
            yield odd.position
    steps: dict[object, str] = {}
    for at, shape in neighbours.shapes.items() if digests else ():
        if shape not in steps:
            steps[shape] = _steps(sheet.formulas[at].text)
        label = str(sheet.values.get((at[0], 1), ""))
        # Origins and ages all count as one row, and so does a row that the user has reworded.
        is_any_row = _PERIOD.fullmatch(label) or (at[0], 1) in sheet.formulas
        row = "" if is_any_row or digest(label) not in digests else label
        if digest(steps[shape], row) not in digests:
            yield at


@lru_cache(maxsize=10_000)
def digest(*words: str) -> str:
    hashed = hashlib.sha256("\n".join(words).encode(errors="replace")).digest()
    return base64.b64encode(hashed).decode()[:_LETTERS]


def _steps(formula: str) -> str:
    try:
        return _written(parse(formula))
    except FormulaError:
        return formula


def _written(nodes: list[Node]) -> str:
    pieces = []
    for node in nodes:
        if isinstance(node, Call):
            inner = ",".join(map(_written, node.arguments))
            name = our_name(node.name) or node.name
            is_bare = name in ("TRUE", "FALSE")  # Calc adds brackets
            pieces.append(inner if name == "SINGLE" else name if is_bare else f"{name}({inner})")
        elif isinstance(node, Reference):
            pieces.append("_")
        else:
            pieces.append(f"{float(node):.14g}" if _NUMBER.fullmatch(node) else node)
    return "".join(pieces)
