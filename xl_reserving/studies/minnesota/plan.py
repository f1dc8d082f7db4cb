"""The results of each component and expense, as the plan-wide exhibits need them."""

from collections.abc import Mapping
from dataclasses import dataclass

from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.development import Pattern
from xl_reserving.studies.minnesota.estimates import Estimates
from xl_reserving.studies.minnesota.inputs import Expense, Retention
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.premium import Premium
from xl_reserving.studies.minnesota.projection import projection_pages
from xl_reserving.studies.minnesota.rollforward import Actuals
from xl_reserving.studies.minnesota.year_end import year_end_pages

INTERIM, PROJECTED, YEAR_END = "interim", "projected", "year end"


@dataclass(frozen=True)
class Losses:
    """A component's results. `positions` is by stage and retention, with None for net."""

    estimates: Estimates
    positions: Mapping[tuple[str, Retention | None], Position]
    actuals: Mapping[Retention, Actuals]

    @property
    def name(self) -> str:
        return self.estimates.component.key

    @classmethod
    def rolled_forward(cls, estimates: Estimates) -> "Losses":
        projections, projected = projection_pages(estimates)
        actuals, year_end = year_end_pages(estimates, projections)
        positions: dict[tuple[str, Retention | None], Position] = {}
        for stage, net, at in (
            (INTERIM, estimates.net, estimates.selected),
            (PROJECTED, projected, projections),
            (YEAR_END, year_end, actuals),
        ):
            positions[stage, None] = net
            positions |= {(stage, retention): each.position for retention, each in at.items()}
        return cls(estimates, positions, actuals)


@dataclass(frozen=True)
class Expenses:
    """An expense's results. `positions` is by stage."""

    expense: Expense
    pattern: Pattern
    positions: Mapping[str, Position]
    actuals: Actuals
    previous: Cells | None
    entered: Cells
    trend: Cells


@dataclass(frozen=True)
class Plan:
    study: StudyContext
    premium: Premium
    losses: list[Losses]
    expenses: list[Expenses]

    def positions(self, stage: str, side: str) -> list[Position]:
        """Return each component's net or gross position."""
        retention = self.study.inputs.gross if side == pages.GROSS else None
        return [each.positions[stage, retention] for each in self.losses]

    @property
    def names(self) -> list[str]:
        """The components' short names, then the expenses'."""
        return [each.name for each in self.losses] + [each.expense.key for each in self.expenses]

    @property
    def simulated(self) -> list[Losses]:
        """The components whose claims the simulation counts."""
        wanted = (each for each in self.losses if each.estimates.component.is_simulated)
        return [each for each in wanted if each.estimates.experience.open]
