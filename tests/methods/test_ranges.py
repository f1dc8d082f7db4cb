"""Standard errors and simulations on awkward triangles, and on data from known parameters."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.methods.test_published_errors import columns
from xl_reserving import CellError, call, methods

pytestmark = pytest.mark.slow

FUTURE = np.add.outer(range(10), range(10)) > 9
SEEDS = st.integers(0, 10_000)


def made_up(seed, origins=8, ages=8):
    steps = np.random.default_rng(seed).gamma(30, 100 * 0.55 ** np.arange(ages), (origins, ages))
    is_future = np.add.outer(range(origins), range(ages)) >= max(origins, ages)
    return np.where(is_future, np.nan, steps.cumsum(axis=1))


def awkward(kind):
    triangle = made_up(1, *{"tall": (12, 6), "wide": (5, 9)}.get(kind, ()))
    if kind == "zeros":
        triangle[2, 0] = triangle[-1, 0] = 0
        triangle[4] *= 0
    elif kind == "negative steps":
        triangle[1, 3:] -= 900
        triangle[0, -1] = triangle[0, -2] - 50
    elif kind == "flat":
        triangle[:, 5:] = triangle[:, 5:] * 0 + triangle[:, 4:5]
    elif kind == "corner":
        triangle[np.add.outer(range(8), range(8)) < 3] = np.nan
    elif kind == "hole":
        triangle[2, 2] = np.nan
    return triangle


each_awkward = pytest.mark.parametrize(
    "kind", ["zeros", "negative steps", "flat", "tall", "wide", "corner", "hole"]
)


@each_awkward
def test_mack_and_the_bootstrap_centre_on_the_chain_ladder(kind):
    triangle = awkward(kind)
    reserves = methods.chain_ladder(triangle) - methods.latest_diagonal(triangle)
    mack, year = columns("XLR_MACK", triangle), columns("XLR_ONE_YEAR", triangle)
    assert mack["Reserve"] == pytest.approx([*reserves, reserves.sum()], abs=1e-8)
    assert 0 < year["One-year error"][-1] <= mack["Standard error"][-1] * (1 + 1e-12)
    simulated = columns("XLR_BOOTSTRAP", triangle)
    spread = simulated["Standard deviation"][-1]
    assert simulated["Mean"][-1] == pytest.approx(reserves.sum(), abs=0.1 * spread)
    assert 0 < spread < reserves.sum()


@each_awkward
def test_the_other_methods_stay_near_the_chain_ladder(kind):
    triangle = awkward(kind)
    ultimate = methods.chain_ladder(triangle).sum()
    clark = columns("XLR_CLARK", triangle, "weibull", None, 12 * triangle.shape[1])
    assert clark["Ultimate"][-1] == pytest.approx(ultimate, rel=0.03)
    munich = columns("XLR_MUNICH", triangle, 1.25 * triangle)
    assert munich["Paid ultimate"][-1] == pytest.approx(ultimate)  # the ratio tells it nothing


def test_a_negative_reserve_is_not_floored():
    table = columns("XLR_BOOTSTRAP", awkward("negative steps"))
    assert table["Mean"][1] < 0
    assert table["50%"][1] < 0


@given(SEEDS, st.floats(1e-3, 1e6))
def test_errors_are_in_the_triangles_units(seed, unit):
    triangle = made_up(seed)
    assert_allclose(methods.mack(unit * triangle), unit * np.array(methods.mack(triangle)))
    scaled, plain = (methods.bootstrap(each, 20) for each in (unit * triangle, triangle))
    assert_allclose(scaled / unit, plain, atol=1e-6)


@given(SEEDS)
def test_the_origin_with_one_step_left_has_all_its_risk_in_one_year(seed):
    triangle = made_up(seed)
    assert methods.one_year_error(triangle)[1] == pytest.approx(
        methods.mack(triangle).standard_error[1]
    )


def test_a_stack_of_triangles_gives_what_each_gives_alone():
    stack = [made_up(2), awkward("zeros"), awkward("flat"), awkward("corner")]
    together = methods.mack([*stack, np.full((8, 8), np.nan)], "log_linear")
    for place, triangle in enumerate(stack):
        assert_allclose(np.array(together)[:, place], methods.mack(triangle, "log_linear"))


def test_an_excluded_ratio_leaves_both_the_factor_and_sigma():
    triangle, include = made_up(3), np.ones((8, 7))
    include[2, 0] = 0
    without = triangle.copy()
    without[2, 0] = np.nan
    assert_allclose(methods.mack(triangle, include=include), methods.mack(without))


def test_too_few_ratios_ask_for_a_sigma():
    [[error]] = call("XLR_MACK", [[100, 150], [200]])
    assert "give last_sigma a number" in error.reason
    table = columns("XLR_MACK", [[100, 150], [200]], 2)
    assert table["Standard error"][-1] == pytest.approx(2 * (200 + 200**2 / 100) ** 0.5)


def test_the_bootstrap_centres_on_selected_ultimates_and_keeps_its_spread():
    triangle = made_up(4)
    selected = methods.latest_diagonal(triangle) + np.arange(8) * 100
    plain, centred = (
        columns("XLR_BOOTSTRAP", triangle, 2000, 1, None, u) for u in (None, selected)
    )
    assert centred["Mean"] == pytest.approx([*np.arange(8) * 100, 2800], abs=1e-6)
    assert centred["Standard deviation"] == pytest.approx(plain["Standard deviation"], abs=1e-6)


def test_the_bootstrap_discounts_each_payment_from_mid_period():
    triangle = made_up(5)
    payments = np.diff(triangle[-1, 0] * np.cumprod([1, *methods.ldf_average(triangle)]))
    worth = payments @ 1.1 ** -((np.arange(7) + 0.5) / 2)
    for ultimates, within in ((None, 0.01), (methods.chain_ladder(triangle), 1e-9)):
        table = columns("XLR_BOOTSTRAP", triangle, 20_000, 1, None, ultimates, 0.1, 6)
        assert table["Mean"][-2] == pytest.approx(worth, rel=within)


def test_percentiles_and_tail_means_are_those_of_the_simulations():
    totals = methods.bootstrap(made_up(6), 1000, 7).sum(axis=0)
    table = columns("XLR_BOOTSTRAP", made_up(6), 1000, 7, 0.95)
    assert table["95%"][-1] == pytest.approx(np.quantile(totals, 0.95))
    assert table["TVaR 95%"][-1] == pytest.approx(np.sort(totals)[-50:].mean())
    assert table != columns("XLR_BOOTSTRAP", made_up(6), 1000, 8, 0.95)


@pytest.mark.parametrize(("size", "runs"), [(8, 1e12), (8, 0), (100, 1e6)])
def test_an_absurd_number_of_runs_is_refused(size, runs):
    [[error]] = call("XLR_BOOTSTRAP", made_up(1, size, size), runs)
    assert "simulations" in error.reason


def from_the_model(seed, gamma):
    """A square of paid losses on premium of 1,000."""
    random = np.random.default_rng(seed)
    shapes = np.log([0.2, 0.45, 0.65, 0.78, 0.87, 0.92, 0.96, 0.98, 0.99, 1])
    means = random.normal(-0.3, 0.1, (10, 1)) + shapes * (1 - gamma) ** np.arange(10)[:, None]
    return 1000 * random.lognormal(means, np.geomspace(0.04, 0.005, 10))


@pytest.mark.parametrize("gamma", [-0.04, 0, 0.05])
def test_csr_finds_a_known_settlement_rate_and_reserve(gamma):
    square = from_the_model(1, gamma)
    triangle = np.where(FUTURE, np.nan, square)
    fit = dict(call("XLR_CSR_FIT", triangle, [1000] * 10))
    assert fit["Converged"] == "Yes"
    assert fit["Deviation of gamma"] < 0.015
    assert fit["Gamma"] == pytest.approx(gamma, abs=2 * fit["Deviation of gamma"])
    reserve = square[:, -1].sum() - methods.latest_diagonal(triangle).sum()
    assert fit["Standard deviation"] < 0.15 * reserve
    assert fit["Mean reserve"] == pytest.approx(reserve, abs=2 * fit["Standard deviation"])


def test_csr_agrees_with_its_posterior_integrated_by_another_route():
    """Importance sampling from the prior, with the logs' full covariance matrix."""
    triangle, premium = made_up(1, 4, 3), 9000
    origins, ages = np.nonzero(~np.isnan(triangle))
    logs, random, count = (
        np.log(triangle[origins, ages] / premium),
        np.random.default_rng(1),
        100_000,
    )
    gamma = random.normal(0, 0.05, count)
    additions = np.exp(random.uniform(np.log(1e-5), 0, (count, 3)))
    variances = additions[:, ::-1].cumsum(axis=1)[:, ::-1]
    speeds = (1 - gamma[:, None]) ** origins * (ages < 2)
    same_origin = np.equal.outer(origins, origins) & (origins > 0)
    shared = 1 + same_origin + np.equal.outer(ages, ages) * speeds[:, None] * speeds[..., None]
    covariance = 10 * shared + np.eye(len(logs)) * variances[:, None, ages]
    solved = np.linalg.solve(covariance, np.tile(logs + 0.4, (count, 1))[..., None])[..., 0]
    density = -(np.linalg.slogdet(covariance)[1] + solved @ (logs + 0.4)) / 2
    weights = np.exp(density - density.max()) * additions.prod(axis=1)
    weights /= weights.sum()
    # The log loss ratios at the last age of the two open origins are normal, given those.
    across = 10.0 * (1 + (origins == [[2], [3]]))
    picked = random.choice(count, 50_000, p=weights)
    spread = (
        20 * np.eye(2)
        + 10 * (1 - np.eye(2))
        - across @ np.linalg.solve(covariance[picked], across.T[None])
    )
    noise = np.linalg.cholesky(spread + np.eye(2) * variances[picked, 2, None, None])
    ratios = -0.4 + solved[picked] @ across.T + (noise @ random.normal(size=(50_000, 2, 1)))[..., 0]
    reserves = premium * np.exp(ratios).sum(axis=1) - triangle[2, 1] - triangle[3, 0]

    ours = methods.changing_settlement_rate(triangle, [premium] * 4).reserves
    levels = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    assert [np.mean(ours < x) for x in np.quantile(reserves, levels)] == pytest.approx(
        levels, abs=0.02
    )


