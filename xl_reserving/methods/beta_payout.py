"""A payout pattern as a beta distribution over the years from mid-origin to a final age."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods import arrays
from xl_reserving.methods.arrays import Array, paired, require, vector

_MID_ORIGIN = 6.0
_SHAPES = (1e-4, 1e3)
_DIGITS = 6  # so that every machine's search ends on the same numbers


class BetaFit(NamedTuple):
    alpha: float
    beta: float
    squared_error: float
    points: int


def beta_curve(
    ages: ArrayLike, alpha: float, beta: float, final_age: float, early: ArrayLike = ()
) -> Array:
    """The share paid at any age. `early` shares, at 12, 24, ... months, replace the curve's.

    Straight lines join them, from nothing at age zero to the curve at the next whole year.
    """
    months, given = np.asarray(ages, dtype=float), arrays.without_trailing_blanks(vector(early))
    arrays.require_nonnegative(months, "ages")
    require(min(alpha, beta) > 0, "alpha and beta must be above zero")
    require(not np.isnan(given).any(), "early has a blank among its shares")
    _require_shares(given)
    require(12 * len(given) < final_age or not given.size, "early must end before final_age")
    knots = vector(12 * np.arange(len(given) + 2))
    knots[-1] = min(knots[-1], final_age)
    shares = np.concatenate([[0.0], given, _curve(knots[-1:], alpha, beta, final_age)])
    joined = np.interp(months, knots, shares)
    return np.where(months < knots[-1], joined, _curve(months, alpha, beta, final_age))


def fit_beta_curve(
    ages: ArrayLike, shares: ArrayLike, final_age: float, minimum_beta: float = 1.0
) -> BetaFit:
    """Fit the curve by least squares. With beta below 1, payments would rise towards the end."""
    from scipy.optimize import least_squares

    months, paid = paired(ages=ages, shares=shares)
    _require_shares(paid)
    require(not (months <= _MID_ORIGIN).any(), "ages are in months, and must be above 6")
    require(0 <= minimum_beta < _SHAPES[1], f"minimum_beta must be from 0 to {_SHAPES[1]:g}")
    used = (months < final_age) & ~np.isnan(paid)
    months, paid = months[used], paid[used]
    require(len(set(months)) >= 2, "the fit needs shares at two or more ages before final_age")

    def errors(shape: Array) -> Array:
        return _curve(months, shape[0], shape[1], final_age) - paid

    lowest = (_SHAPES[0], max(minimum_beta, _SHAPES[0]))
    start = (0.5, min(lowest[1] + 1, _SHAPES[1]))
    precise = dict.fromkeys(("xtol", "ftol", "gtol"), 1e-14)
    with np.errstate(all="ignore"):
        found = least_squares(errors, start, "3-point", (lowest, _SHAPES[1]), **precise)
    shape = found.x.round(_DIGITS)
    return BetaFit(float(shape[0]), float(shape[1]), float((errors(shape) ** 2).sum()), len(paid))


def _require_shares(shares: Array) -> None:
    require(not (np.abs(shares) > 2).any(), "a share is above 200%; write 75% as 0.75")


def _curve(months: Array, alpha: float, beta: float, final_age: float) -> Array:
    from scipy.special import betainc

    require(final_age > 12, f"final_age is in months and must be above 12, not {final_age:g}")
    elapsed = np.clip((months - _MID_ORIGIN) / (final_age - _MID_ORIGIN), 0, 1)
    return np.asarray(betainc(alpha, beta, elapsed))
