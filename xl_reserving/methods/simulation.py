"""Random numbers and percentiles for the simulations."""

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import Array, require
from xl_reserving.methods.lognormal import as_probabilities


def generator(seed: int) -> np.random.RandomState:
    """A seeded RandomState, the only generator whose draws numpy promises never to change."""
    require(0 <= seed < 2**32, f"seed must be from 0 to {2**32 - 1:,}")
    return np.random.RandomState(seed)


def value_at_risk(outcomes: Array, probabilities: ArrayLike) -> tuple[Array, Array]:
    """The percentiles, and the mean of the outcomes from each upwards. A blank gives blanks."""
    wanted, ordered = as_probabilities(probabilities), np.sort(outcomes)
    places = np.nan_to_num(wanted) * (len(ordered) - 1)
    percentiles = np.interp(places, np.arange(len(ordered)), ordered)
    tails = [ordered[int(np.ceil(place)) :].mean() for place in places]
    is_blank = np.isnan(wanted)
    return np.where(is_blank, np.nan, percentiles), np.where(is_blank, np.nan, tails)