@pytest.mark.parametrize("kind", ["zeros", "flat", "corner"])
def test_csr_survives_an_awkward_triangle(kind):
    triangle = awkward(kind)
    low, high = np.ravel(
        call(
            "XLR_CSR",
            triangle,
            [9000 * (kind != "zeros" or n != 4) for n in range(8)],
            [0.05, 0.95],
        )
    )
    reserve = (methods.chain_ladder(triangle) - methods.latest_diagonal(triangle)).sum()
    # The chain ladder gives the newest origin nothing while it is at zero.
    assert low < reserve + 6500 * (kind == "zeros") < high


def test_csr_that_has_not_converged_is_an_error(monkeypatch):
    monkeypatch.setattr("xl_reserving.methods.settlement_rate._WARM_UP", 0)
    monkeypatch.setattr("xl_reserving.methods.settlement_rate._ROUND", 4)
    [[result]] = call("XLR_CSR", made_up(1), [9000] * 8)
    assert isinstance(result, CellError)
    assert "did not converge" in result.reason
    assert dict(call("XLR_CSR_FIT", made_up(1), [9000] * 8))["Converged"] == "No"


@pytest.mark.parametrize(
    ("correlation", "deviation"),
    [(0, 50), (1, 70), (0.5, 3700**0.5), ([[1, None], [0.5, 1]], 3700**0.5)],
)
def test_segments_combine_under_their_correlation(correlation, deviation):
    total = dict(call("XLR_COMBINE", [600, 400], [30, 40], correlation, 0.5))
    assert total["Standard deviation"] == pytest.approx(deviation)
    assert total["50%"] == pytest.approx(1000 / np.hypot(1, deviation / 1000))


