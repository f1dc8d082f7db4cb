"""Carrying a study's selections into its refreshed successor, and listing what stays behind."""

from collections.abc import Iterator

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import CellError
from xl_reserving.runs.as_built import AsBuilt, same, was_changed
from xl_reserving.runs.counterparts import Counterparts, Pair
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.tables import Carried, Input, Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.carried import (
    Log,
    Outcome,
    is_judgment,
    is_ours,
    is_reread,
    override_of,
)

_LONGEST_ORIGIN = len("Sep 2023")


def carry_selections(counterparts: Counterparts, as_built: AsBuilt | None, log: Log) -> None:
    """Changes the new pages' selections, and moves nothing on them."""
    for pair in counterparts.pairs:
        _Page(pair, counterparts, as_built, log).carry()
    paired = {pair.old for pair in counterparts.pairs}
    for sheet in (each for each in counterparts.stored.sheets.values() if each not in paired):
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
        if (is_typed or place in self.old.formulas) and position not in self.pair.new.values:
            fills_a_gap = label in self.pair.new_labels and self.page.number not in pages.REMADE
            if fills_a_gap or not is_ours(self.page, label, self.rows, self.headings):
                return Outcome.LEFT
        return None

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
        # A cell's formula may rightly change as the triangles grow, but only to another of ours.
        return outline(self.old, place, False) not in self.counterparts.our_outlines

    def _outside_tables(self) -> Iterator[Position]:
        old = self.old
        tops = {r for (r, c), text in old.values.items() if c == 1 and text in pages.FIRST_HEADINGS}
        ours = {row + step for row in tops for step in (-1, 0)}
        ours |= {row + 1 for row in tops if old.values.get((row + 1, 1)) == "(A)"}
        # The lines of percentiles are headed by formulas, so have no labels.
        ours |= {row + line for row in tops if (row, 2) in old.formulas for line in (1, 2, 3)}
        titles = {area.corner for area in old.merged if area.left == 1} | {(1, 1)}
        filled = {row for row, column in (*old.values, *old.formulas) if column > 1}
        known = set(self.pair.new.values.values())
        typed = old.formulas.keys() | (old.values.keys() - self.old_results.keys())
        for row, column in sorted(typed - set(self.pair.old_labels.values()) - titles):
            text = old.values.get((row, column))
            is_label = row in filled or text in known or len(str(text)) <= _LONGEST_ORIGIN
            if row not in ours and not (column == 1 and is_label):
                yield row, column


def _note(
    log: Log, outcome: Outcome, sheet: Sheet, place: Position, label: Label | None = None
) -> None:
    formula = sheet.formulas.get(place)
    content = f"={formula.text_at(place)}" if formula else sheet.values.get(place)
    log.add(
        outcome, sheet.name, f"{cell_name(place)}: {label}" if label else cell_name(place), content
    )
