"""The California workbook is one chain, and its folder takes other data."""

from pathlib import Path

import pytest

from tests.california.next_year import move_on
from tests.general.working import changed
from tests.support import Exhibits, run, succeed

pytestmark = pytest.mark.slow

COMPARISON = "Alternative Comparison"
EXPENSES = [f"{name} ratio to losses" for name in ("ULAE", "ALAE", "MCCP")]


def headline(book, label):
    return book.value("Summary", label, None)


def compared(book, segment):
    return {
        (number, row): book.value(COMPARISON, row, segment, table=number)
        for number, (_, rows) in enumerate(book.tables(COMPARISON))
        for row in rows
    }


def test_the_rounded_inputs_give_what_the_notes_say(built):
    book = built("california")
    assert round(headline(book, "Total loss ratio"), 3) == 0.753
    assert round(headline(book, "ULAE ratio to losses"), 3) == 0.138


@pytest.mark.parametrize(
    ("place", "value", "unmoved"),
    [
        (("Review Experience", 2023, "Paid", "Indemnity"), 700e6, 0),
        # Six methods have their own factor at 24 months, of which one takes the review's.
        (("Review Factors", 24, "Entered", "Paid indemnity"), 1.7, 5),
        # Four methods of trending fit their own.
        (("Settings", "Indemnity severity trend", "Value"), 0.05, 4),
    ],
    ids=["amount", "factor", "trend"],
)
def test_a_change_reaches_the_ratios_the_expenses_and_the_comparisons(
    built, here, place, value, unmoved
):
    old = built("california")
    new = changed(old, {place: value})
    before, after = (headline(book, "Total loss ratio") for book in (old, new))
    assert after > before
    ulae, *allocated = EXPENSES
    assert headline(new, ulae) < headline(old, ulae)
    for label in allocated:  # the same expense, over more losses
        assert headline(new, label) == pytest.approx(headline(old, label) * before / after)
    was, now = (compared(book, "Indemnity") for book in (old, new))
    assert now[0, "Selected"] == now[1, "Selected"] == headline(new, "Indemnity loss ratio")
    assert sum(now[key] == was[key] for key in was) == unmoved
    assert compared(new, "Medical") == compared(old, "Medical")


def test_the_case_level_method_can_take_the_factors_that_the_report_cites(built, here):
    succeed(
        "recalc", built("california").path, "--set", "indemnity_sample_links=0", "-o", "new.xlsx"
    )
    place = ("Alternative Development", 2023, "Next link ratio", "Indemnity")
    assert Exhibits("new.xlsx").value(*place, page="Exhibit 4.9") == pytest.approx(2.071, abs=5e-4)


def test_with_no_entry_the_hybrid_bridges_to_paid_development(built, here):
    old, tab = built("california"), "Alternative Development"
    new = changed(old, {(tab, 108, "Hybrid to ultimate", "Indemnity"): ""})
    # The report's factor implies a paid-to-incurred ratio much like the latest.
    place = (tab, 2015, "Factor to ultimate", "Indemnity")
    assert new.value(*place, page="Exhibit 3.1") == pytest.approx(1.073, abs=0.01)
    assert new.value(*place, page="Exhibit 3.1") != old.value(*place, page="Exhibit 3.1")


def test_one_base_year_gives_the_latest_year_alternative(built, here):
    succeed("init", "california", "one")
    settings = Path("one/study.toml")
    text = settings.read_text("utf-8").replace("base_years = 2", "base_years = 1")
    settings.write_text(text, "utf-8")
    succeed("build", "one")
    alone = compared(built("california"), "Total")[1, "Latest year alone"]
    # Not exactly, as the settlement adjustment is then that of the latest year too.
    assert headline(Exhibits("one.xlsx"), "Total loss ratio") == pytest.approx(alone, abs=1e-4)


def test_a_cleared_input_fails_the_master_check(built, here):
    book = built("california")
    target = book.target("Review Experience", 2000, "IBNR")
    assert run("recalc", book.path, "--set", f"{target}=", "-o", "new.xlsx").status == 1
    assert headline(Exhibits("new.xlsx"), "Master check") != "OK"


def test_next_year_builds_with_one_more_year_and_diagonal(built, here):
    succeed("init", "california", "next")
    move_on(Path("next"))
    succeed("build", "next")
    old, new = built("california"), Exhibits("next.xlsx")
    for page in ("Exhibit 3.1", "Exhibit 3.2"):
        developed = new.value("Review Experience", 2024, "Developed ratio", page=page)
        before = old.value("Review Experience", 2023, "Developed ratio", page=page)
        assert developed == pytest.approx(before, rel=0.01)
    assert compared(new, "Total") == pytest.approx(compared(old, "Total"), rel=0.15)
