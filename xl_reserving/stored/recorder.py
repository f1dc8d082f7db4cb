"""Writing a workbook's manifest, from the book that declared it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby

from lxml import etree

from xl_reserving.calc.copier import add_names, append_sheet
from xl_reserving.calc.fingerprints import fingerprint
from xl_reserving.calc.package import SPREADSHEET, Element
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.charts import Chart
from xl_reserving.sheets.expressions import Expr
from xl_reserving.sheets.layout import Layout, heading_rows, lay_out
from xl_reserving.sheets.pages import Page, Text
from xl_reserving.sheets.slots import Slot, slots
from xl_reserving.sheets.tables import Carried, Entry, Input, Link, Selection, Table
from xl_reserving.stored import anchors, manifest, migrations
from xl_reserving.stored.figures import Role
from xl_reserving.stored.manifest import Block, Manifest, SheetRecord, TableRecord


def add_manifest(declared: Book, book: Workbook) -> None:
    """Add the manifest and its anchors to `book`, which must be as `declared` was written."""
    pages = declared.pages
    numbers = {page.tab.casefold(): number for number, page in enumerate(pages)}
    records = [_Recorder(page, book, numbers).record() for page in pages]
    content = Manifest(
        template=declared.template,
        revision=len(migrations.MIGRATIONS),
        is_export=False,
        from_folder=declared.from_folder,
        sheets=records,
    )
    names = [pair for each in enumerate(records) for pair in anchors.anchor_names(*each)]
    book.names |= {(None, name): text for name, text in names}
    add_names(book.package, [(None, _hidden_name(*each)) for each in names])
    root = manifest.as_sheet(content)
    part = append_sheet(book.package, manifest.SHEET, root, "veryHidden")
    values: dict[Position, Cell] = {(n, 1): t.text for n, t in enumerate(root.iter("{*}t"), 1)}
    book.sheets[manifest.SHEET] = Sheet(manifest.SHEET, part, root, values=values, is_hidden=True)


def _hidden_name(name: str, text: str) -> Element:
    element = etree.Element(f"{{{SPREADSHEET}}}definedName", name=name, hidden="1")
    element.text = text
    return element


class _Recorder:
    def __init__(self, page: Page, book: Workbook, numbers: Mapping[str, int]) -> None:
        self._page, self._sheet = page, book.sheets[page.tab.casefold()]
        self._layout: Layout = lay_out(page)
        self._numbers, self._own = numbers, numbers[page.tab.casefold()]
        self._in_blocks: set[Position] = set()
        self._items = [item for each in (page, *page.parts) for item in each.items]
        texts = {self._layout.top(x) + 1: x for x in self._items if isinstance(x, Text)}
        self._captions = {row for row, text in texts.items() if text.heading}
        self._prose = {*(row + 1 for row in self._layout.notes), *texts} - self._captions

    def record(self) -> SheetRecord:
        page, layout, sheet = self._page, self._layout, self._sheet
        by_table = {table: list(own) for table, own in groupby(slots(page), lambda s: s.table)}
        tables = [self._table(table, own) for table, own in by_table.items()]
        typed = sheet.values.keys() - sheet.calculated().keys()
        texts = [self._text(at) for at in sorted({*typed, *sheet.formulas} - self._in_blocks)]
        charts = [layout.top(item) + 1 for item in self._items if isinstance(item, Chart)]
        return SheetRecord(
            tab=page.tab,
            segment=page.section.name if page.section else "",
            key=page.key,
            rows=sorted({*charts, *(t[0] for t in texts), *(at[0] for at in self._in_blocks)}),
            width=len(layout.widths),
            parts=[2, *(part.first_row + 1 for part in page.parts)],
            charts=charts,
            texts=texts,
            tables=tables,
        )

    def _text(self, at: Position) -> tuple[int, int, str, str]:
        if at in self._sheet.formulas:
            return *at, Role.RESULT, self._digest(at)
        role = Role.PROSE if at[0] in self._prose else Role.LABEL
        return *at, role, manifest.text_digest(self._sheet.values[at])

    def _table(self, table: Table, own: list[Slot]) -> TableRecord:
        rows = {
            name: row for row, name in enumerate(heading_rows(table), self._layout.top(table) + 1)
        }
        above = self._layout.top(table)
        groups = [heading.group for heading in table.headings]
        return TableRecord(
            caption=rows.get("caption", above if above in self._captions else 0),
            headings=rows["headings"],
            top=table.first_row + 1,
            rows=[table.row_key(row) for row in table.labels],
            columns=[heading.key for heading in table.headings],
            groups=[groups.index(group) + 1 if group else 0 for group in groups],
            blocks=list(self._blocks(own)),
        )

    def _blocks(self, own: list[Slot]) -> Iterator[Block]:
        cells: dict[tuple[str, Role], dict[Position, Cell]] = defaultdict(dict)
        choices: dict[str, dict[str, float | str]] = {}
        in_grids = {slot.target.id for slot in own if slot.target.column}
        for slot in own:
            at, entry = (slot.table.row_number(slot.row) + 1, slot.place + 1), slot.entry
            role, built = self._built(entry, at)
            cells[slot.target.id, role][at] = "" if built is None else built
            if isinstance(entry.value, Input) and isinstance(entry.value.choices, Mapping):
                choices[slot.target.id] = dict(entry.value.choices)
        used = {id for id, role in cells if role not in (Role.EMPTY, Role.LABEL)}
        for (id, role), block in cells.items():
            if id in used and role is not Role.LABEL:
                self._in_blocks.update(block)
                rows, columns = (range(min(x), max(x) + 1) for x in zip(*block, strict=True))
                grid = [[block.get((row, column)) for column in columns] for row in rows]
                yield Block(
                    id=id,
                    role=role,
                    top=rows[0],
                    left=columns[0],
                    cells=grid,
                    by_column=id in in_grids,
                    choices=choices.get(id, {}),
                )

    def _built(self, entry: Entry, at: Position) -> tuple[Role, Cell]:
        value = entry.value
        if isinstance(value, Input):
            role = Role.SELECTION if isinstance(value, Selection) else Role.DATA
            built = value.default if isinstance(value, Carried) else value.value
            return role, float(built) if isinstance(built, int) else built
        if isinstance(value, Expr) or entry.spilled:
            return Role.RESULT, None if entry.spilled else self._digest(at)
        if isinstance(value, Link):
            return Role.LABEL, None
        return (Role.EMPTY, None) if value in (None, "") else (Role.FIXED, self._sheet.values[at])

    def _digest(self, at: Position) -> str:
        def locate(name: str, cell: Position) -> tuple[int, Position]:
            return self._numbers[name] if name else self._own, cell

        return manifest.digest(fingerprint(self._sheet.formulas[at].text, at, locate))
