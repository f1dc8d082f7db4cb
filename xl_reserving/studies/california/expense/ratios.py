"""The projected losses by which each expense is divided, and the table of its methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, Expr, described
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Figures
from xl_reserving.studies.california.context import THOUSANDS
from xl_reserving.studies.california.review import Review
from xl_reserving.studies.exhibits import keyed_table

SELECTED, RATIO = "Selected", "Ratio to losses"


@dataclass(frozen=True)
class Denominator:
    """Projects the losses of the insurers behind the expense data, from premium in thousands."""

    review: Review
    premium: Cells

    def add_ratio(
        self, figures: Figures, expense: Cells, years: Sequence[int], label: str = RATIO
    ) -> Cells:
        premium, factors = (
            c.over(years).whole_column for c in (self.premium, self.review.levels.premium)
        )
        heading = f"Average premium, {years_label(years)}"
        average = figures.add(heading, EXCEL.AVERAGE(premium), THOUSANDS)
        weighted = EXCEL.SUMPRODUCT(premium, factors) / EXCEL.SUM(premium)
        factor = figures.add("Premium level factor", weighted, FACTOR)
        ratio = figures.add("Projected loss ratio", self.review.projected.total, FACTOR)
        losses = figures.add("Projected losses", average * factor * ratio, THOUSANDS)
        return figures.add(label, expense / losses, FINE_PERCENT, bold=label == RATIO)


def years_label(years: Sequence[int]) -> str:
    return f"{years[0]} to {years[-1]}" if years[1:] else str(years[0])


def methods_table(page: Page, ratios: Mapping[str, Expr | None]) -> Cells:
    table = keyed_table(page, "Method", ratios)
    links = {
        name: ratio and described(ratio, "each method's own exhibit")
        for name, ratio in ratios.items()
    }
    return table.column(RATIO, links, FINE_PERCENT)
