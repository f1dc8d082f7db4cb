"""Methods that lean on an expectation where the losses are still immature."""

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import (
    Array,
    aligned,
    require,
    require_nonnegative,
    require_positive,
)

MAX_ITERATIONS = 10_000


def bornhuetter_ferguson(
    latest: ArrayLike, cdf: ArrayLike, expected: ArrayLike, iterations: int = 1
) -> Array:
    """Actual losses to date plus the expected losses still to emerge (1972).

    Each further iteration takes the last result as its expectation; two is Benktander's method.
    """
    require(0 <= iterations <= MAX_ITERATIONS, f"iterations must be from 0 to {MAX_ITERATIONS:,}")
    latest, cdf, ultimate = aligned(latest=latest, cdf=cdf, expected=expected)
    require_positive(cdf, "cdf")
    for _ in range(iterations):
        ultimate = latest + ultimate * (1 - 1 / cdf)
    return ultimate


def cape_cod(
    latest: ArrayLike, cdf: ArrayLike, exposure: ArrayLike, decay: float = 1.0, trend: float = 0.0
) -> Array:
    """Bornhuetter-Ferguson with the expected ratio drawn from the losses themselves.

    An origin k periods away has weight `decay` ^ k and is trended k periods (Gluck, 1997).
    """
    require(0 <= decay <= 1, f"decay must be from 0 to 1, not {decay:g}")
    require(trend > -1, "trend must be above -100%")
    latest, cdf, exposure = aligned(latest=latest, cdf=cdf, exposure=exposure)
    require_positive(cdf, "cdf")
    require_nonnegative(exposure, "exposure")
    known = ~np.isnan(latest + cdf + exposure)
    origins = np.arange(len(latest))
    apart = origins[:, None] - origins[known]
    weights = float(decay) ** np.abs(apart)
    losses = (weights * (1.0 + trend) ** apart) @ latest[known]
    used_up = weights @ (exposure / cdf)[known]
    require(used_up.any(), "there is no exposure to draw an expected ratio from")
    return bornhuetter_ferguson(latest, cdf, exposure * losses / np.where(used_up, used_up, 1.0))
