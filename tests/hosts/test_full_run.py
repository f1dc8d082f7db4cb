"""The buttons' Python side, on workbooks that a person has worked in."""

import re
import shutil
from datetime import date

import openpyxl
import pytest

from tests.studies.made_up import tennessee_folder
from tests.support import (
    Exhibits,
    edit_rows,
    parts,
    read_rows,
    refusal,
    succeed,
    values,
    write_parts,
    write_rows,
)
from xl_reserving.buttons import BUTTONS, Request
from xl_reserving.calc.spelling import respelled
from xl_reserving.refusal import Refusal

RESTORED = "Typed over a formula, which is now restored"


def press(action, book, detail=""):
    stages = []
    reply = BUTTONS[action](Request(action, str(book), str(book.parent), detail), stages.append)
    assert stages
    return reply


def listed(reply):
    """The run's list of differences, by kind."""
    blocks = reply.file_to_open.with_suffix(".txt").read_text("utf-8").split("\n\n")
    return {
        kind.rstrip(":"): [re.split(": |  ", line)[0] for line in lines]
        for kind, *lines in map(str.splitlines, blocks)
    }


def edit(book, changes):
    """Types into cells found by their labels, and saves as another program would."""
    exhibits = Exhibits(book)
    for place, value in changes.items():
        cell = exhibits.cell(*place)
        exhibits.formulas[cell.parent.title][cell.coordinate] = value
    exhibits.formulas.save(book)


@pytest.fixture
def study(here):
    folder = tennessee_folder(here / "data", ["North"], 6, date(2025, 12, 31))
    succeed("build", folder, "-o", "study.xlsx")
    return folder, here / "study.xlsx"


def test_new_data_with_the_workbooks_selections_equals_a_build_from_both(study, here):
    folder, book = study
    edit(book, {("Settings", "Discount rate", "Value"): 0.06, ("North 3-A", 2025, "(D)"): 5})
    edit(book, {("North 3-A", 2025, "(E)"): None, ("North A2 fit", 24, "Selected factor"): 2.5})
    edit_rows(folder / "experience.csv", {"origin": 2024}, paid=500_000)
    # An older year moves every row down.
    for name in ("experience", "previous_report", "method_weights"):
        rows = read_rows(folder / f"{name}.csv")
        extra = {"expected_incurred": 1, "expected_paid": 1} if name == "previous_report" else {}
        write_rows(folder / f"{name}.csv", [rows[0] | {"origin": 2019} | extra, *rows])
    reply = press("full_run", book)

    edit_rows(folder / "method_weights.csv", {"origin": 2025}, paid_development=5, incurred_bf=0)
    edit_rows(folder / "selected_factors.csv", {"measure": "paid", "age": 24}, cdf=2.5)
    settings = folder / "study.toml"
    settings.write_text(settings.read_text().replace("0.03", "0.06"))
    succeed("build", folder, "-o", "direct.xlsx")
    assert values(reply.file_to_open) == values("direct.xlsx")
    assert "Selections carried forward: 4." in reply.message
    assert listed(reply)["Figures replaced by the new data"] == ["North 1 G13"]
    # Appendix B's formulas change with the oldest year, but that is not the user's doing.
    assert RESTORED not in listed(reply)
    assert "--force" in refusal("build", folder, "-o", reply.file_to_open)


def test_an_untouched_workbook_runs_with_nothing_to_report(study):
    reply = press("full_run", study[1])
    assert values(reply.file_to_open) == values(study[1])
    assert not reply.file_to_open.with_suffix(".txt").exists()
    assert press("full_run", reply.file_to_open).file_to_open.name == "study run 2.xlsx"


