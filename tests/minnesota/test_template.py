"""Other plans, in other shapes, whose right answers are known."""

from datetime import date

import pytest

from tests.general.working import status
from tests.hosts.test_full_run import press
from tests.minnesota.made_up import CARRIERS, EXPENSE_RATIO, LOSS_RATIO, Plan, share
from tests.sheets.test_look import overflowing
from tests.support import Exhibits, approximately, edit_rows, read_rows, succeed, values, write_rows

pytestmark = pytest.mark.slow

PLANS = {
    "two carriers and one retention": Plan(),
    "gross alone": Plan(retained=(("Unlimited", 1),)),
    "three years, a month in": Plan(years=3, months=1),
    "a fiscal year at its middle": Plan(months=6, year_end=date(2026, 6, 30)),
    "a month to go": Plan(
        years=14, months=11, retained=(("gross", 1), ("$2m", 0.9), ("low*", 0.7))
    ),
}


def built(folder, name="plan.xlsx"):
    succeed("build", folder, "-o", name, "--force")
    return Exhibits(name)


def headline(book, label):
    return book.value("Summary", label, None)


@pytest.mark.parametrize("full", [False, True], ids=["bare", "full"])
@pytest.mark.parametrize("name", PLANS)
def test_a_plan_that_follows_its_patterns_gets_its_true_liabilities(here, name, full):
    plan = PLANS[name]
    book = built(plan.write(here / "plan", full))
    expense = plan.unpaid(EXPENSE_RATIO / LOSS_RATIO) if full else 0
    for side, (_, kept) in (("Net", plan.retained[-1]), ("Gross", plan.retained[0])):
        found = headline(book, f"{side} liability at the interim date")
        assert found == pytest.approx(plan.unpaid(kept) + expense)
    assert headline(book, "Master check") == "OK"
    assert list(overflowing(book)) == []

    # The year's premium is all earned by its end, and earlier years are at their whole ages.
    ultimate = LOSS_RATIO * sum(CARRIERS.values())
    rows = list(book.tables("Year end gross")[0][1])
    assert book.value("Year end gross", "Total", "Ultimate") == pytest.approx(ultimate * plan.years)
    for origin, label in zip(plan.origins[:-1], rows, strict=False):
        paid = ultimate * share("paid", plan.age(origin))
        assert book.value("Year end gross", label, "Paid") == pytest.approx(paid)


def test_actuals_replace_the_projections_and_adjustments_reach_the_liability(here):
    folder = Plan().write(here / "plan")
    before = built(folder, "before.xlsx")
    assert status(before, "North: year-end amounts not given") == "Review"
    projected = before.value("North Year end", 2024, "Projected", "Paid, limited")
    row = {"component": "North", "retention": "limited", "origin": 2024}
    write_rows(
        folder / "year_end.csv",
        [row | {"paid": projected + 30, "reported": 500, "adjustment": 100}],
    )
    after = built(folder)
    assert headline(after, "Net liability") == pytest.approx(headline(before, "Net liability") + 70)
    assert headline(after, "Gross liability") == headline(before, "Gross liability")


def test_a_blended_retention_and_a_change_of_retention(here):
    plan = Plan()
    folder = plan.write(here / "plan")
    blend = {
        "retention": "between",
        "basis": "ultimates",
        "first": "limited",
        "second": "gross",
        "weight": 0.25,
    }
    write_rows(
        folder / "retentions.csv",
        [dict.fromkeys(blend, "") | row for row in (*read_rows(folder / "retentions.csv"), blend)],
    )
    book = built(folder)
    sets = [
        f"--set={book.target('Settings', origin, 'Retention')}=between" for origin in plan.origins
    ]
    succeed("recalc", book.path, *sets)
    assert headline(Exhibits(book.path), "Net liability at the interim date") == pytest.approx(
        plan.unpaid(0.95)
    )


