"""Recalculating a workbook, checking its stored results, and explaining an error in it."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from xl_reserving import files
from xl_reserving.calc.calculation import calculate
from xl_reserving.calc.reader import open_workbook
from xl_reserving.calc.storage import stored
from xl_reserving.cells import CellError
from xl_reserving.hosts.editions import convert
from xl_reserving.refusal import Refusal
from xl_reserving.review.staleness import differing, snapshot
from xl_reserving.runs.batches import distinct, run_all
from xl_reserving.runs.outputs import check_output_folder, check_recalc_output
from xl_reserving.runs.results import Progress, Run
from xl_reserving.stored.assignments import assign
from xl_reserving.stored.book import StoredBook


def recalc(
    path: Path,
    output: Path | None,
    assignments: Sequence[str],
    force: bool,
    progress: Progress,
    host: str | None = None,
) -> Run:
    progress("Reading the workbook")
    book = open_workbook(path)
    output = output or path
    check_recalc_output(output, path, book, force)
    study = StoredBook(book) if assignments else None
    notices = [assign(study, assignment) for assignment in assignments if study]
    progress("Calculating")
    calculated = calculate(book)
    progress("Saving")
    notices += convert(book, host) if host else []
    files.write_atomically(output, stored(book).pack())
    return Run.of(book, output, calculated, notices)


def recalc_all(
    paths: Sequence[Path],
    output: Path | None,
    assignments: Sequence[str],
    force: bool,
    host: str | None,
    processes: int | None,
    progress: Progress,
) -> Iterator[tuple[Path, Run | Refusal]]:
    """Recalculate each workbook. With several, `output` is a folder."""
    paths = distinct(paths)
    if output and paths[1:]:
        check_output_folder(output, paths)
    job = partial(_recalc_to, output, assignments, force, host)
    return run_all(job, paths, processes, progress)


def _recalc_to(
    output: Path | None,
    assignments: Sequence[str],
    force: bool,
    host: str | None,
    path: Path,
    progress: Progress,
) -> Run:
    target = output / path.name if output and output.is_dir() else output
    return recalc(path, target, assignments, force, progress, host)


def verify(path: Path, progress: Progress) -> tuple[Run, list[str]]:
    """Calculate without saving. Return the run, and the cells whose stored results differ."""
    progress("Checking the results")
    book = open_workbook(path)
    before, calculated = snapshot(book), calculate(book)
    cells = [
        sheet.address(at) for sheet, old in before.items() for at in differing(sheet, old, 1e-9)
    ]
    return Run.of(book, path, calculated, []), cells


def explain(path: Path, target: str, progress: Progress) -> list[str]:
    progress("Tracing the error")
    book = open_workbook(path)
    sheet, area = book.locate(target)
    shown = sheet.values.get(area.corner)
    calculated = calculate(book)
    if faults := calculated.faults(behind=(sheet, area.corner)):
        return ["The error starts at:", *map(str, faults)]
    if isinstance(shown, CellError):
        return [
            f"{target} has no error when it is calculated afresh, so the spreadsheet has lost its "
            "link to Python. Recalculate; if the error stays, run xl-reserving doctor."
        ]
    if faults := calculated.faults():
        return [f"{target} holds no error. Others start at:", *map(str, faults)]
    return [f"{target} holds no error, and nor does any other cell."]
