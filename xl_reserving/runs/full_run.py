"""The Full run button: reread a workbook's sources, and keep the work done in it."""

from dataclasses import replace
from pathlib import Path

from xl_reserving import files, studies
from xl_reserving.calc.properties import properties
from xl_reserving.calc.reader import open_workbook
from xl_reserving.conventions import FOLDER_PROPERTY
from xl_reserving.refresh.selections import Rules
from xl_reserving.refusal import Refusal
from xl_reserving.runs.outputs import check_build_output
from xl_reserving.runs.pipeline import calculate_and_save, is_study_folder
from xl_reserving.runs.recalc import recalc
from xl_reserving.runs.refresh import SourcesMissing, refresh_study
from xl_reserving.runs.results import Progress, Run
from xl_reserving.runs.successor import build_successor
from xl_reserving.stored.book import StoredBook
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.general.study import TEMPLATE


def rerun(path: Path, output: Path, progress: Progress) -> Run:
    """Rebuild a study or, if its sources cannot be found, only recalculate it.

    They are sought from the place of `output`, since `path` may be a temporary copy.
    """
    old, rebuilt = StoredBook(open_workbook(path)), output.with_suffix(".xlsx")
    link = properties(old.book.package).get(FOLDER_PROPERTY)
    folder, missing = files.followed(link, output.parent), None
    if old.template == TEMPLATE and not old.is_export:
        try:
            return refresh_study(path, [], rebuilt, False, progress, home=output.parent, opened=old)
        except SourcesMissing as refusal:
            missing = refusal.cause
    elif folder and is_study_folder(folder):
        return _rerun_report(old, folder, rebuilt, progress)
    elif link:
        missing = f"the study folder is not at {output.parent / link}"
    run = recalc(path, output, [], False, progress)
    if missing:
        run.notices.append(f"No data was reread: {missing}.")
    return run


def _rerun_report(old: StoredBook, path: Path, output: Path, progress: Progress) -> Run:
    old.require_manifest("run again")
    check_build_output(output, False)
    progress("Writing the exhibits")
    folder, names = StudyFolder(path), {page.segment: page.segment for page in old.pages.values()}
    book, work, log = build_successor(
        studies.declare_report(folder), old, names, Rules(), output, path
    )
    if work.selections and old.book.rows("valuation_date") != book.rows("valuation_date"):
        raise Refusal(
            f"{old.name}: its valuation date is not the study folder's, so the "
            "selections made in it may not apply. Start from the folder with xl-reserving build."
        )
    del work  # it holds the draft, whose memory the engine needs
    run = calculate_and_save(book, output, "excel", False, progress)
    listing = output.with_suffix(".txt")
    if lines := log.lines():
        files.write_lines(listing, lines)
    return replace(run, notices=[*folder.notices, *run.notices, *log.notices(listing.name)])
