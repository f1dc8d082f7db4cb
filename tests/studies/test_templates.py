"""The templates on other people's data."""

from datetime import date

import pytest

from tests.studies.made_up import cdf, tennessee_folder
from tests.support import Exhibits, edit_rows, read_rows, run, succeed, values, write_rows

pytestmark = pytest.mark.slow


def build(folder):
    succeed("build", folder, "-o", folder.with_suffix(".xlsx"))
    return Exhibits(folder.with_suffix(".xlsx"))


@pytest.mark.parametrize(
    ("segments", "years", "valued", "newest"),
    [
        (1, 8, date(2025, 12, 31), "2025"),
        (10, 8, date(2024, 2, 29), "2023-24"),
        (1, 40, date(2026, 9, 30), "2025-26"),
        (2, 2, date(2025, 6, 30), "2024-25"),
    ],
)
def test_other_shapes_recover_the_ultimates_they_were_made_from(
    here, segments, years, valued, newest
):
    folder = tennessee_folder(here / "s", [f"S{n}" for n in range(segments)], years, valued)
    book = build(folder)
    ultimate = sum(float(row["ultimate"]) for row in read_rows(folder / "previous_report.csv"))
    paid = sum(float(row["paid"]) for row in read_rows(folder / "experience.csv"))
    outstanding = book.value("Summary", "Outstanding losses", None)
    assert outstanding == pytest.approx(ultimate - paid, rel=0.003)
    assert book.value("S0 1", newest, "End").date() == valued
    assert book.value("S0 1", newest, "Age in months") == 12
    assert book.value("Table 3", "Outstanding losses", 0.9) > outstanding
    # The data followed the previous factors exactly, so what was expected is what happened.
    for losses in ("Incurred", "Paid"):
        assert book.value("Table 2", "Total", "Difference", losses) == pytest.approx(0, abs=1e-5)


def test_payroll_is_weighted_by_the_months_in_each_calendar_year(here):
    book = build(tennessee_folder(here / "s", ["S"], 3, date(2026, 9, 30)))
    assert book.value("S 1", "2023-24", "Accident year") == 1200 * 123 + 900


def test_previous_factors_take_over_from_entered_expectations(here):
    succeed("init", "tennessee", "s")
    factors = [(12, 2.0), (24, 1.6)]
    rows = [
        {"segment": "Correction", "measure": "reported", "age": a, "cdf": f} for a, f in factors
    ]
    write_rows(here / "s" / "previous_factors.csv", rows)
    book = build(here / "s")
    expected = [book.value("Correction 3-B", y, "Expected now") for y in ("2021-22", "2022-23")]
    assert expected == pytest.approx([1_183_818 + (2_601_000 - 1_183_818) / 4, 3_028_000 / 2])


def test_link_ratio_selections_drive_the_curve_where_no_factor_is_entered(here):
    folder = tennessee_folder(here / "s", ["S"], 8, date(2025, 12, 31))
    factors = folder / "selected_factors.csv"
    write_rows(factors, [row for row in read_rows(factors) if row["measure"] != "paid"])
    links = {12: 2, 24: 1.5, 36: 1.2, 48: 1.25}
    rows = [{"segment": "S", "measure": "paid", "age": a, "selected": f} for a, f in links.items()]
    write_rows(folder / "link_ratio_selections.csv", rows)
    book = build(folder)
    assert book.value("S A2 fit", 12, "Selected factor") == pytest.approx(4.5)
    succeed("recalc", book.path, "--set", book.target("S A2", "Selected", 12) + "=3")
    after = Exhibits(book.path)
    assert after.value("Summary", "Discounted outstanding losses", None) > book.value(
        "Summary", "Discounted outstanding losses", None
    )


def test_empty_years_and_complete_claim_counts_give_no_errors(here):
    folder = tennessee_folder(here / "s", ["S"], 8, date(2025, 12, 31))
    edit_rows(folder / "experience.csv", {"origin": 2020}, reported_claims=0, paid=0, incurred=0)
    edit_rows(folder / "previous_report.csv", {"origin": 2020}, ultimate=0, paid=0, incurred=0)
    edit_rows(folder / "selected_factors.csv", {"measure": "claims"}, cdf=1)
    edit_rows(folder / "selected_factors.csv", {"measure": "claims", "age": 12}, cdf=1.1)
    edit_rows(folder / "selected_factors.csv", {"measure": "reported", "age": 48}, cdf=0.99)
    book = build(folder)
    assert book.value("S 4", 2020, "Outstanding losses") == 0
    assert book.value("S 6", 2025, "Ultimate claims") == pytest.approx(220)
    assert book.value("S A1 fit", "Left out", "Value") == "48"
    assert book.value("S A1 fit", 2021, "Factor to ultimate") == pytest.approx(
        cdf("reported", 60), 1e-3
    )


