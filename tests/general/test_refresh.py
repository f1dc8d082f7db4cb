"""On to the next valuation, with the judgment made at the last."""

import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName

from tests.general.working import listed, refreshed, status, study
from tests.hosts.test_full_run import edit, press
from tests.losses.made_up import PAID, ledger, snapshots, wide, write
from tests.support import ROOT, Exhibits, approximately, read_rows, refusal, succeed, values

CARRIED_FILL = "FFE4F3D9"
EARLIER = {year: row[:-1] for year, row in PAID.items() if row[1:]}


@pytest.fixture
def earlier(here):
    write(wide(), "paid new.csv")
    return study(write(wide(EARLIER, ages=[12, 24, 36]), "paid.csv"))


def tennessee(year):
    """The statewide triangles as they stood in June of that year."""
    rows = read_rows(ROOT / "xl_reserving/studies/tennessee/bundled/triangles.csv")
    ages = [age for age in rows[0] if age.isdigit()]
    table = [["Measure", "Accident period", *ages]]
    for row in (r for r in rows if r["segment"] == "Combined" and int(r["origin"]) < year):
        start = int(row["origin"])
        known = [row[age] if start + int(age) // 12 <= year else "" for age in ages]
        table.append([row["measure"], f"7/1/{start % 100:02}-{(start + 1) % 100:02}", *known])
    return write(table, f"tennessee {year}.csv")


@pytest.mark.slow
def test_tennessee_from_2022_to_2023_keeps_every_selection_and_reconciles(here):
    selections = {
        ("Settings", "Discount rate", "Value"): 0.04,
        ("Cover", "Prepared for", "Value"): "The State",
        ("All Paid", "2019-20", 12, "Ratios used"): 0,
        ("All Paid", "2019-20", "Note"): "One large settlement",
        ("All Paid", "Line to use", 24): 2,
        ("All Reported", "Entered", 36): 1.05,
        ("All Reported tail", "Basis", "Value"): "Inverse power",
        ("All Reported tail", 12, "Use in the fit"): 0,
        ("All Paid tail", "Entered tail", "Value"): 1.08,
        ("All Expected", "2021-22", "Entered losses"): 15000,
        ("All Selection", "2021-22", "Paid BF", "Entered weights"): 2,
        ("All Selection", "2021-22", "Reported BF", "Entered weights"): 1,
        ("All Selection", "2010-11", "Entered"): 31000,
        ("All Selection", "2010-11", "Note"): "As last year",
        ("All Reserves", "Entered ratio", "Value"): 0.06,
        ("All Range", "2020-21", "Entered sigma"): 0.2,
    }
    study(tennessee(2022))
    edit("study.xlsx", selections)
    succeed("recalc", "study.xlsx")
    old, before = Exhibits("study.xlsx"), Path("study.xlsx").read_bytes()

    succeed("refresh", "study.xlsx", "--data", tennessee(2023))
    new = Exhibits("study-2023-06-30.xlsx")
    assert Path("study.xlsx").read_bytes() == before
    for place, value in selections.items():
        assert (new.value(*place), new.cell(*place).fill.fgColor.rgb) == (value, CARRIED_FILL)
    assert {kind: len(places) for kind, places in listed(new).items()} == {
        "Selections carried forward": len(selections)
    }

    def total(book, heading):
        return book.value("All Reserves", "Total", heading)

    steps = {
        label: new.value("All Change", label, "Amount") for label in new.tables("All Change")[0][1]
    }
    newest = new.value("All Reserves", "2022-23", "Ultimate losses")
    assert steps == pytest.approx(
        {
            "Previous reserve": total(old, "Reserve"),
            "Paid since": total(old, "Paid losses") - total(new, "Paid losses"),
            "Ultimates of new periods": newest,
            "Change in the ultimates of earlier periods": total(new, "Ultimate losses")
            - newest
            - total(old, "Ultimate losses"),
            "Reserve now": total(new, "Reserve"),
        }
    )
    assert status(new, "reconciles") == status(new, "restated") == "OK"
    assert new.value("All Paid", "Previous study", 24) == pytest.approx(
        old.value("All Paid", "Selected", 24)
    )
    expected = new.value("All Change", "2020-21", "Expected", "Paid")
    assert expected == pytest.approx(old.value("All Payout", "2020-21", "2022-23"))


@pytest.mark.slow
def test_a_kill_while_saving_leaves_the_old_workbook_whole(earlier):
    before = Path("study.xlsx").read_bytes()
    script = "import os, xl_reserving.cli as cli; os.fsync = lambda file: os._exit(9); cli.main()"
    for output in ([], ["-o", "study.xlsx", "--force"]):
        command = [
            sys.executable,
            "-c",
            script,
            "refresh",
            "study.xlsx",
            "--data",
            "paid new.csv",
            *output,
        ]
        assert subprocess.run(command, capture_output=True).returncode == 9
        assert Path("study.xlsx").read_bytes() == before
        assert list(Path().glob("*.xlsx")) == [Path("study.xlsx")]


def test_an_entered_tail_stays_at_its_age_run_after_run(earlier):
    edit("study.xlsx", {("All Paid tail", "Entered tail", "Value"): 1.1})
    book = refreshed("--data", "paid new.csv")
    assert book.value("All Paid", "To ultimate", 36) == pytest.approx(1.1)
    assert book.value("All Paid tail", "Selected tail", "Value") == pytest.approx(1.1 * 2100 / 2200)
    again = refreshed(book=shutil.copy("next.xlsx", "study.xlsx"))
    assert values(again.path) == approximately(values("study.xlsx"))


@pytest.mark.slow
def test_the_latest_loss_run_alone_continues_the_triangles(here):
    heading, *rows = snapshots()
    premium = write([["AY", "Premium"], *([year, 4000] for year in PAID)], "premium.csv")
    study(write([heading, *(r for r in rows if r[2] != "12/31/2023")]), premium)
    edit("study.xlsx", {("All Expected", 2022, "Exposure"): 4100})
    book = refreshed(
        "--data", write([heading, *(r for r in rows if r[2] == "12/31/2023")], "new.csv")
    )
    assert book.value("All Expected", 2022, "Exposure") == 4100
    assert book.value("All Paid", "Weighted, all periods", 12) == pytest.approx(5500 / 3100)
    assert "no exposure for 2023" in book.notes


@pytest.mark.slow
def test_an_untouched_workbook_goes_through_the_quarters_with_nothing_to_report(here):
    rows = [["Line", *ledger()[0]], *([line, *row] for line in "AB" for row in ledger()[1:])]
    book = study(write(rows), "--valuation-date", "2021-12-31", "--limit", 2000, "--title", "Pool")
    for date in ("2022-09-30", "2022-11-30", "2022-12-31", "2023-12-31"):
        reserve = book.value("Summary", "Reserve", None)
        book = refreshed("--data", "losses.csv", "--valuation-date", date)
        shutil.copy("next.xlsx", "study.xlsx")
        assert listed(book) == {}
        assert book.value("Movement", "Previous reserve", "Amount") == pytest.approx(reserve)
    assert (book.value("A Losses", 2020, "Paid losses"), book.values["Summary"]["A3"].value) == (
        1800,
        "Pool",
    )


@pytest.mark.slow
def test_segments_come_and_go_and_history_is_restated(here):
    def data(name, triangle, *lines):
        return write(
            [["Line", *wide()[0]], *([n, *r] for n in lines for r in wide(triangle)[1:])], name
        )

    old = study(data("paid.csv", EARLIER, "Auto", "Marine"))
    edit("study.xlsx", {("Marine Paid", "Entered", 12): 2, ("Auto Paid", "Entered", 12): 3})
    succeed("recalc", "study.xlsx")
    old = Exhibits("study.xlsx")
    book = refreshed(
        "--data", data("paid new.csv", PAID | {2021: [1250, 2000, 2400]}, "AUTO", "Aviation")
    )
    assert (
        book.value("AUTO Paid", "Selected", 12),
        book.value("Aviation Paid", "Entered", 12),
    ) == (3, None)
    assert list(listed(book)["Selections that have no place in the new study"].values()) == [2]
    assert book.value("Movement", "Segments no longer in the data", "Amount") == pytest.approx(
        -old.value("Marine Reserves", "Total", "Reserve")
    )
    assert (status(book, "restated"), status(book, "of all segments")) == ("Review", "OK")
    assert book.value("AUTO Previous", 2021, 12, "Restatement") == 50
    again = refreshed(book=shutil.copy("next.xlsx", "study.xlsx"))
    assert again.value("Movement", "Previous reserve", "Amount") == pytest.approx(
        old.value("Summary", "Reserve", None)
    )


def test_own_sheets_and_formulas_follow_their_cells_and_the_rest_is_listed(earlier):
    def at(*place):
        return earlier.cell(*place).coordinate

    book = earlier.formulas
    paid, mine = book["All Paid"], book.create_sheet("Mine")
    averages = [at("All Paid", f"{kind}, all periods", 12) for kind in ("Weighted", "Simple")]
    paid[at("All Paid", "Entered", 12)] = f"=AVERAGE({','.join(averages)})*load"
    paid[at("All Paid", "Entered", 24)], paid["P30"] = "=P30", 1.25
    paid[at("All Paid", "Default", 24)] = 1.3
    book["All Reserves"][at("All Reserves", 2021, "Reserve")] = "=B9*1.05"
    paid["B8"].comment = Comment("Ask", "Reviewer")
    mine.append(
        [
            "Reserve",
            f"='All Reserves'!{at('All Reserves', 'Total', 'Reserve')}",
            1.01,
            "='All Paid'!P30",
        ]
    )
    mine["A1"].font, mine["B1"].number_format = Font(bold=True, color="FF0000"), "0.0 kr"
    book.defined_names["load"] = DefinedName("load", attr_text="Mine!$C$1")
    book.save("study.xlsx")

    new = refreshed("--data", "paid new.csv")
    simple = (1.8 + 2000 / 1200 + 1700 / 900) / 3
    assert new.value("All Paid", "Selected", 12) == pytest.approx((5500 / 3100 + simple) / 2 * 1.01)
    assert new.value("All Paid", "Selected", 24) == 1.25
    label, reserve, _, stray = new.values["Mine"][1]
    assert (label.value, label.font.b, label.font.color.rgb) == ("Reserve", True, "00FF0000")
    assert (reserve.value, reserve.number_format, stray.value) == (
        new.value("Summary", "Reserve", None),
        "0.0 kr",
        1.25,
    )
    record = {kind: list(places.values()) for kind, places in listed(new).items()}
    assert record["Typed over a formula"] == [1.3, "=B9*1.05"]
    assert record["Not carried over"] == [1.25]
    assert record["Your comments"] == ["Ask"]
    assert len(record["Formulas kept as their values"]) == 2
    assert "All Reserves" in new.notes
    assert new.value("All Change", "Figures typed over the previous reserve", "Amount") < 0


def test_a_figure_typed_over_a_selected_one_becomes_its_override(earlier):
    edit("study.xlsx", {("All Paid", "Selected", 12): 2, ("All Selection", 2021, "Selected"): 2600})
    book = refreshed("--data", "paid new.csv")
    assert book.value("All Paid", "Entered", 12) == book.value("All Paid", "Selected", 12) == 2
    assert book.value("All Reserves", 2021, "Ultimate losses") == 2600
    assert list(listed(book)["Typed over a selected figure"].values()) == [2, 2600]


def test_a_copy_of_a_page_is_the_users_own_and_a_renamed_page_is_still_ours(earlier):
    book, entered = earlier.formulas, earlier.cell("All Selection", 2021, "Entered").coordinate
    copy = book.copy_worksheet(book["All Selection"])
    copy.title, copy[entered] = "Selection high", 9999
    book.move_sheet(copy, 1 - len(book.sheetnames))
    book["Cover"].title = "Front"
    book["Front"][earlier.cell("Cover", "Prepared for", "Value").coordinate] = "The board"
    book.save("study.xlsx")
    new = refreshed("--data", "paid new.csv")
    assert (
        new.value("All Selection", 2021, "Entered"),
        new.values["Selection high"][entered].value,
    ) == (None, 9999)
    assert new.value("Cover", "Prepared for", "Value") == "The board"


def test_references_to_the_tail_percentiles_and_whole_columns_follow(earlier):
    tail, level = (
        earlier.target("All Paid", "Selected", 36),
        earlier.target("All Range", "Reserve", 0.9),
    )
    row = [f"={tail}", f"={level}", "=VLOOKUP(2023,'All Reserves'!A:C,3,FALSE)"]
    earlier.formulas.create_sheet("Mine").append(row)
    earlier.formulas.save("study.xlsx")
    new = refreshed("--data", "paid new.csv")
    wanted = [new.value("All Paid", "Selected", 48), new.value("All Range", "Reserve", 0.9), 1500]
    assert [cell.value for cell in new.values["Mine"][1]] == wanted


def test_memos_and_rewritten_text_are_listed(earlier):
    book = earlier.formulas
    book["All Reserves"]["J6"], book["All Losses"]["A30"], book["Notes"]["A7"] = (
        "Memo",
        "OK?",
        "Mine",
    )
    book["All Paid"][earlier.cell("All Paid", "Selected", 36).coordinate] = 1.1
    book.save("study.xlsx")
    new = refreshed("--data", "paid new.csv")
    assert {kind: set(places.values()) for kind, places in listed(new).items()} == {
        "Typed over a formula": {1.1},
        "Not carried over": {"Memo", "OK?"},
        "Your own wording": {"Mine"},
    }
    assert new.values["Notes"]["A7"].value == "Mine"


@pytest.mark.slow
def test_an_entered_share_lapses_and_the_ages_stay_when_quarters_arrive(here):
    rows = [["AY", "As of", "Paid"]]
    quarters = [(year, quarter) for year in (2021, 2022, 2023) for quarter in range(1, 5)][:-1]
    rows += [[o, f"{y}Q{q}", 4 * (y - o) + q] for y, q in quarters for o in range(2021, y + 1)]
    study(write([r for r in rows if r[1] in ("As of", "2021Q4", "2022Q4", "2023Q1")], "old.csv"))
    edit(
        "study.xlsx",
        {("All Reserves", 2023, "Entered share occurred"): 0.2, ("All Paid", "Entered", 12): 3},
    )
    new = refreshed("--data", write(rows))
    assert (
        new.value("All Reserves", 2023, "Share occurred"),
        new.value("All Paid", "Selected", 12),
    ) == (0.75, 3)
    assert list(listed(new)["Selections that have no place in the new study"].values()) == [0.2]


@pytest.mark.slow
def test_a_prior_row_that_rolls_forward_is_compared_like_for_like(earlier):
    new = refreshed("--data", "paid new.csv", "--first-origin", 2022)
    assert new.value("All Change", "Prior", "Paid since") == 100 + 400


@pytest.mark.slow
def test_fiscal_years_keep_their_naming_when_the_next_file_does_not_show_it(earlier):
    study("paid.csv", "--year-end", 6, "--valuation-date", "2022-06-30")
    assert refreshed("--data", "paid new.csv").value("All Losses", "2022-23", "Paid losses") == 1500


def test_a_new_limit_needs_the_whole_history(here):
    heading, *rows = snapshots()
    study(write([heading, *(r for r in rows if r[2] != "12/31/2023")]))
    latest = write([heading, *(r for r in rows if r[2] == "12/31/2023")], "new.csv")
    assert "every valuation" in refusal("refresh", "study.xlsx", "--data", latest, "--limit", 500)


def test_a_measure_that_goes_is_reported_once(here):
    study(write(snapshots()))
    new = refreshed("--data", write(wide(), "paid.csv"))
    assert "no longer has reported losses" in new.notes
    assert sum(map(len, listed(new).values())) == 5  # its sheets


def test_a_changed_reference_is_noticed_when_nothing_has_moved(earlier):
    edit("study.xlsx", {("All Reserves", 2021, "Reserve"): "=B10-C9"})
    assert list(listed(refreshed())["Typed over a formula"].values()) == ["=B10-C9"]


@pytest.mark.slow
def test_a_full_run_takes_from_the_folder_what_the_workbook_did_not_change(here):
    succeed("init", "general", "pool")
    succeed("build", "pool")
    succeed("recalc", "pool.xlsx", "--set", "maturity=0.5")
    settings = Path("pool/study.toml")
    settings.write_text(settings.read_text().replace("0.03", "0.05"))
    book = Exhibits(press("full_run", here / "pool.xlsx").file_to_open)
    assert book.value("Summary", "Discount rate", None) == 0.05
    assert list(listed(book)["Selections carried forward"].values()) == [0.5]
    book = refreshed("--data", "pool/losses.csv", book=book.path)
    assert (book.value("Summary", "Discount rate", None), book.values["Cover"]["A3"].value) == (
        0.05,
        "Example pool (made-up data)",
    )


def test_without_its_data_a_full_run_only_recalculates(earlier, here):
    Path("paid.csv").unlink()
    assert "No data was reread" in press("full_run", here / "study.xlsx").message
    assert "Name the data with --data" in refusal("refresh", "study.xlsx")


def test_what_cannot_be_refreshed_is_refused(earlier, small_book, here):
    older = write(wide({2020: [1000]}, ages=[12]), "older.csv")
    assert "the data ends earlier" in refusal("refresh", "study.xlsx", "--data", older)
    assert "schedule-p template" in refusal("refresh", small_book, "--data", older)
    latest = write([row for row in ledger() if row[2][-1] in "e3"], "latest.csv")
    assert "Give the earlier ones too" in refusal("refresh", "study.xlsx", "--data", latest)
    edit("study.xlsx", {("All Selection", 2021, "Entered"): "see note"})
    assert "show #VALUE!" in refusal("refresh", "study.xlsx", "--data", "paid new.csv")
    book = openpyxl.load_workbook("study.xlsx")
    book.remove(book["All Losses"])
    book.save("study.xlsx")
    assert "Losses sheet of 'All' is missing" in refusal("refresh", "study.xlsx")
    assert {path.name for path in here.glob("*.xlsx")} == {"study.xlsx", "book.xlsx"}
