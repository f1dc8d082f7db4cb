"""Telling what a user has typed on a study's page from what we wrote there."""

from collections.abc import Iterator

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position
from xl_reserving.carrying.counterparts import Counterparts, Pair
from xl_reserving.cells import same
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.layout import TITLE_ROWS
from xl_reserving.studies.front_matter import CHECKS, NOTES
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.carried import (
    is_ours,
)


class Edits:
    """A `place` is on the stored page, and a `position` on the new one."""

    def __init__(self, pair: Pair, counterparts: Counterparts) -> None:
        self.pair, self.counterparts, self.page, self.old = pair, counterparts, pair.page, pair.old
        self.results, self.texts = pair.old.calculated(), set(pair.new.values.values())
        self.rows = {label.row for label in pair.new_labels}
        self.headings = {label.heading for label in pair.new_labels}

    def is_typed(self, place: Position) -> bool:
        return place in self.old.values and place not in self.results

    def is_edited(self, place: Position, position: Position) -> bool:
        if place not in self.old.formulas:
            return False
        if self.counterparts.unmoved and self.page.name not in pages.REMADE:
            return outline(self.old, place, True) != outline(self.pair.new, position, True)
        return self._is_unknown_formula(place)

    def is_added(self, label: Label, place: Position, position: Position) -> bool:
        """Whether a table's cell is the user's, where the new page has no input or formula."""
        if position in self.pair.new.values:
            differs = not same(self.old.values.get(place), self.pair.new.values[position])
            return differs and self.page.name == CHECKS
        is_typed = self.is_typed(place)
        if not (is_typed or place in self.old.formulas):
            return False
        if self.old.is_unstyled(place) or (is_typed and label.row == pages.SELECTED):
            return True
        if not is_typed:
            comes_and_goes = self.page.name in pages.REMADE or label.heading in pages.OCCASIONAL
            return not comes_and_goes and self._is_unknown_formula(place)
        fills_a_gap = label in self.pair.new_labels and self.page.name not in pages.REMADE
        is_own = fills_a_gap or not is_ours(self.page, label, self.rows, self.headings)
        return is_own and self.counterparts.same_measures

    def outside_tables(self) -> Iterator[Position]:
        old = self.old
        tops = {r for (r, c), text in old.values.items() if c == 1 and text in pages.FIRST_HEADINGS}
        headings = {row + step for row in tops for step in (-1, 0)}
        headings |= {row + 1 for row in tops if old.values.get((row + 1, 1)) == "(A)"}
        filled = old.formulas.keys() | set(filter(self.is_typed, old.values))
        for place in sorted(filled - set(self.pair.old_labels.values())):
            is_stray = self._is_reworded(place) if place[1] == 1 else place[0] not in headings
            if is_stray or self.old.is_unstyled(place):
                yield place

    def _is_reworded(self, place: Position) -> bool:
        """Our own text may rightly change with the data, unless the page has stayed as it was."""
        number, text = self.page.name, self.old.values.get(place)
        has_stayed = self.counterparts.unmoved and number not in (*pages.REMADE, pages.COVER)
        is_new = text not in self.texts and not str(text).startswith("Built by")
        return (has_stayed or number == NOTES) and place[0] >= TITLE_ROWS and is_new

    def _is_unknown_formula(self, place: Position) -> bool:
        """A formula may rightly change as the triangles grow, but only to another of ours."""
        is_known = outline(self.old, place, False) in self.counterparts.our_outlines
        return self.counterparts.same_measures and not is_known
