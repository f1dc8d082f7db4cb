"""Building the successor of a stored study, with the user's work in it."""

from collections.abc import Mapping
from pathlib import Path

from xl_reserving.calc.storage import store_value
from xl_reserving.calc.workbook import Workbook
from xl_reserving.refresh.cell_map import CellMap
from xl_reserving.refresh.log import Log
from xl_reserving.refresh.own_work import OwnWork
from xl_reserving.refresh.selections import Rules, Work
from xl_reserving.runs.pipeline import load, write_formulas
from xl_reserving.sheets.book import Book
from xl_reserving.stored.book import StoredBook


def build_successor(
    declared: Book,
    old: StoredBook,
    names: Mapping[str, str],
    rules: Rules,
    output: Path,
    folder: Path | None,
) -> tuple[Workbook, Work, Log]:
    """Write `declared` twice: first to learn where its cells are, then with the user's work.

    `names` gives each segment's earlier name. The result is not yet calculated.
    """
    draft, log = load(write_formulas(declared, output, folder), declared), Log()
    cell_map = CellMap(old, StoredBook(draft), names)
    work, own_work = Work(cell_map, rules, log), OwnWork(cell_map, log)
    work.enter(declared)
    log.write(declared)
    package = write_formulas(declared, output, folder)
    own_work.add_to(package)
    book = load(package, declared)
    for (tab, position), words in work.words.items():
        store_value(book.sheets[tab.casefold()], position, words, typed=True)
    return book, work, log
