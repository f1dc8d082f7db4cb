"""Carrying a user's work into a refreshed study, and listing what stays behind."""

from collections.abc import Iterator
from functools import cached_property, partial

from xl_reserving.calc.copying import comments, other_parts, rewrite_formulas, tab_names
from xl_reserving.calc.outlines import outline
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell, CellError
from xl_reserving.runs.as_built import recorded_selections, same, was_changed
from xl_reserving.runs.counterparts import Moves, StoredPages
from xl_reserving.runs.labels import Landmarks, labelled
from xl_reserving.sheets.book import Book
from xl_reserving.sheets.labels import Label
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Carried, Input, Selection
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.carried import Log, Outcome, is_judgment, is_ours, is_reread


class Carrier:
    """Changes `declared`, of which `draft` is the workbook as it stood. Nothing in it moves."""

    def __init__(
        self,
        stored: StoredPages,
        names: dict[str, str],
        declared: Book,
        draft: Workbook,
        marks: Landmarks,
        from_folder: bool,
    ) -> None:
        self.log = Log()
        self._stored, self._declared, self._draft, self._marks = stored, declared, draft, marks
        self._old = old = stored.book
        # Without a folder, a selection can differ from its default only by the user's choice.
        self._as_built = recorded_selections(old.package) if from_folder else None
        self._pairs = {
            page: stored.sheets[key]
            for page in declared.pages
            if (key := (names.get(page.section.name, "") if page.section else None, page.number))
            in stored.sheets
        }
        ours = set(stored.sheets.values())
        self.own_sheets = [
            s for k, s in old.sheets.items() if s not in ours and k not in draft.sheets
        ]
        self.own_names: dict[str, str] = {}
        names_kept = {name for scope, name in (*old.names, *draft.names) if scope is None}
        self._moves = Moves(old, self.own_sheets, names_kept)
        self._labels: dict[Page, dict[Label, Position]] = {}
        for page, source in self._pairs.items():
            new = self._labels[page] = labelled(self._new(page), pages.FIRST_HEADINGS)
            places = {at: new[label] for label, at in stored.labels(source).items() if label in new}
            self._moves.add(source, self._new(page), places)
        self._unmoved = len(self._pairs) == len(stored.sheets) >= len(declared.pages) - 1 and all(
            self._labels[page] == stored.labels(source) and source.name == page.tab
            for page, source in self._pairs.items()
            if page.number not in pages.REMADE
        )

    def carry(self) -> None:
        for page, source in self._pairs.items():
            self._carry_page(page, source)
        paired = set(self._pairs.values())
        for sheet in (each for each in self._stored.sheets.values() if each not in paired):
            for label, at in self._stored.labels(sheet).items():
                if is_judgment(label, sheet.values.get(at)):
                    self._note(Outcome.NO_PLACE, sheet, at, label)
        self._carry_own_work()
        self.log.write(next(p for p in self._declared.pages if p.number == pages.CARRIED))

    def _new(self, page: Page) -> Sheet:
        return self._draft.sheets[page.tab.casefold()]

    def _carry_page(self, page: Page, source: Sheet) -> None:
        sheet, inputs, labels = self._new(page), self._marks.inputs[page.tab], self._labels[page]
        was_calculated, is_calculated = source.calculated(), sheet.calculated()
        selections: dict[Position, Carried] = {}
        rows, headings = ({getattr(label, part) for label in labels} for part in ("row", "heading"))
        for label, place in self._stored.labels(source).items():
            position, value = labels.get(label, (0, 0)), source.values.get(place)
            entered, is_typed = (
                inputs.get(position),
                value is not None and place not in was_calculated,
            )
            if isinstance(entered, Selection) or (entered and page.number == pages.BENCHMARK):
                if carried := self._selection(page, source, place, label, entered):
                    selections[position] = carried
            elif entered:
                if value is not None and not same(value, entered.value) and is_reread(page, label):
                    self._note(Outcome.REREAD, source, place, label)
            elif position in is_calculated:
                if is_typed or self._is_edited(source, place, sheet, is_calculated[position], page):
                    self._note(Outcome.RESTORED, source, place, label)
            elif is_judgment(label, value):
                self._note(Outcome.NO_PLACE, source, place, label)
            elif (is_typed or place in source.formulas) and position not in sheet.values:
                fills_a_gap = label in labels and page.number not in pages.REMADE
                if fills_a_gap or not is_ours(page, label, rows, headings):
                    self._note(Outcome.LEFT, source, place, label)
        selections |= self._anchored_tail(page, source)
        for table in page.tables:
            for (row, column), entry in table.entries.items():
                if carried := selections.get((table.row_number(row) + 1, column + 1)):
                    table.entries[row, column] = entry._replace(value=carried)
        for place in self._strays(source, sheet):
            self._note(Outcome.LEFT, source, place)

    def _selection(
        self, page: Page, source: Sheet, place: Position, label: Label, default: Input
    ) -> Carried | None:
        value, formula = source.values.get(place), source.formulas.get(place)
        is_changed = was_changed(self._as_built, source.name, label, value)
        is_new_ratio = value is None and label.group == pages.RATIOS_USED
        if formula is None and (same(value, default.value) or is_new_ratio or not is_changed):
            return None
        text = (
            self._moves.formula(formula.text_at(place), source)
            if formula and not formula.area
            else None
        )
        if isinstance(value, CellError) and text is None:
            self._note(Outcome.NO_PLACE, source, place, label)
            return None
        outcome = Outcome.FLATTENED if formula and text is None else Outcome.KEPT
        self.log.add(outcome, page.tab, str(label), f"={text}" if text else value, page)
        return Carried(value, default.choices, text)

    def _anchored_tail(self, page: Page, source: Sheet) -> dict[Position, Carried]:
        """An entered tail belongs to the age at which the triangle ended."""
        if page.number not in pages.TAIL.values():
            return {}
        last, entered, age = (
            Label("", pages.VALUE, 1, row)
            for row in (pages.LAST_AGE, pages.ENTERED_TAIL, pages.TAIL_AGE)
        )
        old = {label: source.values.get(at) for label, at in self._stored.labels(source).items()}
        has_grown = old.get(last) != self._new(page).values[self._labels[page][last]]
        if old.get(entered) is None or old.get(age) is not None or not has_grown:
            return {}
        self.log.add(Outcome.KEPT, page.tab, str(age), old.get(last), page)
        return {self._labels[page][age]: Carried(old.get(last))}

    def _is_edited(
        self, source: Sheet, place: Position, sheet: Sheet, position: Position, page: Page
    ) -> bool:
        if place not in source.formulas:
            return False
        if self._unmoved and page.number not in pages.REMADE:
            return outline(source, place, True) != outline(sheet, position, True)
        # A cell's formula may rightly change as the triangles grow, but only to another of ours.
        theirs = outline(source, place, False)
        return theirs != outline(sheet, position, False) and theirs not in self._our_outlines

    @cached_property
    def _our_outlines(self) -> set[tuple[object, ...]]:
        return {outline(s, at, False) for s in self._draft.sheets.values() for at in s.formulas}

    def _strays(self, source: Sheet, sheet: Sheet) -> Iterator[Position]:
        """What the user has typed outside the tables."""
        in_tables = set(self._stored.labels(source).values())
        titles = {area.corner for area in source.merged if area.left == 1} | {(1, 1)}
        tops = {
            r for (r, c), text in source.values.items() if c == 1 and text in pages.FIRST_HEADINGS
        }
        headings = {row + step for row in tops for step in (-1, 0)}
        headings |= {row + 1 for row in tops if source.values.get((row + 1, 1)) == "(A)"}
        # Percentiles are headed by formulas, so have no labels.
        unheaded = {r + n for r in tops if (r, 2) in source.formulas for n in range(1, 4)}
        calculated, known = source.calculated(), set(sheet.values.values())
        filled_rows = {row for row, column in (*source.values, *source.formulas) if column > 1}
        typed = source.formulas.keys() | (source.values.keys() - calculated.keys())
        for row, column in sorted(typed - in_tables - titles):
            text = source.values.get((row, column))
            is_label = column == 1 and (row in filled_rows or text in known or len(str(text)) < 9)
            if row not in headings and row not in unheaded and not is_label:
                yield row, column

    def _carry_own_work(self) -> None:
        old, ours = self._old, set(self._stored.sheets.values())
        for sheet in self.own_sheets:
            self.log.add(Outcome.OWN_SHEET, sheet.name, "", None)
            for place, formula in rewrite_formulas(sheet, partial(self._moves.formula, home=sheet)):
                self.log.add(
                    Outcome.FLATTENED,
                    sheet.name,
                    sheet.address(place).rpartition("!")[2],
                    f"={formula}",
                )
            for kind in other_parts(old.package, sheet):
                self.log.add(Outcome.LEFT, sheet.name, kind, None)
        kept = {sheet.name for sheet in (*ours, *self.own_sheets)}
        for name in (name for name in tab_names(old) if name not in kept):
            self.log.add(Outcome.LEFT, name, "the whole sheet", None)
        for sheet in old.sheets.values():
            for cell, text in comments(old.package, sheet):
                self.log.add(Outcome.LEFT, sheet.name, f"the comment on {cell}", text)
        if any(part.endswith("vbaProject.bin") for part in old.package.parts):
            self.log.add(Outcome.LEFT, "", "macros", None)
        for (scope, name), text in old.names.items():
            if (None, name) not in self._draft.names and not name.startswith("_xl"):
                if scope is None and (moved := self._moves.formula(text, None)):
                    self.own_names[name] = moved
                else:
                    self.log.add(Outcome.LEFT, "", f"the name {name}", f"={text}")

    def _note(
        self, outcome: Outcome, sheet: Sheet, place: Position, label: Label | None = None
    ) -> None:
        formula, cell = sheet.formulas.get(place), sheet.address(place).rpartition("!")[2]
        content: Cell = f"={formula.text_at(place)}" if formula else sheet.values.get(place)
        self.log.add(outcome, sheet.name, f"{cell}: {label}" if label else cell, content)
