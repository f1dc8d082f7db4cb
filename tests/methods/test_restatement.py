"""Berquist-Sherman, on-levelling, projection and regression, against other derivations."""

from datetime import date

import chainladder as cl
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from tests.methods.test_properties import triangles
from xl_reserving import call, methods
from xl_reserving.cells import date_serial

pytestmark = pytest.mark.filterwarnings("ignore::Warning:chainladder")
YEARS = range(2015, 2024)
STARTS, ENDS = ([date_serial(date(y, *day)) for y in YEARS] for day in ((1, 1), (12, 31)))
RATE_CHANGES = st.dictionaries(
    st.builds(date, st.integers(2015, 2023), st.integers(1, 12), st.just(1)),
    st.floats(-0.3, 0.5),
    min_size=1,
    max_size=6,
)


def numbers(name, *arguments):
    rows = call(name, *(np.asarray(each).tolist() for each in arguments))
    return np.array([[np.nan if cell == "" else cell for cell in row] for row in rows])


def on_level(changes, term=12, in_force=0):
    dates = [date_serial(day) for day in changes]
    return methods.on_level_factors(STARTS, ENDS, dates, [*changes.values()], term, in_force)


@pytest.mark.parametrize(("line", "trend"), [("MedMal", 0.15), ("Auto", 0.0)])
def test_berquist_and_shermans_own_triangles_agree_with_chainladder(line, trend):
    sample = cl.load_sample("berqsherm").loc[line]
    names = ("Paid", "Incurred", "Reported", "Closed")
    fitted = cl.BerquistSherman(*names, trend=trend).fit(sample).adjusted_triangle_
    paid, incurred, claims, closed = (sample[name].values[0, 0] for name in names)

    target = numbers("XLR_RESTATE_CLOSED", closed, numbers("XLR_CHAIN_LADDER", claims))
    assert_allclose(target, fitted["Closed"].values[0, 0], rtol=1e-9)
    restated = numbers("XLR_INTERPOLATE_CLOSED", closed, paid, target)
    assert_allclose(restated, fitted["Paid"].values[0, 0], rtol=1e-7)
    if line == "MedMal":  # the other has no incurred losses
        average = numbers("XLR_RESTATE_CASE", (incurred - paid) / (claims - closed), trend)
        assert_allclose(paid + average * (claims - closed), fitted["Incurred"].values[0, 0])


@given(RATE_CHANGES, st.sampled_from([3, 6, 12, 24]), st.booleans())
def test_on_level_factors_agree_with_chainladder_by_month(changes, term, in_force):
    theirs = cl.parallelogram_olf(
        [*changes.values()],
        [day.isoformat() for day in changes],
        "2015-01-01",
        "2023-12-31",
        policy_length=term,
        vertical_line=in_force,
    )
    assert_allclose(on_level(changes, term, in_force), theirs["OLF"])


def test_a_law_change_multiplies_whatever_rates_the_policies_in_force_have():
    """Within 2020, the April rates have 9/32 of the area: 1/32 before July and 8/32 after."""
    changes = {date(2020, 4, 1): 0.1, date(2020, 7, 1): -0.05}
    average = (15 + 1 * 1.1 + 0.95 * (8 + 8 * 1.1)) / 32
    assert on_level(changes, in_force=[0, 1])[5] == pytest.approx(1.1 * 0.95 / average)


@given(RATE_CHANGES)
def test_the_order_of_rate_changes_does_not_matter(changes):
    assert_allclose(on_level(changes), on_level(dict(reversed(changes.items()))))


@given(triangles(), st.floats(-0.2, 0.3))
def test_restated_case_reserves_keep_the_latest_diagonal_and_follow_the_trend(triangle, trend):
    restated = methods.restate_case(triangle, trend)
    last = (~np.isnan(triangle)).sum(axis=0) - 1, range(triangle.shape[1])
    assert_allclose(restated[last], triangle[last])
    growth = restated[1:] / restated[:-1]
    assert_allclose(growth[~np.isnan(growth)], 1 + trend)


@given(triangles())
def test_interpolating_at_the_actual_claims_changes_nothing(triangle):
    assert_allclose(methods.interpolate_closed(triangle, 2 * triangle, triangle), 2 * triangle)


def test_a_curve_is_extrapolated_for_one_more_step_only():
    closed, paid = [[100, 110]] * 2, [[100, 200]] * 2
    result = call("XLR_INTERPOLATE_CLOSED", closed, paid, [[90, 120], [89, 198]])
    assert result == [[pytest.approx(50), pytest.approx(400)], ["", ""]]


def test_a_law_change_reaches_part_of_two_policy_years():
    dates = [date_serial(date(2020, 7, 1))]
    factors = methods.on_level_factors(STARTS, ENDS, dates, 0.1, 12, 1, policy_periods=True)
    assert_allclose(factors[3:7], 1.1 / np.array([1, 1.0125, 1.0875, 1.1]))
    factors = methods.on_level_factors(STARTS, ENDS, dates, 0.1, 12, 0, policy_periods=True)
    assert_allclose(factors[3:7], 1.1 / np.array([1, 1, 1.05, 1.1]))


def test_a_year_is_not_taken_for_a_date():
    with pytest.raises(methods.MethodError, match="2020 is not a date"):
        methods.on_level_factors(STARTS, ENDS, 2020, 0.1)


@given(st.lists(st.floats(-0.3, 0.5), min_size=2, max_size=8), st.floats(1, 1e6))
def test_projecting_one_base_is_compounding_and_level_factors_undo_it(changes, base):
    projected = methods.project([base], changes)
    assert_allclose(projected, base * np.cumprod(1 + np.array(changes)))
    assert_allclose(projected * methods.level_factors(changes), projected[-1])


@given(st.integers(0, 1000))
def test_a_regression_on_one_variable_agrees_with_scipy(seed):
    x, y = np.random.default_rng(seed).normal(size=(2, 12))
    theirs = stats.linregress(x[1:], y[1:])
    constant, slope, r_squared, *_ = call("XLR_REGRESSION", [*y], [[v] for v in x], [0] + [1] * 11)
    assert constant[1:] == pytest.approx([theirs.intercept, theirs.intercept_stderr])
    assert slope[1:] == pytest.approx([theirs.slope, theirs.stderr])
    assert r_squared[1] == pytest.approx(theirs.rvalue**2)
