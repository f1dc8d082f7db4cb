"""From one general study's reserve to another's, a cause at a time.

The new workbook is calculated with the old one's selections typed into it. Then each kind of
selection is let go in turn, so the steps add up by construction.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from xl_reserving.calc.calculation import Calculation
from xl_reserving.cells import Cell, same
from xl_reserving.conventions import ENTERED
from xl_reserving.review.comparison import Comparison
from xl_reserving.review.figures import Figure, Role
from xl_reserving.review.places import Place
from xl_reserving.sheets.cells import TOTAL
from xl_reserving.studies.general import pages

MEASURES = (pages.OUTSTANDING, pages.DISCOUNTED)
OLD, NEW = "Old", "New"


class Cause(StrEnum):
    DATA = "New data"
    FACTORS = "Factors"
    TAIL = "Tail"
    EXPECTED = "Expected losses"
    WEIGHTS = "Weights"
    ULTIMATES = "Entered ultimates"
    RATE = "Rate"


class Step(NamedTuple):
    """Where the reserves stand after it, by segment and measure. None if they were errors."""

    name: str
    reserves: dict[tuple[str, str], float] | None


_BY_PAGE = {
    **dict.fromkeys((*pages.DEVELOPMENT.values(), pages.BENCHMARK, pages.BERQUIST), Cause.FACTORS),
    **dict.fromkeys(pages.TAIL.values(), Cause.TAIL),
    **dict.fromkeys((pages.LEVELS, pages.EXPECTED), Cause.EXPECTED),
    pages.SELECTION: Cause.WEIGHTS,
}
_BY_SETTING = {
    **dict.fromkeys(("curve_years", "largest_tail", "run_off_years"), Cause.TAIL),
    "maturity": Cause.WEIGHTS,
    "discount_rate": Cause.RATE,
}


def walk(comparison: Comparison, calculation: Calculation) -> list[Step]:
    """`calculation` is the new workbook's. There is no walk if either's reserves are errors."""
    totals = [dict(_totals(cells)) for cells in (comparison.before, comparison.after)]
    first, last = (_numbers({key: f.value for key, f in each.items()}) for each in totals)
    if not (first and last):
        return []

    def now() -> dict[tuple[str, str], float] | None:
        calculation.evaluate()
        return _numbers({k: calculation.value(f.sheet, f.position) for k, f in totals[1].items()})

    held = list(_held(comparison))
    for _, figure, value in held:
        calculation.change(figure.sheet, figure.position, value)
    steps = [Step(OLD, first)]
    for cause in Cause:
        for figure in (figure for its_cause, figure, _ in held if its_cause is cause):
            calculation.restore(figure.sheet, figure.position)
        steps.append(Step(cause, now()))
    return [*steps, Step(NEW, last)]


def _totals(cells: dict[Place, Figure]) -> Iterator[tuple[tuple[str, str], Figure]]:
    for place, figure in cells.items():
        is_total = place.row == TOTAL and place.column in MEASURES and place.copy == 1
        if is_total and pages.NUMBERS.get(place.exhibit) == pages.RESERVES:
            yield (place.segment, place.column), figure


def _numbers(values: dict[tuple[str, str], Cell]) -> dict[tuple[str, str], float] | None:
    numbers = {key: value for key, value in values.items() if isinstance(value, float)}
    return numbers if len(numbers) == len(values) else None


def _held(comparison: Comparison) -> Iterator[tuple[Cause, Figure, Cell]]:
    """Each of the new study's selections, with what to type in it to have the old study's."""
    named = ((comparison.new.book.find(name), cause) for name, cause in _BY_SETTING.items())
    settings = {(found[0], found[1].corner): cause for found, cause in named if found}
    for place, figure in comparison.after.items():
        cause = settings.get((figure.sheet, figure.position)) or _cause(place)
        if cause is None:
            continue
        if figure.role is not Role.INPUT:
            was = comparison.before.get(place)
            is_selected = any(word.startswith(pages.SELECTED) for word in (place.row, place.column))
            if was and is_selected and Role.CONSTANT in (was.role, figure.role):
                yield cause, figure, was.value  # it is typed over in one study or the other
            continue
        if old := comparison.before.get(_selected(place)):
            value = old.value
        elif figure.is_override:
            is_entered = any(
                word.startswith(ENTERED) for word in (place.group, place.row, place.column)
            )
            value = None if is_entered else 1.0
        else:
            continue
        if figure.formula or not same(value, figure.value):
            yield cause, figure, value


def _cause(place: Place) -> Cause | None:
    """None for data."""
    number = pages.NUMBERS.get(place.exhibit, "")
    is_amount = place.group in map(pages.by_age, pages.AMOUNTS) or place.column == pages.PART_PERIOD
    if is_amount or place.column == pages.EXPOSURE or place.row == pages.PREVIOUS_LINE:
        return None
    if number == pages.SELECTION and place.column in (ENTERED, pages.SELECTED):
        return Cause.ULTIMATES
    return _BY_PAGE.get(number)


def _selected(place: Place) -> Place:
    """Where the old study has what an override must hold, to stop a default from moving."""
    if place.group == pages.LINK_RATIOS and place.row == ENTERED:
        return place._replace(row=pages.SELECTED)
    if place.group == pages.ENTERED_WEIGHTS:
        return place._replace(group=pages.WEIGHTS_USED)
    if place.row == pages.TAIL_AGE:
        return place._replace(row=pages.LAST_AGE)
    return place._replace(row=place.row.replace(f"{ENTERED} ", f"{pages.SELECTED} "))
