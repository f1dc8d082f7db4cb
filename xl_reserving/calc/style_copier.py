"""Copying formats from one workbook's styles to another's."""

from copy import deepcopy

from lxml import etree

from xl_reserving.calc.package import Element, Package

_STYLES = "xl/styles.xml"
_FIRST_CUSTOM_FORMAT = 164


class StyleCopier:
    """Copies each style that is used. The target must be a package that we wrote."""

    def __init__(self, source: Package, target: Package) -> None:
        self._target, self._new, self._old = target, target.xml(_STYLES), source.xml(_STYLES)
        self._copied: dict[tuple[str, int], str] = {}

    def restyle(self, root: Element) -> None:
        """Give a sheet or a table the numbers that its styles have in the target."""
        for element in root.iter("{*}*"):
            for name, old in element.attrib.items():
                if name in ("s", "style") and old.isdigit():
                    element.set(name, self._copy("cellXfs", int(old)))
                elif str(name).endswith(("dxfId", "DxfId")):
                    element.set(name, self._copy("dxfs", int(old)))
        used = [each.get("name") for each in root.iterfind("{*}tableStyleInfo")]
        for index, style in enumerate(self._old.iterfind("{*}tableStyles/*")):
            if style.get("name") in used:
                self._copy("tableStyles", index)

    def save(self) -> None:
        self._target.set_xml(_STYLES, self._new)

    def _copy(self, kind: str, index: int) -> str:
        if (kind, index) not in self._copied:
            originals = self._old.findall(f"{{*}}{kind}/*")
            if index >= len(originals):
                return "0"
            copy = deepcopy(originals[index])
            etree.strip_elements(copy, "{*}extLst")  # a check box, which needs other parts
            self.restyle(copy)
            for each in copy.iter("{*}xf", "{*}numFmt"):
                each.set("numFmtId", self._number_format(each))
            if kind == "cellXfs":
                copy.set("xfId", "0")
                for part in ("font", "fill", "border"):
                    copy.set(f"{part}Id", self._copy(f"{part}s", int(copy.get(f"{part}Id", "0"))))
            self._copied[kind, index] = self._append(kind, copy)
        return self._copied[kind, index]

    def _number_format(self, style: Element) -> str:
        old = style.get("numFmtId", "0")
        formats = [style, *self._old.iterfind("{*}numFmts/*")]
        codes = (each.get("formatCode") for each in formats if each.get("numFmtId") == old)
        if (code := next(filter(None, codes), None)) is None:
            return old  # built in
        known = {
            f.get("formatCode"): f.get("numFmtId", "") for f in self._new.iterfind("{*}numFmts/*")
        }
        if code not in known:
            known[code] = str(max(_FIRST_CUSTOM_FORMAT, *map(int, known.values())) + 1)
            tag = self._new.tag.replace("styleSheet", "numFmt")
            self._append("numFmts", etree.Element(tag, numFmtId=known[code], formatCode=code))
        return known[code]

    def _append(self, kind: str, element: Element) -> str:
        parent = next(self._new.iterfind(f"{{*}}{kind}"))
        parent.append(element)
        parent.set("count", str(len(parent)))
        return str(len(parent) - 1)
