"""Copying a sheet's cells and their formats into another workbook."""

from collections.abc import Callable, Iterator
from copy import deepcopy

from lxml import etree

from xl_reserving.calc.package import OPEN_XML, Element, Package
from xl_reserving.calc.references import Position
from xl_reserving.calc.storing import drop_formula, store_formula, store_value
from xl_reserving.calc.workbook import Sheet, Workbook

_WORKBOOK, _STYLES = "xl/workbook.xml", "xl/styles.xml"
_MAIN, _LINKS = (
    f"{OPEN_XML}/spreadsheetml/2006/main",
    f"{OPEN_XML}/officeDocument/2006/relationships",
)
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
# The parts of a sheet that need nothing outside it but styles.
_SELF_CONTAINED = frozenset(
    """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter
    mergeCells conditionalFormatting dataValidations
    printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks""".split()  # noqa: SIM905
)
_ATTACHED = {
    "drawing": "charts and pictures",
    "table": "table formats",
    "pivotTable": "pivot tables",
}
_INLINE = {"hyperlinks": "links", "extLst": "sparklines and rules that refer to other sheets"}
_FIRST_CUSTOM_FORMAT = 164


def rewrite_formulas(
    sheet: Sheet, rewrite: Callable[[str], str | None]
) -> list[tuple[Position, str]]:
    """Where `rewrite` gives None, the cell keeps only its value. Returns those formulas."""
    lost = []
    for position, formula in list(sheet.formulas.items()):
        text = formula.text_at(position)
        new = None if formula.data_table else rewrite(text)
        if new is None:
            lost.append((position, text))
            drop_formula(sheet, position)
        else:
            store_formula(sheet, position, new)
    return lost


def rewrite_rules(sheet: Sheet, rewrite: Callable[[str], str | None]) -> list[str]:
    """The same for validations and conditional formats, whose lost references become #REF!."""
    lost = []
    for rule in sheet.root.iter("{*}formula", "{*}formula1", "{*}formula2"):
        if rule.text and (new := rewrite(rule.text)) is None:
            lost.append(rule.text)
            rule.text = "#REF!"
        elif rule.text:
            rule.text = new
    return lost


def add_sheet(package: Package, source: Workbook, sheet: Sheet) -> None:
    """The package must be one that we wrote. The sheet is changed, and goes last."""
    for position, value in list(sheet.values.items()):
        if sheet.elements[position].get("t") in ("s", "str") and position not in sheet.formulas:
            del sheet.values[position]
            store_value(sheet, position, value, typed=True)  # its text is in the old package
    root, styles = sheet.root, _Styles(source.package, package)
    for child in [each for each in root if etree.QName(each).localname not in _SELF_CONTAINED]:
        root.remove(child)
    for element in root.iter():
        for name in ("tabSelected", "vm", "codeName", f"{{{_LINKS}}}id"):
            element.attrib.pop(name, "")
        for name, convert in (("s", styles.cell), ("style", styles.cell), ("dxfId", styles.rule)):
            if (old := element.get(name, "")).isdecimal():
                element.set(name, convert(int(old)))
        if "cm" in element.attrib:
            element.set("cm", "1")
    styles.save()

    book = package.xml(_WORKBOOK)
    tabs = next(book.iter("{*}sheets"))
    number = len(tabs) + 1
    part = f"xl/worksheets/sheet{number}.xml"
    package.set_xml(part, root)
    link = package.link(_WORKBOOK, part, f"{_LINKS}/worksheet", _WORKSHEET_TYPE)
    attributes = {"name": sheet.name, "sheetId": str(number), f"{{{_LINKS}}}id": link}
    old_tabs = source.package.xml(source.part).iter("{*}sheet")
    if state := next(tab.get("state") for tab in old_tabs if tab.get("name") == sheet.name):
        attributes["state"] = state
    etree.SubElement(tabs, f"{{{_MAIN}}}sheet", attributes)
    package.set_xml(_WORKBOOK, book)


def add_names(package: Package, names: dict[str, str]) -> None:
    book = package.xml(_WORKBOOK)
    defined = next(book.iter("{*}definedNames"))
    for name, text in names.items():
        etree.SubElement(defined, f"{{{_MAIN}}}definedName", name=name).text = text
    package.set_xml(_WORKBOOK, book)


def tab_names(book: Workbook) -> list[str]:
    """Chart sheets too."""
    return [tab.get("name", "") for tab in book.package.xml(book.part).iter("{*}sheet")]


def other_parts(package: Package, sheet: Sheet) -> list[str]:
    """What a copy of the sheet lacks, besides its comments."""
    attached = [words for kind, words in _ATTACHED.items() if package.related(sheet.part, kind)]
    return attached + [
        w for tag, w in _INLINE.items() if sheet.root.find(f"{{*}}{tag}") is not None
    ]


def picture_count(package: Package, sheet: Sheet) -> int:
    """Charts too."""
    drawings = map(package.xml, package.related(sheet.part, "drawing").values())
    return sum(1 for each in drawings for _ in each.iter("{*}graphicFrame", "{*}pic"))


def comments(package: Package, sheet: Sheet) -> Iterator[tuple[str, str]]:
    for part in package.related(sheet.part, "comments").values():
        for comment in package.xml(part).iter("{*}comment"):
            yield comment.get("ref", ""), "".join(t.text or "" for t in comment.iter("{*}t"))


class _Styles:
    """Copies each style that is used, and gives its number in the new workbook."""

    def __init__(self, source: Package, target: Package) -> None:
        self._target, self._new = target, target.xml(_STYLES)
        self._old = source.xml(_STYLES)
        self._copied: dict[tuple[str, int], str] = {}

    def cell(self, index: int) -> str:
        return self._copy("cellXfs", index)

    def rule(self, index: int) -> str:
        return self._copy("dxfs", index)

    def save(self) -> None:
        self._target.set_xml(_STYLES, self._new)

    def _copy(self, kind: str, index: int) -> str:
        if (kind, index) not in self._copied:
            originals = self._old.findall(f"{{*}}{kind}/*")
            if index >= len(originals):
                return "0"
            copy = deepcopy(originals[index])
            if kind == "cellXfs":
                copy.set("xfId", "0")
                copy.set("numFmtId", self._number_format(copy.get("numFmtId", "0")))
                for part in ("font", "fill", "border"):
                    copy.set(f"{part}Id", self._copy(f"{part}s", int(copy.get(f"{part}Id", "0"))))
            self._copied[kind, index] = str(self._append(kind, copy))
        return self._copied[kind, index]

    def _number_format(self, old: str) -> str:
        codes = (
            f.get("formatCode")
            for f in self._old.iterfind("{*}numFmts/*")
            if f.get("numFmtId") == old
        )
        if (code := next(codes, None)) is None:
            return old  # built in
        known = {
            f.get("formatCode"): f.get("numFmtId", "") for f in self._new.iterfind("{*}numFmts/*")
        }
        if code not in known:
            known[code] = str(max(_FIRST_CUSTOM_FORMAT, *map(int, known.values())) + 1)
            self._append(
                "numFmts",
                etree.Element(f"{{{_MAIN}}}numFmt", numFmtId=known[code], formatCode=code),
            )
        return known[code]

    def _append(self, kind: str, element: Element) -> int:
        parent = next(self._new.iterfind(f"{{*}}{kind}"))
        parent.append(element)
        parent.set("count", str(len(parent)))
        return len(parent) - 1
