"""A Poisson number of lognormal claims, in groups that each have their own limit."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods import arrays
from xl_reserving.methods.arrays import Array, aligned, require
from xl_reserving.methods.lognormal import as_probabilities
from xl_reserving.methods.simulation import generator

MAX_TRIALS = 1_000_000
MAX_CLAIMS = 500_000_000  # expected, over all the trials
_MOST_A_TRIAL = 1_000_000
_CLAIMS_AT_ONCE = 250_000
_SIGMAS = (1e-6, 10.0)


def limited_mean(means: ArrayLike, sigmas: ArrayLike, limits: ArrayLike) -> Array:
    """The mean of a lognormal claim capped at a limit. A blank limit is none."""
    from scipy.special import ndtr

    means, sigmas, limits = _claims(means, sigmas, limits)
    score = np.log(limits / means) / sigmas
    capped = means * ndtr(score - sigmas / 2) + limits * ndtr(-score - sigmas / 2)
    return np.where(np.isnan(limits) & ~np.isnan(sigmas), means, capped)


def limited_sigma(counts: ArrayLike, means: ArrayLike, limits: ArrayLike, total: float) -> float:
    """The one sigma at which the claims' capped means add up to `total`."""
    from scipy.optimize import brentq

    counts, means, limits = _groups(counts, means=means, limits=limits)
    some = counts > 0
    require(not np.isnan(means[some]).any(), "every count needs a mean")

    def capped(sigma: float) -> float:
        return float(counts[some] @ limited_mean(means[some], sigma, limits[some]))

    most, least = map(capped, _SIGMAS)
    require(
        least < total < most * (1 - 1e-9),
        f"no sigma gives a capped total of {total:,.6g}; "
        f"these limits allow from {least:,.6g} to {most:,.6g}",
    )
    return float(brentq(lambda sigma: capped(sigma) - total, *_SIGMAS, xtol=1e-14, disp=False))


def poisson_lognormal(
    counts: ArrayLike,
    means: ArrayLike,
    sigmas: ArrayLike,
    probabilities: ArrayLike,
    limits: ArrayLike = np.nan,
    count_range: float = 0.0,
    size_range: float = 0.0,
    trials: int = 10_000,
    seed: int = 1,
) -> Array:
    """Percentiles of total losses: probabilities down, then unlimited and limited across.

    Parameter risk is two triangular multipliers a trial, on all the counts and all the sizes.
    """
    counts, means, sigmas, limits = _groups(counts, means=means, sigmas=sigmas, limits=limits)
    wanted, some = as_probabilities(probabilities), counts > 0
    counts, (means, sigmas, limits) = counts[some], _claims(means[some], sigmas[some], limits[some])
    require(1 <= trials <= MAX_TRIALS, f"trials must be from 1 to {MAX_TRIALS:,}")
    require(counts.sum() <= _MOST_A_TRIAL, f"there may be at most {_MOST_A_TRIAL:,} claims")
    require(
        counts.sum() * trials <= MAX_CLAIMS,
        f"trials × claims may be at most {MAX_CLAIMS:,}; use "
        f"{MAX_CLAIMS // max(counts.sum(), 1):,.0f} trials or fewer",
    )
    random = generator(seed)
    for spread in (count_range, size_range):
        require(0 <= spread <= 1, "a range must be from 0 to 1; write 10% as 0.1")
    percentiles = np.full((len(wanted), 2), np.nan)
    if np.isnan(means + sigmas).any():
        return percentiles

    more, larger = 1 + random.triangular(-1, 0, 1, (2, trials)) * [[count_range], [size_range]]
    totals = np.zeros((trials, 2))
    for count, mean, sigma, limit in zip(counts, means, sigmas, limits, strict=True):
        for batch in _batches(trials, count):
            numbers = random.poisson(count * more[batch])
            trial = np.repeat(np.arange(len(numbers)), numbers)
            sizes = random.lognormal(np.log(mean) - sigma**2 / 2, sigma, len(trial))
            sizes *= larger[batch][trial]
            for column, amounts in enumerate((sizes, np.fmin(sizes, limit))):
                totals[batch, column] += np.bincount(trial, amounts, len(numbers))
    given = ~np.isnan(wanted)
    percentiles[given] = np.quantile(totals, wanted[given], axis=0)
    return percentiles


def _groups(counts: ArrayLike, **others: ArrayLike) -> list[Array]:
    """Align the groups' values. One count may not serve all, as that would repeat the claims."""
    groups = aligned(counts=counts, **others)
    require(len(groups[0]) == np.size(counts), "each group needs a count of its own")
    arrays.require_nonnegative(groups[0], "counts")
    return groups


def _claims(means: ArrayLike, sigmas: ArrayLike, limits: ArrayLike) -> list[Array]:
    named = aligned(means=means, sigmas=sigmas, limits=limits)
    for name, values in zip(("means", "sigmas", "limits"), named, strict=True):
        arrays.require_positive(values, name)
    require(not (named[1] > _SIGMAS[1]).any(), f"a sigma cannot be above {_SIGMAS[1]:g}")
    return named


def _batches(trials: int, count: float) -> Iterator[slice]:
    """Split the trials into batches, so that memory stays flat however many there are."""
    size = max(int(_CLAIMS_AT_ONCE / max(count, 1)), 1)
    return (slice(start, start + size) for start in range(0, trials, size))
