"""The record of a refresh: what was carried forward, and what was not."""

import re
from collections import Counter
from enum import Enum
from typing import NamedTuple

from xl_reserving.cells import Cell
from xl_reserving.conventions import is_override
from xl_reserving.sheets.formats import REMARK, Format
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.pages import Page, Text
from xl_reserving.sheets.tables import Link
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.study import PRIOR

_MOST_ROWS, _MOST_PRINTED = 5_000, 10
_SHEET, _PLACE = Format("General", 26, "left"), Format("General", 56, "left", wraps=True)


class Outcome(Enum):
    """In the order listed: first what needs the user's attention."""

    RESTORED = "Typed over a formula, which is now restored"
    MOVED = "Typed over a selected figure, and moved to its override cell"
    NO_PLACE = "Selections that have no place in the new study"
    LEFT = "Not carried over"
    GONE = "Sheets that the new study does not have, with any work on them"
    FLATTENED = "Formulas kept as their values, as their references could not be followed"
    REREAD = "Figures replaced by the new data"
    KEPT = "Selections carried forward"
    OWN_SHEET = "Your own sheets, carried over"
    ATTACHED = "Your comments, charts and pictures on the study's sheets, carried over"


_LOSSES = (
    Outcome.RESTORED,
    Outcome.MOVED,
    Outcome.NO_PLACE,
    Outcome.LEFT,
    Outcome.GONE,
    Outcome.FLATTENED,
)


class _Entry(NamedTuple):
    outcome: Outcome
    sheet: str
    place: str
    content: Cell
    page: Page | None


class Log:
    def __init__(self) -> None:
        self._entries: list[_Entry] = []

    def add(
        self, outcome: Outcome, sheet: str, place: str, content: Cell, page: Page | None = None
    ) -> None:
        self._entries.append(_Entry(outcome, sheet, place, content, page))

    def notices(self) -> list[str]:
        counts, lines = Counter(entry.outcome for entry in self._entries), []
        for outcome in (outcome for outcome in Outcome if outcome in counts):
            named = outcome in (*_LOSSES, Outcome.OWN_SHEET)
            places = [f"{e.sheet} {e.place}".strip() for e in self._entries if e.outcome is outcome]
            some = f" ({'; '.join(places[:_MOST_PRINTED])})" if named else ""
            lines.append(f"{outcome.value}: {counts[outcome]:,}{some}.")
        return [*lines, f"The sheet '{pages.CARRIED}' lists them."] if lines else []

    def write(self, page: Page) -> None:
        if not self._entries:
            page.add(Text("The earlier workbook had no selections or other work to carry."))
        for outcome in Outcome:
            entries = [entry for entry in self._entries if entry.outcome is outcome]
            rows = dict(enumerate(entries[:_MOST_ROWS], 1))
            if not rows:
                continue
            table = page.table(pages.ITEM, {n: n for n in rows}, outcome.value, lettered=False)
            sheets = {n: Link(e.sheet, e.page) if e.page else e.sheet for n, e in rows.items()}
            table.column("Sheet", sheets, _SHEET)
            table.column("Place", {n: entry.place for n, entry in rows.items()}, _PLACE)
            table.column("Content", {n: _shown(entry.content) for n, entry in rows.items()}, REMARK)
            if len(entries) > _MOST_ROWS:
                page.add(Text(f"And {len(entries) - _MOST_ROWS:,} more."))
        page.remark("Cell addresses are those of the earlier workbook, which is left as it was.")


def is_judgment(label: Label, value: Cell) -> bool:
    """Whether a stored cell holds a selection, told from its words alone."""
    words = (label.group, label.heading, label.row)
    return is_override(words, value) or (pages.NOTE in words and value not in (None, ""))


def override_of(label: Label) -> Label:
    """Where to override a selected figure."""
    heading, row = (re.sub("^Selected", "Entered", words) for words in (label.heading, label.row))
    return label._replace(heading=heading, row=row)


def is_reread(page: Page, label: Label) -> bool:
    """Whether an input should be the same after a refresh, unless it was restated or typed over."""
    moves_on = label.heading == pages.PART_PERIOD or label.row in (PRIOR, pages.PREVIOUS_LINE)
    return not moves_on and page.name not in (*pages.REMADE, pages.PREVIOUS)


def is_ours(page: Page, label: Label, rows: set[str], headings: set[str]) -> bool:
    """Whether a cell that the new page lacks was the template's, given the words that it has."""

    def is_known(word: str, known: set[str]) -> bool:
        return word in known or word in pages.OCCASIONAL or bool(_PERIOD_OR_AGE.fullmatch(word))

    is_remade = page.name in (*pages.REMADE, pages.PREVIOUS)
    return is_remade or (is_known(label.row, rows) and is_known(label.heading, headings))


_PERIOD_OR_AGE = re.compile(r"([A-Z][a-z]{2} )?[\d.]+(-\d+|-Ult| [QH]\d)?")


def _shown(content: Cell) -> float | str | None:
    return str(content)[:2_000] if isinstance(content, bool | str) else content
