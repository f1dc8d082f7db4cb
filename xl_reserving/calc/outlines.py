"""Comparing formulas, however a program has spelled them."""

from collections.abc import Iterator
from functools import lru_cache

from xl_reserving.calc.references import Position, parse_area, split_sheet
from xl_reserving.calc.spelling import our_name
from xl_reserving.calc.syntax import Call, FormulaError, Node, Reference, parse
from xl_reserving.calc.workbook import Sheet


def outline(sheet: Sheet, position: Position, with_references: bool) -> tuple[object, ...]:
    """A formula's steps. Without references, repeats go too, as a sum grows with its parts."""
    return _outline(sheet.formulas[position].text_at(position), with_references)


@lru_cache(maxsize=1_000)
def _outline(formula: str, with_references: bool) -> tuple[object, ...]:
    try:
        steps = _steps(parse(formula), with_references)
    except FormulaError:
        return (formula,)
    return tuple(steps if with_references else dict.fromkeys(steps))


def _steps(nodes: list[Node], with_references: bool) -> Iterator[object]:
    for node in nodes:
        if isinstance(node, Call):
            yield our_name(node.name) or node.name
            for argument in node.arguments:
                yield from _steps(argument, with_references)
        elif not isinstance(node, Reference):
            yield node
        elif with_references:
            sheet, local = split_sheet(node.text.casefold())
            yield sheet, parse_area(local) or local
