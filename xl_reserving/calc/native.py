"""The formula engine, formualizer, and how values pass in and out of it."""

from functools import cache
from typing import Any

import formualizer as fz

from xl_reserving.cells import Cell, CellError

CIRCULAR = CellError("#REF!", "circular reference")
_KINDS = {
    "#NULL!": "Null",
    "#DIV/0!": "Div",
    "#VALUE!": "Value",
    "#REF!": "Ref",
    "#NAME?": "Name",
    "#NUM!": "Num",
    "#N/A": "Na",
    "#SPILL!": "Spill",
    "#CALC!": "Calc",
}
_ERRORS = {kind: CellError(code) for code, kind in _KINDS.items()} | {"Circ": CIRCULAR}
_UNSUPPORTED = CellError(
    "#VALUE!", "the formula cannot be read, or uses a feature the engine lacks"
)


def new_engine(date1904: bool = False) -> fz.Workbook:
    config = fz.EvaluationConfig()
    config.enable_parallel = False  # our callbacks share state
    config.cycle_detection = "runtime"  # as in Excel, a branch not taken makes no cycle
    config.date_system = "1904" if date1904 else "1900"
    engine = fz.Workbook(config=fz.WorkbookConfig(eval_config=config, enable_changelog=False))
    engine.set_temporal_egress("serial")
    return engine


@cache
def is_native(function: str) -> bool:
    """Whether the engine has this function. It lists none, so this calls it to see."""
    engine = new_engine()
    engine.add_sheet("S")
    engine.set_formula("S", 1, 1, f"={function}()")
    return from_engine(engine.evaluate_cell("S", 1, 1)) != "#NAME?"


def from_engine(value: Any) -> Cell:
    if isinstance(value, dict):
        return _ERRORS.get(value.get("kind", ""), _UNSUPPORTED)
    return float(value) if type(value) is int else value


def to_engine(value: Cell) -> Any:
    if isinstance(value, CellError):
        kind = "Circ" if value is CIRCULAR else _KINDS.get(value, "Value")
        return {"type": "Error", "kind": kind}
    return value


def as_rows(value: Any) -> list[list[Any]]:
    return (value if value and value[0] else [[None]]) if isinstance(value, list) else [[value]]


def element(rows: list[list[Any]], i: int, j: int) -> Any:
    """An array's element, broadcast as in Excel: a row or column repeats; the rest is #N/A."""
    i, j = (i if len(rows) > 1 else 0), (j if len(rows[0]) > 1 else 0)
    return rows[i][j] if i < len(rows) and j < len(rows[0]) else to_engine(CellError("#N/A"))
