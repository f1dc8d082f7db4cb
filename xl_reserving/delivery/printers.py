"""The programs that can turn a workbook into a PDF."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from pypdf import PdfReader

from xl_reserving.hosts.calc.office import find_program
from xl_reserving.hosts.system import hidden_excel, registry_value, run_program
from xl_reserving.refusal import Refusal

# A printer writes the PDF beside the workbook, and returns each sheet's first page, from zero.
Printer: TypeAlias = Callable[[Path], dict[str, int]]
_SECONDS = 900
_VISIBLE, _PDF, _NO_MACROS = -1, 0, 3  # Excel's constants


def find_printer(output: Path) -> Printer:
    if soffice := find_program("soffice"):
        return lambda book: _print_with_libreoffice(soffice, book)
    if _has_excel():
        return _print_with_excel
    raise Refusal(
        f"{output}: a PDF needs LibreOffice, or Excel for Windows, and neither was found. Install "
        "LibreOffice, which is free, or export to .xlsx and print that."
    )


def _print_with_libreoffice(soffice: str, book: Path) -> dict[str, int]:
    # A separate profile lets this work while the user has LibreOffice open.
    profile = f"-env:UserInstallation={(book.parent / 'profile').as_uri()}"
    options = ["--headless", "--convert-to", "pdf", "--outdir", str(book.parent)]
    _run("LibreOffice", [soffice, profile, *options, str(book)], book)
    reader = PdfReader(book.with_suffix(".pdf"))
    bookmarks = (mark for mark in reader.outline if not isinstance(mark, list))
    return {str(b.title): reader.get_destination_page_number(b) or 0 for b in bookmarks}


def _print_with_excel(book: Path) -> dict[str, int]:
    return dict(json.loads(_run("Excel", [sys.executable, "-P", "-m", __name__, str(book)], book)))


def print_in_excel(excel: Any, book: Path) -> dict[str, int]:
    excel.DisplayAlerts, excel.AutomationSecurity = False, _NO_MACROS
    opened = excel.Workbooks.Open(str(book), UpdateLinks=0, ReadOnly=True)
    opened.ExportAsFixedFormat(_PDF, str(book.with_suffix(".pdf")))
    starts, page = {}, 0
    for sheet in (each for each in opened.Sheets if each.Visible == _VISIBLE):
        if count := sheet.PageSetup.Pages.Count:
            starts[sheet.Name], page = page, page + count
    opened.Close(False)
    return starts


def _run(program: str, command: list[str], book: Path) -> str:
    try:
        finished = run_program(command, _SECONDS)
    except subprocess.TimeoutExpired:
        raise Refusal(f"{program} had not made the PDF after {_SECONDS // 60} minutes.") from None
    except OSError as error:
        raise Refusal(f"{program} did not start ({error}).") from None
    if finished.returncode or not book.with_suffix(".pdf").exists():
        reason = finished.stderr.strip().rpartition("\n")[2][:300] or "it gave no reason"
        raise Refusal(f"{program} did not make the PDF ({reason}).")
    return finished.stdout


def _has_excel() -> bool:
    return bool(registry_value("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", ""))


def main() -> None:
    with hidden_excel() as excel:
        print(json.dumps(print_in_excel(excel, Path(sys.argv[1]))))


if __name__ == "__main__":
    main()
