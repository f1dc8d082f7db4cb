"""Building a study's workbook from its folder, or from data files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xl_reserving import files, studies
from xl_reserving.calc.properties import properties
from xl_reserving.calc.workbook import Workbook
from xl_reserving.carrying.as_built import record_selections
from xl_reserving.carrying.labels import Landmarks
from xl_reserving.carrying.reports import Change, keep_selections
from xl_reserving.conventions import FOLDER_PROPERTY
from xl_reserving.data.losses.options import Given, flag
from xl_reserving.refusal import Refusal, did_you_mean
from xl_reserving.runs.outputs import check_build_output
from xl_reserving.runs.pipeline import calculate_and_save, is_study_folder, load, write_formulas
from xl_reserving.runs.results import Progress, Run
from xl_reserving.sheets.book import Book
from xl_reserving.studies import general
from xl_reserving.studies.folder import SETTINGS_FILE, StudyFolder
from xl_reserving.studies.general.reading import Source, folder_source
from xl_reserving.studies.general.study import TEMPLATE


def build_study(
    sources: Sequence[str],
    output: Path | None,
    force: bool,
    progress: Progress,
    host: str = "excel",
    given: Given | None = None,
) -> Run:
    progress("Reading the study")
    path, name = study_folder(sources)
    output = output or Path(f"{name}.xlsx" if host == "excel" else f"{name}-{host}.xlsx")
    folder, given = StudyFolder(path) if path else None, given or {}
    if folder and studies.template_of(folder) != TEMPLATE:
        for option in given:
            raise Refusal(f"{flag(option)} is for data files, and {sources[0]} is not one.")
        check_build_output(output, force)
        return build_report(folder, output, progress, host)

    source = folder_source(folder, given) if folder else Source(list(map(Path, sources)), given)
    check_build_output(output, force, source.files)
    study = source.read(output.parent)
    if path in studies.TEMPLATES.values():
        study.files = []  # they are within the installation
    progress("Writing the exhibits")
    book, _ = _draft(general.declare(study), output, path)
    run = calculate_and_save(book, output, host, True, progress)
    notices = [*(folder.notices if folder else ()), *study.account.notices, *run.notices]
    return replace(run, notices=notices, account=study.account.lines)


def build_report(
    folder: StudyFolder, output: Path, progress: Progress, host: str, old: Workbook | None = None
) -> Run:
    """A template that mirrors a report, with any selections made in the `old` workbook."""
    progress("Writing the exhibits")
    book, marks = _draft(studies.declare_report(folder), output, folder.path)
    changes = keep_selections(old, book, marks) if old else {}
    run = calculate_and_save(book, output, host, old is None, progress)
    listing = _record_changes(changes, output.with_suffix(".txt")) if changes else []
    return replace(run, notices=[*folder.notices, *run.notices, *listing])


def init_folder(study: str, folder: Path) -> list[str]:
    """Returns the names of the files written."""
    contents = {file.name: file.read_bytes() for file in sorted(studies.bundled(study).iterdir())}
    files.write_folder(folder, contents)
    return list(contents)


def template_name(study: str) -> str:
    studies.bundled(study)
    return study.casefold()


def _draft(declared: Book, output: Path, folder: Path | None) -> tuple[Workbook, Landmarks]:
    package, marks = write_formulas(declared, output, folder), Landmarks.of(declared)
    del declared  # so that it can be collected before the engine needs the memory
    book = load(package)
    if FOLDER_PROPERTY in properties(package):
        record_selections(book, marks, package)
    return book, marks


def _record_changes(changes: dict[Change, list[str]], path: Path) -> list[str]:
    lines = [line for c, places in changes.items() for line in (f"{c.value}:", *places, "")]
    files.write_lines(path, lines)
    counts = [f"{change.value}: {len(places):,}." for change, places in changes.items()]
    return [*counts, f"They are listed in {path.name}."]


def study_folder(sources: Sequence[str]) -> tuple[Path | None, str]:
    """Any study folder that is named, and the workbook's name. One's own wins over a bundled."""
    for source in sources:
        path = Path(source)
        path = path.parent if path.name.casefold() == SETTINGS_FILE else path
        try:
            is_own, exists = is_study_folder(path), path.exists()
        except OSError as error:
            raise Refusal(f"{source}: cannot be read ({error.strerror}).") from None
        if is_own or (source.casefold() in studies.TEMPLATES and not path.is_file()):
            if sources[1:]:
                raise Refusal(f"{source}: name a study by itself, with no other SOURCE.")
            return (
                (path, path.resolve().name)
                if is_own
                else (studies.bundled(source), source.casefold())
            )
        if not exists:
            raise Refusal(
                f"{source}: there is no such file or folder. Name your data files, a folder made "
                f"by `init`, or one of {', '.join(studies.TEMPLATES)}. Put quotes round a name "
                f"with spaces.{did_you_mean(source, studies.TEMPLATES)}"
            )
    return None, f"{Path(sources[0]).resolve().stem}-study"
