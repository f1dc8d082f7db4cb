"""A format 1 page's figures: their ids, their roles, and whether they have been edited."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from xl_reserving.calc.references import Position, cell_name
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import same
from xl_reserving.sheets.ids import Target
from xl_reserving.stored.figures import Figure, Place, Role
from xl_reserving.stored.format1 import general, records, tables
from xl_reserving.stored.format1.colours import FIXED_INK, INPUT_FILLS, Colours, is_unstyled
from xl_reserving.stored.format1.tables import Column, Row, Table, slug

_ONE_BY_DEFAULT = re.compile(r"Ratios used: .*|Use in the .*fit|Adjustment(, .*)?")


class Study:
    """What a workbook's pages share. `keys` has the segment and key of each."""

    def __init__(
        self, book: Workbook, styles: Colours, template: str, keys: set[tuple[str, str]]
    ) -> None:
        self.book, self.styles, self.template, self.keys = book, styles, template, keys
        self.selections = records.recorded_selections(book.package)
        self.digests = records.recorded_formulas(book.package)


class Page:
    def __init__(self, study: Study, sheet: Sheet, segment: str, key: str) -> None:
        self._study, self._first_key = study, key
        self.sheet, self.segment, self.key = sheet, segment, key
        self._scan = tables.Scan(sheet, study.styles)
        self.title = self._scan.words(tables.TITLE) or sheet.name
        self.tables = [table.area for table in self._scan.tables]
        # Ours stand between the tables and the footnotes, or just below the last of them.
        last = max([*self._scan.prose, *(area.bottom for area in self.tables)], default=0)
        self.charts = [(row, 1) for row in range(1, last + 3)]
        self.deleted: list[Target] = []

    def read(self) -> Iterator[Figure]:
        figures = list(self._figures())
        if self._study.template == "general":
            general.add_choices(figures)
        return iter(figures)

    def _figures(self) -> Iterator[Figure]:
        sheet, seen, ours = self.sheet, Counter[Target](), set[Position]()
        for table in self._scan.tables:
            for number, row in table.rows.items():
                for across, column in table.columns.items():
                    if figure := self._figure(table, row, column, (number, across)):
                        assert figure.target
                        seen[figure.target] += 1
                        if (copy := seen[figure.target]) > 1:
                            figure.target = figure.target._replace(id=f"{figure.id}_{copy}")
                        ours.add(figure.position)
                        yield figure
        for at in sorted((sheet.values.keys() | sheet.formulas.keys()) - ours):
            is_label = at[1] == 1 or any(area.holds(at) for area in self.tables)
            if not is_label or is_unstyled(sheet, at):
                continue
            if at[0] in self._scan.prose:
                place = Place(self.segment, self._scan.prose[at[0]] or self.title)
                edited = self._study.template == "general" and general.is_own_note(
                    self._first_key, sheet.values.get(at)
                )
                yield Figure(sheet, at, place, Role.PROSE, edited=edited)
            else:
                yield Figure(
                    sheet, at, Place(self.segment, self.title, row=cell_name(at)), Role.LABEL
                )

    def _figure(self, table: Table, row: Row, column: Column, at: Position) -> Figure | None:
        sheet, study = self.sheet, self._study
        is_tail_link = column.heading.endswith("-Ult") and sheet.values.get(at) == "Tail"
        if is_tail_link or at in self._scan.links:
            return None
        words = (table.caption, column.group, row.label, column.heading)
        place = Place(self.segment, table.part or self.title, *words)
        figure = Figure(sheet, at, place, Role.RESULT, self._target(table, row, column))
        known = study.template == "general" and general.identify(
            figure, self._first_key, table.text_above, row, study.keys
        )
        built = study.selections.get(sheet.name, {})
        # Some records leave out the name of a group that has only one column.
        group, *rest = (*column.recorded_as, row.recorded_as)
        labels = ["/".join(map(str, (name, *rest))) for name in (group, "")]
        if (label := next((each for each in labels if each in built), None)) is not None:
            figure.role, figure.built = Role.SELECTION, built[label]
            figure.edited = bool(figure.formula) or not same(figure.value, figure.built)
        elif (
            not known
            and study.template == "general"
            and figure.value is None
            and not figure.formula
        ):
            figure.role = Role.EMPTY
        elif not known:
            self._judge_by_colour(figure, words)
        if figure.role is Role.RESULT:
            self._judge_result(figure)
        return figure

    def _target(self, table: Table, row: Row, column: Column) -> Target:
        """Name a cell from its words, as the reports do."""
        is_list = list(table.columns) == [2] and not any(r.key for r in table.rows.values())
        is_value = (is_list or column.heading == "Value") and not row.key
        heading = "" if column.key or is_value else column.heading
        words = (table.caption, column.group, heading, "" if row.key else row.label)
        parts = (self._first_key, tables.page_key(table.part), *map(slug, words))
        return Target(self.segment, ".".join(filter(None, parts)), row.key, column.key)

    def _judge_by_colour(self, figure: Figure, words: tuple[str, ...]) -> None:
        style = self._study.styles.at(self.sheet, figure.position)
        if style.fill in INPUT_FILLS and self._study.template == "general":
            # The user has reworded its headings, so a refresh must list it.
            figure.role, figure.edited = Role.SELECTION, figure.value is not None
        elif style.fill in INPUT_FILLS:
            is_judgment = any(
                w.startswith("Entered") or _ONE_BY_DEFAULT.fullmatch(w) for w in words
            )
            figure.role, figure.edited = Role.SELECTION if is_judgment else Role.DATA, None
        elif figure.position not in self._results and figure.value is not None:
            # Before formulas were recorded, constants had no colour of their own.
            is_fixed = style.ink == FIXED_INK or not self._study.digests
            figure.role = Role.FIXED if is_fixed else Role.RESULT

    def _judge_result(self, figure: Figure) -> None:
        at, sheet = figure.position, self.sheet
        if is_unstyled(sheet, at) and (at in sheet.formulas or at not in self._results):
            figure.role, figure.edited = Role.EMPTY, at in sheet.values or at in sheet.formulas
        elif at in self._results:
            figure.edited = at in self._edited_formulas
        elif figure.value is not None:
            figure.edited = True
        else:  # a cleared formula keeps its number format
            figure.edited = self._study.styles.code(sheet, at) != "general"
            figure.role = Role.RESULT if figure.edited else Role.EMPTY

    @cached_property
    def _results(self) -> dict[Position, Position]:
        return self.sheet.calculated()

    @cached_property
    def _edited_formulas(self) -> set[Position]:
        study, title = self._study, str(self.sheet.values.get(tables.TITLE))
        title = general.title(self._first_key) if study.template == "general" else title
        return set(records.edited_formulas(study.book, self.sheet, title, study.digests))
