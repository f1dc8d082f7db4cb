"""A stored general study built again by today's template, from its own data and work."""

from pathlib import Path

from xl_reserving.calc.calculation import Calculation
from xl_reserving.refresh.general import GeneralRules
from xl_reserving.runs.successor import build_successor
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Role
from xl_reserving.studies import general
from xl_reserving.studies.general.history import History


def restate(old: StoredBook) -> tuple[StoredBook, Calculation]:
    """Return it calculated, in memory. It differs from `old` only where the template does."""
    history = History(old)
    study = history.as_study()
    names = history.carry_into(study)
    declared = general.declare(study, [sheet.name for sheet in old.own_sheets])
    rules = GeneralRules(history.calendar, history.calendar, [*old.from_folder, "levels.by_policy"])
    book, work, _ = build_successor(declared, old, names, rules, Path(old.name), None)
    calculation = Calculation(book, trust_stored=True)
    for figure in old.by_target.values():  # unlike a refresh, keep what is typed over
        new = work.cell_map.successor(figure) if figure.edited is not False else None
        if new and new.role is not Role.SELECTION and work.override_of(figure) is None:
            calculation.change(book.sheets[new.sheet.name.casefold()], new.position, figure.value)
    calculation.evaluate()
    calculation.store()
    return StoredBook(book), calculation
