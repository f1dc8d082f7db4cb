"""Finding a stored general study's pages, and where each of their cells is in a new one."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import formualizer as fz

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import (
    LAST_ROW,
    Area,
    Position,
    moved,
    parse_area,
    qualified,
    split_sheet,
)
from xl_reserving.calc.spelling import respelled
from xl_reserving.calc.syntax import FormulaError, tokens
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.carrying.labels import Landmarks, labelled
from xl_reserving.cells import Cell
from xl_reserving.conventions import CHECKS_NAME, SUBTITLE, TITLE, segment_in
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Input
from xl_reserving.studies.general import pages

_DATE = (4, 1)


def _sheets_in_use(book: Workbook) -> set[str]:
    """Those that the study's names or its checks refer to. The checks look at every exhibit."""
    names = [text for (scope, _), text in book.names.items() if scope is None]
    checks = book.sheets.get(
        (split_sheet(book.definition(CHECKS_NAME, None) or "")[0] or "").casefold()
    )
    texts = [*names, *(formula.text for formula in (checks.formulas.values() if checks else ()))]
    return {
        (quoted.replace("''", "'") or bare).casefold()
        for text in texts
        for quoted, bare in re.findall(r"'((?:[^']|'')+)'!|([\w.]+)!", text)
    }


class StoredPages:
    """Pages are known by their titles or, failing that, their tabs: a user may change either."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.sheets: dict[tuple[str | None, str], Sheet] = {}
        # A copy that the user has made of a page is a sheet of their own.
        in_use = _sheets_in_use(book)
        for sheet in sorted(book.sheets.values(), key=lambda s: s.name.casefold() not in in_use):
            # A sheet of the user's own may be named like a page that a later release brought.
            is_dated = _DATE in sheet.formulas and "valuation_date" in sheet.formulas[_DATE].text
            by_tab = [n for n in pages.TITLES if is_dated and f" {sheet.name}".endswith(f" {n}")]
            number = pages.NUMBERS.get(str(sheet.values.get(TITLE))) or max(
                by_tab, key=len, default=None
            )
            if number and _DATE in sheet.formulas:
                segment = segment_in(sheet.values.get(SUBTITLE)) or None
                self.sheets.setdefault((segment, number), sheet)
        self.segments = list(dict.fromkeys(segment for segment, _ in self.sheets if segment))
        ours = set(self.sheets.values())
        self.own_sheets = [sheet for sheet in book.sheets.values() if sheet not in ours]
        self.labels = cache(lambda sheet: labelled(sheet, pages.FIRST_HEADINGS))

    def cells(self, segment: str | None, number: str) -> dict[Label, Cell]:
        sheet = self.sheets.get((segment, number))
        return (
            {label: sheet.values.get(at) for label, at in self.labels(sheet).items()}
            if sheet
            else {}
        )


@dataclass(frozen=True, eq=False)
class Pair:
    """A stored page and its successor. `inputs` are the new one's."""

    page: Page
    old: Sheet
    new: Sheet
    old_labels: dict[Label, Position]
    new_labels: dict[Label, Position]
    inputs: dict[Position, Input]

    @cached_property
    def moves(self) -> dict[Position, Position]:
        by_age = {_by_first_age(label): at for label, at in self.new_labels.items()}
        cells = {
            at: by_age[key]
            for label, at in self.old_labels.items()
            if (key := _by_first_age(label)) in by_age
        }
        return {_DATE: _DATE} | {(old[0], 1): (new[0], 1) for old, new in cells.items()} | cells

    def area(self, area: Area) -> tuple[Position, Position] | None:
        """The new corners of a cell or a block. Whole columns will do if none of them has moved."""
        if area.height == LAST_ROW:
            stays = all(old[1] == new[1] for old, new in self.moves.items() if area.holds(old))
            return (area.corner, (area.bottom, area.right)) if stays else None
        corners = [area.corner, (area.bottom, area.right)]
        first, last = (self.moves.get(corner) for corner in corners)
        return (first, last) if first and last else None


def _by_first_age(label: Label) -> Label:
    """The tail stays the tail, but a factor to ultimate stays at its age."""
    if label.group != pages.LINK_RATIOS:
        return label
    start, _, end = label.heading.partition("-")
    return label._replace(heading=end if end == "Ult" and label.row == pages.SELECTED else start)


