import numpy as np

from xl_reserving import methods
from xl_reserving.methods.arrays import Array, require
from xl_reserving.methods.lognormal import as_probabilities
from xl_reserving.methods.settlement_rate import CONVERGED_BELOW
from xl_reserving.methods.simulation import value_at_risk
from xl_reserving.udfs.cache import cached
from xl_reserving.udfs.kinds import Column, Matrix, Table, Vector
from xl_reserving.udfs.registry import worksheet_function
from xl_reserving.udfs.tables import by_origin

_PROBABILITIES = (0.5, 0.75, 0.9, 0.95, 0.99)
_MAX_PROBABILITIES, _MAX_CACHED = 1_000, 500_000
_bootstrap = cached(methods.bootstrap, 4)
_settlement_rate = cached(methods.changing_settlement_rate, 8)


def _probabilities(probabilities: Vector | None) -> Array:
    wanted = as_probabilities(_PROBABILITIES if probabilities is None else probabilities)
    require(len(wanted) <= _MAX_PROBABILITIES, f"the limit is {_MAX_PROBABILITIES:,} probabilities")
    return wanted


def _by_heading(probabilities: Vector | None) -> dict[str, float]:
    return {f"{100 * p:.10g}%": p for p in _probabilities(probabilities) if not np.isnan(p)}


@worksheet_function("Ranges")
def bootstrap(
    triangle: Matrix,
    simulations: int = 10_000,
    seed: int = 1,
    probabilities: Vector | None = None,
    ultimates: Vector | None = None,
    rate: float = 0.0,
    months: float = 12.0,
) -> Table:
    """Reserves by the over-dispersed Poisson bootstrap: mean, deviation and percentiles.

    A percentile is the value at risk; its tail value at risk (TVaR) is the mean from there upwards.
    Pearson residuals are scaled up for the degrees of freedom and centred on zero, and the process
    is gamma. Negative steps and reserves are kept, with a variance that goes by their size. A step
    that is fitted as zero stays zero. Where early amounts are small, a few wild runs can upset the
    mean and deviation, and the percentiles are the safer guide.

    Args:
        triangle: Cumulative paid amounts, origins down and ages across, without labels.
        simulations: How many to run, up to 1,000,000.
        seed: The same seed repeats the same result.
        probabilities: The levels wanted. By default 50%, 75%, 90%, 95% and 99%.
        ultimates: Your selected ultimates. Each origin's results are shifted to have that mean, and
            keep their spread, so an origin still at zero gets none. A blank leaves one as it is.
        rate: An annual rate at which to discount, from the middle of each period.
        months: The step between ages, for discounting.

    Example:
        =XLR_BOOTSTRAP({100,150,175,180;110,168,190,"";115,165,"","";125,"","",""}, 1000, 1, 0.9)
        | Origin | Mean | Standard deviation | 90% | TVaR 90% |
        | 1      | 0    | 0.0                | 0   | 0        |
        | 2      | 5    | 2.3                | 9   | 10       |
        | 3      | 30   | 5.1                | 36  | 39       |
        | 4      | 94   | 10.4               | 108 | 113      |
        | Total  | 130  | 13.5               | 147 | 154      |
    """
    wanted = _by_heading(probabilities)
    simulate = _bootstrap if simulations * len(triangle) <= _MAX_CACHED else methods.bootstrap
    reserves = simulate(triangle, simulations, seed, ultimates, rate, months)
    rows = [
        np.hstack([each.mean(), each.std(ddof=1), *value_at_risk(each, [*wanted.values()])])
        for each in (*reserves, reserves.sum(axis=0))
    ]
    headings = ["Mean", "Standard deviation", *wanted, *(f"TVaR {name}" for name in wanted)]
    first = f"Origin (discounted at {rate:.2%})" if rate else "Origin"
    return by_origin(first, dict(zip(headings, np.transpose(rows), strict=True)))


