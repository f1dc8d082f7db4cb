"""The Tennessee workbook is the model: changing a cell is the same as changing the data."""

import pytest
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import INPUT_FILL, edit_rows, run, succeed, values

pytestmark = pytest.mark.slow


def set_rate(folder):
    settings = folder / "study.toml"
    settings.write_text(settings.read_text("utf-8").replace("= 0.04", "= 0.055"), "utf-8")


# The cell, its new value, the same change to the data, and sheets that must and must not move.
CHANGES = {
    "paid": (
        ("Correction 1", "2022-23", "Paid losses"),
        900_000,
        lambda f: edit_rows(
            f / "experience.csv", {"segment": "Correction", "origin": 2022}, paid=900_000
        ),
        [
            "Correction 2-A",
            "Correction 2-C",
            "Correction 3-A",
            "Correction 5",
            "Table 4",
            "Graph 1",
        ],
        "University 4",
    ),
    "factor": (
        ("All Other A2 fit", 24, "Entered factor"),
        2.4,
        lambda f: edit_rows(
            f / "selected_factors.csv",
            {"segment": "All Other", "measure": "paid", "age": 24},
            cdf=2.4,
        ),
        ["All Other 2-B", "All Other B", "All Other C", "All Other 6", "Table 3", "Graph 4"],
        "All Other A1 fit",
    ),
    "weight": (
        ("University 3-A", "2021-22", "(D)"),
        3,
        lambda f: edit_rows(
            f / "method_weights.csv", {"segment": "University", "origin": 2021}, paid_development=3
        ),
        ["University 3-B", "University 4", "University A4", "Table 2", "Graph 3"],
        "University 2-A",
    ),
    "rate": (None, 0.055, set_rate, ["LGI and TBR B", "Transportation 4", "Table 3"], "Table 2"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_setting_a_cell_gives_the_same_values_as_rebuilding(built, here, change):
    place, value, edit, moving, still = CHANGES[change]
    book = built("tennessee")
    target = book.target(*place) if place else "discount_rate"
    succeed("recalc", book.path, "-o", "set.xlsx", "--set", f"{target}={value}")
    succeed("init", "tennessee", "study")
    edit(here / "study")
    succeed("build", "study")
    changed = values("set.xlsx")
    assert changed == values("study.xlsx")
    moved = {tab for (tab, cell), new in changed.items() if book.values[tab][cell].value != new}
    assert moved >= {"Summary", "Table 1", *moving}
    assert still not in moved


def test_the_headline_is_printed(built):
    lines = [" ".join(line.split()) for line in built("tennessee").printed.splitlines()]
    assert lines[1:4] == [
        "Outstanding losses 102,398,000",
        "Discounted outstanding losses 73,428,000",
        "Payments in the next 12 months 12,428,000",
    ]


def test_there_are_at_most_400_function_calls_each_a_dynamic_array(built):
    cells = [c for sheet in built("tennessee").formulas for row in sheet.iter_rows() for c in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert not any("XLR_" in formula for formula in formulas if isinstance(formula, str))
    assert 0 < sum(f.text.count("XLR_") for f in formulas if isinstance(f, ArrayFormula)) <= 400


@pytest.mark.parametrize("study", ["tennessee", "schedule-p"])
def test_every_amount_is_a_formula_or_wears_the_input_colour(built, study):
    book = built(study)
    for sheet in book.values:
        for _, rows in book.tables(sheet.title):
            figures = (
                cell
                for label, row in rows.items()
                for cell in sheet[row][1:]
                if isinstance(cell.value, int | float) and label != "From age"
            )
            for cell in figures:
                is_input = cell.fill.fgColor.rgb == INPUT_FILL
                # Besides those, only rules of the method: a factor of 1, or a check against zero.
                assert is_input != book.is_computed(cell) or cell.value in (0, 1e-6, 0.1, 0.5, 1), (
                    cell
                )


def test_checks_can_fail_and_ask_for_review(built, here):
    book = built("tennessee")
    outcome = run(
        *("recalc", book.path, "-o", "out.xlsx", "--set", "valuation_date=2023-09-30"),
        *("--set", book.target("Table 4", "Outstanding losses a year ago", "Amount") + "=1"),
        *("--set", book.target("University 1", "1993-94", "Paid losses") + "=9000000"),
    )
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert outcome.status == 1
    assert lines[-7:] == [
        "Master check FAIL",
        "Points for review 1",
        "Failed checks, on the Checks sheet:",
        "The valuation date ends the latest accident year",
        "Table 4: previous_reserves rolls forward to outstanding losses",
        "For review:",
        "University: years with paid above incurred",
    ]


def test_one_bad_cell_is_one_fault_however_far_it_reaches(built, here):
    book = built("tennessee")
    weight = book.target("Correction 3-A", "1993-94", "(H)")
    outcome = run("recalc", book.path, "-o", "out.xlsx", "--set", f"{weight}=0")
    assert outcome.status == 1
    assert outcome.out.split("They start at:\n")[1].splitlines() == [
        "  'Correction 3-A'!I9  #NUM!  XLR_WEIGHTED_SELECTION: the weights of origin 1 add to zero"
    ]
