"""Which existing files a run may replace."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from xl_reserving import files
from xl_reserving.calc.checksum import matches_checksum
from xl_reserving.calc.package import Package
from xl_reserving.calc.properties import properties
from xl_reserving.calc.workbook import Workbook
from xl_reserving.conventions import FOLDER_PROPERTY, TEMPLATE_PROPERTY
from xl_reserving.files import followed
from xl_reserving.refusal import Refusal

_ADVICE = "Name another with -o, or use --force to replace it."


def check_build_output(output: Path, force: bool, data: Sequence[Path] = ()) -> None:
    _check_name(output, ".xlsx")
    if output.resolve() in map(Path.resolve, data):
        raise Refusal(f"{output}: this is one of the data files. Name another workbook with -o.")
    if output.exists() and not force and not _holds_no_work(output, None):
        raise Refusal(
            f"{output}: the file has been changed or saved since it was built, or was not built by "
            f"xl-reserving. {_ADVICE}"
        )


def check_recalc_output(output: Path, source: Path, book: Workbook, force: bool) -> None:
    _check_name(output, source.suffix)
    is_another = output.exists() and not output.samefile(source)
    if is_another:
        check_not_data(output, source, book)
    if is_another and not force and not _holds_no_work(output, book):
        raise Refusal(f"{output}: the file exists and may hold someone's work. {_ADVICE}")


def check_new_output(
    output: Path, suffixes: Sequence[str], sources: Sequence[Path], force: bool
) -> None:
    """Refuse to replace, unasked, a kind of file that cannot show if it has been worked on."""
    files.check_writable(output)
    if output.suffix.casefold() not in suffixes:
        raise Refusal(f"{output}: the name must end in one of {', '.join(suffixes)}.")
    if output.exists() and any(each.exists() and output.samefile(each) for each in sources):
        raise Refusal(f"{output}: this is one of the files to be read. Name another with -o.")
    if output.exists() and not force:
        raise Refusal(f"{output}: the file exists and may hold someone's work. {_ADVICE}")


def check_not_data(output: Path, path: Path, book: Workbook) -> None:
    """Refuse to replace one of a study's data files, which it names in cells or has in a folder."""
    recorded = properties(book.package) if output.exists() else {}
    if TEMPLATE_PROPERTY not in recorded:
        return
    texts = {v for s in book.sheets.values() for v in s.values.values() if isinstance(v, str)}
    links = (text for text in texts if text.casefold().endswith(output.name.casefold()))
    places = [followed(link, path.parent) for link in links]
    folder = followed(recorded.get(FOLDER_PROPERTY), path.parent)
    places += [folder / output.name] if folder and output.suffix.casefold() == ".csv" else []
    if os.path.realpath(output) in map(os.path.realpath, filter(None, places)):
        raise Refusal(f"{output}: this is among the data files of {path}. Name another with -o.")


def check_output_folder(folder: Path, sources: Sequence[Path]) -> None:
    if not folder.is_dir():
        raise Refusal(f"{folder}: with several workbooks, -o must name a folder that exists.")
    [(name, count)] = Counter(path.name.casefold() for path in sources).most_common(1)
    if count > 1:
        raise Refusal(f"{folder}: it cannot hold {count} workbooks that are all named {name}.")


def _check_name(output: Path, suffix: str) -> None:
    files.check_writable(output)
    if output.suffix.casefold() != suffix.casefold():
        raise Refusal(f"{output}: the name must end in {suffix}, or Excel will not open it.")


def _holds_no_work(path: Path, source: Workbook | None) -> bool:
    """Tell whether a file is exactly as built, or is an earlier recalculation of `source`."""
    try:
        package = Package.read(path)
        if matches_checksum(package):
            return True
    except Refusal:
        return False
    if source is None:
        return False
    # Recalculating changes only sheets; a program's save changes more.
    theirs, ours = package.parts, source.package.parts
    others = ours.keys() - {sheet.part for sheet in source.sheets.values()}
    return theirs.keys() == ours.keys() and all(theirs[part] == ours[part] for part in others)
