"""Footnotes, worded from the same expressions as the formulas so that they cannot disagree."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from xl_reserving.sheets.definitions import Definitions
from xl_reserving.sheets.expressions import Expr, Key, Site
from xl_reserving.sheets.ranges import Range, column_letters
from xl_reserving.sheets.titles import PageTitle, Section


@dataclass(frozen=True)
class Footnote:
    """A note such as "(D) = 1 − 1 / (C)", followed by any exceptions and remark."""

    mark: str
    rule: Expr | None
    remark: str | None = None
    exceptions: Mapping[Key, Expr] = field(default_factory=dict)

    @property
    def order(self) -> tuple[bool, int, str]:
        """Letters before numbers, and (Z) before (AA)."""
        return self.mark[1].isdigit(), len(self.mark), self.mark

    def words(self, page: PageTitle) -> str:
        if self.rule is None:
            return f"{self.mark}: {self.remark}"
        site = Site(page, in_words=True)
        joint = ": " if isinstance(self.rule, Range) else " = "
        clauses = [f"{self.mark}{joint}{self.rule.write(site)}"]
        clauses += [f"for {row}, {rule.write(site)}" for row, rule in self.exceptions.items()]
        return "; ".join(clauses) + (f". {self.remark}" if self.remark else "")


class NotedPage(PageTitle):
    """A page as its tables need it: a source of letters and numbers, and a place for notes."""

    def __init__(
        self,
        book: Definitions,
        key: str | None,
        name: str,
        title: str,
        tab: str,
        section: Section | None,
    ) -> None:
        super().__init__(key, name, title, tab, section)
        self.book = book
        self.footnotes: list[Footnote] = []
        self.remarks: list[str] = []
        self.first_row = 0  # of a part, set when its sheet is laid out
        self._letters = self._numbers = 0

    def remark(self, words: str) -> None:
        """Add a note on the page as a whole, below the footnotes."""
        self.remarks.append(words)

    def next_letter(self) -> str:
        self._letters += 1
        return f"({column_letters(self._letters)})"

    def next_number(self) -> str:
        self._numbers += 1
        return f"({self._numbers})"
