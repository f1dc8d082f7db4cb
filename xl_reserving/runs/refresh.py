"""New data for a general study, with the same selections."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from xl_reserving.calc.calculation import calculate
from xl_reserving.calc.package import Package
from xl_reserving.calc.properties import properties
from xl_reserving.calc.reading import read_workbook
from xl_reserving.calc.workbook import Workbook
from xl_reserving.carrying.as_built import record_selections, recorded_selections
from xl_reserving.carrying.counterparts import Counterparts, StoredPages
from xl_reserving.carrying.general_study import carry_selections
from xl_reserving.carrying.own_work import OwnWork
from xl_reserving.conventions import (
    FOLDER_PROPERTY,
    FORMAT_PROPERTY,
    TEMPLATE_PROPERTY,
    WORKBOOK_FORMAT,
)
from xl_reserving.data.losses.calendar import last_day
from xl_reserving.data.losses.options import Given, flag, overridden
from xl_reserving.files import followed
from xl_reserving.hosts.editions import host_of
from xl_reserving.refusal import Refusal
from xl_reserving.runs.outputs import check_build_output
from xl_reserving.runs.pipeline import (
    calculate_and_save,
    is_study_folder,
    load,
    write_formulas,
)
from xl_reserving.runs.results import Progress, Run
from xl_reserving.sheets.book import Book
from xl_reserving.studies import general
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.general.carried import Log
from xl_reserving.studies.general.pages import CARRIED
from xl_reserving.studies.general.reading import Source, folder_source
from xl_reserving.studies.general.stored import Stored
from xl_reserving.studies.general.study import TEMPLATE

_ONE_TIME_OPTIONS = {"valuation_date": ()}


class SourcesMissing(Refusal):
    def __init__(self, book: Path, cause: str) -> None:
        super().__init__(f"{book}: {cause}. Name the data with --data.")
        self.cause = cause


def refresh_study(
    path: Path,
    data: Sequence[Path],
    output: Path | None,
    force: bool,
    progress: Progress,
    given: Given | None = None,
    home: Path | None = None,
) -> Run:
    """With no `data`, the files that it was built from are read again, as seen from `home`."""
    progress("Reading the workbook")
    old, home, given = _open_study(path), home or path.parent, given or {}
    pages = StoredPages(old)
    stored = Stored(str(path), pages.segments, pages.cells)
    folder = None if data else followed(properties(old.package).get(FOLDER_PROPERTY), home)
    folder = folder if is_study_folder(folder) else None
    source = (
        folder_source(StudyFolder(folder), given)
        if folder
        else _source(path, stored, data, given, home)
    )
    if output:
        check_build_output(output, force, source.files)
    calculate(old)  # it may have been saved with no results, or stale ones

    progress("Reading the data")
    study = source.read((output or path).parent, stored.losses, stored.implied_options())
    names = stored.carry_into(study)
    output = output or _dated_name(path, study.losses.calendar.valuation)

    progress("Carrying the selections over")
    package, log = _carried(
        general.declare(study, [sheet.name for sheet in pages.own_sheets]),
        pages,
        names,
        output,
        folder,
    )
    run = calculate_and_save(load(package), output, host_of(old), False, progress)
    notices = [*study.account.notices, *log.notices(), *run.notices]
    return replace(run, notices=notices, account=study.account.lines)


def _carried(
    declared: Book, old: StoredPages, names: dict[str, str], output: Path, folder: Path | None
) -> tuple[Package, Log]:
    """It is written twice: first to learn where its cells are, then with the user's work."""
    draft, log = load(write_formulas(declared, output, folder)), Log()
    counterparts = Counterparts(old, names, declared, draft)
    # Without a folder, a selection can differ from its default only by the user's choice.
    carry_selections(counterparts, recorded_selections(old.book.package) if folder else None, log)
    own_work = OwnWork(counterparts, log)
    log.write(next(page for page in declared.pages if page.name == CARRIED))
    package = write_formulas(declared, output, folder)
    own_work.add_to(package)
    if folder:
        record_selections(draft, counterparts.marks, package)
    return package, log


def _open_study(path: Path) -> Workbook:
    package = Package.read(path)
    recorded = properties(package)
    template = recorded.get(TEMPLATE_PROPERTY)
    if template != TEMPLATE:
        raise Refusal(
            f"{path}: this is the {template} template. Change its study folder and build it again, "
            "or press Full run."
            if template
            else f"{path}: this is not a study built by xl-reserving, or is only an export of one. "
            "To start one, use `build`."
        )
    if recorded.get(FORMAT_PROPERTY) not in [str(n + 1) for n in range(WORKBOOK_FORMAT)]:
        raise Refusal(f"{path}: this workbook needs a later release of xl-reserving.")
    return read_workbook(package)


def _source(path: Path, stored: Stored, data: Sequence[Path], given: Given, home: Path) -> Source:
    recorded = stored.options()
    if data:
        recorded = overridden(recorded, _ONE_TIME_OPTIONS)
    else:
        links = {link: followed(link, home) for link in stored.files()}
        for link in (link for link, file in links.items() if not (file and file.exists())):
            raise SourcesMissing(path, f"the data is not at {home / link}")
        if not (data := list(filter(None, links.values()))):
            raise SourcesMissing(path, "the workbook records no data files")

    def where(name: str) -> str:
        return flag(name) if name in given else f"{path}, option {name} on the Data sheet"

    return Source(data, overridden(recorded, given), where, stored.wording())


def _dated_name(path: Path, valuation: int) -> Path:
    """A name that no file has, so that nothing is replaced."""
    stem = re.sub(r"-\d{4}-\d\d-\d\d(-\d+)?$", "", path.stem) + f"-{last_day(valuation)}"
    names = (path.with_name(f"{stem}{f'-{n}' * (n > 1)}.xlsx") for n in count(1))
    return next(name for name in names if not name.exists())
