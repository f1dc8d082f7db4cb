"""The arrays that methods work on. NaN is a blank; zero is an observation."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
_ROUNDING = 1e-12  # relative


class MethodError(ValueError):
    """The method cannot apply to this data. The message is written for the actuary."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise MethodError(reason)


def vector(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float).ravel()


def matrix(values: ArrayLike) -> Array:
    return np.atleast_2d(np.asarray(values, dtype=float))


def aligned(**named: ArrayLike) -> list[Array]:
    """Vectors of one length; a single number stands for every position."""
    vectors = {name: vector(values) for name, values in named.items()}
    lengths = {name: len(values) for name, values in vectors.items() if len(values) != 1}
    counts = ", ".join(f"{name} has {length}" for name, length in lengths.items())
    require(len(set(lengths.values())) <= 1, f"the ranges differ in length: {counts}")
    return list(np.broadcast_arrays(*vectors.values()))


def paired(**named: ArrayLike) -> list[Array]:
    """Two vectors that pair off one to one, such as ages and their factors."""
    (first, left), (second, right) = ((name, vector(values)) for name, values in named.items())
    require(len(left) == len(right), f"{first} has {len(left)} values, {second} has {len(right)}")
    return [left, right]


def require_positive(values: Array, name: str) -> None:
    """Blanks pass."""
    for position in np.flatnonzero(values <= 0)[:1]:
        raise MethodError(
            f"{name} must be above zero, but value {position + 1} is {values.flat[position]:g}"
        )


def require_not_negative(values: Array, name: str) -> None:
    """Blanks pass."""
    for position in np.flatnonzero(values < 0)[:1]:
        raise MethodError(
            f"{name} cannot be negative, but value {position + 1} is {values.flat[position]:g}"
        )


def as_flags(include: Array) -> NDArray[np.bool_]:
    """Only a 0 excludes; a blank counts as 1."""
    require(np.isin(include[~np.isnan(include)], (0, 1)).all(), "include may hold only 1 and 0")
    return np.asarray(include != 0)


def divide(top: Array, bottom: Array) -> Array:
    """A ratio, blank where there is nothing to divide by."""
    return top / np.where(bottom == 0, np.nan, bottom)


def difference(first: Array, second: Array) -> Array:
    """Zero where they differ only by rounding error, which would depend on the units."""
    gap = first - second
    return np.where(np.abs(gap) <= _ROUNDING * np.abs(first), 0.0, gap)


def without_trailing_blanks(values: Array) -> Array:
    present = np.flatnonzero(~np.isnan(values))
    return values[: present[-1] + 1 if present.size else 0]
