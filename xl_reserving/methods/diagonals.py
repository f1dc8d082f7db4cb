"""Reading a triangle by its calendar diagonals. The latest is the last that holds an amount."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xl_reserving.methods import arrays
from xl_reserving.methods.arrays import Array, MethodError, matrix, require, vector
from xl_reserving.methods.development import cumulative, require_one_step, trimmed
from xl_reserving.methods.regression import least_squares


def complete_diagonal(triangle: ArrayLike, shares: ArrayLike) -> Array:
    """The triangle with a part-period latest diagonal grossed up to the end of its period."""
    amounts, elapsed = cumulative(triangle), vector(shares)
    ages = amounts.shape[1]
    require(len(elapsed) in (1, ages), f"shares has {len(elapsed)} values for {ages} ages")
    arrays.require_positive(elapsed, "shares")
    require(not (elapsed > 2).any(), "a share is above 200%; write nine months as 0.75")
    before = np.pad(amounts[:, :-1], ((0, 0), (1, 0)))
    is_latest = (_periods_back(amounts) == 0) & ~np.isnan(amounts)
    require(not (is_latest & np.isnan(elapsed)).any(), "an age of the latest diagonal has no share")
    return np.where(is_latest, before + (amounts - before) / elapsed, amounts)


def column_average(
    values: ArrayLike,
    latest: int | None = None,
    skip: int = 0,
    drop_high: int = 0,
    drop_low: int = 0,
) -> Array:
    """Each column's mean over a band of diagonals. A blank within it is not replaced."""
    require(latest is None or latest >= 1, "latest must be at least 1")
    require(min(skip, drop_high, drop_low) >= 0, "skip, drop_high and drop_low cannot be negative")
    cells = matrix(values)
    back = _periods_back(cells) - float(skip) if latest or skip else np.zeros(cells.shape)
    used = (back >= 0) & (back < float(latest or np.inf)) & ~np.isnan(cells)
    columns = (column[within] for column, within in zip(cells.T, used.T, strict=True))
    kept = (column[trimmed(column, drop_high, drop_low)] for column in columns)
    return np.array([column.mean() if column.size else np.nan for column in kept])


def regression_factors(triangle: ArrayLike, points: int = 10) -> Array:
    """Least squares development (Brosius, 1993), as a factor for the next origin at each age."""
    require(points >= 2, "points must be at least 2")
    amounts = cumulative(triangle)
    back = _periods_back(amounts)
    factors = np.full(amounts.shape[1] - 1, np.nan)
    for age, (before, after) in enumerate(zip(amounts.T, amounts.T[1:], strict=False)):
        window = (back[:, age] > 0) & (back[:, age] <= float(points))
        window &= ~np.isnan(before + after) & (before != 0)
        x, y, [upcoming] = before[window], after[window], before[back[:, age] == 0].tolist() or [0]
        if len(x) == points and upcoming > 0:
            intercept, slope, _ = least_squares(x, y) if np.ptp(x) else (y.mean(), 0.0, 0.0)
            factors[age] = slope + intercept / upcoming
    return factors


def calendar_totals(triangle: ArrayLike, latest: int | None = None) -> Array:
    """The movement on each diagonal, oldest first. An amount with no history has none."""
    amounts = cumulative(triangle)
    back = _periods_back(amounts)
    diagonals = int(back[0, 0]) + 1
    wanted = diagonals if latest is None else latest
    require(1 <= wanted <= diagonals, f"latest must be from 1 to {diagonals}, the diagonals given")
    movements = np.diff(amounts, prepend=0.0)
    known, given = ~np.isnan(movements), ~np.isnan(amounts)
    bad = (given & ~known & (given.cumsum(axis=1) > 1)).any(axis=1)
    if bad.any():
        raise MethodError(f"origin {bad.argmax() + 1} has a gap, so its movement has no one period")
    totals = np.bincount(back[known], movements[known], diagonals)
    seen = np.bincount(back[known], minlength=diagonals) > 0
    return np.where(seen, totals, np.nan)[:wanted][::-1]


def complete_triangle(triangle: ArrayLike, factors: ArrayLike) -> Array:
    """Blanks after each origin's latest amount, filled by the factors."""
    amounts, links = cumulative(triangle).copy(), vector(factors)
    steps = amounts.shape[1] - 1
    require(
        len(links) == steps, f"the triangle needs {steps} factors, but factors has {len(links)}"
    )
    future = np.isnan(amounts)[:, ::-1].cumprod(axis=1)[:, ::-1].astype(bool)
    for age, link in enumerate(links, 1):
        amounts[:, age] = np.where(future[:, age], amounts[:, age - 1] * link, amounts[:, age])
    return amounts


def _periods_back(cells: Array) -> NDArray[np.intp]:
    require_one_step(cells)
    given = ~np.isnan(cells)
    diagonals = np.add.outer(np.arange(cells.shape[0]), np.arange(cells.shape[1]))
    return np.asarray(diagonals[given].max(initial=0) - diagonals)
