"""Carrying a study's selections into its refreshed successor, and listing what stays behind."""

from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.carrying.as_built import AsBuilt, was_changed
from xl_reserving.carrying.counterparts import Counterparts, Pair
from xl_reserving.carrying.edits import Edits
from xl_reserving.cells import CellError, same
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.tables import Carried, Input, Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.carried import (
    Log,
    Outcome,
    is_judgment,
    is_reread,
    override_of,
)


def carry_selections(counterparts: Counterparts, as_built: AsBuilt | None, log: Log) -> None:
    """Changes the new pages' selections, and moves nothing on them."""
    for pair in counterparts.pairs:
        _Page(pair, counterparts, as_built, log).carry()
    if not counterparts.same_measures:
        log.add(Outcome.LEFT, "", "any edited formulas, since the measures have changed", None)
    paired = {pair.old for pair in counterparts.pairs}
    for (_, number), sheet in counterparts.stored.sheets.items():
        if sheet in paired or number in pages.REMADE:
            continue
        labels = counterparts.stored.labels(sheet)
        # That page goes at every year end, which is news only if it was worked on.
        if number != pages.ROLL_FORWARD or _was_worked_on(sheet, labels):
            log.add(Outcome.GONE, sheet.name, "", None)
        for label, place in labels.items():
            if is_judgment(label, sheet.values.get(place)):
                _note(log, Outcome.NO_PLACE, sheet, place, label)


def _was_worked_on(sheet: Sheet, labels: dict[Label, Position]) -> bool:
    """Whether a roll-forward has figures typed in its tables, or anything typed beside them."""
    typed = sheet.values.keys() - sheet.calculated().keys()
    figures = (at for label, at in labels.items() if label.heading not in pages.ROLL_FORWARD_FACTS)
    return not typed.isdisjoint(figures) or any(map(sheet.is_unstyled, sheet.values))


class _Page:
    def __init__(
        self, pair: Pair, counterparts: Counterparts, as_built: AsBuilt | None, log: Log
    ) -> None:
        self.pair, self.counterparts, self.as_built, self.log = pair, counterparts, as_built, log
        self.page, self.old = pair.page, pair.old
        self.edits, self.new_results = Edits(pair, counterparts), pair.new.calculated()
        self.carried: dict[Position, Carried] = {}

    def carry(self) -> None:
        for label, place in self.pair.old_labels.items():
            if outcome := self._carry_cell(label, place):
                _note(self.log, outcome, self.old, place, label)
        for place in self.edits.outside_tables():
            _note(self.log, Outcome.LEFT, self.old, place)
        if self.page.name in pages.TAIL.values():
            self._anchor_tail()
        for table in self.page.tables:
            for (row, column), entry in table.entries.items():
                if carried := self.carried.get((table.row_number(row) + 1, column + 1)):
                    table.entries[row, column] = entry._replace(value=carried)

    def _carry_cell(self, label: Label, place: Position) -> Outcome | None:
        """Returns what there is to report of a cell that is not carried."""
        position, value = self.pair.new_labels.get(label, (0, 0)), self.old.values.get(place)
        default = self.pair.inputs.get(position)
        is_typed = self.edits.is_typed(place)
        lapses = label.heading == pages.ENTERED_SHARE or self.page.name == pages.ROLL_FORWARD
        if lapses and self.counterparts.has_moved_on:
            return Outcome.NO_PLACE if is_judgment(label, value) else None
        if default and (isinstance(default, Selection) or self.page.name == pages.BENCHMARK):
            is_chosen = self._is_chosen(label, place, default)
            return self._keep(label, place, default) if is_chosen else None
        if default:
            differs = value is not None and not same(value, default.value)
            return Outcome.REREAD if differs and is_reread(self.page, label) else None
        if position in self.new_results:
            if not (is_typed or self.edits.is_edited(place, self.new_results[position])):
                return None
            beside = override_of(label)
            cell = self.pair.inputs.get(self.pair.new_labels.get(beside, (0, 0)))
            if is_typed and isinstance(cell, Selection):
                self._keep(beside, place, cell)
                return Outcome.MOVED
            return Outcome.RESTORED
        if is_judgment(label, value):
            return Outcome.NO_PLACE
        return Outcome.LEFT if self.edits.is_added(label, place, position) else None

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
        labels = self.pair.new_labels
        old_last = self.old.values.get(self.pair.old_labels.get(last, (0, 0)))
        has_grown = old_last != self.pair.new.values[labels[last]]
        if has_grown and labels[entered] in self.carried and labels[age] not in self.carried:
            self._set(age, Carried(old_last))


def _note(
    log: Log, outcome: Outcome, sheet: Sheet, place: Position, label: Label | None = None
) -> None:
    formula = sheet.formulas.get(place)
    content = f"={formula.text_at(place)}" if formula else sheet.values.get(place)
    log.add(
        outcome, sheet.name, f"{cell_name(place)}: {label}" if label else cell_name(place), content
    )
