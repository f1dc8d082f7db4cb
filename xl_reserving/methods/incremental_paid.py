"""The incremental paid method: payments per claim at one cost level, projected age by age."""

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods import arrays
from xl_reserving.methods.arrays import Array, MethodError, aligned, divide, paired, require


def payments_per_claim(
    payments: ArrayLike, claims: ArrayLike, trend: ArrayLike = 1.0, keep_negative: bool = True
) -> Array:
    """Incremental payments, origins down, per ultimate claim and trended by origin."""
    paid = arrays.matrix(payments)
    claims, trend = aligned(claims=claims, trend=trend)
    require(
        len(claims) in (1, len(paid)),
        f"payments has {len(paid)} origins, but claims has {len(claims)}",
    )
    arrays.require_nonnegative(claims, "claims")
    arrays.require_positive(trend, "trend")
    per_claim = paid * divide(trend, claims)[:, None]
    return per_claim if keep_negative else np.where(paid < 0, np.nan, per_claim)


def project_payments(
    selected: ArrayLike,
    period_ages: ArrayLike,
    ages: ArrayLike,
    claims: ArrayLike,
    trend: ArrayLike = 1.0,
) -> Array:
    """Each origin's payments, at its own cost level, in the periods from its age on."""
    selected, period_ages = paired(selected=selected, period_ages=period_ages)
    ages, claims, trend = aligned(ages=ages, claims=claims, trend=trend)
    arrays.require_nonnegative(claims, "claims")
    arrays.require_positive(trend, "trend")
    require(not (np.isnan(period_ages) & ~np.isnan(selected)).any(), "every period needs an age")
    future = period_ages >= np.round(ages[:, None])  # an exact age of 24.004 is 24 months
    if (bad := future.any(axis=0) & np.isnan(selected)).any():
        age = period_ages[bad][0]
        raise MethodError(f"no payment per claim is selected for the period from age {age:g}")
    return np.where(future, np.outer(claims / trend, selected), np.nan)
