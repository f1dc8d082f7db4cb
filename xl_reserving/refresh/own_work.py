"""The user's own sheets, names, comments and drawings in a study, carried into its successor."""

from functools import partial

from xl_reserving.actions import SHAPE_PREFIX
from xl_reserving.calc.copier import Copier, add_names, tab_parts
from xl_reserving.calc.detacher import Detacher, corner
from xl_reserving.calc.package import Element, Package
from xl_reserving.calc.references import split_sheet
from xl_reserving.calc.syntax import tokens
from xl_reserving.calc.workbook import Sheet
from xl_reserving.conventions import ANCHOR_PREFIX
from xl_reserving.refresh.cell_map import CellMap
from xl_reserving.refresh.log import Log, Outcome

_LEFT_BEHIND = {
    "vbaProject": "macros",
    "connections": "data connections",
    "richValueRel": "pictures within cells",
    "rdSupportingPropertyBag": "linked data types",
    "FeaturePropertyBag": "check boxes in cells, which now show TRUE or FALSE",
}


class OwnWork:
    """Logs the user's own work when it is made, and copies it later, once the log is written."""

    def __init__(self, cell_map: CellMap, log: Log) -> None:
        self._map, self._log, old = cell_map, log, cell_map.book
        self._package = Package(old.package.source, dict(old.package.parts))
        self._sheets: list[Sheet] = []
        self._overlays: dict[Sheet, str] = {}
        own = {sheet.name for sheet in cell_map.own_sheets}
        self._lost_names = {name for name, table in old.tables.items() if table.sheet not in own}
        self._names = self._repointed_names()
        for name, link in tab_parts(old.package, old.part).items():
            if link.kind == "chartsheet":
                self._detach(Sheet(name, link.target, old.package.xml(link.target)))
            elif (sheet := old.sheets.get(name.casefold())) is None:
                log.add(Outcome.LEFT, name, "the whole sheet", None)
            elif name in own or sheet in cell_map.old.pages:
                self._detach(sheet)
        for link in old.package.links(old.part).values():
            if link.kind in _LEFT_BEHIND:
                log.add(Outcome.LEFT, "", _LEFT_BEHIND[link.kind], None)

    def add_to(self, package: Package) -> None:
        copier = Copier(self._map.book, self._package, package)
        for sheet, tab in self._overlays.items():
            copier.overlay(sheet, tab)
        for sheet in self._sheets:
            copier.add_sheet(sheet)
        copier.finish()
        add_names(package, self._names)

    def _detach(self, sheet: Sheet) -> None:
        cell_map, tabs = self._map, {s.name.casefold(): tab for s, tab in self._map.tabs.items()}
        home = cell_map.book.sheets.get(sheet.name.casefold())
        work = Detacher(self._package, sheet, partial(self._formula, home=home), tabs)
        if sheet in cell_map.old.pages:
            is_left = work.overlay(partial(cell_map.position, sheet), partial(self._is_own, sheet))
            if is_left and sheet in cell_map.tabs:
                self._overlays[sheet] = cell_map.tabs[sheet]
        else:
            self._log.add(Outcome.OWN_SHEET, sheet.name, "", None)
            work.whole_sheet()
            self._sheets.append(sheet)
        outcomes = Outcome.LEFT, Outcome.FLATTENED, Outcome.ATTACHED
        for outcome, entries in zip(outcomes, (work.lost, work.flattened, work.moved), strict=True):
            for place, content in dict.fromkeys(entries):
                self._log.add(outcome, sheet.name, place, content)

    def _is_own(self, sheet: Sheet, anchor: Element) -> bool:
        """Whether a drawing on one of the study's sheets is neither our chart nor our button."""
        if anchor.find(".//{*}chart") is not None:
            return corner(anchor) not in self._map.old.pages[sheet].charts
        return not any(e.get("descr", "").startswith(SHAPE_PREFIX) for e in anchor.iter("{*}cNvPr"))

    def _formula(self, text: str, home: Sheet | None) -> str | None:
        """Repoint a formula. None if it needs a cell, name, table or pivot table that is gone."""
        this_book = "[0]!" * text.startswith("[0]!")  # as a chart refers to a name
        if (new := self._map.formula(text.removeprefix(this_book), home)) is None:
            return None
        words = {split_sheet(token.value)[1].partition("[")[0].casefold() for token in tokens(new)}
        return None if words & {*self._lost_names, "getpivotdata("} else this_book + new

    def _repointed_names(self) -> list[tuple[str | None, Element]]:
        """The user's names that can be carried, each with the new tab that is its scope."""
        cell_map, old = self._map, self._map.book
        root, names = old.package.xml(old.part), {}
        sheets = [
            old.sheets.get(t.get("name", "").casefold()) for t in root.iterfind("{*}sheets/*")
        ]
        tabs = cell_map.tabs | {sheet: sheet.name for sheet in cell_map.own_sheets}
        for item in root.iterfind("{*}definedNames/*"):
            name, index = item.get("name", "").casefold(), item.get("localSheetId")
            home = sheets[int(index)] if index else None
            if home in cell_map.own_sheets:  # with its print area, and names that hide the study's
                is_own = not name.startswith(ANCHOR_PREFIX)
            else:
                is_built_in = name.startswith(("_xl", ANCHOR_PREFIX)) and not name.startswith(
                    "_xlchart"
                )
                is_own = not is_built_in and name not in cell_map.new_names
            if is_own and item.text and (not index or home in (*tabs, *cell_map.old.pages)):
                names[item] = home  # Calc saves some names empty
        while lost := [
            item
            for item, home in names.items()
            if (home and home not in tabs) or self._formula(item.text or "", home) is None
        ]:  # a name may depend on one that is lost
            for item in lost:
                name, home = item.get("name", ""), names.pop(item)
                self._log.add(
                    Outcome.LEFT, home.name if home else "", f"the name {name}", f"={item.text}"
                )
                self._lost_names |= {name.casefold()} - cell_map.new_names
        for item, home in names.items():
            item.text = self._formula(item.text or "", home)
        return [(tabs[home] if home else None, item) for item, home in names.items()]
