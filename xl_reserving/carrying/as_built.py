"""The selections that the study's files gave, recorded so as to tell which were changed since.

They are in a custom XML part, which Excel and LibreOffice keep, and openpyxl does not.
"""

import json
from typing import TypeAlias

from lxml import etree

from xl_reserving.calc.package import OPEN_XML, Package
from xl_reserving.calc.workbook import Workbook
from xl_reserving.carrying.labels import Landmarks, labelled
from xl_reserving.cells import Cell, same
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.tables import Selection

AsBuilt: TypeAlias = dict[str, dict[str, Cell]]  # by sheet name, then label
_NAMESPACE = "urn:xl-reserving:selections:1"


def record_selections(book: Workbook, marks: Landmarks, package: Package) -> None:
    """Record those of `book` in `package`, which is its own or that of a later draft."""
    selections: AsBuilt = {}
    for sheet in book.sheets.values():
        inputs = marks.inputs[sheet.name]
        if any(isinstance(each, Selection) for each in inputs.values()):
            selections[sheet.name] = {
                label.key: sheet.values.get(position)
                for label, position in labelled(sheet, marks.first_headings[sheet.name]).items()
                if isinstance(inputs.get(position), Selection)
            }
    item = etree.Element(f"{{{_NAMESPACE}}}selections")
    item.text = json.dumps(selections, separators=(",", ":"))
    kinds = f"{OPEN_XML}/officeDocument/2006/relationships"
    package.set_xml("customXml/item1.xml", item)
    package.parts["customXml/itemProps1.xml"] = (
        f'<ds:datastoreItem xmlns:ds="{OPEN_XML}/officeDocument/2006/customXml" '
        'ds:itemID="{8E6D1F0B-52A7-4C39-B1D4-3F7A9C20E65D}">'
        f'<ds:schemaRefs><ds:schemaRef ds:uri="{_NAMESPACE}"/></ds:schemaRefs></ds:datastoreItem>'
    ).encode()
    package.link(book.part, "customXml/item1.xml", f"{kinds}/customXml")
    package.link(
        "customXml/item1.xml",
        "customXml/itemProps1.xml",
        f"{kinds}/customXmlProps",
        "application/vnd.openxmlformats-officedocument.customXmlProperties+xml",
    )


def was_changed(as_built: AsBuilt | None, sheet: str, label: Label, value: Cell) -> bool:
    """With no record of how it was built, the workbook is taken to be right."""
    built = (as_built or {}).get(sheet, {})
    # Some records leave out the name of a group that has only one column.
    keys = (key for key in (label.key, label._replace(group="").key) if key in built)
    return not next((same(value, built[key]) for key in keys), False)


def recorded_selections(package: Package) -> AsBuilt | None:
    for part in (name for name in package.parts if name.startswith("customXml/item")):
        if (item := package.xml(part)).tag == f"{{{_NAMESPACE}}}selections":
            try:
                return {sheet: dict(cells) for sheet, cells in json.loads(item.text or "").items()}
            except (ValueError, TypeError, AttributeError):
                return None
    return None
