"""What differs between two workbooks, cell by cell, with each cell found by its words."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from xl_reserving.calc.outlines import outline
from xl_reserving.cells import same
from xl_reserving.data.losses.model import SOURCE_TOTAL
from xl_reserving.review.figures import Figure, Figures, Role
from xl_reserving.review.places import Place
from xl_reserving.review.staleness import agree
from xl_reserving.studies.general import pages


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
        return any(each and each.is_override for each in (self.old, self.new))

    @property
    def change(self) -> float | None:
        if self.old and self.new:
            old, new = self.old.value, self.new.value
            return new - old if isinstance(old, float) and isinstance(new, float) else None
        return None


class Comparison:
    """`before` and `after` have the cells, by their places in the new workbook."""

    def __init__(self, old: Figures, new: Figures) -> None:
        self.old, self.new = old, new
        was, now = ({f.place.segment for f in each} - {""} for each in (old, new))
        self._names = {was.pop(): now.pop()} if len(was) == len(now) == 1 else {}
        self.before, self.after = (
            {self._renamed(f.place): f for f in each if f.role is not Role.PROSE and not f.is_link}
            for each in (old, new)
        )
        self._reshaped = {
            place.page
            for place in self.before.keys() ^ self.after.keys()
            if (self.before.get(place) or self.after[place]).in_table
        }
        # References can be compared only if nothing has moved.
        self._unmoved = not self._reshaped and all(
            figure.position == other.position and figure.sheet.name == other.sheet.name
            for place, figure in self.before.items()
            if (other := self.after.get(place))
        )

    def differences(self) -> list[Difference]:
        found = []
        for place in self.after | self.before:
            old, new = self.before.get(place), self.after.get(place)
            if kind := self._kind(old, new) if old and new else _kind_alone(old, new):
                found.append(Difference(kind, place, old, new))
        return sorted([*found, *self._rewordings()], key=_importance)

    def _renamed(self, place: Place) -> Place:
        """A lone segment is the same one, whatever its name."""
        name = self._names.get(place.segment, place.segment)
        return place if name == place.segment else place._replace(segment=name)

    def _kind(self, old: Figure, new: Figure) -> Kind | None:
        roles = {old.role, new.role}
        if Role.INPUT in roles:
            if self._is_rewritten(old, new) or not (new.formula or same(old.value, new.value)):
                return Kind.FIXED if self._reshaped and _follows(new.place) else Kind.INPUT
            return Kind.RESULT if new.formula and not agree(old.value, new.value) else None
        if Role.RESULT in roles:
            is_reshaped = new.place.page in self._reshaped
            if Role.EMPTY in roles and is_reshaped:
                return Kind.ADDED if _is_filled(new) else Kind.REMOVED
            if len(roles) > 1 or (not is_reshaped and self._is_rewritten(old, new)):
                return Kind.FORMULA
            return None if agree(old.value, new.value) else Kind.RESULT
        if same(old.value, new.value):
            return None
        if self.old.is_typed_over(old) or self.new.is_typed_over(new):
            return Kind.FORMULA
        return Kind.FIXED if new.in_table else Kind.INPUT

    def _is_rewritten(self, old: Figure, new: Figure) -> bool:
        if old.formula == new.formula:
            return False
        if not (old.formula and new.formula):
            return True
        return outline(old.sheet, old.position, self._unmoved) != outline(
            new.sheet, new.position, self._unmoved
        )

    def _rewordings(self) -> Iterator[Difference]:
        texts: dict[tuple[str, object], list[Figure | None]] = defaultdict(lambda: [None, None])
        for side, figures in enumerate((self.old, self.new)):
            for figure in (each for each in figures if each.role is Role.PROSE):
                texts[self._renamed(figure.place).page, figure.value][side] = figure
        for old, new in texts.values():
            if not (old and new) and (either := old or new):
                yield Difference(Kind.TEXT, self._renamed(either.place), old, new)


def _kind_alone(old: Figure | None, new: Figure | None) -> Kind | None:
    """For a cell that only one workbook has."""
    figure = new or old
    if figure is None or not _is_filled(figure):
        return None
    if figure.is_override:
        return Kind.INPUT
    if figure.formula and not figure.in_table:
        return Kind.FORMULA
    return Kind.ADDED if new else Kind.REMOVED


def _importance(difference: Difference) -> tuple[int, int]:
    return _ORDER[difference.kind], 0 if difference.is_override else 1 + _follows(difference.place)


def _follows(place: Place) -> bool:
    """Whether it is an input that a refresh fills in for the record."""
    return place.row in (SOURCE_TOTAL, pages.PREVIOUS_LINE)


def _is_filled(figure: Figure) -> bool:
    return figure.value is not None or figure.formula is not None
