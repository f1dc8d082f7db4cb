"""What the readers of triangles, loss runs, ledgers and exposure all write to."""

from collections import defaultdict

import numpy as np

from xl_reserving.data.grids.grid import Indices
from xl_reserving.data.losses.model import MAX_SEGMENTS, SOURCE_TOTAL, WHOLE_BOOK, Account, Segment
from xl_reserving.data.losses.options import Options
from xl_reserving.data.losses.records import Records
from xl_reserving.data.losses.timeline import Timeline
from xl_reserving.data.tables import folded
from xl_reserving.refusal import Refusal


class TriangleBuilder:
    """Collects the segments and their reconciliation, whichever layout the tables have."""

    def __init__(self, timeline: Timeline, options: Options, account: Account) -> None:
        self.timeline, self.calendar = timeline, timeline.calendar
        self.options, self.account = options, account
        self.segments: list[Segment] = []
        self.ties: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._places: dict[str, int] = {}

    def named(self, name: str) -> Segment | None:
        return next((each for each in self.segments if folded(each.name) == folded(name)), None)

    def segment_of(self, records: Records) -> Indices:
        """Each row's index in `segments`, adding any segment that is new."""

        def place(name: str) -> int:
            if folded(name) not in self._places:
                if len(self.segments) == MAX_SEGMENTS:
                    raise Refusal(
                        f"{records.name}: there are more than {MAX_SEGMENTS} segments, the limit. "
                        "Choose their column with --column segment=HEADING, or segment=none."
                    )
                self._places[folded(name)] = len(self.segments)
                self.segments.append(Segment(name))
            return self._places[folded(name)]

        if records.segments is None:
            return np.full(len(records.origins.codes), place(WHOLE_BOOK))
        return records.segments.map(place)

    def tie(self, measure: str, step: str, amount: float) -> None:
        """Add an amount to one step of a measure's reconciliation to the source."""
        if amount or step == SOURCE_TOTAL:
            self.ties[measure][step] += float(amount)