def test_a_new_carrier_borrows_its_benchmarks_factors(here):
    plan = Plan()
    folder = plan.write(here / "plan", full=True)
    for name, key in (("triangles", "component"), ("premium", "carrier"), ("claims", "component")):
        rows = read_rows(folder / f"{name}.csv")
        write_rows(
            folder / f"{name}.csv", [r for r in rows if r[key] != "South" or r["origin"] == "2025"]
        )
    write_rows(
        folder / "factors.csv",
        [r for r in read_rows(folder / "factors.csv") if r["component"] != "South"],
    )
    assert status(built(folder), "South: factors and tails set to 1") == "Review"
    north, south = read_rows(folder / "components.csv")
    write_rows(
        folder / "components.csv", [north | {"benchmark": ""}, south | {"benchmark": "north"}]
    )
    found = built(folder).value("South Ultimates", "Total", "Selected")
    assert found == pytest.approx(LOSS_RATIO * plan.premium("South", 2025))


def test_case_development_can_take_the_weight(here):
    folder = Plan().write(here / "plan")
    key = {"component": "North", "retention": "gross", "origin": 2024}
    edit_rows(folder / "triangles.csv", key | {"measure": "reported"}, **{"24": 600})
    write_rows(folder / "selections.csv", [key | {"case": 1}])
    book = built(folder)
    paid, reported = (book.value("North Methods", 2024, "To date", m) for m in ("Paid", "Reported"))
    p, r = (
        1 / book.value("North Methods", 2024, "Factor to ultimate", m) for m in ("Paid", "Reported")
    )
    assert book.value("North Ultimates", 2024, "Selected") == pytest.approx(
        paid + (reported - paid) * (1 - p) / (r - p)
    )


def test_interim_amounts_may_stand_under_their_true_ages(here):
    plan = Plan(years=4)
    folder = plan.write(here / "plan")
    before = values(built(folder).path)
    rows = read_rows(folder / "triangles.csv")
    for row in rows:
        age = plan.age(int(row["origin"]))
        row |= dict.fromkeys(("9", "21", "33", "45"), "") | {
            str(age - 3): row[str(age)],
            str(age): "",
        }
    write_rows(folder / "triangles.csv", rows)
    assert values(built(folder).path) == approximately(before)


def test_margins_are_simulated_unless_entered(here):
    folder = Plan().write(here / "plan", full=True)
    book = built(folder, "simulated.xlsx")
    gross = headline(book, "Gross liability")
    simulated = headline(book, "Gross liability with a margin")
    assert 1.05 * gross < simulated < 1.6 * gross
    write_rows(folder / "margins.csv", [{"confidence": 0.9, "net": "1%", "gross": "2%"}])
    assert headline(built(folder), "Gross liability with a margin") == pytest.approx(1.02 * gross)
    succeed("recalc", "plan.xlsx", "--set", "margin_source=Simulated")
    assert headline(Exhibits("plan.xlsx"), "Gross liability with a margin") == pytest.approx(
        simulated
    )


def test_with_no_cession_the_simulation_asks_for_a_sigma(here):
    book = built(PLANS["gross alone"].write(here / "plan", full=True))
    assert status(book, "no sigma") == "Review"
    assert not headline(book, "Gross liability with a margin")
    succeed("recalc", book.path, "--set", f"{book.target('Margins', 'Entered sigma', 'Value')}=1")
    book = Exhibits(book.path)
    assert headline(book, "Gross liability with a margin") > headline(book, "Gross liability")


def test_a_full_run_keeps_a_selection_with_its_retention_although_pages_move(here):
    folder = PLANS["a month to go"].write(here / "plan")
    book = built(folder)
    cell = book.cell("North Ultimates", 2024, "Entered", "low*")
    succeed("recalc", "plan.xlsx", "--set", f"'North Ultimates'!{cell.coordinate}=777")
    for name in ("retentions", "triangles", "factors"):
        write_rows(
            folder / f"{name}.csv",
            [r for r in read_rows(folder / f"{name}.csv") if r["retention"] != "$2m"],
        )
    rerun = Exhibits(press("full_run", here / "plan.xlsx").file_to_open)
    assert rerun.value("North Ultimates", 2024, "Selected", "low*") == 777
    assert rerun.value("North Ultimates", 2024, "Entered", "gross") is None
