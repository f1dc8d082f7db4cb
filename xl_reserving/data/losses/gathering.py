"""Where the readers of each layout put their triangles."""

from collections import defaultdict

import numpy as np

from xl_reserving.data.grids.grid import Indices, Mask
from xl_reserving.data.losses.model import MAX_SEGMENTS, WHOLE_BOOK, Segment
from xl_reserving.data.losses.records import Records
from xl_reserving.data.tables import folded
from xl_reserving.refusal import Refusal

SOURCE_TOTAL = "Total in the source"


class Gathering:
    def __init__(self) -> None:
        self.segments: list[Segment] = []
        self.ties: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._places: dict[str, int] = {}

    def named(self, name: str) -> Segment | None:
        return next((each for each in self.segments if folded(each.name) == folded(name)), None)

    def segment_of(self, records: Records) -> Indices:
        """Each row's place among the segments."""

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
        if amount or step == SOURCE_TOTAL:
            self.ties[measure][step] += float(amount)


def combined(*keys: Indices) -> Indices:
    """One number for each distinct combination of keys, in their order, counting from 0."""
    codes = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        low = key.min(initial=0)
        size = int(key.max(initial=0) - low) + 1
        if int(codes.max(initial=0)) * size >= 2**62:
            codes = np.unique(codes, return_inverse=True)[1]
        codes = codes * size + key - low
    return np.asarray(np.unique(codes, return_inverse=True)[1])


def repeats(keys: Indices) -> Mask:
    """Which keys have come before."""
    again = np.ones(len(keys), bool)
    again[np.unique(keys, return_index=True)[1]] = False
    return again
