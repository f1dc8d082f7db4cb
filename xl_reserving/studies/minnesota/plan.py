"""The components and expenses together."""

from dataclasses import dataclass

from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.premium import Premium
from xl_reserving.studies.minnesota.results import Expenses, Losses


@dataclass(frozen=True)
class Plan:
    basis: StudyContext
    premium: Premium
    losses: list[Losses]
    expenses: list[Expenses]

    def positions(self, stage: str, side: str) -> list[Position]:
        """Each component's."""
        retention = self.basis.inputs.gross if side == pages.GROSS else None
        return [each.positions[stage, retention] for each in self.losses]

    @property
    def simulated(self) -> list[Losses]:
        """The components whose claims the simulation counts."""
        return [
            each
            for each in self.losses
            if each.estimates.component.is_simulated and each.estimates.experience.open
        ]
