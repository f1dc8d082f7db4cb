"""Premium, in a table of its own or beside the losses."""

import pytest

from tests.losses.made_up import Read, refused, wide, write


@pytest.mark.parametrize(
    "premium",
    [
        [["Calendar year", "Earned premium"], [2022, 8], [2023, 9], ["Total", 17]],
        [["Year", 2022, 2023], ["Earned premium", 8, 9]],
        [
            ["Line", "Year", "Premium"],
            ["A", 2022, 8],
            ["A", 2023, 4],
            ["B", 2023, 5],
            ["Total", 2023, 9],
        ],
    ],
)
def test_premium_down_or_across(premium):
    assert list(Read(wide(), write(premium, "p.csv")).segment().exposure.values()) == [8, 9]


def beside_measures(*entries):
    """A long table with a row at each age for each sub-line, measure and premium."""
    rows = [
        [year, age, line, measure, age, premium]
        for year, age in ((2022, 12), (2022, 24), (2023, 12))
        for line, measure, premium in entries
    ]
    return [["Accident Year", "Age", "Sub-line", "Measure", "Amount", "Premium"], *rows]


@pytest.mark.parametrize(
    ("entries", "is_added"),
    [
        ([("A", "Paid", 1000), ("A", "Incurred", 1000)], False),
        ([("A", "Paid", 1000), ("A", "Incurred", "")], False),
        ([("A", "Paid", 0), ("A", "Incurred", 1000)], False),
        ([("Ledger", "Paid", 1000), ("Claims", "Incurred", 1000)], False),
        ([("A", m, 1000) for m in ("Paid indemnity", "Paid medical", "Incurred")], False),
        ([(line, m, 500) for line in "AB" for m in ("Paid", "Incurred")], True),
        ([("A", "Paid", 600), ("B", "Paid", 400), ("A", "Incurred", 600)], True),
        ([("A", "Paid auto", 600), ("A", "Paid marine", 400)], True),
    ],
)
def test_premium_beside_each_measure_counts_once_and_its_parts_add(entries, is_added):
    read = Read(beside_measures(*entries))
    assert list(read.segment().exposure.values()) == [1000, 1000]
    assert ("rows of premium for each origin are added" in read.warned) == is_added


def test_premium_that_differs_between_measures_is_refused():
    rows = beside_measures(("A", "Paid", 1000), ("A", "Incurred", 1100))
    assert "premium differs from one measure to another" in refused(rows)
    assert not Read(rows, column="premium=none").segment().exposure


def test_premium_beside_stacked_triangles_counts_once():
    rows = [["Measure", "AY", "Premium", 12, 24]]
    for measure in ("Paid", "Incurred"):
        rows += [[measure, 2022, 800, 10, 20], [measure, 2023, 900, 15, ""]]
    assert Read(rows).segment().exposure == {12 * 2022: 800, 12 * 2023: 900}


@pytest.mark.parametrize(
    "origins", [(2022, 2022, 2023), ("2022-02-14", "2022-05-20", "2023-03-17")]
)
def test_premium_beside_each_transaction_counts_once(origins):
    entries = [("2023-12-14", 5, 800), ("2023-12-20", 6, 800), ("2023-12-21", 7, 900)]
    rows = [[origin, *entry] for origin, entry in zip(origins, entries, strict=True)]
    read = Read([["Origin", "Payment date", "Paid", "Premium"], *rows])
    assert list(read.segment().exposure.values()) == [800, 900]
