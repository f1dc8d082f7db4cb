"""Making a sheet fit for another workbook: its references repointed, and what cannot go removed."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from urllib.parse import unquote

from lxml import etree

from xl_reserving.calc.copier import LINK_ID, LINKS, comments
from xl_reserving.calc.package import Element, Package
from xl_reserving.calc.references import Position, cell_name, parse_position, qualified, split_sheet
from xl_reserving.calc.storage import drop_formula, store_formula
from xl_reserving.calc.workbook import Sheet

# Kinds of link, as the last words of their types.
_OVERLAID = ("drawing", "vmlDrawing", "comments", "threadedComment", "printerSettings")
_CARRIED = (*_OVERLAID, "table", "hyperlink", "image")
_WITH_FORMULAS = ("drawing", "chart", "chartEx", "chartUserShapes", "table")
_CONTROLS = "controls, slicers or embedded objects"
_WORDS = {
    "pivotTable": "a pivot table, of which only the figures can stay",
    "queryTable": "a table's data connection",
    "table": "an Excel table",
    "hyperlink": "a link",
    "image": "a picture",
} | dict.fromkeys(("ctrlProp", "control", "oleObject", "package", "slicer", "timeline"), _CONTROLS)

_FORMULAS = ("f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula")
_FILTERED_SERIES = "{http://schemas.microsoft.com/office/drawing/2012/chart}sqref"
_CONTROL_TAGS = ("{*}compatExt", "{*}cameraTool", "{*}slicer", "{*}timeslicer")
_PLACES = {"worksheet": "a validation, conditional format or sparkline", "table": "a table"}
# A chart's copies of its figures, and whatever refers to parts or settings of the old workbook.
_STALE_TAGS = """numCache strCache multiLvlStrCache dlblRangeCache
    customSheetViews phoneticPr pivotSource xmlColumnPr"""
_STALE_ATTRIBUTES = """tabSelected vm codeName macro tableType connectionId queryTableFieldId
    uniqueName dataCellStyle headerRowCellStyle totalsRowCellStyle"""
_NOT_XML = re.compile(rb"<br>|<!\[(end)?if[^>]*>")  # Excel writes these in the VML of controls


@dataclass
class Detacher:
    """Readies a sheet for copying, and notes what is `lost`, `flattened` or `moved`.

    `repoint` gives a formula as it should now read, or None. `tabs` gives new names of sheets.
    """

    package: Package
    sheet: Sheet
    repoint: Callable[[str], str | None]
    tabs: dict[str, str]
    lost: list[tuple[str, str | None]] = field(default_factory=list)
    flattened: list[tuple[str, str | None]] = field(default_factory=list)
    moved: list[tuple[str, str | None]] = field(default_factory=list)

    def whole_sheet(self) -> None:
        """Prepare the sheet for `Copier.add_sheet`. Its cells are changed too."""
        sheet = self.sheet
        for position, formula in list(sheet.formulas.items()):
            text = formula.text_at(position)
            if formula.data_table or (new := self.repoint(text)) is None:
                self.flattened.append((cell_name(position), f"={text}"))
                drop_formula(sheet, position)
            else:
                store_formula(sheet, position, new)
        with self._editing(sheet.part, sheet.root) as root:
            gone = self._keep_links(sheet.part, _CARRIED)
            self.lost += [("custom views", None) for _ in root.iterfind("{*}customSheetViews")]
            blocks = [*root.iterfind("{*}extLst/*"), *root]
            _remove(each for each in blocks if gone & _link_ids(each))
            _remove(each for each in root.findall("{*}extLst") if len(each) == 0)
            _remove(root.findall("{*}sheetViews/*")[1:])  # those of further windows
            for link in root.findall("{*}hyperlinks/*[@location]"):
                if LINK_ID not in link.attrib:
                    link.set("location", self._location(link.get("location", "")))
            if not self._comments(lambda position: position):
                _remove(root.findall("{*}legacyDrawing"))
            self._repoint(sheet.part, root)

    def overlay(
        self, move: Callable[[Position], Position | None], is_wanted: Callable[[Element], bool]
    ) -> bool:
        """Prepare the comments and wanted drawings for `Copier.overlay`. Says if any is left."""
        package, sheet = self.package, self.sheet
        self._keep_links(sheet.part, _OVERLAID)
        self.lost += [("sparklines", None) for _ in sheet.root.iter("{*}sparklineGroups")]
        keep: list[str] = []
        for cell, text in comments(package, sheet):
            has_place = move(parse_position(cell))
            (self.moved if has_place else self.lost).append((f"the comment on {cell}", text))
        if self._comments(move):
            keep += [*self._parts("comments", "threadedComment"), *self._notes_parts()]
        for part in self._parts("drawing"):
            with self._editing(part) as drawing:
                _remove(anchor for anchor in drawing if not is_wanted(anchor))
            with self._editing(part) as drawing:  # now without the links to unwanted charts
                self._repoint(part, drawing)
                for anchor in drawing:
                    self._move_anchor(anchor, move)
                    keep.append(part)
        links = package.links(sheet.part).items()
        package.set_links(sheet.part, {name: link for name, link in links if link.target in keep})
        return bool(keep)

    def _move_anchor(self, anchor: Element, move: Callable[[Position], Position | None]) -> None:
        """Move a drawing as far as the nearest cell above it and to its left has moved."""
        row, column = corner(anchor)
        near = (at for at in self.sheet.values if at[0] <= row and at[1] <= column and move(at))
        old = max(near, default=(1, 1))
        for tag, before, after in zip(("{*}row", "{*}col"), old, move(old) or old, strict=True):
            for each in anchor.iter(tag):
                each.text = str(max(int(each.text or 0) + after - before, 0))
        name = next((shape.get("name") for shape in anchor.iter("{*}cNvPr")), None)
        fate = self.moved if self.sheet.name.casefold() in self.tabs else self.lost
        fate.append((f"the chart, picture or shape at {cell_name((row, column))}", name))

    def _comments(self, move: Callable[[Position], Position | None]) -> bool:
        """Move comments, their threads and their boxes. Returns whether any is left."""
        is_left = False
        for part in self._parts("comments", "threadedComment"):
            with self._editing(part) as root:
                for comment in list(root.iter("{*}comment", "{*}threadedComment")):
                    if new := move(parse_position(comment.get("ref", "A1").split(":")[0])):
                        comment.set("ref", cell_name(new))
                        is_left = True
                    else:
                        _remove([comment])
        for part in self._notes_parts():
            self.package.parts[part] = _NOT_XML.sub(b"", self.package.parts[part])
            with self._editing(part) as root:
                _remove(s for s in root.findall("{*}shape") if not self._move_box(s, move))
        return is_left

    def _move_box(self, shape: Element, move: Callable[[Position], Position | None]) -> bool:
        if (note := shape.find("{*}ClientData[@ObjectType='Note']")) is None:
            self.lost.append((_CONTROLS, None))
            return False
        row, column = (int(note.findtext(tag) or 0) + 1 for tag in ("{*}Row", "{*}Column"))
        if new := move((row, column)):
            down, across = new[0] - row, new[1] - column
            steps = {"Row": [down], "Column": [across], "Anchor": [across, 0, down, 0] * 2}
            for each in note.iterchildren("{*}Row", "{*}Column", "{*}Anchor"):
                pairs = zip(re.findall(r"-?\d+", each.text or ""), steps[_tag(each)], strict=False)
                each.text = ", ".join(str(max(int(n) + step, 0)) for n, step in pairs)
        return bool(new)

    def _repoint(self, part: str, root: Element) -> None:
        """Repoint the formulas of a part, cells apart, and those of the parts that it links to."""
        if controls := [each for each in root if next(each.iter(*_CONTROL_TAGS), None) is not None]:
            self.lost.append((_CONTROLS, None))
            _remove(controls)
        etree.strip_elements(root, *(f"{{*}}{tag}" for tag in _STALE_TAGS.split()))
        etree.strip_attributes(root, *_STALE_ATTRIBUTES.split())
        place = _PLACES.get(_tag(root), "a chart")
        for formula in root.iter(*(f"{{*}}{tag}" for tag in _FORMULAS), _FILTERED_SERIES):
            if formula.text and _tag(next(formula.iterancestors())) != "c":
                formula.text = self._formula(formula.text, place) or "#REF!"
        for shape in root.iterfind(".//*[@textlink]"):
            if text := shape.get("textlink"):
                shape.set("textlink", self._formula(text, "a text box") or "")
        links = self.package.links(part)
        for name, link in links.items():
            if link.target.startswith("#"):
                links[name] = link._replace(target="#" + self._location(unquote(link.target[1:])))
            elif link.kind in _WITH_FORMULAS:
                with self._editing(link.target) as child:
                    if link.kind == "table":
                        self._keep_links(link.target, ())
                    self._repoint(link.target, child)
        self.package.set_links(part, links)

    def _formula(self, text: str, place: str) -> str | None:
        if (new := self.repoint(text)) is None:
            self.lost.append((f"a reference in {place}", f"={text}"))
        return new

    def _location(self, old: str) -> str:
        """Return where a hyperlink now leads: its cell, or else the top of a sheet."""
        if new := self.repoint(old):
            return new
        sheet, cell = split_sheet(old)
        tab = self.tabs.get((sheet or "").casefold())
        if not tab or cell != "A1":
            self.lost.append(("the cell that a link led to", old))
        return qualified(tab, "A1") if tab else "A1"

    def _keep_links(self, part: str, kinds: tuple[str, ...]) -> set[str]:
        """Remove links of other kinds, and note them. Returns their ids."""
        links = self.package.links(part)
        gone = {name: links.pop(name) for name in list(links) if links[name].kind not in kinds}
        for link in gone.values():
            words = _WORDS.get(link.kind, f"an attachment ({link.kind})")
            self.lost.append((words, None if link.is_part else link.target))
        self.package.set_links(part, links)
        return set(gone)

    def _parts(self, *kinds: str) -> list[str]:
        return [x.target for x in self.package.links(self.sheet.part).values() if x.kind in kinds]

    def _notes_parts(self) -> list[str]:
        """The VML with the boxes of comments, as against that with a header's pictures."""
        parts = self.package.related(self.sheet.part, "vmlDrawing")
        names = (each.get(LINK_ID, "") for each in self.sheet.root.iterfind("{*}legacyDrawing"))
        return [parts[name] for name in names if name in parts]

    @contextmanager
    def _editing(self, part: str, root: Element | None = None) -> Iterator[Element]:
        """Save a part once it is edited, without the links that it has stopped using."""
        root = self.package.xml(part) if root is None else root
        used = _link_ids(root)
        yield root
        unused, links = used - _link_ids(root), self.package.links(part)
        self.package.set_links(part, {name: links[name] for name in links if name not in unused})
        self.package.set_xml(part, root)


def corner(anchor: Element) -> Position:
    """The cell under the top left of a chart, picture or shape."""
    row, column = (int(anchor.findtext(f".//{{*}}from/{{*}}{x}") or 0) + 1 for x in ("row", "col"))
    return row, column


def _link_ids(root: Element) -> set[str]:
    spaces = {"r": LINKS, "o": "urn:schemas-microsoft-com:office:office"}
    found = root.xpath(".//@r:* | .//@o:relid", namespaces=spaces)
    return set(map(str, found)) if isinstance(found, list) else set()


def _tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _remove(elements: Iterable[Element]) -> None:
    for element in elements:
        next(element.iterancestors()).remove(element)
