"""One workbook cannot serve every host, as each stores a call differently. This converts."""

from xl_reserving.actions import SHAPE_PREFIX
from xl_reserving.calc.package import Package
from xl_reserving.calc.spelling import respelled
from xl_reserving.calc.syntax import FormulaError
from xl_reserving.calc.workbook import Workbook
from xl_reserving.hosts.calc.extension import SERVICE
from xl_reserving.hosts.lite.web_extension import embed_module
from xl_reserving.udfs import PREFIX

_PREFIXES = {"excel": "", "calc": f"{SERVICE.upper()}.", "lite": "_xldudf_"}


def host_of(book: Workbook) -> str:
    """The host that a workbook's calls are spelled for."""
    formulas = (each.text.upper() for s in book.sheets.values() for each in s.formulas.values())
    call = next((text for text in formulas if PREFIX in text), "")
    return next((h for h, start in _PREFIXES.items() if start and start.upper() in call), "excel")


def convert(book: Workbook, host: str) -> list[str]:
    """Respell the calls for `host`. Returns notices for the user."""

    def for_host(formula: str | None) -> str | None:
        if not formula or PREFIX not in formula.upper():
            return formula
        try:
            # Calc passes a blank cell as zero, but keeps a blank within a range.
            return respelled(formula.removeprefix("="), _PREFIXES[host], host == "calc")
        except FormulaError:
            return formula  # already reported, by the calculation

    for sheet in book.sheets.values():
        for position in sheet.formulas:
            element = sheet.elements[position][0]
            if (text := for_host(element.text)) != element.text:
                element.text, sheet.changed = text, True
    if any(PREFIX in text.upper() for text in book.names.values()):
        root = book.package.xml(book.part)
        for name in root.iterfind("{*}definedNames/{*}definedName"):
            name.text = for_host(name.text)
        book.package.set_xml(book.part, root)
    if host != "excel":
        remove_buttons(book.package)
    return embed_module(book.package) if host == "lite" else []


def remove_buttons(package: Package) -> None:
    """Remove the summary's buttons, which work only with the Excel add-in."""
    marker = f'descr="{SHAPE_PREFIX}'.encode()
    for part in [p for p in package.parts if "/drawings/" in p and marker in package.parts[p]]:
        drawing = package.xml(part)
        for anchor in list(drawing):
            if any(e.get("descr", "").startswith(SHAPE_PREFIX) for e in anchor.iter("{*}cNvPr")):
                drawing.remove(anchor)
        package.set_xml(part, drawing)
