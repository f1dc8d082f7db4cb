"""Predicting a diagonal from the ones before it."""

from collections.abc import Callable

import numpy as np

from xl_reserving.methods.arrays import Array, divide, reverse_cumprod
from xl_reserving.methods.development import latest_ages, latest_diagonal, ldf_average


def next_steps(
    known: Array, average: Callable[[Array], Array], exposure: Array | None = None
) -> Array:
    """Each origin's next increment, by development or, with exposure, by Cape Cod.

    Where the average has no factor above zero, the all-period weighted one stands in. An origin
    whose next age has neither is blank.
    """
    chosen, weighted = average(known), ldf_average(known)
    fallback = np.where(weighted > 0, weighted, np.nan)
    factors = np.append(np.where(chosen > 0, chosen, fallback), np.nan)
    ages, latest = latest_ages(known), latest_diagonal(known)
    if exposure is not None:
        to_last_age = reverse_cumprod(np.nan_to_num(factors, nan=1.0))
        used_up = exposure / to_last_age[ages]
        has_both = ~np.isnan(latest + used_up)
        latest = used_up * divide(latest[has_both].sum(), used_up[has_both].sum())
    return np.asarray(latest * (factors[ages] - 1))
