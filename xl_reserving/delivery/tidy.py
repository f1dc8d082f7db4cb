"""Every exhibit as data: a record for each cell that holds something."""

from collections.abc import Iterator
from itertools import groupby

from xl_reserving.calc.references import cell_name
from xl_reserving.cells import Cell
from xl_reserving.delivery.tables import csv_bytes, json_bytes
from xl_reserving.review.figures import Figure, Figures, Role

_PAGE = ("segment", "exhibit", "sheet")
_CELL = ("table", "group", "row", "column", "value", "kind", "cell")


def as_csv(figures: Figures) -> bytes:
    cells = (each for each in _filled(figures) if each.role is not Role.PROSE)
    return csv_bytes([(*_PAGE, *_CELL), *((*_page(f), *_cell(figures, f)) for f in cells)])


def as_json(figures: Figures) -> bytes:
    exhibits = []
    for page, group in groupby(_filled(figures), _page):
        own = list(group)
        cells = [_cell(figures, each) for each in own if each.role is not Role.PROSE]
        exhibits.append(
            {
                **dict(zip(_PAGE, page, strict=True)),
                "figures": [dict(zip(_CELL, cell, strict=True)) for cell in cells],
                "notes": [each.value for each in own if each.role is Role.PROSE],
            }
        )
    return json_bytes({"exhibits": exhibits})


def _filled(figures: Figures) -> Iterator[Figure]:
    return (f for f in figures if not (f.value is None or f.is_link or f.sheet.is_hidden))


def _page(figure: Figure) -> tuple[str, ...]:
    return figure.place.segment, figure.place.exhibit, figure.sheet.name


def _cell(figures: Figures, figure: Figure) -> tuple[Cell, ...]:
    place, name = figure.place, cell_name(figure.position)
    row, column = place.row, place.column
    if not figure.in_table:
        row, column = str(figure.position[0]), name.rstrip("0123456789")
    return place.table, place.group, row, column, figures.datum(figure), figure.role, name
