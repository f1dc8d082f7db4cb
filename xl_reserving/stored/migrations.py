"""Changes to released ids. Each is numbered by its place in the list, so only ever append."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from xl_reserving.stored.figures import Figure


@dataclass(frozen=True)
class Migration:
    """One change to one template.

    `ids` gives an old id its successors: one for a rename, several for a split, or none if it is
    retired. `keys` renames rows, columns and choices, by the old id. `pages` renames pages' keys.
    """

    template: str
    ids: Mapping[str, Sequence[str]] = field(default_factory=dict)
    keys: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    pages: Mapping[str, str] = field(default_factory=dict)

    def apply(self, figure: Figure) -> list[Figure]:
        """Return a figure for each successor. A retired one keeps its id, and so finds no place."""
        if not (target := figure.target) or not (target.id in self.ids or target.id in self.keys):
            return [figure]
        keys = self.keys.get(target.id, {})
        row, column = (keys.get(key, key) for key in (target.row, target.column))
        choices = {keys.get(name, name): value for name, value in figure.choices.items()}
        return [
            replace(figure, target=target._replace(id=id, row=row, column=column), choices=choices)
            for id in self.ids.get(target.id) or [target.id]
        ]


MIGRATIONS: list[Migration] = []


def since(revision: int, template: str) -> list[Migration]:
    """Return the migrations that a workbook of this revision has yet to go through."""
    return [each for each in MIGRATIONS[revision:] if each.template == template]


def latest_name(template: str, id: str, keys: list[str]) -> tuple[str, list[str]]:
    """Return today's id and keys for those that a script may have from any release."""
    for each in since(0, template):
        keys = [each.keys.get(id, {}).get(key, key) for key in keys]
        id = next(iter(each.ids.get(id, ())), id)
    return id, keys
