"""What Excel demands of a package, checked without our own reader."""

import posixpath
import re

from lxml import etree

from tests.support import parts

LINKS = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
SHEET_ORDER = """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr
    sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews
    mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins
    pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags
    drawing legacyDrawing legacyDrawingHF picture oleObjects controls webPublishItems tableParts
    extLst""".split()  # noqa: SIM905
# A link of these kinds means nothing unless an element uses it.
NAMED_KINDS = ("drawing", "vmlDrawing", "chart", "image", "table", "hyperlink", "worksheet")


def assert_sound(path):
    contents = parts(path)
    roots = {n: etree.fromstring(x) for n, x in contents.items() if n.endswith(("ml", ".rels"))}
    types = roots.pop("[Content_Types].xml")
    declared = [each.get("PartName")[1:] for each in types.iter("{*}Override")]
    extensions = {each.get("Extension") for each in types.iter("{*}Default")} - {"xml"}
    assert_unique(declared)
    assert set(declared) <= set(contents)
    reached = {target for part in ("", *contents) for target in linked(roots, part)}
    assert reached == {n for n in contents if not n.endswith((".rels", "[Content_Types].xml"))}
    for part in reached:
        assert part in declared or part.rpartition(".")[2] in extensions or "customXml" in part

    styles, book = roots["xl/styles.xml"], roots["xl/workbook.xml"]
    for root in roots.values():
        if root.tag.endswith("}worksheet"):
            order = [SHEET_ORDER.index(etree.QName(child).localname) for child in root]
            assert order == sorted(order)
        assert_unique(
            [
                each.get("id")
                for each in root.iterfind("*/*/*/{*}cNvPr")
                if root.tag.endswith("}wsDr")
            ]
        )
        for number in root.xpath("//@*[name()='dxfId' or contains(name(), 'DxfId')]"):
            assert int(number) < len(styles.find("{*}dxfs"))
    tables = [root for root in roots.values() if root.tag.endswith("}table")]
    tabs, names = book.find("{*}sheets"), book.find("{*}definedNames")
    for elements, key in (
        (tables, "id"),
        (tables, "displayName"),
        (tabs, "sheetId"),
        (tabs, "name"),
    ):
        assert_unique([each.get(key).casefold() for each in elements])
    assert_unique([(each.get("name").casefold(), each.get("localSheetId")) for each in names])
    assert all(int(each.get("localSheetId", 0)) < len(tabs) for each in names)
    assert sum(len(re.findall(b'tabSelected="1"', x)) for x in contents.values()) == 1


def linked(roots, part):
    """The parts that it links to. Its elements and its links must agree."""
    folder, name = posixpath.split(part)
    links = list(roots.get(posixpath.join(folder, "_rels", f"{name}.rels"), ()))
    assert_unique([link.get("Id") for link in links])
    used = {
        value
        for element in (roots[part].iter("{*}*") if part in roots else ())
        for key, value in element.items()
        if value and (key.startswith(LINKS) or key.endswith("}relid"))
    }
    assert used <= {link.get("Id") for link in links}, part
    for link in links:
        assert link.get("Id") in used or link.get("Type").split("/")[-1] not in NAMED_KINDS, part
        if link.get("TargetMode") != "External" and link.get("Target")[0] != "#":
            yield posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:]


def assert_unique(items):
    assert len(items) == len(set(items)), items
