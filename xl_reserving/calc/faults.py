"""Tracing error cells back to where they start."""

from collections import defaultdict
from dataclasses import dataclass

from xl_reserving.calc.native import CIRCULAR
from xl_reserving.calc.references import Area, Position
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import CellError

_PLAIN_REASONS = {
    "#DIV/0!": "it divides by zero or by a blank",
    "#VALUE!": "it finds text, or a range of the wrong shape, where it needs a number",
    "#REF!": "it refers to cells that do not exist",
    "#NAME?": "it uses an unknown name",
    "#NUM!": "a number is outside what the calculation allows",
    "#N/A": "a value is not available",
    "#CALC!": "the array is empty",
}
_CYCLE_CELLS_SHOWN = 5


@dataclass(frozen=True)
class ErrorCell:
    """A formula whose result is or holds an error, and the cells that it reads."""

    sheet: Sheet
    area: Area
    error: CellError
    precedents: list[tuple[Sheet, Area]]

    @property
    def address(self) -> str:
        return self.sheet.address(self.area.corner)


@dataclass(frozen=True)
class Fault:
    sheet: Sheet
    position: Position
    code: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet.address(self.position)}  {self.code}  {self.reason}"


def first_causes(errors: list[ErrorCell], behind: tuple[Sheet, Position] | None) -> list[Fault]:
    """The errors that no other error explains. A circle of references counts once."""
    if not errors:
        return []
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    edges = _dependencies(errors)
    readers, sources = zip(*edges, strict=True) if edges else ((), ())
    graph = coo_array(([1] * len(readers), (readers, sources)), shape=(len(errors), len(errors)))
    group_of = connected_components(graph, connection="strong")[1]
    explained = {
        group_of[reader] for reader, source in edges if group_of[reader] != group_of[source]
    }
    groups: dict[int, list[int]] = defaultdict(list)
    wanted = list(range(len(errors)))
    if behind:
        sheet, position = behind
        starts = [n for n in wanted if errors[n].sheet is sheet and errors[n].area.holds(position)]
        wanted = [n for start in starts for n in sorted(breadth_first_order(graph, start)[0])]
    for number in wanted:
        groups[group_of[number]].append(number)

    faults = []
    for group, members in groups.items():
        first = errors[members[0]]
        in_circle = len(members) > 1 or (members[0], members[0]) in edges
        if in_circle and first.error is CIRCULAR:
            cells = ", ".join(errors[number].address for number in members[:_CYCLE_CELLS_SHOWN])
            more = " and more" if len(members) > _CYCLE_CELLS_SHOWN else ""
            reason = f"circular reference through {cells}{more}"
            faults.append(Fault(first.sheet, first.area.corner, "#REF!", reason))
        elif group not in explained:
            faults.append(Fault(first.sheet, first.area.corner, str(first.error), _reason(first)))
    return faults


def _dependencies(errors: list[ErrorCell]) -> set[tuple[int, int]]:
    """Pair each error with every error of the same kind in a cell that it reads."""
    holders: dict[Sheet, dict[Position, int]] = defaultdict(dict)
    for number, cell in enumerate(errors):
        for position in cell.area.positions():
            if isinstance(cell.sheet.values.get(position), CellError):
                holders[cell.sheet][position] = number
    pairs = set()
    for number, cell in enumerate(errors):
        for sheet, area in cell.precedents:
            pairs |= {(number, holders[sheet][at]) for at in area.among(holders[sheet])}
    return {
        (reader, source) for reader, source in pairs if errors[reader].error == errors[source].error
    }


def _reason(cell: ErrorCell) -> str:
    if cell.error.reason:
        return cell.error.reason
    formula = cell.sheet.formulas[cell.area.corner].text_at(cell.area.corner)
    return f"={formula[:120]}: {_PLAIN_REASONS.get(cell.error, 'it gives an error')}"
