"""On-level factors from a history of rate changes. Dates are day numbers, as in a cell."""

import calendar
from datetime import timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.cells import EPOCH
from xl_reserving.methods.arrays import Array, aligned, paired, require, require_changes, vector
from xl_reserving.methods.levels import earned_share

_DAYS = range(3_654, 2_958_465)  # from 1910, so that a bare year is not taken for a date


def on_level_factors(
    starts: ArrayLike,
    ends: ArrayLike,
    dates: ArrayLike,
    changes: ArrayLike,
    term: float = 12.0,
    in_force: ArrayLike = 0.0,
    policy_periods: bool = False,
) -> Array:
    """The current rate level over each period's average, with policies written evenly.

    A change applies to policies written from its date or, if `in_force`, to all from that day.
    """
    starts, ends = aligned(starts=starts, ends=ends)
    days, sizes = paired(dates=dates, changes=changes)
    at_once = np.nan_to_num(vector(in_force))
    require(
        len(at_once) in (1, len(days)), f"in_force has {len(at_once)} values for {len(days)} dates"
    )
    require(np.isin(at_once, (0, 1)).all(), "in_force may hold only 1 and 0")
    require(term >= 0, "term cannot be negative")
    require(
        (np.isnan(days) == np.isnan(sizes)).all(),
        "every change needs a date, and every date a change",
    )
    require_changes(sizes)
    require(not (ends < starts).any(), "a period ends before it starts")
    given = np.flatnonzero(~np.isnan(days))
    given = given[np.argsort(days[given], kind="stable")]
    times, factors = _in_years(days[given]), 1 + sizes[given]
    is_in_force = np.broadcast_to(at_once, days.shape)[given].astype(bool)
    # A vertical change takes effect at once; the others are earned over a policy term.
    vertical = (is_in_force != policy_periods) | (term == 0)

    def reached(start: float, end: float, time: float) -> float:
        if policy_periods:  # the same parallelogram, with time running backwards
            return 1 - float(earned_share(-end, -start, -time, term)[0])
        return float(earned_share(start, end, time, term)[0])

    def average_level(start: float, end: float) -> float:
        cuts = np.unique([start, end, *times[vertical & (times > start) & (times < end)]])
        rises = np.diff(np.cumprod([1.0, *factors[~vertical]]))
        total = 0.0
        for low, high in pairwise(cuts):
            shares = [reached(low, high, time) for time in times[~vertical]]
            total += (high - low) * factors[vertical & (times <= low)].prod() * (1 + rises @ shares)
        return total / (end - start)

    periods = zip(_in_years(starts), _in_years(ends + 1), strict=True)
    return np.array(
        [np.nan if np.isnan(a + b) else factors.prod() / average_level(a, b) for a, b in periods]
    )


def _in_years(days: Array) -> Array:
    """Convert dates to years. Months count as equal, so April 1 is a quarter into any year."""

    def convert(number: float) -> float:
        require(_DAYS[0] <= number <= _DAYS[-1], f"{number:g} is not a date, such as 2020-01-01")
        day = EPOCH + timedelta(days=int(number))
        part = (day.day - 1) / calendar.monthrange(day.year, day.month)[1]
        return day.year + (day.month - 1 + part) / 12

    return np.array([np.nan if np.isnan(number) else convert(number) for number in days])
