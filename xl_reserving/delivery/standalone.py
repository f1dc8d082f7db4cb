"""A copy that needs no add-in: each XLR_ call gives way to its result, and the rest stays live."""

import re
from collections.abc import Iterator

import formualizer as fz

from xl_reserving.calc.calculation import Calculation
from xl_reserving.calc.package import CONTENT_TYPES, Package
from xl_reserving.calc.properties import PART, properties, set_properties
from xl_reserving.calc.references import Position, parse_area, qualified, split_sheet
from xl_reserving.calc.spelling import our_name
from xl_reserving.calc.storage import drop_formula, store_formula, store_value, stored
from xl_reserving.calc.syntax import FormulaError, tokens
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell, CellError
from xl_reserving.hosts.editions import remove_buttons
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Role
from xl_reserving.udfs import PREFIX

WARNING = "XLR_ results are fixed values in this copy, so changed inputs will not reach them."
_MAX_FORMULA, _MAX_TEXT = 8_000, 255  # Excel's limits, the first with room to spare
_SPILL_RANGE = re.compile(r"(?:_xlfn\.)?ANCHORARRAY\(([^()]+)\)", re.IGNORECASE)
_MACRO_BOOK = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_PLAIN_BOOK = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"


def without_add_in(calculation: Calculation, study: StoredBook) -> tuple[Package, int]:
    """Return the copy, and how many formulas became values though they were more than a call."""
    book, whole = calculation.book, 0
    built = {f: f.formula for f in study if f.role is Role.RESULT and not f.edited}
    unmade = calculation.trusted.keys() | calculation.given_up.keys()
    calling = {
        (sheet, at): [] if (sheet, at) in unmade else translation.results
        for (sheet, at), translation in calculation.translations.items()
        if translation.calls_ours
        or ((sheet, at) in unmade and _calls_ours(sheet.formulas[at].text))
    }
    for (sheet, position), translation in calculation.translations.items():
        if translation.follows_spill:
            text = sheet.formulas[position].text_at(position)
            store_formula(sheet, position, _with_fixed_ranges(book, sheet, text))
    _detach_names_and_rules(book)
    for (sheet, position), results in calling.items():
        pieces = _between_calls(sheet.formulas[position].text_at(position)) if results else []
        is_bare = bool(pieces) and not "".join(pieces).strip(" @")
        text = "" if is_bare else _filled_in(pieces, results)
        if text:
            store_formula(sheet, position, text)
        else:
            _to_values(sheet, position)
            whole += not is_bare
    if (home := next(iter(study.sheets), None)) and home in study.pages:
        store_value(home, (1, 1), WARNING, typed=True)
    live = {sheet: sheet.calculated() for sheet in study.pages}
    study.mark_as_export(
        f for f, was in built.items() if f.formula != was or f.position not in live[f.sheet]
    )
    return _detached(book), whole


def values_only(book: Workbook) -> Package:
    """Return a copy with no formulas, so that a program which prints it calculates nothing."""
    for sheet in book.sheets.values():
        for position in list(sheet.formulas):
            drop_formula(sheet, position)
    return _detached(book)


def _between_calls(formula: str) -> list[str]:
    """Return the text before, between and after the outermost calls."""
    pieces, depth = [""], 0
    for token in tokens(formula):
        opens = token.subtype == fz.TokenSubType.Open
        if depth:
            depth += opens - (token.subtype == fz.TokenSubType.Close)
        elif opens and our_name(token.value[:-1]):
            pieces, depth = [*pieces, ""], 1
        else:
            pieces[-1] += token.value
    return pieces


def _filled_in(pieces: list[str], results: list[list[list[Cell]] | None]) -> str:
    """Return the formula with its calls' results in it, or nothing if they do not fit."""
    if len(results) != len(pieces) - 1 or "LAMBDA(" in "".join(pieces).upper():
        return ""
    cells = (cell for rows in results for row in rows or () for cell in row)
    if any(isinstance(cell, str) and len(cell) > _MAX_TEXT for cell in cells):
        return ""
    constants = [*map(_constant, results), ""]
    text = "".join(piece + constant for piece, constant in zip(pieces, constants, strict=True))
    return text if len(text) <= _MAX_FORMULA else ""


