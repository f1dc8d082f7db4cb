"""The general study of format 1: the id, role and default that go with each of its words.

In general.json, `cells` has a line for each column, grid, line and figure: its page, caption,
group, heading and label; its id and roles; whether it is in a grid; and any default.
A star stands for any origin or age.
"""

import json
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import Cell, same
from xl_reserving.sheets.ids import Target
from xl_reserving.stored.figures import Figure, Role
from xl_reserving.stored.format1.records import digest
from xl_reserving.stored.format1.tables import DATE, TITLE, Row

_ANY = "*"


@cache
def _words() -> dict[str, Any]:
    words: dict[str, Any] = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
    cells: dict[tuple[str, ...], dict[str, list[Any]]] = defaultdict(dict)
    for page, caption, group, heading, label, *known in words["cells"]:
        cells[page, group, heading, label][caption] = known
    return words | {"cells": dict(cells), "lines_by_page": {(key[0], key[3]) for key in cells}}


def is_dated(sheet: Sheet) -> bool:
    return DATE in sheet.formulas and "valuation_date" in sheet.formulas[DATE].text


def page_key(sheet: Sheet) -> str | None:
    """Know a page by its title or, failing that, by its tab: a user may change either."""
    pages: dict[str, list[str]] = _words()["pages"]
    by_title = [key for key, (_, title) in pages.items() if title == sheet.values.get(TITLE)]
    by_tab = [key for key, (name, _) in pages.items() if f" {sheet.name}".endswith(f" {name}")]
    return next(iter(by_title or by_tab * is_dated(sheet)), None)


def title(key: str) -> str:
    return str(_words()["pages"][key][1])


def is_own_note(page: str, text: Cell) -> bool:
    """Tell whether a paragraph of the Notes sheet is the user's."""
    is_ours = (
        digest(str(text)) in _words()["notes"]
        or str(text).startswith("Built by")
        or text in ("Method", "Reading this workbook")
    )
    return page == "notes" and not is_ours


def is_from_folder(figure: Figure) -> bool:
    """Tell whether a selection was built with a value other than the template's."""
    default = {"settings.discount_rate": 0.03, "cover.purpose": _words()["purpose"]}.get(figure.id)
    is_offered = default is not None or figure.id.startswith("cover.note_")
    return is_offered and not same(figure.built, default)


def identify(
    figure: Figure, page: str, caption: str, row: Row, pages: set[tuple[str, str]]
) -> bool:
    """Give a figure its target, role and default. Return False if its words are not known."""
    place, words = figure.place, _words()
    label = re.sub(r"^(In this study|Note) .*\d$", r"\1 *", place.row)
    is_line = (page, label) in words["lines_by_page"]
    is_last = place.column.endswith("-Ult")
    headings = ("Ult",) if is_last and label == "Selected" else (place.column, _ANY)
    tries = ((page, place.group, heading, label if is_line else _ANY) for heading in headings)
    by_caption = next(filter(None, map(words["cells"].get, tries)), None)
    known = by_caption and (by_caption.get(caption) or by_caption.get(""))
    if not known or (is_last and figure.value is None and not figure.formula):
        return False
    id, roles, is_grid, default = known
    assert figure.target
    keys = words["keys"].get(id, {})
    age = re.fullmatch(r"(\d+)-(\d+|Ult)", place.column) if place.group in words["by_age"] else None
    across = age[1] if age else figure.target.column or place.column
    down = "" if is_line and label != "Total" else keys.get(place.row, row.key or place.row)
    if id == "cover.note_*":
        id = f"cover.note_{place.row.split()[-1]}"
    figure.target = Target(place.segment, id, down, keys.get(across, across) if is_grid else "")
    _set_role(figure, [Role(role) for role in roles], pages)
    if figure.role is Role.SELECTION:
        figure.built = default.get(down) if isinstance(default, dict) else default
        figure.edited = bool(figure.formula) or not same(figure.value, figure.built)
        if id == "levels.by_policy":  # its default followed the data
            figure.edited = bool(figure.formula) or None
    return True


def add_choices(figures: list[Figure]) -> None:
    """Name the choices of a page's drop-downs.

    A line's number counts rows from the first average, and so any that the user has inserted.
    """
    lines = {f.id.rpartition(".")[2]: f.position[0] for f in figures if ".factors." in f.id}
    rows = {id: lines[id] for id in _words()["averages"] if id in lines}
    numbers = {id: float(row - min(rows.values()) + 1) for id, row in rows.items()}
    offered = {f.target.row for f in figures if f.target and f.id.endswith(".bases.tail")}
    bases = {id: words for id, words in _words()["bases"].items() if id in offered}
    for figure in figures:
        if figure.id.endswith((".factors.line", "_tail.basis")):
            figure.choices = numbers if figure.id.endswith("line") else bases


def _set_role(figure: Figure, roles: list[Role], pages: set[tuple[str, str]]) -> None:
    """Choose among the roles that a block's cells may have."""
    is_blank = figure.value is None and not figure.formula
    if figure.id.endswith(".factors.previous"):
        roles = [Role.DATA if (figure.place.segment, "previous") in pages else Role.SELECTION]
    if is_blank and (Role.EMPTY in roles and Role.RESULT not in roles):
        figure.role = Role.EMPTY
    elif Role.RESULT in roles and (
        len(set(roles) - {Role.EMPTY}) == 1 or figure.formula or is_blank
    ):
        figure.role = Role.RESULT
    elif Role.DATA in roles and (Role.RESULT not in roles or figure.place.row == "Prior"):
        figure.role = Role.DATA
    else:
        figure.role = next((r for r in (Role.SELECTION, Role.FIXED) if r in roles), Role.RESULT)
