"""The total of segments' reserves, under a stated correlation."""

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import matrix, paired, require, require_nonnegative


def combine(means: ArrayLike, deviations: ArrayLike, correlation: ArrayLike) -> tuple[float, float]:
    """The total's mean and standard deviation. `correlation` is one number, or a full matrix."""
    means, deviations = paired(means=means, deviations=deviations)
    require(
        (np.isnan(means) == np.isnan(deviations)).all(),
        "every mean needs a deviation, and every deviation a mean",
    )
    require_nonnegative(deviations, "deviations")
    given, count, used = matrix(correlation), len(means), ~np.isnan(means)
    require(count <= 1000, "the limit is 1,000 segments")
    if given.size == 1:
        given = np.where(np.eye(count), 1, given)
    require(given.shape == (count, count), f"correlation must be one number, or {count} by {count}")
    given = np.where(np.isnan(given), given.T, given)[np.ix_(used, used)]
    require(
        (np.abs(given) <= 1).all()
        and np.allclose(given, given.T)
        and (given.diagonal() == 1).all(),
        "correlations must be from -1 to 1, the same either way round, and 1 on the diagonal",
    )
    require((np.linalg.eigvalsh(given) > -1e-9).all(), "these correlations cannot all hold at once")
    variance = deviations[used] @ given @ deviations[used]
    return float(means[used].sum()), float(np.sqrt(max(variance, 0)))