def _constant(rows: list[list[Cell]] | None) -> str:
    if rows is None:
        return "NA()"  # it is in a branch that was not taken
    if len(rows) == len(rows[0]) == 1:
        return f"({_literal(rows[0][0])})"
    return "{" + ";".join(",".join(map(_literal, row)) for row in rows) + "}"


def _literal(value: Cell) -> str:
    if isinstance(value, CellError):
        return str(value)
    if isinstance(value, float):
        return repr(value + 0.0).upper().removesuffix(".0")
    return '"{}"'.format(str(value or "").replace('"', '""'))


def _to_values(sheet: Sheet, position: Position) -> None:
    for cell in drop_formula(sheet, position):
        if sheet.values.get(cell) == "":
            store_formula(sheet, cell, '""')  # some programs read empty text as a blank


def _detach_names_and_rules(book: Workbook) -> None:
    root = book.package.xml(book.part)
    for name in root.iterfind("{*}definedNames/{*}definedName"):
        text = name.text or ""
        name.text = "#N/A" if _calls_ours(text) else _with_fixed_ranges(book, None, text)
    book.package.set_xml(book.part, root)
    for sheet in book.sheets.values():
        for group in list(sheet.root.iter("{*}conditionalFormatting", "{*}dataValidations")):
            for rule in [each for each in group if any(map(_calls_ours, each.itertext()))]:
                group.remove(rule)
                group.attrib.pop("count", "")
                sheet.changed = True
            if not len(group) and (parent := group.getparent()) is not None:
                parent.remove(group)


def _calls_ours(formula: str | bytes) -> bool:
    return bool(re.search(rf"{PREFIX}\w+\(", str(formula), re.IGNORECASE))


def _with_fixed_ranges(book: Workbook, home: Sheet | None, formula: str) -> str:
    """Replace each A1# with its range, since A1 may no longer hold an array formula."""

    def fixed(reference: str) -> str:
        name, local = split_sheet(reference)
        sheet, area = book.sheets.get(name.casefold()) if name else home, parse_area(local)
        array = sheet.formulas.get(area.corner) if sheet and area else None
        if not (sheet and array and array.area):
            return reference
        return qualified(sheet.name, re.sub(r"([A-Z]+|\d+)", r"$\1", str(array.area)))

    def parts() -> Iterator[str]:
        found = [token.value for token in tokens(formula)]
        for text, following in zip(found, [*found[1:], ""], strict=True):
            yield "" if text == "#" else fixed(text) if following == "#" else text

    try:
        return _SPILL_RANGE.sub(lambda match: fixed(match[1]), "".join(parts()))
    except FormulaError:
        return formula


def _detached(book: Workbook) -> Package:
    """Return the package with nothing that would need the add-in, or pass for a live study."""
    package, root = stored(book), book.package.xml(book.part)
    remove_buttons(package)
    unwanted = [*package.related(book.part, "calcChain").values()]
    unwanted += [p for p in package.parts if "vbaProject" in p or p.startswith("xl/webextensions/")]
    texts = [f.text for sheet in book.sheets.values() for f in sheet.formulas.values()]
    texts += [name.text or "" for name in root.iter("{*}definedName")]
    if not any(re.search(r"\[\d+\]", text) for text in texts):
        unwanted += package.related(book.part, "externalLink").values()
        for links in root.findall("{*}externalReferences"):
            root.remove(links)
    package.set_xml(book.part, root)
    package.remove(unwanted)
    types = package.parts.get(CONTENT_TYPES, b"")
    package.parts[CONTENT_TYPES] = types.replace(_MACRO_BOOK, _PLAIN_BOOK)
    if PART in package.parts:
        ours = (name for name in properties(package) if name.startswith("xl-reserving "))
        set_properties(package, dict.fromkeys(ours))
    return package
