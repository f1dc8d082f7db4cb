"""Every exhibit as data: a record for each cell that holds something."""

from collections.abc import Iterator
from itertools import groupby

from xl_reserving.calc.references import cell_name
from xl_reserving.cells import Cell
from xl_reserving.delivery.tables import csv_bytes, json_bytes
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Figure, Role

_PAGE = ("segment", "exhibit", "sheet")
_CELL = ("table", "group", "row", "column", "value", "kind", "cell", "id", "target")


def as_csv(stored: StoredBook) -> bytes:
    cells = ((figure, kind) for figure, kind in _filled(stored) if figure.role is not Role.PROSE)
    return csv_bytes([(*_PAGE, *_CELL), *((*_page(f), *_cell(stored, f, k)) for f, k in cells)])


def as_json(stored: StoredBook) -> bytes:
    exhibits = []
    for page, group in groupby(_filled(stored), lambda each: _page(each[0])):
        own = list(group)
        cells = [_cell(stored, f, kind) for f, kind in own if f.role is not Role.PROSE]
        exhibits.append(
            {
                **dict(zip(_PAGE, page, strict=True)),
                "figures": [dict(zip(_CELL, cell, strict=True)) for cell in cells],
                "notes": [figure.value for figure, _ in own if figure.role is Role.PROSE],
            }
        )
    return json_bytes({"exhibits": exhibits})


def exhibit_count(stored: StoredBook) -> int:
    return len({figure.place.page for figure, _ in _filled(stored)})


def _filled(stored: StoredBook) -> Iterator[tuple[Figure, str]]:
    """Yield each cell that is not a heading, with its kind."""
    for sheet in (sheet for sheet in stored.sheets if not sheet.is_hidden):
        results = sheet.calculated()
        for figure in {each.position: each for each in stored.on(sheet)}.values():
            if figure.value is not None and (
                figure.target or figure.role in (Role.OWN, Role.PROSE)
            ):
                kind = "formula" if figure.position in results else "constant"
                yield figure, "input" if figure.is_input else kind


def _page(figure: Figure) -> tuple[str, ...]:
    return figure.place.segment, figure.place.exhibit, figure.sheet.name


def _cell(stored: StoredBook, figure: Figure, kind: str) -> tuple[Cell, ...]:
    place, name = figure.place, cell_name(figure.position)
    row, column = place.row, place.column
    if not figure.target:
        row, column = str(figure.position[0]), name.rstrip("0123456789")
    names = name, figure.id, str(figure.target or "")
    return place.table, place.group, row, column, stored.datum(figure), kind, *names
