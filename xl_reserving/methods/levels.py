"""Bringing losses and premium to one level. Time is in years, such as 2019.5."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods import arrays
from xl_reserving.methods.arrays import Array, aligned, divide, paired, require, vector
from xl_reserving.methods.regression import least_squares


class Trend(NamedTuple):
    """An exponential trend, which has the value `level` at the time `centre`."""

    rate: float
    centre: float
    level: float
    r_squared: float
    points: int


def trend_factors(
    from_time: ArrayLike, to_time: ArrayLike, rates: ArrayLike, breaks: ArrayLike = ()
) -> Array:
    """Compound trend from `from_time` to `to_time`, at a rate that changes at each break."""
    from_time, to_time = aligned(from_time=from_time, to_time=to_time)
    _require_years(np.append(from_time, to_time))
    annual, changes = (arrays.without_trailing_blanks(vector(each)) for each in (rates, breaks))
    require(
        len(annual) == len(changes) + 1 and not np.isnan([*annual, *changes]).any(),
        f"{len(changes)} breaks need {len(changes) + 1} rates, with no blank among them",
    )
    require((np.diff(changes) > 0).all(), "breaks must rise")
    arrays.require_rates(annual)
    low, high = np.append(-np.inf, changes), np.append(changes, np.inf)
    years = np.clip(to_time[:, None], low, high) - np.clip(from_time[:, None], low, high)
    return np.asarray(np.prod((1 + annual) ** years, axis=1))


def fit_trend(times: ArrayLike, values: ArrayLike) -> Trend:
    """An exponential curve by least squares on the logarithms of the values above zero.

    One time gives a level but no rate, and none gives neither.
    """
    times, values = paired(times=times, values=values)
    _require_years(times)
    times, logs = times[values > 0], np.log(values[values > 0])
    require(not np.isnan(times).any(), "every value needs a time")
    if not times.size:
        return Trend(np.nan, np.nan, np.nan, np.nan, 0)
    _, slope, r_squared = least_squares(times, logs) if np.ptp(times) else (np.nan,) * 3
    rate, level = np.expm1(slope), np.exp(logs.mean())
    return Trend(float(rate), float(times.mean()), float(level), r_squared, len(times))


def on_level(
    losses: ArrayLike,
    exposure: ArrayLike,
    loss_factors: ArrayLike = 1.0,
    exposure_factors: ArrayLike = 1.0,
) -> Array:
    """Adjusted losses over adjusted exposure; blank where there is no exposure."""
    losses, exposure = aligned(losses=losses, exposure=exposure)
    top = losses * _product(loss_factors, len(losses), "loss_factors")
    return divide(top, exposure * _product(exposure_factors, len(losses), "exposure_factors"))


def earned_share(
    starts: ArrayLike, ends: ArrayLike, written_from: float, term: float = 12.0
) -> Array:
    """The parallelogram method: the share of each period earned on policies from a date on."""
    starts, ends = aligned(starts=starts, ends=ends)
    _require_years(np.concatenate([starts, ends, [written_from]]))
    require(not (ends <= starts).any(), "a period must end after it starts")
    require(term > 0, "term must be above zero")
    years = term / 12

    def earned_by(time: Array) -> Array:
        since = np.maximum(time - written_from, 0)
        ramp = np.minimum(since, years)
        return np.asarray(ramp**2 / (2 * years) + since - ramp)

    return (earned_by(ends) - earned_by(starts)) / (ends - starts)


def _require_years(times: Array) -> None:
    require(not (np.abs(times) > 10_000).any(), "times are in years, such as 2019.5, not dates")


def _product(factors: ArrayLike, origins: int, name: str) -> Array:
    """Multiply each origin's factors. Origins run down, unless one row has a factor for each."""
    columns = arrays.matrix(factors)
    columns = columns.T if columns.shape == (1, origins) else columns
    require(len(columns) in (1, origins), f"{name} has {len(columns)} rows for {origins} origins")
    return np.asarray(columns.prod(axis=1))


def level_factors(changes: ArrayLike) -> Array:
    """For each period, the changes of all later ones compounded."""
    return arrays.reverse_cumprod(np.append(_growth(vector(changes)[1:]), 1.0))


def project(values: ArrayLike, changes: ArrayLike, weights: ArrayLike = 1.0) -> Array:
    """The weighted mean of the base periods, each carried forward to every later period."""
    base, shares = aligned(values=values, weights=np.nan_to_num(vector(weights)))
    arrays.require_nonnegative(shares, "weights")
    require(shares.any(), "the weights add to zero")
    require(not np.isnan(base[shares > 0]).any(), "a base period with weight has no value")
    index = np.cumprod(np.append(1.0, _growth(vector(changes))))
    require(len(index) > len(base), f"{len(base)} values need {len(base)} changes or more")
    level = np.average(np.nan_to_num(base) / index[: len(base)], weights=shares)
    return np.asarray(level * index[len(base) :])


def _growth(changes: Array) -> Array:
    require(not np.isnan(changes).any(), "a change is blank; enter 0 for none")
    arrays.require_changes(changes)
    return 1 + changes
