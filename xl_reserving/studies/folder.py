"""A study folder: one TOML file of settings, and CSV tables."""

import re
from pathlib import Path

from xl_reserving.data.settings import Settings
from xl_reserving.data.table_spec import Table, TableSpec, read_table

SETTINGS_FILE = "study.toml"
FOLDER_FORMAT = 1
COMMON_SETTINGS = (
    "format",
    "template",
    "title",
    "units",
    "valuation_date",
    "notes",
    "decimal_mark",
)


class StudyFolder:
    """Reads a folder's settings and tables. `notices` lists what was passed over or assumed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notices: list[str] = []
        self.settings = settings = Settings(path / SETTINGS_FILE, self.notices)
        if settings.number("format", 1, 1_000, FOLDER_FORMAT) > FOLDER_FORMAT:
            raise settings.refuse("format", "this folder needs a later release of xl-reserving.")
        self._decimal_mark = settings.text("decimal_mark", "") or None
        if self._decimal_mark not in (None, ".", ","):
            raise settings.refuse("decimal_mark", 'it must be "." or ",".')
        # Windows and macOS ignore letter case in file names, so Linux must too.
        self._unread = {file.name.casefold(): file for file in path.glob("*.[cC][sS][vV]")}

    @property
    def units(self) -> str:
        units = self.settings.text("units", "")
        if len(units) > 60 or re.search(r'["\\]', units):  # it goes into a number format
            raise self.settings.refuse(
                "units", "use up to 60 letters, with no quotes or backslash."
            )
        return units

    def table(self, spec: TableSpec) -> Table:
        """Read a table that must be there and have rows."""
        path = self._unread.pop(spec.file, self.path / spec.file)
        table = read_table(path, spec, self._decimal_mark, self.notices)
        if not table.rows:
            raise table.refuse("the table has no rows.")
        return table

    def optional_table(self, spec: TableSpec) -> Table:
        """Read a table, which has no rows if its file is missing."""
        name = spec.file
        if name not in self._unread:
            for file in self.path.glob(f"{Path(name).stem}.*"):
                self.notices.append(f"{file} was not read; save it as {name} if it should be.")
            return Table(self.path / name)
        return read_table(self._unread.pop(name), spec, self._decimal_mark, self.notices)

    def notice_unread_tables(self) -> None:
        self.notices += [
            f"{file} is not one of this template's tables and was not read."
            for file in sorted(self._unread.values())
            if not file.name.startswith(".")
        ]
