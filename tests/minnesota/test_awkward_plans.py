"""Thin or mistaken data gives a sound figure or a point for review, never a quiet wrong one."""

import pytest

from tests.general.working import changed, status
from tests.minnesota.made_up import EXPENSE_RATIO, LOSS_RATIO, Plan
from tests.minnesota.test_template import built
from tests.support import edit_rows, read_rows, run, succeed, write_rows

pytestmark = pytest.mark.slow

PLAN = Plan(years=6)
SOUTH = {"component": "South"}
AGES = [str(age) for age in range(12, 73, 12)]


@pytest.fixture
def bare(here):
    return PLAN.write(here / "plan")


@pytest.fixture
def full(here):
    return PLAN.write(here / "plan", full=True)


def rewrite(path, change):
    write_rows(path, [new for row in read_rows(path) if (new := change(row))])


def add_rest(folder, earned):
    rows = read_rows(folder / "premium.csv")
    write_rows(
        folder / "premium.csv", [*rows, {"carrier": "South", "origin": "rest", "earned": earned}]
    )


def only_the_latest_diagonal(folder):
    def cut(row):
        return row | dict.fromkeys(AGES[: PLAN.age(int(row["origin"])) // 12 - 1], "")

    rewrite(folder / "triangles.csv", cut)


def nothing_paid_in_a_first_year(folder):
    edit_rows(folder / "triangles.csv", {"measure": "paid"}, **{"12": 0})


def swapped(folder):
    other = {"paid": "reported", "reported": "paid"}
    rewrite(folder / "triangles.csv", lambda row: row | {"measure": other[row["measure"]]})


def the_quarters_payments_alone(folder):
    row = SOUTH | {"retention": "gross", "origin": 2022, "paid": 10, "reported": 270}
    write_rows(folder / "year_end.csv", [row])


def no_losses_yet(folder):
    edit_rows(folder / "triangles.csv", SOUTH | {"origin": 2025}, **{"12": 0})


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (only_the_latest_diagonal, "South: factors and tails set to 1"),
        (nothing_paid_in_a_first_year, "South: factors and tails set to 1"),
        (nothing_paid_in_a_first_year, "South: weight on paid development where nothing is paid"),
        (swapped, "South: more paid than reported"),
        (the_quarters_payments_alone, "South: paid amounts that fall"),
        (no_losses_yet, "South: years with premium but an ultimate of zero"),
    ],
)
def test_it_builds_and_asks_for_review(bare, spoil, words):
    spoil(bare)
    assert status(built(bare), words) == "Review"


def test_a_sound_plan_asks_only_for_its_year_end_figures(full):
    book = built(full)
    asked = [
        row for row in book.tables("Checks")[0][1] if book.value("Checks", row, "Status") != "OK"
    ]
    assert [row for row in asked if "not given" not in row and "no actual premium" not in row] == []


@pytest.mark.parametrize(("kind", "to_date"), [("bare", 0), ("full", 0), ("full", -20)])
def test_new_premium_gets_a_sound_loss_ratio_with_none_to_date(request, kind, to_date):
    folder = request.getfixturevalue(kind)
    no_losses_yet(folder)
    edit_rows(folder / "premium.csv", {"carrier": "South", "origin": 2025}, earned=to_date)
    add_rest(folder, 400)
    found = built(folder).value("South Year end", "Rest of 2025", "Interim ultimate")
    assert found == pytest.approx(400 * LOSS_RATIO)


def test_a_wild_ratio_or_claim_cost_is_flagged(full):
    edit_rows(full / "premium.csv", {"carrier": "South", "origin": 2025}, earned=5)
    edit_rows(full / "a_priori.csv", {"component": "North"}, claim_cost=0.002)
    book = built(full)
    assert status(book, "South: a ratio for the rest of the year") == "Review"
    assert status(book, "North: one BF method expects over") == "Review"


def test_case_reserves_stay_where_the_paid_pattern_has_ended(bare):
    edit_rows(bare / "factors.csv", {"measure": "paid"}, **{"72": 1})
    book = changed(built(bare), {("North Losses", "Entered", 60, "paid losses, gross"): 1})
    paid = book.value("North Ultimates", 2020, "Paid losses")
    assert book.value("North Year end", 2020, "Paid", "At the year end") == paid
    assert book.value("North Year end", 2020, "Case reserves") > 1


@pytest.mark.parametrize("first", [2024, 2025])
def test_an_expense_too_new_for_a_trend_has_a_level_ratio(full, first):
    rewrite(
        full / "triangles.csv",
        lambda row: None if row["component"] == "Legal" and int(row["origin"]) < first else row,
    )
    book = built(full)
    assert book.value("Legal Ultimates", "Selected annual trend", "Value") == 0
    developed = book.value("Legal Ultimates", first, "Ratio")
    assert book.value("Legal Ultimates", 2025, "Fitted ratio") == pytest.approx(developed)
    assert 0 < developed < EXPENSE_RATIO


def test_a_cleared_input_or_an_unknown_choice_fails_a_check(full):
    book = built(full)
    for target, words in (
        (f"{book.target('South Losses', 2024, 24)}=", "South: inputs that need a number"),
        (
            f"{book.target('North Methods', 'Selected claim cost', 'Base year, gross')}=",
            "North: inputs",
        ),
        ("base_year=2023", "The base year is the one"),
        ("confidence_level=0.85", "The confidence level is one of those"),
        ("margin_source=Simulted", "The margins are Entered or Simulated"),
    ):
        outcome = run("recalc", book.path, "-o", "set.xlsx", "--force", "--set", target)
        assert outcome.status == 1
        assert words in outcome.out


def test_a_table_saved_as_a_workbook_and_a_missing_expense_year_are_noticed(full):
    (full / "year_end.xlsx").touch()
    rewrite(
        full / "triangles.csv",
        lambda row: None if (row["component"], row["origin"]) == ("Legal", "2025") else row,
    )
    notices = succeed("build", full).err
    assert "year_end.xlsx was not read; save it as year_end.csv" in notices
    assert "Legal has no rows for 2025" in notices
