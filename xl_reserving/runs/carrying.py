"""Carrying a study's selections into its refreshed successor, and listing what stays behind."""

from collections.abc import Iterator

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import CellError
from xl_reserving.runs.as_built import AsBuilt, same, was_changed
from xl_reserving.runs.counterparts import Counterparts, Pair
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.layout import TITLE_ROWS
from xl_reserving.sheets.tables import Carried, Input, Selection
from xl_reserving.studies.front import CHECKS, NOTES
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.carried import (
    Log,
    Outcome,
    is_judgment,
    is_ours,
    is_reread,
    override_of,
)


def carry_selections(counterparts: Counterparts, as_built: AsBuilt | None, log: Log) -> None:
    """Changes the new pages' selections, and moves nothing on them."""
    for pair in counterparts.pairs:
        _Page(pair, counterparts, as_built, log).carry()
    if not counterparts.same_measures:
        log.add(
            Outcome.LEFT,
            "",
            "any edited formulas, which cannot be told when the measures change",
            None,
        )
    paired = {pair.old for pair in counterparts.pairs}
    for (_, number), sheet in counterparts.stored.sheets.items():
        if sheet in paired or number in pages.REMADE:
            continue
        log.add(Outcome.GONE, sheet.name, "", None)
        for label, place in counterparts.stored.labels(sheet).items():
            if is_judgment(label, sheet.values.get(place)):
                _note(log, Outcome.NO_PLACE, sheet, place, label)


