"""What a page is called: on its tab, in its title, and in the footnotes of other pages."""

import re
from dataclasses import dataclass

from xl_reserving.sheets.ids import id_or_words

_PAGE_NUMBER = re.compile(r"Page \w+$")


@dataclass(frozen=True, eq=False)
class Section:
    """A segment's pages. `tab` starts each of their sheet names."""

    name: str
    tab: str
    largest_amount: float | None


class PageTitle:
    """A page's identity. Footnotes cite its `name`, and its `key` starts its cells' ids."""

    def __init__(self, key: str | None, name: str, title: str, tab: str, section: Section | None):
        self.name, self.title, self.tab, self.section = name, title, tab, section
        self.full_title = title if name.casefold() in title.casefold() else f"{name}: {title}"
        self.quoted_tab = "'{}'".format(tab.replace("'", "''"))
        # An exhibit keeps its number, but page numbers run on as the data requires.
        words = title if _PAGE_NUMBER.search(name) else self.full_title.partition(": ")[0]
        self.key = id_or_words(key, words)

    def citation(self, reader: "PageTitle") -> str:
        """Return how a footnote on another page names this one."""
        is_elsewhere = self.section and self.section is not reader.section
        return f"{self.section.tab} {self.name}" if self.section and is_elsewhere else self.name