def test_names_stay_text_and_get_valid_sheets(here):
    names = [
        "=1+1",
        "O'Neil / West",
        "O'Neil : West",
        "'[x]*?'",
        "<r>é&</r>",
        "SORT(1)",
        "Combined",
    ]
    names += [f"A name far too long for a tab, number {n}" for n in (1, 2)]
    book = build(tennessee_folder(here / "s", names, 3, date(2025, 12, 31)))
    labels = [cell for cell in book.formulas["Graph 4"]["A"] if str(cell.value).strip() in names]
    assert [(cell.value.strip(), cell.data_type) for cell in labels] == [(n, "s") for n in names]
    tabs = book.values.sheetnames
    assert {"=1+1 4", "O'Neil West 4", "O'Neil West ~2 4"} <= set(tabs)
    assert len({tab.casefold() for tab in tabs}) == len(tabs)
    assert max(map(len, tabs)) <= 31


@pytest.mark.parametrize("study", ["tennessee", "schedule-p"])
def test_init_then_build_gives_the_bundled_study(built, here, study):
    succeed("init", study, "mine")
    assert succeed("build", "mine").err == ""
    assert values("mine.xlsx") == values(built(study).path)


def test_schedule_p_for_many_companies_some_with_gaps_in_their_business(here):
    succeed("init", "schedule-p", "s")
    names = ["Summary", "=1+1", *(f"Company {n}" for n in range(30))]
    rows = [
        {"segment": name, "origin": 2024 - k, "ultimate": 100, "paid": 20 * (k + 1), "ibnr": 10}
        for number, name in enumerate(names)
        for k in range(1 + number % 4)
    ]
    write_rows(here / "s" / "losses.csv", rows)
    edit_rows(
        here / "s" / "losses.csv", {"segment": "Company 1", "origin": 2023}, ultimate=0, paid=0
    )
    book = build(here / "s")
    assert book.value("Summary ~2", 2024, "Paid", table=2) == 5
    assert book.value("=1+1", 2024, "Paid", table=2) == 2
    assert book.value("Company 1", 2024, "Paid", table=2) is None
    assert (
        book.value("Checks", "Company 1: years with no paid factor above zero", "Status")
        == "Review"
    )


def reviews(book):
    rows = book.tables("Checks")[0][1]
    return [label for label in rows if book.value("Checks", label, "Status") == "Review"]


def test_a_curve_far_from_the_selections_is_marked_and_can_be_set_aside(here):
    folder = tennessee_folder(here / "s", ["S"], 8, date(2025, 12, 31))
    for age, factor in zip(range(12, 73, 12), [2, 1.2, 1.05, 1.01, 1.0001, 1], strict=True):
        edit_rows(folder / "selected_factors.csv", {"measure": "reported", "age": age}, cdf=factor)
    assert reviews(build(folder)) == ["S A1 fit: widest gap from a selected factor"]
    edit_rows(folder / "segments.csv", {}, reported_factors="Selected")
    book = build(folder)
    assert reviews(book) == []
    assert [book.value("S 2-A", year, "Development factor") for year in (2018, 2025)] == [1, 2]


def test_coarse_rounding_and_a_missing_forecast_are_marked(here):
    folder = tennessee_folder(here / "s", ["S"], 8, date(2025, 12, 31), scale=20_000)
    edit_rows(folder / "previous_report.csv", {"origin": 2025}, ultimate=0)
    assert set(reviews(build(folder))) >= {
        "The rounding unit is small beside outstanding losses",
        "S: years with losses but no previous ultimate",
    }


def test_an_error_that_misses_the_headline_still_fails_the_master_check(here):
    folder = tennessee_folder(here / "s", ["S"], 3, date(2025, 12, 31))
    edit_rows(folder / "segments.csv", {}, tail_sigma=5)
    outcome = run("build", folder)
    assert outcome.status == 1
    assert "Master check FAIL" in " ".join(outcome.out.split())