class Counterparts:
    """`draft` is the workbook of `declared`, and `names` gives each segment's earlier name."""

    def __init__(
        self, stored: StoredPages, names: dict[str, str], declared: Book, draft: Workbook
    ) -> None:
        self.stored, self.draft = stored, draft
        self.has_moved_on = stored.book.rows("valuation_date") != draft.rows("valuation_date")
        self.marks, old = Landmarks.of(declared), stored.book
        self._pairs: dict[Sheet, Pair] = {}
        for page in declared.pages:
            segment = names.get(page.section.name, "") if page.section else None
            if sheet := stored.sheets.get((segment, page.name)):
                new = draft.sheets[page.tab.casefold()]
                labels = stored.labels(sheet), labelled(new, pages.FIRST_HEADINGS)
                self._pairs[sheet] = Pair(page, sheet, new, *labels, self.marks.inputs[page.tab])
        self.pairs = list(self._pairs.values())
        ours = set(stored.sheets.values())
        self.own_sheets = stored.own_sheets
        self.book, self.study_sheets = old, list(stored.sheets.values())
        self.tabs = {pair.old: pair.new.name for pair in self.pairs}
        self.new_names = {name for scope, name in draft.names if scope is None}
        self._names = {name for _, name in old.names} | self.new_names | set(old.tables)
        # With other measures many formulas rightly differ, and the user's edits cannot be told.
        new_pages = {(names.get(p.section.name), p.name) for p in declared.pages if p.section}
        self.same_measures = all(
            (key in stored.sheets) == (key in new_pages)
            for key in product(names.values(), pages.DEVELOPMENT.values())
        )
        # The formulas that draw on a page of a later release rightly differ too.
        lacks_page = any(
            page.name == pages.LEVELS and all(pair.page is not page for pair in self.pairs)
            for page in declared.pages
        )
        self.unmoved = (
            not lacks_page
            and len(ours) == len(self.pairs)
            and all(
                pair.old_labels == pair.new_labels and pair.old.name == pair.new.name
                for pair in self.pairs
                if pair.page.name not in pages.REMADE
            )
        )

    @cached_property
    def our_outlines(self) -> set[tuple[object, ...]]:
        return {outline(s, at, False) for s in self.draft.sheets.values() for at in s.formulas}

    def position(self, sheet: Sheet, position: Position) -> Position | None:
        return self._pairs[sheet].moves.get(position) if sheet in self._pairs else None

    def chart_rows(self, sheet: Sheet) -> list[int]:
        """Our charts are told by their offset of one pixel."""
        drawings = map(
            self.book.package.xml, self.book.package.related(sheet.part, "drawing").values()
        )
        return [
            int(corner.findtext("{*}row", "0")) + 1
            for drawing in drawings
            for corner in drawing.iter("{*}from")
            if 9000 < int(corner.findtext("{*}colOff", "0")) < 10000
        ]

    def formula(self, text: str, home: Sheet | None) -> str | None:
        """A user's formula, pointing at the same origins and ages. None if one of them is gone."""
        if "INDIRECT(" in text.upper():
            return None  # its address is text, which cannot follow a move
        try:
            parts = [
                self._reference(t.value, home) if t.subtype == fz.TokenSubType.Range else t.value
                for t in tokens(respelled(text, ""))
            ]
        except FormulaError:
            return None
        return None if None in parts else "".join(filter(None, parts))

    def _reference(self, reference: str, home: Sheet | None) -> str | None:
        name, local = split_sheet(reference)
        area = parse_area(local)
        sheet = self.stored.book.sheets.get(name.casefold()) if name else home
        if area is None:
            word = local.partition("[")[0].casefold()
            if word and word not in self._names and not word.startswith("_xlpm."):
                return None
            if name and sheet in self.tabs:
                return qualified(self.tabs[sheet], local)
            return reference if sheet in self.own_sheets else local
        if sheet in self.own_sheets:
            return reference
        if sheet is None or (pair := self._pairs.get(sheet)) is None:
            return None
        if (corners := pair.area(area)) is None:
            return None
        text = local if area.is_whole else moved(local, *corners)
        return qualified(pair.new.name, text) if name else text
