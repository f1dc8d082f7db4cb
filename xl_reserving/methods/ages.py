"""How old an origin is, in months. Dates are day numbers, as in a cell."""

from datetime import timedelta

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.cells import EPOCH
from xl_reserving.methods.arrays import Array, aligned, require, vector

_DAYS_IN_MONTH = 365.25 / 12


def exact_ages(starts: ArrayLike, ends: ArrayLike, valuation_date: ArrayLike) -> Array:
    """Ages as half the period's nominal length, plus the time from its midpoint in days."""
    starts, ends, valued = aligned(starts=starts, ends=ends, valuation_date=valuation_date)
    require(not (ends < starts).any(), "a period ends before it starts")
    require(not (valued < starts).any(), "a period starts after the valuation date")
    length = np.round((ends - starts + 1) / _DAYS_IN_MONTH)
    return np.asarray(length / 2 + (valued - (starts + ends) / 2) / _DAYS_IN_MONTH)


def origin_ages(years: ArrayLike, valuation_date: float, first_month: int = 1) -> Array:
    """Whole months from the start of each origin year to the close of the valuation date."""
    require(1 <= first_month <= 12, "first_month must be from 1 to 12")
    require(1 <= valuation_date < 2_958_465, "valuation_date is not a date")
    origins = vector(years)
    require(not (origins % 1 > 0).any(), "years must be whole numbers")
    next_day = EPOCH + timedelta(days=int(valuation_date) + 1)
    ages = 12 * (next_day.year - origins) + next_day.month - first_month
    require(not (ages < 0).any(), "an origin year starts after the valuation date")
    return ages
