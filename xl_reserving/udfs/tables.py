"""Results with a header row, a row for each origin and a total."""

from collections.abc import Mapping

import numpy as np

from xl_reserving.methods.arrays import Array
from xl_reserving.udfs.kinds import Table


def by_origin(first: str, columns: Mapping[str, Array]) -> Table:
    """Lay out columns as a table, taking the last value of each as its total."""
    *rows, total = np.column_stack(list(columns.values())).tolist()
    return [[first, *columns], *([n, *row] for n, row in enumerate(rows, 1)), ["Total", *total]]