def test_impossible_correlations_are_refused():
    [[error]] = call("XLR_COMBINE", [1, 1, 1], [1, 1, 1], -0.9)
    assert "cannot all hold" in error.reason


NETS_TO_NOTHING = [
    [100, 150, 153, 153, 160],
    [110, 168, 165, 165],
    [115, 165, 165],
    [125, 180],
    [130],
]


@pytest.mark.parametrize("unit", [1e-6, 1e-3, 0.1, 7])
def test_rounding_error_is_neither_growth_nor_spread(unit):
    scaled = [[unit * amount for amount in row] for row in NETS_TO_NOTHING]
    plain, table = (columns("XLR_BOOTSTRAP", each) for each in (NETS_TO_NOTHING, scaled))
    assert table["Mean"][-1] / unit == pytest.approx(plain["Mean"][-1])
    even = made_up(5)
    even[:, 3] = even[:, 3] * 0 + 1.1 * even[:, 2]
    assert [row[2] for row in call("XLR_MACK_RESIDUALS", unit * even)] == [""] * 8
    assert call("XLR_MACK_TESTS", unit * even) == call("XLR_MACK_TESTS", even)
    assert_allclose(
        np.array(methods.mack(unit * even, "log_linear")) / unit, methods.mack(even, "log_linear")
    )


def test_the_bootstrap_passes_over_a_first_column_of_zeros():
    late = made_up(6)
    padded = np.full((9, 9), np.nan)
    padded[:, 0], padded[:8, 1:] = 0, late
    ours, plain = (columns("XLR_BOOTSTRAP", each) for each in (padded, late))
    for heading in ("Mean", "Standard deviation"):
        assert ours[heading][-1] == pytest.approx(plain[heading][-1], rel=0.03)


@pytest.mark.parametrize("name", ["MACK", "ONE_YEAR", "BOOTSTRAP", "CLARK", "MUNICH", "CSR"])
def test_spare_blank_columns_change_nothing(name):
    def result(triangle):
        more = {"MUNICH": [triangle + 50], "CSR": [[9000] * 8], "MACK": ["mack", 1.05]}
        return call(f"XLR_{name}", triangle, *more.get(name, ()))

    triangle = made_up(7)
    assert len(result(triangle)) > 1
    assert result(np.pad(triangle, ((0, 0), (0, 2)), constant_values=np.nan)) == result(triangle)


@pytest.mark.parametrize("name", ["XLR_MACK_TESTS", "XLR_CLARK"])
def test_quarterly_ages_on_annual_origins_are_refused_where_the_calendar_matters(name):
    [[error]] = call(name, [np.arange(1.0, 17 - 4 * origin) ** 0.5 for origin in range(4)])
    assert "origins and ages must have one step" in error.reason
