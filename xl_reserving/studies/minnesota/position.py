"""The premium, ultimate and amounts to date of a component or expense, at one date."""

from dataclasses import dataclass

from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.minnesota.inputs import PAID, REPORTED


@dataclass(frozen=True)
class Position:
    """Columns by accident year. An expense has no case reserves, and so no reported column."""

    premium: Cells
    ultimate: Cells
    paid: Cells
    case: Cells | None = None
    reported: Cells | None = None

    @property
    def amounts(self) -> dict[str, Cells]:
        return {PAID: self.paid} | ({REPORTED: self.reported} if self.reported else {})
