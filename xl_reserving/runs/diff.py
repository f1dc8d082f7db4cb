"""Comparing two workbooks, each calculated afresh. Nothing is written."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from xl_reserving.calc.calculation import Calculation, calculate
from xl_reserving.calc.properties import properties
from xl_reserving.calc.reading import open_workbook
from xl_reserving.conventions import TEMPLATE_PROPERTY
from xl_reserving.review.comparison import Comparison, Difference
from xl_reserving.review.figures import Figure, Figures
from xl_reserving.review.narrative import Narrative
from xl_reserving.review.walk import NEW, Step, walk
from xl_reserving.runs.results import Progress
from xl_reserving.studies.general.study import TEMPLATE


@dataclass(frozen=True)
class Compared:
    comparison: Comparison
    differences: list[Difference]
    steps: list[Step]

    def lines(self, in_full: bool) -> Iterator[str]:
        return Narrative(self.comparison, self.differences, in_full).lines(self.steps)

    def as_json(self) -> dict[str, object]:
        old, new = self.comparison.old, self.comparison.new
        differences = [
            {"kind": each.kind, **each.place._asdict(), "change": each.change}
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
    comparison = Comparison(Figures(old), Figures(new))
    differences = comparison.differences()
    are_general = all(properties(b.package).get(TEMPLATE_PROPERTY) == TEMPLATE for b in (old, new))
    steps = walk(comparison, calculation) if differences and are_general else []
    return Compared(comparison, differences, steps)


def _cell(figures: Figures, figure: Figure | None) -> dict[str, object] | None:
    if figure is None:
        return None
    return {"cell": figure.address, "value": figures.datum(figure), "formula": figure.formula}
