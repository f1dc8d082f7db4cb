"""Every cell of a page's tables, with the name that a manifest gives it."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from xl_reserving.sheets.expressions import Key
from xl_reserving.sheets.ids import Target, dotted
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Entry, Table


class Slot(NamedTuple):
    target: Target
    table: Table
    row: Key
    place: int

    @property
    def entry(self) -> Entry:
        return self.table.entries[self.row, self.place]


def slots(sheet: Page) -> Iterator[Slot]:
    """Yield a sheet's cells in reading order. An id that would name two cells gets a number."""
    segment, seen = sheet.section.name if sheet.section else "", Counter[Target]()
    for page in (sheet, *sheet.parts):
        prefix = sheet.key if page is sheet else dotted(sheet.key, page.key)
        for table in (item for item in page.items if isinstance(item, Table)):
            ids = [dotted(prefix, table.id, heading.id) for heading in table.headings]
            for row in table.labels:
                key = table.row_key(row)
                for place in (p for p in range(1, len(ids)) if (row, p) in table.entries):
                    line, column = (
                        ("", table.headings[place].key) if key else table.line_ids[row, place]
                    )
                    target = Target(segment, dotted(ids[place], line), key, column)
                    seen[target] += 1
                    if seen[target] > 1:
                        target = target._replace(id=f"{target.id}_{seen[target]}")
                    yield Slot(target, table, row, place)
