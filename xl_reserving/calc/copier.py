"""Copying detached sheets, with every part that they link to, into a workbook that we wrote."""

import re
from collections.abc import Iterator
from copy import deepcopy
from itertools import count

from lxml import etree

from xl_reserving.calc.package import OPEN_XML, SPREADSHEET, Element, Link, Package
from xl_reserving.calc.style_copier import StyleCopier
from xl_reserving.calc.workbook import Sheet, Workbook

LINKS = f"{OPEN_XML}/officeDocument/2006/relationships"
LINK_ID = f"{{{LINKS}}}id"
_WORKBOOK, _MAIN = "xl/workbook.xml", f"{{{SPREADSHEET}}}"
_DRAWING_TAGS = {"drawing": "drawing", "vmlDrawing": "legacyDrawing"}
_AFTER_DRAWINGS = [_MAIN + tag for tag in ("legacyDrawingHF", "picture", "tableParts", "extLst")]


def comments(package: Package, sheet: Sheet) -> Iterator[tuple[str, str]]:
    """Yield each comment's cell and text."""
    for part in package.related(sheet.part, "comments").values():
        for comment in package.xml(part).iter("{*}comment"):
            yield comment.get("ref", ""), "".join(t.text or "" for t in comment.iter("{*}t"))


def tab_parts(package: Package, main: str = _WORKBOOK) -> dict[str, Link]:
    """The link to each tab of any kind, by name and in order."""
    links, tabs = package.links(main), package.xml(main).iterfind("{*}sheets/*")
    return {t.get("name", ""): links[name] for t in tabs if (name := t.get(LINK_ID, "")) in links}


def append_sheet(package: Package, name: str, root: Element, state: str | None) -> str:
    """Append a sheet or chart sheet, "visible", "hidden" or "veryHidden". Returns its part."""
    kind, book = etree.QName(root).localname, package.xml(_WORKBOOK)
    part = _free_name(package, f"xl/{kind}s/{kind.removeprefix('work')}.xml")
    package.set_xml(part, root)
    content_type = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
    link = package.link(_WORKBOOK, part, f"{LINKS}/{kind}", content_type)
    tabs = next(book.iter("{*}sheets"))
    attributes = {"name": name, "sheetId": str(len(tabs) + 1), "state": state or "visible"}
    etree.SubElement(tabs, f"{_MAIN}sheet", attributes | {LINK_ID: link})
    package.set_xml(_WORKBOOK, book)
    return part


def add_names(package: Package, names: list[tuple[str | None, Element]]) -> None:
    """Add definedName elements, each with the tab that is its scope, if any."""
    book, tabs = package.xml(_WORKBOOK), list(tab_parts(package))
    for scope, name in names:
        if scope:
            name.set("localSheetId", str(tabs.index(scope)))
        next(book.iter("{*}definedNames")).append(name)
    package.set_xml(_WORKBOOK, book)


class Copier:
    """Copies sheets from `source`, the detached package of `book`. Call `finish` last."""

    def __init__(self, book: Workbook, source: Package, target: Package) -> None:
        self._book, self._source, self._target = book, source, target
        self._styles, self._copies = StyleCopier(source, target), dict[str, str]()
        shared = source.related(book.part, "sharedStrings").values()
        self._shared = [source.xml(part) for part in shared]

    def add_sheet(self, sheet: Sheet) -> None:
        """Append a whole sheet. Its text goes into its cells, with any formatting within it."""
        root, name = self._source.xml(sheet.part), sheet.name
        strings = [item for each in self._shared for item in each.iterfind("{*}si")]
        for cell in root.iterfind("{*}sheetData/*/*[@t='s']"):
            cell.set("t", "inlineStr")
            for value in cell.findall("{*}v"):
                runs = strings[int(value.text)].iterchildren("{*}t", "{*}r") if value.text else ()
                value.tag, value.text, value[:] = f"{_MAIN}is", None, list(map(deepcopy, runs))
        for cell in root.iterfind("{*}sheetData/*/*[@cm]"):
            cell.set("cm", "1")  # the target's mark of a dynamic array
        self._styles.restyle(root)
        taken = {tab.casefold() for tab in tab_parts(self._target)}
        names = (f"{name[:26]} ({n})" if n > 1 else name for n in count(1))
        name = next(each for each in names if each.casefold() not in taken)
        tabs = self._source.xml(self._book.part).iterfind("{*}sheets/*")
        state = next(tab.get("state") for tab in tabs if tab.get("name") == sheet.name)
        self._copy_links(sheet.part, append_sheet(self._target, name, root, state))

    def overlay(self, sheet: Sheet, tab: str) -> None:
        """Put a sheet's drawing and comments on a tab of the target, which has no comments."""
        target, part = self._target, tab_parts(self._target)[tab].target
        root, ours = target.xml(part), list(target.related(part, "drawing").values())
        for link in sorted(self._source.links(sheet.part).values()):  # the drawing before the VML
            if link.kind == "drawing" and ours:
                self._merge_drawing(link.target, ours[0])
                continue
            name = target.link(part, self._copy(link), link.type)
            if tag := _DRAWING_TAGS.get(link.kind):
                place = len(root) - sum(child.tag in _AFTER_DRAWINGS for child in root)
                root.insert(place, etree.Element(_MAIN + tag, {LINK_ID: name}, {"r": LINKS}))
        target.set_xml(part, root)

    def finish(self) -> None:
        """Save the styles, and copy the authors of threaded comments."""
        self._styles.save()
        for link in self._source.links(self._book.part).values():
            if link.kind == "person" and link.target in self._source.parts:
                self._target.link(_WORKBOOK, self._copy(link), link.type)

    def _copy(self, link: Link) -> str:
        """Copy a part and everything that it links to. Returns its new name."""
        source, target, old = self._source, self._target, link.target
        if old not in self._copies:
            self._copies[old] = new = _free_name(target, old)
            target.parts[new] = source.parts[old]
            target.declare(new, source.content_type(old))
            if link.kind == "table":
                self._styles.restyle(table := source.xml(old))
                target.set_xml(new, table)
            self._copy_links(old, new)
        return self._copies[old]

    def _copy_links(self, old: str, new: str) -> None:
        links = {
            name: link._replace(target=self._copy(link)) if link.is_part else link
            for name, link in self._source.links(old).items()
            if not link.is_part or link.target in self._source.parts
        }
        self._target.set_links(new, self._target.links(new) | links)

    def _merge_drawing(self, old: str, new: str) -> None:
        """Join two drawings. Our ids give way, since connectors and diagrams refer to theirs."""
        theirs, ours = self._source.xml(old), self._target.xml(new)
        taken = {shape.get("id") for shape in theirs.iter("{*}cNvPr")}
        free = (str(n) for n in count(2) if str(n) not in taken)
        for shape in ours.iter("{*}cNvPr"):
            shape.set("id", next(free))
        for chart in ours.iter("{*}chart"):
            chart.set(LINK_ID, f"xlr{chart.get(LINK_ID)}")
        self._target.set_links(new, {f"xlr{n}": x for n, x in self._target.links(new).items()})
        theirs[:0] = list(ours)
        self._target.set_xml(new, theirs)
        self._copy_links(old, new)


def _free_name(package: Package, like: str) -> str:
    stem, dot, extension = re.sub(r"[^A-Za-z/.]", "", like).rpartition(".")
    names = (f"{stem}{n}{dot}{extension}" for n in count(1))
    return next(name for name in names if name not in package.parts)
