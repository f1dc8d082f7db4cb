"""A digest of the kinds of formula that a study was built with, so that `check` can tell edits.

It is in document properties, since Excel, LibreOffice and openpyxl all keep those. It holds no
address, so it outlasts inserted rows. Stored workbooks have these digests: they may not change.
"""

import base64
import hashlib
import re
from collections.abc import Iterator
from functools import lru_cache

from xl_reserving.calc.properties import MAX_PROPERTY, properties, set_properties
from xl_reserving.calc.references import Position
from xl_reserving.calc.spelling import our_name
from xl_reserving.calc.syntax import Call, FormulaError, Node, Reference, parse
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.conventions import FORMULAS_PROPERTY, TITLE
from xl_reserving.review.neighbours import Neighbours
from xl_reserving.review.shapes import Shapes, copies

_LETTERS = 4  # in each digest
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_PERIOD = re.compile(r".*\d{4}.*|[\d.-]*")


class Record:
    """It is false for a workbook that has none."""

    def __init__(self, book: Workbook) -> None:
        found = properties(book.package).items()
        lines = (text for name, text in found if name.startswith(FORMULAS_PROPERTY))
        self._digests = {each for line in lines for each in _pieces(line, _LETTERS)}

    def __bool__(self) -> bool:
        return bool(self._digests)

    def unknown_formulas(self, sheet: Sheet, shapes: Shapes) -> Iterator[Position]:
        for position, steps, row in _formulas(sheet, shapes):
            # If the user has reworded the row, any of our formulas will do.
            known = _digest(steps, row) if _digest(row) in self._digests else _digest(steps, "")
            if known not in self._digests:
                yield position

    def has_exception(self, sheet: Sheet, position: Position) -> bool:
        """Whether the template itself breaks a run of formulas like this, in this exhibit's row."""
        return _exception(sheet, position) in self._digests


def record_formulas(book: Workbook) -> None:
    digests = set()
    for sheet in book.sheets.values():
        neighbours = Neighbours(book, sheet)
        for steps, row in {each[1:] for each in _formulas(sheet, neighbours.shapes)}:
            digests |= {_digest(steps, row), _digest(steps, ""), _digest(row)}
        digests |= {_exception(sheet, odd.position) for odd in neighbours.odd_formulas()}
    lines = _pieces("".join(sorted(digests)), MAX_PROPERTY - MAX_PROPERTY % _LETTERS)
    set_properties(book.package, {f"{FORMULAS_PROPERTY} {n}": x for n, x in enumerate(lines, 1)})


def _formulas(sheet: Sheet, shapes: Shapes) -> Iterator[tuple[Position, str, str]]:
    """Each with its steps and its row's label. Origins and ages all count as one row."""
    labels = {row: str(sheet.values.get((row, 1), "")) for row in {row for row, _ in shapes}}
    rows = {
        row: "" if _PERIOD.fullmatch(label) or (row, 1) in shapes else label
        for row, label in labels.items()
    }
    for group in copies(shapes):
        steps = _steps(sheet.formulas[group[0]].text)
        yield from ((position, steps, rows[position[0]]) for position in group)


def _exception(sheet: Sheet, position: Position) -> str:
    words = (str(sheet.values.get(cell)) for cell in (TITLE, (position[0], 1)))
    return _digest(_steps(sheet.formulas[position].text), *words)


def _steps(formula: str) -> str:
    """The formula without its references, however a program has spelled it."""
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


@lru_cache(maxsize=10_000)
def _digest(*words: str) -> str:
    digest = hashlib.sha256("\n".join(words).encode(errors="replace")).digest()
    return base64.b64encode(digest).decode()[:_LETTERS]


def _pieces(text: str, length: int) -> list[str]:
    return [text[start : start + length] for start in range(0, len(text), length)]
