from xl_reserving import methods
from xl_reserving.udfs.kinds import Column, Dates, Flags, Matrix, Table, Vector
from xl_reserving.udfs.registry import worksheet_function


@worksheet_function("Trend and on-levelling")
def trend_factors(
    from_time: Vector, to_time: Vector, rates: Vector, breaks: Vector | None = None
) -> Column:
    """Factors for compound trend between two times, at a rate that may change along the way.

    Where to_time is the earlier, the factor takes the trend out.

    Args:
        from_time: The time to trend from, in years, such as 2019.5.
        to_time: The time to trend to.
        rates: Annual rates, earliest first: one more than there are breaks.
        breaks: The times at which the rate changes.

    Example:
        =XLR_TREND_FACTORS({2012;2014}, 2015, {0.1,0.2}, 2013)
        | 1.584 |
        | 1.200 |
    """
    return methods.trend_factors(from_time, to_time, rates, () if breaks is None else breaks)


@worksheet_function("Trend and on-levelling")
def trend_fit(times: Vector, values: Vector) -> Table:
    """An exponential trend, fitted by least squares to the logarithms.

    The fitted value at time t is level × (1 + trend) ^ (t − centre). Blanks and values at or below
    zero are left out. With only one time left the trend is blank, and with none the level too.

    Args:
        times: The time of each value, in years.
        values: The values to fit.

    Example:
        =XLR_TREND_FIT({2021;2022;2023}, {100;110;121})
        | Trend     | 0.100 |
        | Centre    | 2022  |
        | Level     | 110.0 |
        | R squared | 1.000 |
        | Points    | 3     |
    """
    labels = ("Trend", "Centre", "Level", "R squared", "Points")
    return list(zip(labels, methods.fit_trend(times, values), strict=True))


@worksheet_function("Trend and on-levelling")
def on_level(
    losses: Vector,
    exposure: Vector,
    loss_factors: Matrix | None = None,
    exposure_factors: Matrix | None = None,
) -> Column:
    """Loss ratios or average claims at one level. An origin with no exposure is blank.

    Args:
        losses: Ultimate losses, one an origin.
        exposure: Premium, claims or another exposure.
        loss_factors: Factors on losses, such as benefit level and trend: origins down, and a
            column for each.
        exposure_factors: Factors on exposure, such as rate level, in the same form.

    Example:
        =XLR_ON_LEVEL({500;600}, {1000;1000}, {1.1,1.2;1,1.1}, {1.2;1})
        | 0.55 |
        | 0.66 |
    """
    factors = (1.0 if each is None else each for each in (loss_factors, exposure_factors))
    return methods.on_level(losses, exposure, *factors)


@worksheet_function("Trend and on-levelling")
def earned_share(starts: Vector, ends: Vector, written_from: float, term: float = 12.0) -> Column:
    """The share of each period's earned premium that is on policies written from a given time.

    This is the parallelogram method, with policies written evenly.

    Args:
        starts: When each period starts, in years, such as 1992.
        ends: When each period ends, such as 1993.
        written_from: When the first such policy starts, such as 1992.25 for April 1.
        term: The length of a policy in months.

    Example:
        =XLR_EARNED_SHARE({1992;1993;1994}, {1993;1994;1995}, 1992.25)
        | 0.28125 |
        | 0.96875 |
        | 1.00000 |
    """
    return methods.earned_share(starts, ends, written_from, term)


@worksheet_function("Trend and on-levelling")
def on_level_factors(
    starts: Dates,
    ends: Dates,
    dates: Dates,
    changes: Vector,
    term: float = 12.0,
    in_force: Vector | None = None,
    policy_periods: bool = False,
) -> Column:
    """Factors that bring earned premium to the current rate level, by the parallelogram method.

    Policies are written evenly, and months count as equal. Empty rows of changes are skipped.

    Args:
        starts: The first day of each period.
        ends: The last day of each period.
        dates: When each rate change takes effect.
        changes: Each change, such as 0.05.
        term: The length of a policy in months. 0 makes every change immediate.
        in_force: 1 for each change, such as a law's, that applies to policies already in force.
        policy_periods: TRUE if each period is of policies written in it, as a policy year is.

    Example:
        =XLR_ON_LEVEL_FACTORS(DATE(2023,1,1), DATE(2023,12,31), DATE(2023,7,1), 0.08)
        | 1.0693 |
    """
    at_once = 0.0 if in_force is None else in_force
    return methods.on_level_factors(starts, ends, dates, changes, term, at_once, policy_periods)


@worksheet_function("Trend and on-levelling")
def level_factors(changes: Vector) -> Column:
    """Factors to the last period's level, from the change in each period.

    Args:
        changes: Each period's change from the one before, oldest first. The first is not used.

    Example:
        =XLR_LEVEL_FACTORS({0.5;0.1;0.2})
        | 1.32 |
        | 1.20 |
        | 1.00 |
    """
    return methods.level_factors(changes)


@worksheet_function("Trend and on-levelling")
def project(values: Vector, changes: Vector, weights: Vector | None = None) -> Column:
    """Later periods' values, from base periods that are each carried forward and then averaged.

    Args:
        values: The values of consecutive base periods, oldest first.
        changes: The change into each period from the second base period on. There is a result for
            each period after the last base one.
        weights: Relative weights on the base periods, with blank for none. By default, equal.

    Example:
        =XLR_PROJECT({100;130}, {0.1;0.5;0.1})
        | 180 |
        | 198 |
    """
    return methods.project(values, changes, 1.0 if weights is None else weights)


@worksheet_function("Trend and on-levelling")
def regression(y: Vector, x: Matrix, include: Flags | None = None) -> Table:
    """A least squares regression on one or more variables, with a constant.

    Each coefficient has its standard error beside it. A row whose y is blank is left out.

    Args:
        y: The values to explain.
        x: The variables, one a column.
        include: One flag a row, with 0 for each to leave out.

    Example:
        =XLR_REGRESSION({1;3;4;8}, {0;1;2;3})
        | Constant           | 0.70  | 0.794 |
        | Variable 1         | 2.20  | 0.424 |
        | R squared          | 0.931 |       |
        | Standard error     | 0.949 |       |
        | Observations       | 4     |       |
        | Degrees of freedom | 2     |       |
    """
    coefficients, errors, *statistics = methods.fit_regression(
        y, x, 1.0 if include is None else include
    )
    names = ["Constant", *(f"Variable {n}" for n in range(1, len(coefficients)))]
    labels = ("R squared", "Standard error", "Observations", "Degrees of freedom")
    return [
        *zip(names, coefficients, errors, strict=True),
        *zip(labels, statistics, [None] * 4, strict=True),
    ]
