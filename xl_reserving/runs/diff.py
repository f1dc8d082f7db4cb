"""Comparing two workbooks, each calculated afresh. Nothing is written."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import Path

from xl_reserving.calc.calculation import Calculation, calculate
from xl_reserving.calc.reader import open_workbook
from xl_reserving.refusal import Refusal
from xl_reserving.review.comparison import Comparison, Difference
from xl_reserving.review.narrative import Narrative
from xl_reserving.review.walk import NEW, Step, walk, with_rule_step
from xl_reserving.runs.restatement import restate
from xl_reserving.runs.results import Progress
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Figure, Place
from xl_reserving.studies.general.study import TEMPLATE


@dataclass(frozen=True)
class Compared:
    comparison: Comparison
    differences: list[Difference]
    steps: list[Step]
    notices: list[str]

    def lines(self, in_full: bool) -> Iterator[str]:
        return Narrative(self.comparison, self.differences, in_full).lines(self.steps)

    def as_json(self) -> dict[str, object]:
        old, new = self.comparison.old, self.comparison.new
        copies = _copies(old) | _copies(new)
        differences = [
            {"kind": each.kind, **each.place._asdict(), "copy": copies[each.figure]}
            | {"target": str(each.figure.target or ""), "change": each.change}
            | {"old": _cell(old, each.old), "new": _cell(new, each.new)}
            for each in self.differences
        ]
        return {"differences": differences, "walk": list(self._walk())}

    def _walk(self) -> Iterator[dict[str, object]]:
        levels = [("", {}), *((name, x) for name, x in self.steps if x is not None)]
        for (_, before), (name, after) in pairwise(levels):
            for key in after if name == NEW else before | after:
                amount = after.get(key, 0.0) - (0.0 if name == NEW else before.get(key, 0.0))
                yield {"step": name, "segment": key[0], "measure": key[1], "amount": amount}


def diff_workbooks(old_path: Path, new_path: Path, progress: Progress) -> Compared:
    progress("Reading the workbooks")
    old, new = open_workbook(old_path), open_workbook(new_path)
    progress("Calculating")
    calculate(old, trust_stored=True)
    calculation = Calculation(new, trust_stored=True)
    calculation.evaluate()
    calculation.store()
    progress("Comparing")
    studies = StoredBook(old), StoredBook(new)
    if notices := [notice for study in studies for notice in study.notices()]:
        for study in studies:
            study.pages.clear()
    comparison = Comparison(*studies)
    differences = comparison.differences()
    are_general = all(s.template == TEMPLATE and s.pages and not s.is_export for s in studies)
    steps = _walk(comparison, calculation, notices) if differences and are_general else []
    return Compared(comparison, differences, steps, notices)


def _walk(comparison: Comparison, calculation: Calculation, notices: list[str]) -> list[Step]:
    """Walk between the two, or between their restatements if their templates differ."""
    if comparison.rules_differ():
        try:
            (old, _), (new, restated) = restate(comparison.old), restate(comparison.new)
        except Refusal as refusal:
            notices.append(f"Any changed defaults are within the walk's other steps. {refusal}")
        else:
            return with_rule_step(comparison, walk(Comparison(old, new), restated))
    return walk(comparison, calculation)


def _copies(stored: StoredBook) -> dict[Figure, int]:
    """Number the cells that have the same words, from 1."""
    counters: dict[Place, Iterator[int]] = defaultdict(lambda: count(1))
    return {f: next(counters[f.place]) for sheet in stored.sheets for f in stored.on(sheet)}


def _cell(stored: StoredBook, figure: Figure | None) -> dict[str, object] | None:
    if figure is None:
        return None
    return {"cell": figure.address, "value": stored.datum(figure), "formula": figure.formula}
