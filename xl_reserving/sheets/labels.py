"""A cell as a person would name it."""

from typing import NamedTuple


class Label(NamedTuple):
    """`copy` counts the columns of a sheet that have the same group and heading, from 1."""

    group: str
    heading: str
    copy: int
    row: str

    @property
    def key(self) -> str:
        """As workbooks record it."""
        return "/".join(map(str, self))

    def __str__(self) -> str:
        parts = (part.removesuffix(".0") for part in (self.row, self.group, self.heading))
        return ", ".join(part for part in parts if part not in ("", "Value"))