@worksheet_function("Ranges")
def csr(
    triangle: Matrix, premium: Vector, probabilities: Vector | None = None, seed: int = 1
) -> Column:
    """Percentiles of the total reserve, by Meyers' changing settlement rate model.

    The reserve runs to the triangle's last age. It is an error if the sampling has not converged;
    XLR_CSR_FIT shows how near it came. Amounts at or below zero are left out, and an origin with
    none above zero takes the loss ratio of another at random.

    Args:
        triangle: Cumulative paid amounts, origins down and ages across, up to 40 by 40.
        premium: Earned premium of each origin, in the same units.
        probabilities: The levels wanted. By default 50%, 75%, 90%, 95% and 99%.
        seed: The same seed repeats the same result.

    Example:
        =ROUND(XLR_CSR({40,70,85,92,96,98,99;44,75,93,100,104,106,"";47,83,100,109,113,"","";52,88,108,117,"","","";55,97,117,"","","","";60,103,"","","","","";64,"","","","","",""}, {140;150;160;170;180;190;200}, {0.5;0.9}), -1)
        | 160 |
        | 270 |
    """  # noqa: E501
    wanted, fit = _probabilities(probabilities), _settlement_rate(triangle, premium, seed)
    require(
        fit.converged,
        f"the sampling did not converge: R-hat is {fit.r_hat:.3f}, not below {CONVERGED_BELOW}",
    )
    return value_at_risk(fit.reserves, wanted)[0]


@worksheet_function("Ranges")
def csr_fit(triangle: Matrix, premium: Vector, seed: int = 1) -> Table:
    """The mean and spread behind XLR_CSR, the speed-up that it found, and whether it converged.

    Gamma above zero means that later origins settle faster. R-hat compares 50 chains, and must be
    below 1.05 for the reserve, gamma and every sigma.

    Args:
        triangle: Cumulative paid amounts, origins down and ages across, up to 40 by 40.
        premium: Earned premium of each origin, in the same units.
        seed: The same seed repeats the same result.

    Example:
        =INDEX(XLR_CSR_FIT({40,70,85,92,96,98,99;44,75,93,100,104,106,"";47,83,100,109,113,"","";52,88,108,117,"","","";55,97,117,"","","","";60,103,"","","","","";64,"","","","","",""}, {140;150;160;170;180;190;200}), 7, 2)
        | Yes |
    """  # noqa: E501
    fit = _settlement_rate(triangle, premium, seed)
    return [
        ["Mean reserve", fit.reserves.mean()],
        ["Standard deviation", fit.reserves.std(ddof=1)],
        ["Gamma", fit.gammas.mean()],
        ["Deviation of gamma", fit.gammas.std(ddof=1)],
        ["Draws", len(fit.reserves)],
        ["R-hat", fit.r_hat],
        ["Converged", "Yes" if fit.converged else "No"],
    ]


@worksheet_function("Ranges")
def combine(
    means: Vector, deviations: Vector, correlation: Matrix, probabilities: Vector | None = None
) -> Table:
    """The total of several segments' reserves under a correlation, with lognormal percentiles.

    Args:
        means: Each segment's reserve.
        deviations: Each one's standard error.
        correlation: One number for every pair, or a matrix, of which one half may be blank.
        probabilities: The levels wanted. By default 50%, 75%, 90%, 95% and 99%.

    Example:
        =XLR_COMBINE({600;400}, {30;40}, 0, 0.9)
        | Mean               | 1000 |
        | Standard deviation | 50   |
        | 90%                | 1065 |
    """
    wanted = _by_heading(probabilities)
    mean, deviation = methods.combine(means, deviations, correlation)
    require(mean > 0, "a lognormal total needs a mean above zero")
    sigma = np.sqrt(np.log1p(np.square(deviation / mean)))
    percentiles = methods.lognormal_percentiles(mean, sigma, [*wanted.values()])[0]
    labels = ("Mean", "Standard deviation", *wanted)
    return list(zip(labels, (mean, deviation, *percentiles), strict=True))
