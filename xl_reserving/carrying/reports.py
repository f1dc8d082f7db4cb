"""Carrying a workbook's selections into its rebuilt successor, and saying what is left behind."""

from enum import Enum

from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position
from xl_reserving.calc.storing import store_value
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.carrying.as_built import recorded_selections, was_changed
from xl_reserving.carrying.labels import Landmarks, labelled
from xl_reserving.cells import same
from xl_reserving.refusal import Refusal
from xl_reserving.sheets.tables import Selection


class Change(Enum):
    KEPT = "Selections kept from the workbook"
    FLATTENED = "Formulas in selections, kept as their values"
    RESELECTED = "Selections taken from the files"
    REREAD = "Data taken from the files"
    RESTORED = "Cells unlike the template's formulas, now restored"
    CELLS_LEFT = "Cells not carried over"
    SHEETS_LEFT = "Sheets not carried over"


def keep_selections(old: Workbook, new: Workbook, marks: Landmarks) -> dict[Change, list[str]]:
    """Selections changed in the old workbook go into the new. Returns how else the two differ."""
    merge = _Merge(old, new, marks)
    for source, sheet in merge.pairs:
        merge.compare_cells(source, sheet)
    merge.changes[Change.SHEETS_LEFT] = [
        s.name for k, s in old.sheets.items() if k not in new.sheets
    ]
    if merge.changes[Change.KEPT] and old.rows("valuation_date") != new.rows("valuation_date"):
        raise Refusal(
            f"{old.package.source}: its valuation date is not the study folder's, so the "
            "selections made in it may not apply. Start from the folder with xl-reserving build."
        )
    return {change: places for change, places in merge.changes.items() if places}


class _Merge:
    def __init__(self, old: Workbook, new: Workbook, marks: Landmarks) -> None:
        self.marks, self.as_built = marks, recorded_selections(old.package)
        self.changes: dict[Change, list[str]] = {change: [] for change in Change}
        self.pairs = [(old.sheets[key], s) for key, s in new.sheets.items() if key in old.sheets]
        self.labels = {
            each: labelled(each, marks.first_headings[sheet.name])
            for source, sheet in self.pairs
            for each in (source, sheet)
        }
        # References can be compared only if nothing has moved.
        self.unmoved = len(self.pairs) == len(new.sheets) and all(
            self.labels[sheet].items() <= self.labels[source].items()
            for source, sheet in self.pairs
        )

    def compare_cells(self, source: Sheet, sheet: Sheet) -> None:
        was_calculated, is_calculated = source.calculated(), sheet.calculated()
        unclaimed = source.formulas.keys() | (source.values.keys() - was_calculated.keys())
        for label, position in self.labels[sheet].items():
            if (place := self.labels[source].get(label)) is None:
                continue
            value, entered = source.values.get(place), self.marks.inputs[sheet.name].get(position)
            differs = not same(value, sheet.values.get(position))
            if isinstance(entered, Selection):
                if place in was_calculated:
                    self._note(Change.FLATTENED, source, place)
                if differs and was_changed(self.as_built, sheet.name, label, value):
                    store_value(sheet, position, None if value == "" else value, typed=True)
                    self._note(Change.KEPT, source, place)
                elif differs:
                    self._note(Change.RESELECTED, source, place)
            elif entered:
                if differs:
                    self._note(Change.REREAD, source, place)
            elif position in is_calculated:
                if place in was_calculated:
                    ours = outline(sheet, is_calculated[position], self.unmoved)
                    edited = ours != outline(source, was_calculated[place], self.unmoved)
                else:  # the blanks of a spill that a typed figure has blocked are no edit
                    edited = value is not None or position in sheet.formulas
                if edited:
                    self._note(Change.RESTORED, source, place)
            else:
                continue
            unclaimed.discard(place)

        known = set(sheet.values.values())  # titles, headings, labels and notes, wherever they are
        for place in sorted(unclaimed):
            is_ours = (
                place in sheet.formulas
                if place in source.formulas
                else source.values[place] in known
            )
            if not is_ours:
                self._note(Change.CELLS_LEFT, source, place)

    def _note(self, change: Change, sheet: Sheet, place: Position) -> None:
        self.changes[change].append(sheet.address(place))