@pytest.mark.slow
def test_what_is_not_carried_over_is_listed(study):
    _, book = study
    edit(
        book,
        {("North 4", 2025, "IBNR reserves"): 7, ("North 4", 2024, "Case reserves"): "=C12-B12"},
    )
    edit(book, {("North 3-A", 2025, "(E)"): "=1+1"})
    mine = openpyxl.load_workbook(book)
    mine.create_sheet("My notes")
    mine["North 4"]["Z1"] = "Ask the adjuster"
    mine.save(book)
    succeed("recalc", book)
    mine = parts(book)  # an override within a spill, which Excel would then cut back to one cell
    write_parts(
        book, {name: xml.replace(b'ref="I9:I14"', b'ref="I9"') for name, xml in mine.items()}
    )
    changes = listed(reply := press("full_run", book))
    assert changes[RESTORED][-3:] == ["North 3-A I14", "North 4 E12", "North 4 F13"]
    assert changes["Not carried over"] == ["North 4 Z1"]
    assert changes["Your own sheets, carried over"] == ["My notes"]
    assert Exhibits(reply.file_to_open).formulas["North 3-A"]["M14"].value == "=1+1"


@pytest.mark.slow
def test_a_selection_changed_only_in_the_files_comes_from_them_run_after_run(study):
    folder, book = study
    succeed("recalc", book, "--set", "discount_rate=6%")
    for weight in (5, 7):
        edit_rows(folder / "method_weights.csv", {"origin": 2025}, paid_development=weight)
        book = press("full_run", book).file_to_open
        assert Exhibits(book).value("North 3-A", 2025, "(D)") == weight
        assert Exhibits(book).value("Settings", "Discount rate", "Value") == 0.06


@pytest.mark.slow
def test_a_new_study_takes_other_data_but_selections_do_not_cross_valuations(study, here):
    folder, book = study
    shutil.rmtree(folder)
    tennessee_folder(folder, ["North", "South"], 4, date(2027, 6, 30))
    succeed("build", folder, "-o", "direct.xlsx")
    assert values(press("full_run", book).file_to_open) == values("direct.xlsx")
    succeed("recalc", book, "--set", "discount_rate=6%")
    with pytest.raises(Refusal, match="valuation date"):
        press("full_run", book)


def test_without_its_folder_a_workbook_is_recalculated_whole(study, here):
    folder, book = study
    folder.rename(here / "elsewhere")
    reply = press("full_run", book)
    assert "No data was reread" in reply.message
    assert parts(reply.file_to_open) == parts(book)


def test_recalculate_notices_results_that_are_not_ours(study):
    edit(study[1], {("Settings", "Discount rate", "Value"): 0.06})  # saved with no results at all
    assert "cells differ from a second calculation" in press("recalculate", study[1]).message


def test_explain_follows_one_error_and_not_another(here):
    book = openpyxl.Workbook()
    book.active.append(["=XLR_TAIL({1,1})", "=1/0", "=A1*2", 5])
    book.save(here / "mine.xlsx")
    assert press("explain_error", here / "mine.xlsx", "Sheet!C1").message.splitlines() == [
        "The error starts at:",
        "'Sheet'!A1  #NUM!  XLR_TAIL: a curve needs at least two factors above 1",
    ]
    assert (
        "holds no error. Others" in press("explain_error", here / "mine.xlsx", "Sheet!D1").message
    )


@pytest.mark.parametrize(
    "stored",
    [r"'C:\Old place\xlreserving.xlam'!XLR_BF(", "@_xludf.XLR_BF(", "_xldudf_XLR_BF(", "xlr_bf("],
)
def test_rebinding_leaves_only_the_plain_name(stored):
    rest = "A1, 'XLR_ x'!B2,\"_xludf.XLR_BF(\")+@C:C"
    assert respelled(f"1+{stored}{rest}", "") == f"1+XLR_BF({rest}"


@pytest.mark.slow
def test_every_cell_of_the_bundled_study_finds_its_own_counterpart(here):
    succeed("init", "tennessee", "data")
    succeed("build", "data")
    reply = press("full_run", here / "data.xlsx")
    assert not reply.file_to_open.with_suffix(".txt").exists()
