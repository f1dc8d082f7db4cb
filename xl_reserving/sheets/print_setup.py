"""A print set-up that fits Letter and A4 paper, and frozen headings."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from xl_reserving.sheets.layout import TITLE_ROWS, Layout, heading_rows
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Table

# The part of both papers that lies within the margins, in points: across, then down.
_PORTRAIT, _LANDSCAPE = (523, 700), (720, 503)
_MARGIN = 0.5
_SMALLEST_SCALE = 0.42  # below this, the tables themselves are split
_NARROWEST_SCALE = 0.36  # but a table is shrunk this far to keep it one page wide
_FAIR_SCALE = 0.68  # larger type is worth no extra page
_SLACK = 0.93  # programs differ a little over the size of a row or a column
_DISLIKE_OF_SMALL_TYPE = 3  # so that type a fifth smaller must halve the pages

_Paper: TypeAlias = tuple[int, int]
_Block: TypeAlias = tuple[int, int]


class _Fit(NamedTuple):
    paper: _Paper
    scale: float
    pages_wide: int = 1
    breaks: list[int] | None = None  # None puts it all on one page

    @property
    def cost(self) -> tuple[float, float]:
        pages, size = 1 + len(self.breaks or ()), min(self.scale, _FAIR_SCALE)
        return pages / size**_DISLIKE_OF_SMALL_TYPE, -self.scale


def set_up_printing(sheet: Any, page: Page, layout: Layout) -> None:
    for whole_parts in (True, False):
        blocks = _blocks(page, layout, whole_parts)
        if fits := [f for p in (_PORTRAIT, _LANDSCAPE) for f in _fits(layout, blocks, p)]:
            break
    fit = min(fits, key=lambda each: each.cost) if fits else _split_fit(page, layout, blocks)
    margin = _MARGIN
    if fit.breaks is None:
        sheet.fit_to_pages(1, 1)
    else:
        if fit.pages_wide == 1:
            # Excel keeps page breaks only when it fits by width, so margins set the scale.
            margin += (fit.paper[0] - _width(layout) * fit.scale) / 2 / 72
            sheet.fit_to_pages(1, 0)
        else:
            sheet.set_print_scale(int(100 * fit.scale))
            sheet.repeat_columns(0)
            sheet.print_across()
        lone_table = len(blocks) == 1 and page.tables and not page.parts
        sheet.repeat_rows(1, (page.tables[0].first_row if lone_table else TITLE_ROWS) - 1)
        sheet.set_h_pagebreaks(fit.breaks)

    if fit.paper is _LANDSCAPE:
        sheet.set_landscape()
    sheet.set_margins(left=margin, right=margin, top=_MARGIN, bottom=0.75)
    sheet.center_horizontally()
    sheet.set_footer("&L&8&A&R&8Page &P of &N")
    sheet.print_area(1, 0, layout.last_row, len(layout.widths) - 1)


def _fits(layout: Layout, blocks: list[_Block], paper: _Paper) -> Iterator[_Fit]:
    """The legible ways to print it one page wide, with no block split."""
    across = min(1, paper[0] / _width(layout))
    scale = min(across, paper[1] / layout.height(1, layout.last_row + 1))
    if scale >= _SMALLEST_SCALE:
        yield _Fit(paper, scale)
    scale = min(across, paper[1] / _tallest(layout, blocks))
    while scale >= _SMALLEST_SCALE:
        yield _Fit(paper, scale, 1, _breaks(layout, blocks, paper, scale))
        scale -= 0.02


def _split_fit(page: Page, layout: Layout, blocks: list[_Block]) -> _Fit:
    """Choose a set-up for a table too wide or too tall for any page."""
    width = _width(layout)
    paper = _LANDSCAPE if width / 2 > _PORTRAIT[0] else _PORTRAIT
    scale = min(_FAIR_SCALE if page.parts else 1, max(_SMALLEST_SCALE, paper[0] / width))
    if paper[0] / width >= _NARROWEST_SCALE:
        scale = min(scale, paper[0] / width)
    pages_wide = math.ceil(round(width * scale / paper[0], 6))
    if pages_wide > 1:
        down = max(_SMALLEST_SCALE, paper[1] / _tallest(layout, blocks))
        text = 0.75 * layout.pixels(layout.text_columns) / _SLACK  # and charts, which stay whole
        scale = min(1, paper[0] / max(_width(layout, pages_wide), text), down)
    return _Fit(paper, scale, pages_wide, _breaks(layout, blocks, paper, scale))


def _width(layout: Layout, pages_wide: int = 1) -> float:
    """Return each page's width in points. Every page repeats the labels."""
    total = 0.75 * (layout.pixels() + (pages_wide - 1) * layout.pixels(1))
    return total if pages_wide == 1 else total / pages_wide / _SLACK


def _tallest(layout: Layout, blocks: list[_Block]) -> float:
    return (layout.height(1, TITLE_ROWS) + max(layout.height(*b) for b in blocks)) / _SLACK


def _blocks(page: Page, layout: Layout, whole_parts: bool) -> list[_Block]:
    """The rows to keep together. Footnotes go with the item above, and titles with the next."""
    tops = [layout.top(item) for item in page.items]
    for part in page.parts:
        tops += [part.first_row, *map(layout.top, () if whole_parts else part.items[1:])]
    return list(pairwise([TITLE_ROWS, *tops[1:], layout.last_row + 1]))


def freeze_headings(sheet: Any, page: Page) -> None:
    """Keep the titles in view, and the first table's headings if they hold for all below."""
    first = None if page.parts else page.items[0]
    if (
        isinstance(first, Table)
        and first.rows
        and all(_lines_up(first, t) for t in page.tables[1:])
    ):
        sheet.freeze_panes(first.first_row, 1)
    else:
        sheet.freeze_panes(
            TITLE_ROWS - 1, int(any("groups" in heading_rows(t) for t in page.tables))
        )


def _lines_up(first: Table, other: Table) -> bool:
    """Tell whether two tables' headings match, as 12-24 does 12."""
    return all(
        str(ours.text).split("-")[0] == str(theirs.text).split("-")[0]
        for ours, theirs in list(zip(first.headings, other.headings, strict=False))[1:3]
    )


def _breaks(layout: Layout, blocks: list[_Block], paper: _Paper, scale: float) -> list[int]:
    """Start a new page rather than split a block."""
    room = _SLACK * paper[1] / scale - layout.height(1, TITLE_ROWS)
    breaks, used = [], 0.0
    for top, end in blocks:
        height = layout.height(top, end)
        if used and used + height > room:
            breaks.append(top)
            used = 0.0
        used += height
    return breaks
