"""Finding the tables of a format 1 sheet, by the style of their headings."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from xl_reserving.calc.references import Area, Position, parse_area
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import Cell
from xl_reserving.stored.format1.colours import BAND, NAVY, Colours, is_unstyled

TITLE, SUBTITLE, DATE = (2, 1), (3, 1), (4, 1)
_HEADING_FORMAT = "0;;0;@"  # which outlasts a change of colours
_FIRST_ROW = 5  # below the titles
_MARK = re.compile(r"^\(([A-Z]{1,3}|\d+)\)( |$)")
# What heads the lists of figures that have no numbers.
_LISTS = re.compile("Results|Setting|Choice|Curve|Beta curve|Regression|Fit to .*")


class Column(NamedTuple):
    """`key` is empty unless it is in a grid. `recorded_as` starts its selections' labels."""

    group: str
    heading: str
    key: str
    number: int  # within its group
    recorded_as: tuple[str, str, int]


class Row(NamedTuple):
    label: str
    key: str  # empty for a line
    recorded_as: str


@dataclass
class Table:
    part: str  # the title of the page, on a sheet of several
    caption: str
    text_above: str  # the caption, even if its type has been changed
    first_heading: str
    top: int
    columns: dict[int, Column]
    rows: dict[int, Row] = field(default_factory=dict)

    @property
    def area(self) -> Area:
        return Area(self.top, 1, max(self.rows, default=self.top), max(self.columns, default=1))


def slug(words: str) -> str:
    return re.sub(r"[\W_]+", "_", words.casefold()).strip("_")


def page_key(title: str) -> str:
    name, _, rest = title.partition(": ")
    return slug((rest or name) if re.search(r"Page \w+$", name) else name)


class Scan:
    """A sheet's tables, and its paragraphs by row, each with the title of its part."""

    def __init__(self, sheet: Sheet, styles: Colours) -> None:
        self._sheet, self._styles = sheet, styles
        self._spans = {area.corner: area.width for area in sheet.merged}
        self._results, self._seen = sheet.calculated(), Counter[tuple[str, str]]()
        self.links = {
            area.corner
            for link in sheet.root.iter("{*}hyperlink")
            if link.get("location") and (area := parse_area(link.get("ref", "")))
        }
        self.tables: list[Table] = []
        self.prose: dict[int, str] = {}
        rows: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(sheet.elements):
            rows[row].append(column)
        part, caption, above, table = "", "", "", None
        for row in (row for row in rows if row >= _FIRST_ROW):
            style, label = styles.at(sheet, (row, 1)), self.words((row, 1))
            if not label:
                continue  # a gap, the groups above the headings, or the letters below
            if (row, 1) in self._spans or (table is None and not self._is_heading((row, 1))):
                is_caption, above, table = style.size == 12, label, None
                caption = label if is_caption else ""
                if style.size == 13:
                    part = label
                elif not (is_caption or (row, 1) in self.links):
                    self.prose[row] = part
            elif self._is_heading((row, 1)):
                table = self._table(part, caption, above, row, rows[row])
                self.tables.append(table)
                caption = above = ""
            elif table and not is_unstyled(sheet, (row, 1)):
                table.rows[row] = self._row(table, row, label)

    def words(self, at: Position, may_be_marked: bool = True) -> str:
        words = self._styles.label(self._sheet, at)
        return _MARK.sub("", words) if may_be_marked else words

    def _is_heading(self, at: Position) -> bool:
        sheet, styles = self._sheet, self._styles
        return styles.code(sheet, at) == _HEADING_FORMAT or styles.at(sheet, at).fill == NAVY

    def _table(self, part: str, caption: str, text: str, row: int, present: list[int]) -> Table:
        values, formulas = self._sheet.values, self._sheet.formulas
        headed = [
            column
            for column in present[1:]
            if self._is_heading((row, column)) or (row, column) in formulas
        ]
        # An inserted column takes its neighbour's style, but has no heading.
        headed = [c for c in headed if (row, c) in values or (row, c) in formulas] or headed[:1]
        starts = {
            column: left
            for left in headed
            if (row - 1, left) in values
            for column in range(left, left + self._spans.get((row - 1, left), 1))
        }
        recorded = {
            c: (
                _recorded(values[row - 1, starts[c]]) if c in starts else "",
                f"column {c}" if (row, c) in formulas else _recorded(values.get((row, c), "")),
            )
            for c in headed
        }
        self._seen.update(recorded.values())
        columns = {}
        for column in headed:
            above, heading = (row - 1, starts.get(column, 0)), self.words((row, column), False)
            number = column - starts.get(column, column) + 1
            is_grid = bool(_MARK.match(str(values.get(above, ""))))
            key = (str(number) if (row, column) in formulas else heading) if is_grid else ""
            label = (*recorded[column], self._seen[recorded[column]])
            columns[column] = Column(self.words(above), heading, key, number, label)
        return Table(part, caption, text, self.words((row, 1)), row - bool(starts), columns)

    def _row(self, table: Table, row: int, label: str) -> Row:
        text = self._sheet.values.get((row, 1))
        is_banded = self._styles.at(self._sheet, (row, 1)).fill == BAND
        is_line = is_banded or _MARK.match(str(text)) or _LISTS.fullmatch(table.first_heading)
        if is_line and label != "Total":
            return Row(label, "", _recorded(text))
        key = str(text) if label.endswith("%") else label
        key = str(len(table.rows) + 1) if (row, 1) in self._results else key
        return Row(label, key, _recorded(text))


def _recorded(value: Cell) -> str:
    return re.sub(r"^\(\w+\) ", "", str(value))
