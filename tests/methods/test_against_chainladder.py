"""A second opinion, on the literature's triangles as the chainladder package ships them."""

import chainladder as cl
import numpy as np
import pytest
from numpy.testing import assert_allclose

from xl_reserving import call

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]
SAMPLES = ["raa", "genins", "ukmotor", "abc", "m3ir5", "mw2008", "mw2014", "mortgage"]


@pytest.fixture(scope="module", params=SAMPLES)
def sample(request):
    return cl.load_sample(request.param).set_backend("numpy").incr_to_cum()


def rows(triangle):
    return triangle.values[0, 0].tolist()


def flat(result):
    return np.ravel(result.values if hasattr(result, "values") else result).astype(float)


def factors_to_ultimate(sample):
    return flat(call("XLR_CDF", call("XLR_LDF_AVERAGE", rows(sample))))[::-1]


def exposure_like(sample):
    exposure = sample.latest_diagonal * 0
    exposure.values = np.nanmax(sample.values) * np.linspace(1, 2, sample.shape[2]).reshape(
        1, 1, -1, 1
    )
    return exposure


@pytest.mark.parametrize("method", ["volume", "simple", "regression", "geometric"])
@pytest.mark.parametrize("latest", [None, 3, 5])
def test_averages(sample, method, latest):
    theirs = cl.Development(average=method, n_periods=latest or -1).fit(sample).ldf_
    assert_allclose(flat(call("XLR_LDF_AVERAGE", rows(sample), method, latest)), flat(theirs))


@pytest.mark.parametrize(("high", "low"), [(1, 0), (0, 1), (1, 1), (2, 1)])
@pytest.mark.parametrize("latest", [None, 5])
def test_trimmed_averages(sample, high, low, latest):
    theirs = cl.Development(n_periods=latest or -1, drop_high=high, drop_low=low).fit(sample).ldf_
    ours = call("XLR_LDF_AVERAGE", rows(sample), "volume", latest, high, low)
    assert_allclose(flat(ours), flat(theirs))


def test_an_exclusion_inside_the_window():
    raa = cl.load_sample("raa")
    include = np.ones((10, 9))
    include[7, 0] = 0
    theirs = cl.Development(n_periods=3, drop=("1988", 12)).fit(raa).ldf_
    assert_allclose(
        flat(call("XLR_LDF_AVERAGE", rows(raa), None, 3, None, None, include)), flat(theirs)
    )


def test_chain_ladder(sample):
    theirs = cl.Chainladder().fit(sample).ultimate_
    assert_allclose(flat(call("XLR_CHAIN_LADDER", rows(sample))), flat(theirs))


def test_chain_ladder_reserve_of_taylor_and_ashe():
    """Mack (1993), Table 2: 18,681 thousand."""
    triangle = rows(cl.load_sample("genins"))
    reserve = flat(call("XLR_CHAIN_LADDER", triangle)) - flat(call("XLR_LATEST", triangle))
    assert round(reserve.sum() / 1000) == 18_681


@pytest.mark.parametrize("iterations", [1, 2, 5])
def test_bornhuetter_ferguson_and_benktander(sample, iterations):
    exposure = exposure_like(sample)
    theirs = cl.Benktander(apriori=0.7, n_iters=iterations).fit(sample, sample_weight=exposure)
    latest, cdf = call("XLR_LATEST", rows(sample)), factors_to_ultimate(sample)
    ours = call("XLR_BF", latest, cdf, 0.7 * flat(exposure), iterations)
    assert_allclose(flat(ours), flat(theirs.ultimate_))


@pytest.mark.parametrize(("decay", "trend"), [(1, 0), (0.75, 0), (1, 0.05), (0.8, -0.03)])
def test_cape_cod(sample, decay, trend):
    exposure = exposure_like(sample)
    theirs = cl.CapeCod(decay=decay, trend=trend).fit(sample, sample_weight=exposure)
    latest, cdf = call("XLR_LATEST", rows(sample)), factors_to_ultimate(sample)
    ours = call("XLR_CAPE_COD", latest, cdf, flat(exposure), decay, trend)
    assert_allclose(flat(ours), flat(theirs.ultimate_))


@pytest.mark.parametrize("curve", ["exponential", "inverse_power", "weibull"])
@pytest.mark.parametrize("periods", [100, 20])
def test_tail_curves(sample, curve, periods):
    # chainladder's default threshold is 1.00001; ours is 1.
    tail = cl.TailCurve(curve, extrap_periods=periods, reg_threshold=(1, None))
    theirs = tail.fit(cl.Development().fit_transform(sample)).tail_
    ours = call("XLR_TAIL", call("XLR_LDF_AVERAGE", rows(sample)), curve, periods)
    assert_allclose(flat(ours), flat(theirs))


def test_bondy(sample):
    theirs = cl.TailBondy().fit(cl.Development().fit_transform(sample)).tail_
    ours = call("XLR_TAIL", call("XLR_LDF_AVERAGE", rows(sample)), "bondy")
    assert_allclose(flat(ours), flat(theirs))


def test_we_differ_in_taking_zero_as_an_observation():
    raa = cl.load_sample("raa").copy()
    amounts = raa.values[0, 0].copy()
    amounts[1, 0], raa.values[0, 0, 1, 0] = 0, np.nan  # as chainladder stores a zero
    theirs = flat(cl.Development().fit(raa).ldf_)[0]
    ours = call("XLR_LDF_AVERAGE", amounts)[0][0]
    assert ours == pytest.approx(amounts[:9, 1].sum() / amounts[:9, 0].sum())
    assert ours - theirs == pytest.approx(amounts[1, 1] / amounts[:9, 0].sum())
