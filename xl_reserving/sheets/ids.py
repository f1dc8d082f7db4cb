"""The names by which a cell is known in every release, wherever it stands."""

import re
from typing import NamedTuple


class Target(NamedTuple):
    """A cell's name. `row` and `column` are keys, such as an origin and an age, or are empty."""

    segment: str
    id: str
    row: str = ""
    column: str = ""

    def __str__(self) -> str:
        return "/".join(filter(None, self))


def id_or_words(id: str | None, words: object) -> str:
    """Return the id if one is given, and otherwise make one from the words.

    Only the published reports, whose words are fixed, go without.
    """
    return re.sub(r"[\W_]+", "_", str(words).casefold()).strip("_") if id is None else id


def dotted(*ids: str) -> str:
    return ".".join(filter(None, ids))
