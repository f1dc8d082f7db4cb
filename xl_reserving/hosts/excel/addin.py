"""Building the .xlam, with no Excel, from xlwings' template for add-ins."""

import re
import tempfile
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from xl_reserving.calc.package import Package
from xl_reserving.hosts.excel import generated, upstream
from xl_reserving.hosts.places import PROJECT

_VBA = Path(__file__).parent / "vba"
_PROJECT_PART = "xl/vbaProject.bin"


def build_addin() -> bytes:
    package = Package.read(upstream.template_path())
    package.parts["customUI/customUI.xml"] = generated.ribbon().encode()
    package.parts[_PROJECT_PART] = _without_blank_last_line(package.parts[_PROJECT_PART])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{PROJECT}.xlam")
        path.write_bytes(package.pack())
        with ExcelFile(path) as addin:
            project = addin.vba_project()
            for unused in ("RibbonMyAddin", "Dictionary"):
                project.delete_module(unused)
            addin.set_module("xlwings", _xlwings_module(addin))
            addin.set_module("ThisWorkbook", addin.get_module("ThisWorkbook") + _events())
            for name, source in _own_modules().items():
                project.add_module(name, source)
            addin.save()
        return Package.read(path).pack()


def modules_for_import() -> dict[str, str]:
    """The same code as files, for making the add-in by hand in Excel's VBA editor."""
    with ExcelFile(upstream.template_path()) as template:
        modules = {"xlwings": _xlwings_module(template)}
    files = {f"{name}.bas": source for name, source in (modules | _own_modules()).items()}
    return files | {"ThisWorkbook.txt": _events()}


def _xlwings_module(template: ExcelFile) -> str:
    return _crlf(upstream.trim_module(template.get_module("xlwings")))


def _own_modules() -> dict[str, str]:
    sources = {path.stem: path.read_text("ascii") for path in sorted(_VBA.glob("*.bas"))}
    sources["XlrFunctions"] = generated.functions_module()
    sources["XlrHelp"] = generated.help_module()
    sources["XlrButtons"] = generated.buttons_module()
    return {name: _crlf(f'Attribute VB_Name = "{name}"\n{text}') for name, text in sources.items()}


def _events() -> str:
    return _crlf((_VBA / "ThisWorkbook.cls").read_text("ascii"))


def _without_blank_last_line(project: bytes) -> bytes:
    """Trim the PROJECT stream, as Excel ignores any module listed after a blank line."""
    container = CFB.from_bytes(project)
    container.write_stream(
        "PROJECT", re.sub(rb"(\r\n)+\Z", b"\r\n", container.get_stream("PROJECT"))
    )
    return bytes(container.to_bytes())


def _crlf(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\n", "\r\n")
