"""Choosing among the methods' estimates."""

from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods import arrays
from xl_reserving.methods.arrays import Array, MethodError, matrix, require, vector
from xl_reserving.methods.rounding import round_to

Scale: TypeAlias = Literal["values", "reciprocals"]


def weighted_selection(
    estimates: ArrayLike, weights: ArrayLike, unit: ArrayLike | None = None
) -> Array:
    """Each origin's weighted mean estimate, rounded to its `unit` where it has one.

    Weights are relative. One vector of them serves every origin.
    """
    values, shares = matrix(estimates), np.nan_to_num(matrix(weights))
    if shares.shape != values.shape and shares.shape == (values.shape[1], 1):
        shares = shares.T
    require(
        shares.shape in (values.shape, (1, values.shape[1])),
        f"weights is {shares.shape[0]} by {shares.shape[1]}, "
        f"but estimates is {values.shape[0]} by {values.shape[1]}",
    )
    shares = np.broadcast_to(shares, values.shape)
    wanted = np.count_nonzero(~np.isnan(values), axis=1) > 0
    if (bad := shares < 0).any():
        origin, method = np.argwhere(bad)[0] + 1
        raise MethodError(f"origin {origin} gives method {method} a negative weight")
    if (bad := wanted & (shares.sum(axis=1) == 0)).any():
        raise MethodError(f"the weights of origin {bad.argmax() + 1} add to zero")
    if (bad := wanted[:, None] & np.isnan(values) & (shares > 0)).any():
        origin, method = np.argwhere(bad)[0] + 1
        raise MethodError(f"origin {origin} gives weight to method {method}, which has no estimate")

    total = np.where(wanted, shares.sum(axis=1), np.nan)
    mean: Array = (np.nan_to_num(values) * shares).sum(axis=1) / total
    if unit is None:
        return mean
    units = vector(unit)
    require(len(units) in (1, len(mean)), f"{len(units)} rounding units for {len(mean)} origins")
    arrays.require_positive(units, "the rounding unit")
    return np.where(np.isnan(units), mean, round_to(mean, units))


def blend(first: ArrayLike, second: ArrayLike, weight: ArrayLike, basis: Scale = "values") -> Array:
    """A weighted mean of two: arithmetic on the values, or harmonic on their reciprocals."""
    require(basis in get_args(Scale), "basis must be values or reciprocals")
    first, second, weight = (np.asarray(each, dtype=float) for each in (first, second, weight))
    shapes = {each.shape for each in (first, second, weight) if each.size > 1}
    require(len(shapes) <= 1, "first, second and weight must have one shape, or be one number")
    require(not ((weight < 0) | (weight > 1)).any(), "weight must be from 0 to 1")
    if basis == "values":
        return np.asarray(weight * first + (1 - weight) * second)
    arrays.require_positive(first, "first")
    arrays.require_positive(second, "second")
    return np.asarray(1 / (weight / first + (1 - weight) / second))
