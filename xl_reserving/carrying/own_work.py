"""The user's own sheets and names in a study, and what else of theirs a refresh cannot carry."""

from collections.abc import Iterator
from functools import partial

from xl_reserving.calc import copying
from xl_reserving.calc.package import Package
from xl_reserving.calc.references import cell_name
from xl_reserving.carrying.counterparts import Counterparts
from xl_reserving.sheets.charts import Chart
from xl_reserving.studies.general.carried import Log, Outcome


class OwnWork:
    """Made in two steps, since the log must be in the workbook before the sheets are added."""

    def __init__(self, counterparts: Counterparts, log: Log) -> None:
        self._old, self._sheets = counterparts.stored.book, counterparts.own_sheets
        self._repoint_sheets(counterparts, log)
        self._names = dict(self._repointed_names(counterparts, log))
        self._list_the_rest(counterparts, log)

    def _repoint_sheets(self, counterparts: Counterparts, log: Log) -> None:
        old = self._old
        for sheet in self._sheets:
            log.add(Outcome.OWN_SHEET, sheet.name, "", None)
            rewrite = partial(counterparts.formula, home=sheet)
            for place, formula in copying.rewrite_formulas(sheet, rewrite):
                log.add(Outcome.FLATTENED, sheet.name, cell_name(place), f"={formula}")
            for rule in copying.rewrite_rules(sheet, rewrite):
                log.add(Outcome.LEFT, sheet.name, "a validation or conditional format", f"={rule}")
            for kind in copying.other_parts(old.package, sheet):
                log.add(Outcome.LEFT, sheet.name, kind, None)

    def _repointed_names(self, counterparts: Counterparts, log: Log) -> Iterator[tuple[str, str]]:
        old = self._old
        for (scope, name), text in old.names.items():
            is_built_in = name.startswith("_xl") or not text  # Calc saves some empty names
            is_own_print_area = "print" in name and old.sheets.get(scope or "") in self._sheets
            if (None, name) in counterparts.draft.names or (is_built_in and not is_own_print_area):
                continue
            if scope is None and (moved := counterparts.formula(text, None)):
                yield name, moved
            else:
                log.add(Outcome.LEFT, "", f"the name {name}", f"={text}")

    def _list_the_rest(self, counterparts: Counterparts, log: Log) -> None:
        old = self._old
        for pair in counterparts.pairs:
            ours = sum(isinstance(item, Chart) for item in pair.page.items)
            if copying.picture_count(old.package, pair.old) > ours:
                log.add(Outcome.LEFT, pair.old.name, "your own charts or pictures", None)

        known = {sheet.name for sheet in (*counterparts.stored.sheets.values(), *self._sheets)}
        for name in (name for name in copying.tab_names(old) if name not in known):
            log.add(Outcome.LEFT, name, "the whole sheet", None)
        for sheet in old.sheets.values():
            for cell, text in copying.comments(old.package, sheet):
                log.add(Outcome.LEFT, sheet.name, f"the comment on {cell}", text)
        if any(part.endswith("vbaProject.bin") for part in old.package.parts):
            log.add(Outcome.LEFT, "", "macros", None)

    def add_to(self, package: Package) -> None:
        for sheet in self._sheets:
            copying.add_sheet(package, self._old, sheet)
        copying.add_names(package, self._names)
