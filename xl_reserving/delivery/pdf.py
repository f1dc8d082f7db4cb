"""A workbook as a PDF, with a contents list and bookmarks."""

import io
import tempfile
from pathlib import Path
from typing import NamedTuple

import xlsxwriter
from pypdf import PdfWriter
from pypdf.constants import PageLabelStyle

from xl_reserving.delivery.printers import Printer
from xl_reserving.delivery.standalone import values_only
from xl_reserving.sheets import styles
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Role

_LINES_A_PAGE = 58


class _Entry(NamedTuple):
    segment: str
    title: str
    page: int  # from zero, after the contents


def as_pdf(study: StoredBook, printer: Printer) -> tuple[bytes, int]:
    """Return the PDF and its number of pages."""
    book = study.book
    first = next(iter(study.pages), None)
    labels = [f.value for f in study.on(first) if f.role is Role.LABEL] if first else []
    title = str(labels[1]) if labels[1:] else Path(study.name).stem  # the summary's subtitle
    with tempfile.TemporaryDirectory(prefix="xl-reserving-", ignore_cleanup_errors=True) as name:
        body, contents = Path(name, "body.xlsx"), Path(name, "contents.xlsx")
        body.write_bytes(values_only(book).pack())
        entries = [_entry(study, tab, page) for tab, page in printer(body).items()]
        _write_contents(contents, title, entries)
        printer(contents)
        return _joined(contents.with_suffix(".pdf"), body.with_suffix(".pdf"), title, entries)


def _entry(study: StoredBook, tab: str, page: int) -> _Entry:
    sheet = study.book.sheets.get(tab.casefold())
    ours = study.pages.get(sheet) if sheet else None
    return _Entry(ours.segment, ours.title, page) if ours else _Entry("", tab, page)


def _write_contents(path: Path, title: str, entries: list[_Entry]) -> None:
    """Write the contents as a workbook, so that the same program sets it in the same type."""
    with xlsxwriter.Workbook(path) as workbook:
        sheet, style = workbook.add_worksheet("Contents"), styles.Styles(workbook)
        sheet.set_column(0, 0, 84)
        sheet.set_column(1, 1, 8)
        sheet.write_string(0, 0, title, style(styles.TITLE, text_wrap=True))
        sheet.write_string(1, 0, "Contents", style(styles.SUBTITLE))
        sheet.write_string(1, 1, "Page", style(styles.SUBTITLE, align="right"))
        row, segment, rule = 2, "", {"bottom": 7, "bottom_color": styles.RULE}
        for entry in entries:
            if entry.segment != segment:
                segment, row = entry.segment, row + 2
                sheet.write_string(row - 1, 0, segment or "Other sheets", style(styles.CAPTION))
            sheet.write_string(row, 0, entry.title, style(rule, text_wrap=True))
            sheet.write_number(row, 1, entry.page + 1, style(rule))
            row += 1
        sheet.fit_to_pages(1, row // _LINES_A_PAGE + 1)
        sheet.repeat_rows(0, 1)


def _joined(contents: Path, body: Path, title: str, entries: list[_Entry]) -> tuple[bytes, int]:
    writer = PdfWriter()
    writer.append(contents, import_outline=False)
    front = len(writer.pages)
    writer.append(body, import_outline=False)
    # A viewer then shows the numbers that the pages and the contents print.
    writer.set_page_label(0, front - 1, PageLabelStyle.LOWERCASE_ROMAN)
    writer.set_page_label(front, len(writer.pages) - 1, PageLabelStyle.DECIMAL, start=1)
    writer.add_outline_item(title="Contents", page_number=0)
    parents = {}
    for segment, words, page in entries:
        if segment and segment not in parents:
            parents[segment] = writer.add_outline_item(title=segment, page_number=front + page)
        writer.add_outline_item(title=words, page_number=front + page, parent=parents.get(segment))
    writer.add_metadata({"/Title": title})
    buffer = io.BytesIO()
    writer.write(buffer)
    return buffer.getvalue(), len(writer.pages)
