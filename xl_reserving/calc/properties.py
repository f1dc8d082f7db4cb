"""A workbook's custom document properties."""

from collections.abc import Mapping

from lxml import etree

from xl_reserving.calc.package import OPEN_XML, Package

PART = "docProps/custom.xml"
MAX_PROPERTY = 255  # characters
_USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"
_TEXT = f"{{{OPEN_XML}/officeDocument/2006/docPropsVTypes}}lpwstr"


def properties(package: Package) -> dict[str, str]:
    if PART not in package.parts:
        return {}
    return {item.get("name", ""): item[0].text or "" for item in package.xml(PART) if len(item)}


def set_properties(package: Package, changes: Mapping[str, str | None]) -> None:
    """Set properties, or with None remove them. The workbook must have some already."""
    root = package.xml(PART)
    for item in [item for item in root if item.get("name") in changes]:
        root.remove(item)
    for name, text in changes.items():
        if text is not None:
            tag = f"{{{etree.QName(root).namespace}}}property"
            item = etree.SubElement(root, tag, fmtid=_USER_DEFINED, name=name)
            etree.SubElement(item, _TEXT).text = text
    for number, item in enumerate(root, 2):
        item.set("pid", str(number))
    package.set_xml(PART, root)