class _Page:
    def __init__(
        self, pair: Pair, counterparts: Counterparts, as_built: AsBuilt | None, log: Log
    ) -> None:
        self.pair, self.counterparts, self.as_built, self.log = pair, counterparts, as_built, log
        self.page, self.old = pair.page, pair.old
        self.old_results, self.new_results = pair.old.calculated(), pair.new.calculated()
        self.rows = {label.row for label in pair.new_labels}
        self.headings = {label.heading for label in pair.new_labels}
        self.carried: dict[Position, Carried] = {}

    def carry(self) -> None:
        for label, place in self.pair.old_labels.items():
            if outcome := self._carry_cell(label, place):
                _note(self.log, outcome, self.old, place, label)
        for place in self._outside_tables():
            _note(self.log, Outcome.LEFT, self.old, place)
        if self.page.number in pages.TAIL.values():
            self._anchor_tail()
        for table in self.page.tables:
            for (row, column), entry in table.entries.items():
                if carried := self.carried.get((table.row_number(row) + 1, column + 1)):
                    table.entries[row, column] = entry._replace(value=carried)

    def _carry_cell(self, label: Label, place: Position) -> Outcome | None:
        """Returns what there is to report of a cell that is not carried."""
        position, value = self.pair.new_labels.get(label, (0, 0)), self.old.values.get(place)
        default = self.pair.inputs.get(position)
        is_typed = value is not None and place not in self.old_results
        if label.heading == pages.ENTERED_SHARE and self.counterparts.has_moved_on:
            return Outcome.NO_PLACE if is_judgment(label, value) else None
        if default and (isinstance(default, Selection) or self.page.number == pages.BENCHMARK):
            return (
                self._keep(label, place, default)
                if self._is_chosen(label, place, default)
                else None
            )
        if default:
            differs = value is not None and not same(value, default.value)
            return Outcome.REREAD if differs and is_reread(self.page, label) else None
        if position in self.new_results:
            if not (is_typed or self._is_edited(place, self.new_results[position])):
                return None
            beside = override_of(label)
            cell = self.pair.inputs.get(self.pair.new_labels.get(beside, (0, 0)))
            if is_typed and isinstance(cell, Selection):
                self._keep(beside, place, cell)
                return Outcome.MOVED
            return Outcome.RESTORED
        if is_judgment(label, value):
            return Outcome.NO_PLACE
        return Outcome.LEFT if self._is_added(label, place, position, is_typed) else None

    def _is_added(self, label: Label, place: Position, position: Position, is_typed: bool) -> bool:
        """Whether a table's cell is the user's, where the new page has no input or formula."""
        if position in self.pair.new.values:
            differs = not same(self.old.values.get(place), self.pair.new.values[position])
            return differs and self.page.number == CHECKS
        if not (is_typed or place in self.old.formulas):
            return False
        if self._is_unstyled(place) or (is_typed and label.row == pages.SELECTED):
            return True
        if not is_typed:
            comes_and_goes = self.page.number in pages.REMADE or label.heading in pages.OCCASIONAL
            return not comes_and_goes and self._is_unknown_formula(place)
        fills_a_gap = label in self.pair.new_labels and self.page.number not in pages.REMADE
        is_own = fills_a_gap or not is_ours(self.page, label, self.rows, self.headings)
        return is_own and self.counterparts.same_measures

    def _is_chosen(self, label: Label, place: Position, default: Input) -> bool:
        value = self.old.values.get(place)
        if place in self.old.formulas:
            return True
        if same(value, default.value) or (value is None and label.group == pages.RATIOS_USED):
            return False
        return was_changed(self.as_built, self.old.name, label, value)

    def _keep(self, label: Label, place: Position, default: Input) -> Outcome | None:
        value, formula, text = self.old.values.get(place), self.old.formulas.get(place), None
        if formula and not (formula.area and formula.area.size > 1):
            text = self.counterparts.formula(formula.text_at(place), self.old)
        if isinstance(value, CellError) and text is None:
            return Outcome.NO_PLACE
        self._set(label, Carried(value, default.choices, text))
        return Outcome.FLATTENED if formula and text is None else None

    def _set(self, label: Label, carried: Carried) -> None:
        self.carried[self.pair.new_labels[label]] = carried
        content = f"={carried.formula}" if carried.formula else carried.value
        self.log.add(Outcome.KEPT, self.page.tab, str(label), content, self.page)

    def _anchor_tail(self) -> None:
        """An entered tail belongs to the age at which the triangle ended."""
        rows = (pages.LAST_AGE, pages.ENTERED_TAIL, pages.TAIL_AGE)
        last, entered, age = (Label("", pages.VALUE, 1, row) for row in rows)
        labels, old_last = (
            self.pair.new_labels,
            self.old.values.get(self.pair.old_labels.get(last, (0, 0))),
        )
        has_grown = old_last != self.pair.new.values[labels[last]]
        if has_grown and labels[entered] in self.carried and labels[age] not in self.carried:
            self._set(age, Carried(old_last))

    def _is_edited(self, place: Position, position: Position) -> bool:
        if place not in self.old.formulas:
            return False
        if self.counterparts.unmoved and self.page.number not in pages.REMADE:
            return outline(self.old, place, True) != outline(self.pair.new, position, True)
        return self._is_unknown_formula(place)

    def _is_unknown_formula(self, place: Position) -> bool:
        """A formula may rightly change as the triangles grow, but only to another of ours."""
        is_known = outline(self.old, place, False) in self.counterparts.our_outlines
        return self.counterparts.same_measures and not is_known

    def _is_unstyled(self, place: Position) -> bool:
        """Every cell that we write has a style."""
        return self.old.elements[place].get("s", "0") == "0"

    def _outside_tables(self) -> Iterator[Position]:
        old, number = self.old, self.page.number
        tops = {r for (r, c), text in old.values.items() if c == 1 and text in pages.FIRST_HEADINGS}
        headings = {row + step for row in tops for step in (-1, 0)}
        headings |= {row + 1 for row in tops if old.values.get((row + 1, 1)) == "(A)"}
        known = set(self.pair.new.values.values())
        # Our own text may rightly change with the data, unless the page has stayed as it was.
        is_fixed = number == NOTES or (
            self.counterparts.unmoved and number not in (*pages.REMADE, pages.COVER)
        )
        typed = old.formulas.keys() | (old.values.keys() - self.old_results.keys())
        for row, column in sorted(typed - set(self.pair.old_labels.values())):
            text = old.values.get((row, column))
            if (
                self._is_unstyled((row, column))
                or (column > 1 and row not in headings)
                or (
                    is_fixed
                    and row >= TITLE_ROWS
                    and column == 1
                    and text not in known
                    and not str(text).startswith("Built by")
                )
            ):
                yield row, column


def _note(
    log: Log, outcome: Outcome, sheet: Sheet, place: Position, label: Label | None = None
) -> None:
    formula = sheet.formulas.get(place)
    content = f"={formula.text_at(place)}" if formula else sheet.values.get(place)
    log.add(
        outcome, sheet.name, f"{cell_name(place)}: {label}" if label else cell_name(place), content
    )
