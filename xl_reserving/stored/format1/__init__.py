"""The frozen reader of format 1, in which a study's words and colours say what each cell is.

It has its own copy of those words and colours, and gives the same pages and figures as format 2,
with the ids that format 2 began with. Change it only to mend it; a later id needs a migration.
"""

import re

from xl_reserving.calc.properties import properties
from xl_reserving.calc.references import split_sheet
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.stored.format1 import general, reports
from xl_reserving.stored.format1.colours import Colours
from xl_reserving.stored.format1.pages import Page, Study
from xl_reserving.stored.format1.tables import DATE, SUBTITLE, TITLE


def read_pages(book: Workbook) -> tuple[str, list[str], list[Page]]:
    """Return the template, the ids of the selections that a folder gave, and the pages."""
    template = properties(book.package).get("xl-reserving template", "")
    if not template and any(general.page_key(s) == "losses" for s in book.sheets.values()):
        template = "general"  # an export does not say
    styles = Colours(book)
    found: dict[tuple[str, str], Sheet] = {}
    in_use = _sheets_in_use(book)
    # A copy that the user has made of a page is a sheet of their own, so the original comes first.
    for sheet in sorted(book.sheets.values(), key=lambda each: each.name.casefold() not in in_use):
        if template == "general":
            key = general.page_key(sheet)
        else:
            is_ours = styles.at(sheet, TITLE).is_title or (template and general.is_dated(sheet))
            key = reports.page_key(template, sheet) if is_ours else None
        segment, joint, _ = str(sheet.values.get(SUBTITLE)).partition("  |  ")
        if key and (DATE in sheet.formulas or template != "general"):
            found.setdefault((segment if joint else "", key), sheet)
    study = Study(book, styles, template, set(found))
    names = {sheet: name for name, sheet in found.items()}
    pages = [Page(study, sheet, *names[sheet]) for sheet in book.sheets.values() if sheet in names]
    front = (page for page in pages if page.key in ("cover", "settings") and template == "general")
    given = [f.id for page in front for f in page.read() if general.is_from_folder(f)]
    return template, given, pages


def _sheets_in_use(book: Workbook) -> set[str]:
    """Return the sheets that the study's names or its checks refer to, which is every exhibit."""
    names = [text for (scope, _), text in book.names.items() if scope is None]
    tab = split_sheet(book.definition("study_checks", None) or "")[0] or ""
    checks = book.sheets.get(tab.casefold())
    texts = [*names, *(formula.text for formula in (checks.formulas.values() if checks else ()))]
    return {
        (quoted.replace("''", "'") or bare).casefold()
        for text in texts
        for quoted, bare in re.findall(r"'((?:[^']|'')+)'!|([\w.]+)!", text)
    }
