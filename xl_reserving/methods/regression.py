"""Least squares: the straight line behind every curve fit, and regression on several variables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import Array, as_flags, matrix, require, vector


class Line(NamedTuple):
    intercept: float
    slope: float
    r_squared: float


def least_squares(x: Array, y: Array) -> Line:
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    explained = slope * float(dx @ dy / (dy @ dy)) if dy.any() else 1.0
    return Line(float(y.mean() - slope * x.mean()), slope, explained)


class Regression(NamedTuple):
    """A fitted regression. The constant comes first among the coefficients."""

    coefficients: Array
    standard_errors: Array
    r_squared: float
    standard_error: float
    observations: int
    degrees_of_freedom: int


def fit_regression(y: ArrayLike, x: ArrayLike, include: ArrayLike = 1.0) -> Regression:
    """Ordinary least squares with a constant, on the rows that are included."""
    values, variables, used = vector(y), matrix(x), as_flags(vector(include))
    variables = variables.T if variables.shape == (1, len(values)) else variables
    require(len(variables) == len(values), f"x has {len(variables)} rows for {len(values)} values")
    require(
        len(used) in (1, len(values)), f"include has {len(used)} flags for {len(values)} values"
    )
    used = used & ~np.isnan(values)
    values, design = values[used], np.c_[np.ones(len(variables)), variables][used]
    require(not np.isnan(design).any(), "a row that is used has a blank in x")
    freedom = len(values) - design.shape[1]
    require(freedom > 0, f"{design.shape[1]} coefficients need more than {len(values)} rows")
    scale = np.abs(design).max(axis=0)
    is_full = scale.all() and np.linalg.matrix_rank(design / scale) == design.shape[1]
    require(is_full, "a variable is constant, or follows from the others")
    inverse = np.linalg.pinv(design / scale) / scale[:, None]
    coefficients = inverse @ values
    squares = ((values - design @ coefficients) ** 2).sum()
    spread = ((values - values.mean()) ** 2).sum()
    error = float(np.sqrt(squares / freedom))
    explained = float(1 - squares / spread) if spread else 1.0
    errors = error * np.sqrt((inverse**2).sum(axis=1))
    return Regression(coefficients, errors, explained, error, len(values), freedom)
