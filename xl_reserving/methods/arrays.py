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


def _refuse_first(bad: NDArray[np.bool_], values: Array, rule: str) -> None:
    if bad.any():
        raise MethodError(f"{rule}, but value {bad.argmax() + 1} is {values[bad][0]:g}")


def require_positive(values: Array, name: str) -> None:
    """Refuse a value at or below zero. Blanks pass."""
    _refuse_first(values <= 0, values, f"{name} must be above zero")


def require_nonnegative(values: Array, name: str) -> None:
    """Refuse a value below zero. Blanks pass."""
    _refuse_first(values < 0, values, f"{name} cannot be negative")


def require_rates(rates: Array) -> None:
    bad = np.abs(rates) >= 1
    require(not bad.any(), "a rate must lie between -100% and 100%; write 4% as 0.04")


def require_changes(changes: Array) -> None:
    bad = (changes <= -1) | (changes > 3)
    require(not bad.any(), "a change must be above -100% and at most 300%; write 5% as 0.05")


def per_origin(values: ArrayLike, name: str, origins: int) -> Array:
    """A vector with exactly one value for each origin."""
    given = vector(values)
    require(len(given) == origins, f"{name} has {len(given)} values for {origins} origins")
    return given


def as_flags(include: Array) -> NDArray[np.bool_]:
    """Read 1s and 0s as a mask. Only a 0 excludes; a blank counts as 1."""
    require(np.isin(include[~np.isnan(include)], (0, 1)).all(), "include may hold only 1 and 0")
    return np.asarray(include != 0)


def divide(top: Array, bottom: Array) -> Array:
    """A ratio, blank where there is nothing to divide by."""
    return top / np.where(bottom == 0, np.nan, bottom)


def difference(first: Array, second: Array) -> Array:
    """Subtract, giving zero for mere rounding error, which would depend on the units."""
    gap = first - second
    return np.where(np.abs(gap) <= _ROUNDING * np.abs(first), 0.0, gap)


def reverse_cumprod(factors: Array) -> Array:
    """Each factor times all the later ones."""
    return factors[::-1].cumprod()[::-1]


def without_trailing_blanks(values: Array) -> Array:
    present = np.flatnonzero(~np.isnan(values))
    return values[: present[-1] + 1 if present.size else 0]
