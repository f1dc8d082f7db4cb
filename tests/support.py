"""Running the command as a user does, and reading workbooks with another library than ours."""

import contextlib
import csv
import io
import sys
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from xl_reserving.cli import main

ROOT = Path(__file__).parent.parent
HEADING_FILL, INPUT_FILL = "FF1F3552", "FFFFF9E0"
PAGE_FONT = 13


@dataclass
class Outcome:
    status: int
    out: str
    err: str


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    argv = ["xl-reserving", *map(str, arguments)]
    with mock.patch.object(sys, "argv", argv), contextlib.redirect_stdout(out):
        try:
            with contextlib.redirect_stderr(err):
                main()
        except SystemExit as stop:
            return Outcome(stop.code or 0, out.getvalue(), err.getvalue())
    raise AssertionError("the command did not exit")


def succeed(*arguments):
    outcome = run(*arguments)
    assert outcome.status == 0, outcome.out + outcome.err
    return outcome


def refusal(*arguments):
    outcome = run(*arguments)
    assert outcome.status == 2, outcome.out + outcome.err
    return outcome.err


def shown(book):
    """The sheets, without a study's manifest."""
    return [sheet for sheet in book if sheet.title != "xl-reserving manifest"]


def values(path):
    """Every stored value, by sheet and address."""
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    with contextlib.closing(book):
        return {
            (sheet.title, cell.coordinate): cell.value
            for sheet in shown(book)
            for row in sheet.iter_rows()
            for cell in row
            if cell.value is not None
        }


def approximately(cells):
    """Platforms differ in the last digits of logarithms and powers."""
    return {
        key: pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, int | float) else value
        for key, value in cells.items()
    }


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_parts(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def edit_rows(path, where, **changes):
    rows = read_rows(path)
    chosen = [row for row in rows if all(row[name] == str(v) for name, v in where.items())]
    assert chosen
    for row in chosen:
        row.update(changes)
    write_rows(path, rows)


class Exhibits:
    """A built workbook, read by its headings and labels as a person would."""

    def __init__(self, path):
        self.path = path
        self.values = openpyxl.load_workbook(path, data_only=True)
        self._content = Path(path).read_bytes()  # a test may go on to change the file
        self._tables, self._pages, self._computed = {}, {}, {}

    @cached_property
    def formulas(self):
        return openpyxl.load_workbook(io.BytesIO(self._content))

    def cell(self, tab, row, heading, group="", table=None, page=None):
        """The cell under a heading, in the first table that has both unless one is numbered.

        On a sheet of several pages, `page` is the one to look in.
        """
        tables = self.tables(tab) if page is None else self.pages(tab)[page]
        for columns, rows in tables if table is None else [tables[table]]:
            for (over, text), column in columns if str(row) in rows else ():
                if _names(text, heading) and group in over:
                    return self.values[tab].cell(rows[str(row)], column)
        raise KeyError((tab, page, row, heading, group))

    def pages(self, tab):
        """Each page's tables, by its number."""
        if tab not in self._pages:
            sheet = self.values[tab]
            titles = {
                c.row: c.value.split(":")[0]
                for c in sheet["A"]
                if c.font.sz == PAGE_FONT and c.font.b
            }
            self._pages[tab] = pages = {number: [] for number in titles.values()}
            for columns, rows in self.tables(tab):
                top = max(row for row in titles if row < min(rows.values()))
                pages[titles[top]].append((columns, rows))
        return self._pages[tab]

    def value(self, *place, **options):
        return self.cell(*place, **options).value

    def target(self, *place, **options):
        """The cell as `recalc --set` names it."""
        cell = self.cell(*place, **options)
        return "'{}'!{}".format(cell.parent.title.replace("'", "''"), cell.coordinate)

    def is_computed(self, cell):
        tab = cell.parent.title
        if tab not in self._computed:
            self._computed[tab] = covered = set()
            sheet = self.formulas[tab]
            for each in (c for row in sheet.iter_rows() for c in row if c.data_type == "f"):
                ref = each.value.ref if isinstance(each.value, ArrayFormula) else each.coordinate
                covered |= set(openpyxl.worksheet.cell_range.CellRange(ref).cells)
        return (cell.row, cell.column) in self._computed[tab]

    def tables(self, tab):
        if tab not in self._tables:
            self._tables[tab] = list(self._find_tables(self.values[tab]))
        return self._tables[tab]

    @staticmethod
    def _find_tables(sheet):
        def is_heading(row):
            return sheet.cell(row, 1).fill.fgColor.rgb == HEADING_FILL

        groups = {
            (area.min_row, column): str(sheet.cell(area.min_row, area.min_col).value)
            for area in sheet.merged_cells.ranges
            for column in range(area.min_col, area.max_col + 1)
        }

        def group(row, column):
            alone = sheet.cell(row, column).value if is_heading(row) else None
            return groups.get((row, column), alone or "")

        for row in range(1, sheet.max_row + 1):
            if is_heading(row) and not is_heading(row + 1):
                text_row = row - 1 if sheet.cell(row, 1).value == "(A)" else row
                columns = [
                    ((group(text_row - 1, c.column), c.value), c.column)
                    for c in sheet[text_row][1:]
                    if c.fill.fgColor.rgb == HEADING_FILL
                ]
                rows, below = {}, row + 1
                while (label := sheet.cell(below, 1).value) is not None:
                    rows[str(label).split(") ", 1)[-1] if str(label)[0] == "(" else str(label)] = (
                        below
                    )
                    below += 1
                yield columns, rows


def _names(text, heading):
    """An age such as 12 also names the period 12-24."""
    return text == heading or (isinstance(heading, int) and str(text).split("-")[0] == str(heading))
