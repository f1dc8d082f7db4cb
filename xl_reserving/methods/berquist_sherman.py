"""History at today's case reserve level and rate of settlement (Berquist and Sherman, 1977)."""

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import Array, divide, matrix, per_origin, require


def restate_case(averages: ArrayLike, trend: ArrayLike) -> Array:
    """Each age's latest average case reserve, taken back up its column at the severity trend."""
    given, rates = matrix(averages), matrix(trend)
    require(
        rates.size == 1 or rates.shape == given.shape,
        "trend must be one rate, or one for each cell",
    )
    require(not (rates <= -1).any(), "trend must be above -100%")
    rates = np.broadcast_to(rates, given.shape)
    restated = np.full(given.shape, np.nan)
    for age, column in enumerate(given.T):
        if (known := np.flatnonzero(~np.isnan(column))).size:
            last = known[-1]
            growth = np.cumprod(np.append(1.0, 1 + rates[last:0:-1, age]))
            restated[last::-1, age] = column[last] / growth
    return restated


def restate_closed(closed: ArrayLike, ultimate: ArrayLike) -> Array:
    """The claims that each origin would have closed at the latest disposal rate of each age."""
    counts = matrix(closed)
    claims = per_origin(ultimate, "ultimate", len(counts))[:, None]
    latest = _latest_by_age(divide(counts, claims))
    return np.where(np.isnan(counts), np.nan, claims * latest)


def _latest_by_age(values: Array) -> Array:
    return np.array([next(iter(column[~np.isnan(column)][::-1]), np.nan) for column in values.T])


def interpolate_closed(
    closed: ArrayLike, values: ArrayLike, target: ArrayLike, extrapolate: bool = True
) -> Array:
    """Each origin's values at other numbers of closed claims, exponential between its own ages."""
    counts, amounts, wanted = matrix(closed), matrix(values), matrix(target)
    require(
        counts.shape == amounts.shape == wanted.shape, "the three triangles must have one shape"
    )
    result = np.full(counts.shape, np.nan)
    for origin, (x, y, at) in enumerate(zip(counts, amounts, wanted, strict=True)):
        known = ~np.isnan(x) & (y > 0)
        x, logs = x[known], np.log(y[known])
        if len(x) > 1:
            lower = np.clip((at[:, None] > x).sum(axis=1) - 1, 0, len(x) - 2)
            slope = divide(logs[lower + 1] - logs[lower], x[lower + 1] - x[lower])
            # Two close counts make a steep curve, so it is trusted for one more such step only.
            reach = extrapolate * np.abs(x[lower + 1] - x[lower])
            within = (at >= x.min() - reach) & (at <= x.max() + reach)
            fitted = logs[lower] + slope * (at - x[lower])
            result[origin] = np.exp(np.where(within, fitted, np.nan))
    return np.where(np.isclose(wanted, counts, rtol=1e-12, atol=0), amounts, result)
