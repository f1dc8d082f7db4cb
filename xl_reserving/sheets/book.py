"""A workbook as a list of pages, some of them grouped by segment."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.pages import Page

_MAX_TAB = 31
# Excel forbids the first few; the rest would read as part of a formula to some programs.
_NOT_IN_TABS = re.compile(r'[\[\]:*?/\\\x00-\x1f()!"\U00010000-\U0010ffff]')


@dataclass(frozen=True, eq=False)
class Section:
    """A segment's pages. `tab` starts each of their sheet names."""

    name: str
    tab: str
    largest_amount: float | None


@dataclass
class Book:
    """`order` lists the pages' numbers as they are to appear within the front and each section."""

    title: str
    template: str
    units: str
    largest_amount: float
    order: Sequence[str]
    valuation_date: Cells | None = None
    sections: list[Section] = field(default_factory=list)
    names: dict[str, Cells] = field(default_factory=dict)
    required: dict[Section | None, list[tuple[Cells, int]]] = field(default_factory=dict)
    _pages: list[Page] = field(default_factory=list)
    _tabs: set[str] = field(default_factory=lambda: {"history"})  # Excel keeps that one

    def section(
        self, name: str, tab: str, room: int = _MAX_TAB, largest_amount: float | None = None
    ) -> Section:
        """`room` is the part of a sheet's name that the section may take."""
        taken = {section.tab.casefold() for section in self.sections}
        self.sections.append(Section(name, _tab_name(tab, room, taken), largest_amount))
        return self.sections[-1]

    def page(self, name: str, title: str = "", section: Section | None = None) -> Page:
        """`name` is as cited, such as "Exhibit 2-A"; in a section its tab ends "2-A"."""
        tab = name
        if section:
            short = re.sub(r"^(Exhibit|Appendix) ", "", name) if title else ""
            tab = f"{section.tab} {short}"
        page = Page(self, name, title or name, _tab_name(tab, _MAX_TAB, self._tabs), section)
        self._tabs.add(page.tab.casefold())
        self._pages.append(page)
        return page

    def reserve_tabs(self, names: Iterable[str]) -> None:
        self._tabs.update(name.casefold() for name in names)

    def require(self, cells: Cells, count: int = 1) -> Cells:
        """Marks inputs that have no default, so that a check notices if one is cleared."""
        marked = self.required.setdefault(cells.table.page.section, [])
        marked.append((cells.whole_column.whole_row, count))
        return cells

    def define(self, name: str, cells: Cells) -> Cells:
        self.names[name] = cells
        return replace(cells, name=name)

    @property
    def pages(self) -> list[Page]:
        places = {section: place for place, section in enumerate([None, *self.sections])}
        return sorted(self._pages, key=lambda p: (places[p.section], self.order.index(p.name)))


def _tab_name(wanted: str, room: int, taken: set[str]) -> str:
    words = " ".join(_NOT_IN_TABS.sub(" ", wanted).split()).strip("' ") or "Segment"
    for copy in count(1):
        suffix = f" ~{copy}" if copy > 1 else ""
        tab = words[: room - len(suffix)].rstrip("' ") + suffix
        if tab.casefold() not in taken:
            break
    return tab
