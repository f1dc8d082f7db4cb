"""The modified inverse power curve, F(age) = 1 + A (age + C) ^ -B, after Sherman (1984)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import Array, paired, require, vector
from xl_reserving.methods.regression import least_squares

# As C grows the curve tends to an exponential, and R squared may rise for ever. The search stops
# at this many times the span of the ages, where the two can no longer be told apart.
_WIDEST_OFFSET = 100.0
# Ages read from the curve are exact ages, a little short of the nominal ones that were fitted.
_NARROWEST_OFFSET = 0.01


@dataclass(frozen=True)
class InversePowerFit:
    """A fitted curve. A is kept as its logarithm, as it can exceed what a cell holds."""

    log_a: float
    b: float
    c: float
    r_squared: float
    used: tuple[float, ...]
    left_out: tuple[float, ...]


def fit_inverse_power(
    ages: ArrayLike, cdf: ArrayLike, offset: float | None = None
) -> InversePowerFit:
    """Regress ln(cdf - 1) on ln(1 / (age + C)), with the C that fits best unless one is given."""
    ages, cdf = paired(ages=ages, cdf=cdf)
    require(not (np.isnan(ages) & ~np.isnan(cdf)).any(), "every factor needs an age")
    usable = cdf > 1
    x, y = ages[usable], np.log(cdf[usable] - 1)
    require(len(np.unique(x)) >= 2, "a curve needs factors above 1 at two ages or more")
    c = _best_offset(x, y) if offset is None else offset
    require(x.min() + c > 0, f"offset must be above {-x.min():g}, minus the first age")
    log_a, b, r_squared = least_squares(-np.log(x + c), y)
    require(b > 1e-12, "the factors do not fall with age, so no curve fits")
    left_out = ages[~usable & ~np.isnan(ages)]
    return InversePowerFit(log_a, b, c, r_squared, tuple(x.tolist()), tuple(left_out.tolist()))


def inverse_power_cdf(ages: ArrayLike, log_a: float, b: float, c: float) -> Array:
    """The curve's factor at any age."""
    shifted = vector(ages) + c
    require(not (shifted <= 0).any(), f"the curve has no value at or before age {-c:g}")
    return np.asarray(1 + np.exp(log_a - b * np.log(shifted)))


def _best_offset(ages: Array, y: Array) -> float:
    if len(np.unique(ages)) == 2:
        return 0.0  # every offset fits two points exactly

    def gradient(c: float) -> float:
        # R squared is too flat at its peak to locate C well; its derivative crosses zero sharply.
        x = -np.log(ages + c)
        line = least_squares(x, y)
        return -line.slope * float((y - line.intercept - line.slope * x) @ (1 / (ages + c)))

    def peak(low: float, high: float) -> float:
        # Bisection: importing scipy for a root finder would take longer than every fit in a study.
        for _ in range(52):
            middle = (low + high) / 2
            low, high = (middle, high) if gradient(middle) > 0 else (low, middle)
        return low

    first, span = ages.min(), np.ptp(ages)
    nearest = _NARROWEST_OFFSET * (first if first > 0 else span)
    grid = np.geomspace(nearest, nearest + _WIDEST_OFFSET * span, 60) - first
    rises = np.array([gradient(c) for c in grid]) > 0
    peaks = [peak(grid[i], grid[i + 1]) for i in np.flatnonzero(rises[:-1] & ~rises[1:])]
    candidates = [*peaks, grid[0], grid[-1]]
    return float(max(candidates, key=lambda c: least_squares(-np.log(ages + c), y).r_squared))
