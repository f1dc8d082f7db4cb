"""What differs between two workbooks: a study's cells by their names, and others by address."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from xl_reserving.calc.fingerprints import fingerprint, operations, referenced
from xl_reserving.cells import same
from xl_reserving.data.losses.model import SOURCE_TOTAL
from xl_reserving.review.overrides import is_override
from xl_reserving.review.staleness import agree
from xl_reserving.sheets.ids import Target
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Figure, Place, Role
from xl_reserving.studies.general.pages import CARRIED


class Kind(StrEnum):
    INPUT = "input"
    FORMULA = "formula"
    RESULT = "result"
    FIXED = "fixed"  # a study's ages, dates and account of its data
    ADDED = "added"
    REMOVED = "removed"
    TEXT = "text"


_ORDER = {kind: number for number, kind in enumerate(Kind)}


class Difference(NamedTuple):
    kind: Kind
    place: Place
    old: Figure | None
    new: Figure | None

    @property
    def figure(self) -> Figure:
        figure = self.new or self.old
        assert figure
        return figure

    @property
    def is_override(self) -> bool:
        return any(each and is_override(each) for each in (self.old, self.new))

    @property
    def change(self) -> float | None:
        if self.old and self.new:
            old, new = self.old.value, self.new.value
            return new - old if isinstance(old, float) and isinstance(new, float) else None
        return None


class Comparison:
    """`before` and `after` have the cells, by their names in the new workbook."""

    def __init__(self, old: StoredBook, new: StoredBook) -> None:
        self.old, self.new = old, new
        was, now = ({page.segment for page in each.pages.values()} - {""} for each in (old, new))
        # A lone segment is the same one, whatever its name.
        self._names = {was.pop(): now.pop()} if len(was) == len(now) == 1 else {}
        self.before, self.after = (dict(self._named(each)) for each in (old, new))
        alone = (
            self.before.get(t) or self.after[t] for t in self.before.keys() ^ self.after.keys()
        )
        self._reshaped = {self._page(f) for f in alone if f.target and f.role is not Role.EMPTY}
        # Addresses can be compared only if nothing has moved.
        self._unmoved = not self._reshaped and all(
            figure.position == other.position and figure.sheet.name == other.sheet.name
            for figure, other in self._pairs()
        )

    def differences(self) -> list[Difference]:
        found = []
        for target in self.after | self.before:
            old, new = self.before.get(target), self.after.get(target)
            if kind := self._kind(old, new) if old and new else _kind_alone(old, new):
                found.append(self._difference(kind, old, new))
        return sorted([*found, *self._rewordings()], key=_importance)

    def rules_differ(self) -> bool:
        """Tell whether the two may have been built with other defaults or formulas."""
        for old, new in self._pairs():
            if old.role is new.role is Role.SELECTION:
                if old.choices != new.choices or not same(old.built, new.built):
                    return True
            elif old.role is new.role is Role.RESULT and not (old.edited or new.edited):
                is_exhibit = not new.id.startswith("checks.")
                if is_exhibit and _rule(self.old, old) != _rule(self.new, new):
                    return True
        return False

    def _pairs(self) -> Iterator[tuple[Figure, Figure]]:
        return ((old, new) for t, old in self.before.items() if (new := self.after.get(t)))

    def _named(self, stored: StoredBook) -> Iterator[tuple[Target, Figure]]:
        """Name a cell of the user's own by its page and address."""
        for sheet in stored.sheets:
            page = stored.pages[sheet].key if sheet in stored.pages else f"'{sheet.name}'"
            for figure in stored.on(sheet):
                # The log of a refresh is numbered afresh each time.
                if (figure.target or figure.role is Role.OWN) and page != CARRIED:
                    target = figure.target or Target(figure.place.segment, page, figure.place.row)
                    name = self._names.get(target.segment)
                    yield target._replace(segment=name) if name else target, figure

    def _page(self, figure: Figure) -> tuple[str, str]:
        page = self.old.pages.get(figure.sheet) or self.new.pages.get(figure.sheet)
        return (self._names.get(page.segment, page.segment), page.key) if page else ("", "")

    def _difference(self, kind: Kind, old: Figure | None, new: Figure | None) -> Difference:
        figure = new or old
        assert figure
        return Difference(kind, figure.place._replace(segment=self._page(figure)[0]), old, new)

    def _kind(self, old: Figure, new: Figure) -> Kind | None:
        is_rewritten = self._is_rewritten(old, new)
        if old.is_input or new.is_input:
            is_same = (
                old.choice == new.choice
                if old.choice and new.choice
                else same(old.value, new.value)
            )
            if is_rewritten or not (new.formula or is_same):
                if self._reshaped and _follows(new):
                    return Kind.ADDED if old.value is None else Kind.FIXED
                is_new_default = old.role is Role.EMPTY and new.role is Role.SELECTION
                return Kind.ADDED if is_new_default and not new.edited else Kind.INPUT
            return Kind.RESULT if new.formula and not agree(old.value, new.value) else None
        if new.role is Role.OWN and not (old.formula or new.formula) and old.edited and new.edited:
            return None if same(old.value, new.value) else Kind.INPUT
        is_edited = old.edited or new.edited
        if Role.EMPTY in (old.role, new.role) and old.role is not new.role and not is_edited:
            return _kind_alone(*((None, new) if old.role is Role.EMPTY else (old, None)))
        if is_rewritten:
            return Kind.FORMULA
        if agree(old.value, new.value):
            return None
        if is_edited and not new.formula and new.role is not Role.OWN:
            return Kind.FORMULA
        return Kind.FIXED if new.role is Role.FIXED else Kind.RESULT

    def _is_rewritten(self, old: Figure, new: Figure) -> bool:
        """Tell whether a formula differs by a user's doing, and not by the template's."""
        first, second, is_edited = old.formula, new.formula, old.edited or new.edited
        if first == second:
            return False
        if not (first and second) or operations(first[1:]) != operations(second[1:]):
            return bool(is_edited) or old.is_input
        if self._unmoved:
            return fingerprint(first[1:], old.position) != fingerprint(second[1:], new.position)
        return old.edited != new.edited

    def _rewordings(self) -> Iterator[Difference]:
        texts: dict[tuple[object, ...], list[Figure | None]] = defaultdict(lambda: [None, None])
        for side, stored in enumerate((self.old, self.new)):
            for figure in (each for each in stored if each.role is Role.PROSE and each.value):
                texts[self._page(figure), figure.value][side] = figure
        for old, new in texts.values():
            if not (old and new):
                yield self._difference(Kind.TEXT, old, new)


def _rule(stored: StoredBook, figure: Figure) -> tuple[object, ...]:
    """Return a formula's operations, and the ids of what it reads."""
    text, sheets = (figure.formula or "=")[1:], stored.book.sheets
    cells = (
        stored.by_cell.get((sheets.get(name, figure.sheet), at)) for name, at in referenced(text)
    )
    return operations(text) if text else (), {cell.id for cell in cells if cell}


def _kind_alone(old: Figure | None, new: Figure | None) -> Kind | None:
    """Classify a cell that only one workbook has."""
    figure = new or old
    if figure is None or (figure.value is None and figure.formula is None):
        return None
    if is_override(figure):
        return Kind.INPUT
    if figure.formula and not figure.target:
        return Kind.FORMULA
    return Kind.ADDED if new else Kind.REMOVED


def _importance(difference: Difference) -> tuple[int, int]:
    return _ORDER[difference.kind], 0 if difference.is_override else 1 + _follows(difference.figure)


def _follows(figure: Figure) -> bool:
    """Tell whether it is an input that a refresh fills in for the record."""
    row = figure.target.row if figure.target else ""
    return row == SOURCE_TOTAL or figure.id.endswith(".factors.previous")
