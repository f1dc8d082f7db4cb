"""The one reader of stored workbooks, for every command and template."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from xl_reserving.calc.cell_styles import CellStyles
from xl_reserving.calc.properties import properties
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell
from xl_reserving.conventions import (
    ANCHOR_PREFIX,
    FORMAT_PROPERTY,
    TEMPLATE_PROPERTY,
    WORKBOOK_FORMAT,
)
from xl_reserving.refusal import Refusal
from xl_reserving.sheets.ids import Target
from xl_reserving.stored import format1, format2, manifest, migrations
from xl_reserving.stored.figures import Figure, Place, Role, StoredPage, own_figures


class StoredBook:
    """Any workbook. One that is no study, or whose manifest has some `damage`, has no `pages`.

    Sheets are read when first asked for. Calculate before that, since some labels are results.
    """

    def __init__(self, book: Workbook) -> None:
        self.book, self.styles, self.name = book, CellStyles(book), book.package.source
        recorded = properties(book.package)
        self.template, self.damage = recorded.get(TEMPLATE_PROPERTY, ""), ""
        self.is_export = not self.template
        self.manifest: manifest.Manifest | None = None
        self.from_folder: list[str] = []
        self.sheets = [sheet for key, sheet in book.sheets.items() if key != manifest.SHEET]
        try:
            pages = self._read_pages(recorded.get(FORMAT_PROPERTY, "1"))
        except manifest.Damaged as damage:
            pages, self.damage = [], str(damage)
        self._migrations = migrations.since(
            self.manifest["revision"] if self.manifest else 0, self.template
        )
        for migration in self._migrations:
            for page in pages:
                page.key = migration.pages.get(page.key, page.key)
        self.pages = {page.sheet: page for page in pages}
        self.own_sheets = [sheet for sheet in self.sheets if sheet not in self.pages]
        self._figures: dict[Sheet, list[Figure]] = {}

    def _read_pages(self, format: str) -> Sequence[StoredPage]:
        book, sheet = self.book, self.book.sheets.get(manifest.SHEET)
        if format == "1" and not (sheet or any(n.startswith(ANCHOR_PREFIX) for _, n in book.names)):
            self.template, self.from_folder, pages = format1.read_pages(book)
            return pages
        later = manifest.Damaged("its manifest needs a later release of xl-reserving")
        if format not in ("1", str(WORKBOOK_FORMAT)):
            raise later
        content = manifest.from_sheet(sheet)
        if content["revision"] > len(migrations.MIGRATIONS):
            raise later
        self.manifest, self.template = content, content["template"]
        self.is_export, self.from_folder = content["is_export"], content["from_folder"]
        return format2.read_pages(book, self.styles, content)

    def require_manifest(self, job: str) -> None:
        """Refuse a job that cannot be done without knowing what each cell is."""
        if self.damage:
            advice = (
                "" if "later release" in self.damage else " Use an earlier copy, or `build` anew."
            )
            raise Refusal(f"{self.name}: it cannot be {job}, as {self.damage}.{advice}")

    def notices(self) -> list[str]:
        return [f"{self.name} is read by its addresses alone, as {self.damage}."] * bool(
            self.damage
        )

    def on(self, sheet: Sheet) -> list[Figure]:
        """Return a sheet's cells in reading order. A cell whose id was split has several."""
        if sheet not in self._figures:
            page = self.pages.get(sheet)
            figures = list(page.read()) if page else []
            for migration in self._migrations:
                figures = [each for figure in figures for each in migration.apply(figure)]
            figures += own_figures(sheet, page, {figure.position for figure in figures})
            self._figures[sheet] = sorted(figures, key=lambda figure: figure.position)
        return self._figures[sheet]

    def at(self, sheet: Sheet, position: Position) -> Figure:
        """Return the figure of any cell, even a blank one, without reading other sheets."""
        ours = (
            f for f in (self.on(sheet) if sheet in self.pages else ()) if f.position == position
        )
        return next(ours, Figure(sheet, position, Place("", sheet.name), Role.OWN))

    def __iter__(self) -> Iterator[Figure]:
        return iter(self.by_cell.values())

    @cached_property
    def by_cell(self) -> dict[tuple[Sheet, Position], Figure]:
        return {(sheet, f.position): f for sheet in self.sheets for f in self.on(sheet)}

    @cached_property
    def by_target(self) -> dict[Target, Figure]:
        return {f.target: f for sheet in self.pages for f in self.on(sheet) if f.target}

    @property
    def deleted_sheets(self) -> list[manifest.SheetRecord]:
        kept = {page.number for page in self.pages.values() if isinstance(page, format2.Page)}
        records = self.manifest["sheets"] if self.manifest and not self.damage else []
        return [record for number, record in enumerate(records) if number not in kept]

    def mark_as_export(self, changed: Iterable[Figure]) -> None:
        """Record in the manifest that these results are meant to be as they now are."""
        if self.manifest and not self.damage:
            for sheet, figures in groupby(changed, lambda figure: figure.sheet):
                if isinstance(page := self.pages[sheet], format2.Page):
                    page.record_again([figure.position for figure in figures])
            self.manifest["is_export"] = True
            part = self.book.sheets[manifest.SHEET].part
            self.book.package.set_xml(part, manifest.as_sheet(self.manifest))

    def shown(self, figure: Figure, digits: int = 6) -> str:
        """Return a cell's value in words, to at least so many significant digits."""
        code = self.styles.code(figure.sheet, figure.position)
        words = self.styles.words(figure.value, code, digits) or "blank"
        is_numbered = figure.choice and isinstance(figure.value, float)
        return f"{words} ({figure.choice})" if is_numbered else words

    def datum(self, figure: Figure) -> Cell:
        """Return a cell's value for another program, with a date as 2024-06-30."""
        code = self.styles.code(figure.sheet, figure.position)
        return self.styles.day(figure.value, code) or figure.value
