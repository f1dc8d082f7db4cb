"""Whatever is done to a file, it is read or refused."""

import contextlib

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.losses.made_up import Read, ledger, snapshots, wide
from tests.losses.test_triangles import LAYOUTS
from xl_reserving.refusal import Refusal

STRAYS = [
    *(None, "Total", "Prior", "x", "-", 0, 1, 12, 13, 2019, 2024, -5, 1.5, 1e14, "2021-22", "FY22"),
    *(
        "12/31/2021",
        "2022Q3",
        "1/1/2020",
        "Paid",
        "Incurred",
        "Line",
        "Age",
        "AY",
        "Premium",
        "Type",
    ),
    *("Closed", "Claim", "Date", "Outstanding", "12-24", "As of 6/30/2023", "Reserve"),
]
OPTIONS = [
    {},
    *({"year_end": 6}, {"grain": "quarter"}, {"development": "year"}, {"limit": 500}),
    *({"first_origin": 2022}, {"valuation_date": "2022-12-31"}, {"amounts": "incremental"}),
]
edits = st.tuples(st.integers(0, 24), st.integers(0, 6), st.sampled_from(STRAYS))


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([*LAYOUTS.values(), *[wide(), snapshots(), ledger()] * 8]),
    st.lists(edits, max_size=3),
    st.integers(1, 40),
    st.sampled_from(OPTIONS),
)
def test_a_damaged_table_is_refused_or_ties_or_says_what_is_missing(rows, changes, length, options):
    rows = [list(row) for row in rows[:length]]
    for row, column, value in changes:
        cells = rows[row % len(rows)]
        cells[column : column + 1] = [value]
    with contextlib.suppress(Refusal):
        read = Read(rows, **options)
        for measure in read.losses.ties.keys() & {"paid", "reported"}:
            own = [s for s in read.losses.segments if measure in s.triangles]
            latest = sum(row[-1] for s in own for row in read.rows(measure, s.name).values())
            total = latest + sum(s.prior.get(measure, 0) for s in read.losses.segments)
            ties = abs(total - sum(read.losses.ties[measure].values())) < 1
            assert ties or "at the valuation date for" in read.warned
