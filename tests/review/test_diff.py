"""`diff`, and the walk from one reserve to another."""

import json
import shutil
from collections import Counter

import openpyxl
import pytest

from tests.general.working import changed, refreshed, study
from tests.losses.made_up import PAID, wide, write
from tests.review.planting import planted
from tests.support import run, succeed
from xl_reserving import call

NEXT_YEAR = {2020: [*PAID[2020], 2230], 2021: [*PAID[2021], 2560], 2022: [*PAID[2022], 2100]}
NEXT_YEAR |= {2023: [*PAID[2023], 2500], 2024: [1400]}


def differ(old, new, *options):
    outcome = run("diff", old, new, *options)
    assert outcome.status == 1, outcome.err
    return outcome.out


def walk(old, new, measure="Reserve"):
    steps = Counter()
    for each in json.loads(differ(old, new, "--json"))["walk"]:
        steps[each["step"]] += each["amount"] * (each["measure"] == measure)
    assert sum(steps.values()) - steps["New"] == pytest.approx(steps["New"], abs=1e-8)
    return steps


@pytest.mark.slow
@pytest.mark.parametrize("name", ["general", "tennessee", "pennsylvania"])
def test_a_workbook_does_not_differ_from_itself(built, name):
    outcome = succeed("diff", built(name).path, built(name).path)
    assert outcome.out == outcome.err == ""


def test_nor_from_a_copy_saved_with_no_results(small_study, here):
    openpyxl.load_workbook(small_study.path).save("saved.xlsx")
    assert succeed("diff", small_study.path, "saved.xlsx").out == ""


@pytest.mark.slow
def test_a_changed_input_comes_first_and_then_its_effects(built, here):
    old, place = built("tennessee"), ("Correction 1", "2021-22", "Paid losses")
    new = changed(old, {place: 1_200_000})
    heading, first, *rest = differ(old.path, new.path).splitlines()
    assert heading == "Inputs and selections changed: 1"
    assert first == (
        "  Correction, Exhibit 1: Summary of experience: 2021-22, Paid losses: "
        "1,098,906 -> 1,200,000"
    )
    was, now = (book.value("Summary", "Outstanding losses", None) for book in (old, new))
    assert rest[1] == f"  Outstanding losses: {was:,} -> {now:,} ({now - was:+,})"


def test_a_changed_amount_in_the_data_comes_before_its_control_total(here):
    shutil.copy(study(write(wide())).path, "old.xlsx")
    study(write(wide(PAID | {2023: [1600]})))
    assert (
        "2023, Paid losses by age in months, 12: 1,500 -> 1,600"
        in (differ("old.xlsx", "study.xlsx").splitlines()[1])
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "value", "step"),
    [
        (("All Paid", "Entered", 12), 2.5, "Factors"),
        (("All Reported tail", "Entered tail", "Value"), 1.02, "Tail"),
        (("All Selection", 2023, "Paid development", "Entered weights"), 1, "Weights"),
        (("All Selection", 2023, "Entered"), 4000, "Entered ultimates"),
        (("Settings", "Discount rate", "Value"), 0.06, "Rate"),
    ],
)
def test_one_changed_selection_moves_its_own_step(small_study, here, place, value, step):
    new, measure = changed(small_study, {place: value}), "Discounted reserve"
    for first, second in ((small_study, new), (new, small_study)):
        steps = walk(first.path, second.path, measure)
        assert steps["Old"] == pytest.approx(first.value("Summary", measure, None))
        assert steps["New"] == pytest.approx(second.value("Summary", measure, None))
        assert steps["New data"] == pytest.approx(0, abs=1e-8)
        moves = {name: abs(x) for name, x in steps.items() if name not in ("Old", "New")}
        assert max(moves, key=moves.get) == step


def test_a_selected_factor_that_is_typed_over_counts_as_a_factor(small_study, here):
    place = ("All Paid", "Selected", 12)
    low, high = (planted(small_study, {place: x}, f"{x}.xlsx") for x in (2.5, 3))
    assert differ(low, high).startswith("Formulas changed: 1\n")
    for pair in ((low, high), (small_study.path, low), (low, small_study.path)):
        steps = walk(*pair)
        assert steps["New data"] == pytest.approx(0, abs=1e-8)
        assert abs(steps["Factors"]) > 100


@pytest.mark.slow
def test_a_new_year_is_told_in_brief_and_its_walk_holds_the_old_factors(here):
    old = changed(study(write(wide())), {("All Paid tail", "Entered tail", "Value"): 1.05})
    shutil.copy(old.path, "old.xlsx")
    data = write(wide(NEXT_YEAR, ages=(12, 24, 36, 48, 60)), "next.csv")
    entries = {("All Paid", "Entered", 12): 1.9, ("All Selection", 2024, "Entered"): 3500}
    new = changed(refreshed("--data", data, book="old.xlsx"), entries)

    lines = differ("old.xlsx", new.path).splitlines()
    assert "Entered, Age-to-age factors, 12-24: blank -> 1.9" in lines[1]
    assert "2024, Entered: nothing -> 3,500" in "".join(lines[2:4])
    assert any(line.startswith("  Rows: 2024") for line in lines)
    assert len(lines) < 80 < len(differ("old.xlsx", new.path, "--all").splitlines())
    start = lines.index("From the old reserve to the new:") + 2
    *printed, total = (int(line.split()[-2].replace(",", "")) for line in lines[start : start + 8])
    assert sum(printed) == total == round(new.value("Summary", "Reserve", None))

    # With the old factors the 1.05 runs from 48 months, of which the oldest year has seen a step.
    [cdf] = call("XLR_CDF", call("XLR_LDF_AVERAGE", list(PAID.values())), 1.05)
    cdf.append(1.05 / (2230 / 2200))
    held = sum(row[-1] * (cdf[len(row) - 1] - 1) for row in NEXT_YEAR.values())
    steps = walk("old.xlsx", new.path)
    assert steps["Old"] + steps["New data"] == pytest.approx(held)


def test_other_workbooks_are_compared_by_address(here):
    for name, cells in {"old": [1, "=A1*2", "=A1+1", "=B1"], "new": [4, "=A1*2", "=A1+2"]}.items():
        book = openpyxl.Workbook()
        book.active.append(cells)
        book.save(f"{name}.xlsx")
    assert differ("old.xlsx", "new.xlsx").splitlines() == [
        "Inputs and selections changed: 1",
        "  Sheet: A1: 1 -> 4",
        "Formulas changed: 2",
        "  Sheet: C1: =A1+1 -> =A1+2",
        "  Sheet: D1: =B1 -> nothing",
        "Results changed: 1",
        "  Sheet: B1: 2 -> 8 (+6)",
    ]
