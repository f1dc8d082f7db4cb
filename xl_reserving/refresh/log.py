"""The record of a refresh: what was carried forward, and what was not."""

from enum import Enum
from typing import NamedTuple

from xl_reserving.cells import Cell
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.formats import REMARK, Format
from xl_reserving.sheets.pages import Text
from xl_reserving.sheets.tables import Link
from xl_reserving.studies.general.pages import CARRIED, ITEM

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
    DEFAULT = "Selections you had not changed, whose defaults have changed"
    REREAD = "Figures replaced by the new data"
    KEPT = "Selections carried forward"
    REWORDED = "Your own wording, carried over"
    ATTACHED = "Your comments, charts and pictures on the study's sheets, carried over"
    OWN_SHEET = "Your own sheets, carried over"


_ONLY_COUNTED = (Outcome.REREAD, Outcome.KEPT, Outcome.REWORDED, Outcome.ATTACHED)


class _Entry(NamedTuple):
    sheet: str
    place: str
    content: Cell

    def __str__(self) -> str:
        return f"{self.sheet} {self.place}".strip()


class Log:
    def __init__(self) -> None:
        self._entries: dict[Outcome, list[_Entry]] = {outcome: [] for outcome in Outcome}

    def add(self, outcome: Outcome, sheet: str, place: str, content: Cell) -> None:
        self._entries[outcome].append(_Entry(sheet, place, content))

    def notices(self, listing: str) -> list[str]:
        """Return a line for each outcome. `listing` names where they all are."""
        lines = []
        for outcome, entries in self._filled():
            some = f" ({'; '.join(map(str, entries[:_MOST_PRINTED]))})"
            lines.append(
                f"{outcome.value}: {len(entries):,}{some * (outcome not in _ONLY_COUNTED)}."
            )
        return [*lines, f"{listing} lists them."] if lines else []

    def lines(self) -> list[str]:
        """Return the whole log as text, for a template that has no page for it."""
        lines = []
        for outcome, entries in self._filled():
            contents = ("" if e.content is None else f"  {e.content}" for e in entries)
            lines += [f"{outcome.value}:", *map("{}{}".format, entries, contents), ""]
        return lines

    def write(self, book: Book) -> None:
        """Fill the book's page for the log, if it has one."""
        tabs = {page.tab: page for page in book.pages}
        if (page := next((each for each in tabs.values() if each.key == CARRIED), None)) is None:
            return
        if not self._filled():
            page.add(Text("The earlier workbook had no selections or other work to carry."))
        for outcome, entries in self._filled():
            rows, links = dict(enumerate(entries[:_MOST_ROWS], 1)), outcome is Outcome.KEPT
            table = page.table(
                ITEM, {n: n for n in rows}, outcome.value, False, id=outcome.name.lower()
            )
            sheets = {
                n: Link(e.sheet, tabs[e.sheet]) if links else e.sheet for n, e in rows.items()
            }
            table.column("Sheet", sheets, _SHEET, id="sheet")
            table.column("Place", {n: e.place for n, e in rows.items()}, _PLACE, id="place")
            table.column(
                "Content", {n: _shown(e.content) for n, e in rows.items()}, REMARK, id="content"
            )
            if len(entries) > _MOST_ROWS:
                page.add(Text(f"And {len(entries) - _MOST_ROWS:,} more."))
        page.remark("Cell addresses are those of the earlier workbook, which is left as it was.")

    def _filled(self) -> list[tuple[Outcome, list[_Entry]]]:
        return [(outcome, entries) for outcome, entries in self._entries.items() if entries]


def _shown(content: Cell) -> float | str | None:
    return str(content)[:2_000] if isinstance(content, bool | str) else content
