"""Cells by name, in --set, scenarios, --result and the export."""

import json
from pathlib import Path

import pytest

from tests.losses.made_up import wide, write
from tests.stored.editing import insert_row
from tests.stored.samples import reserve
from tests.support import Exhibits, read_rows, refusal, succeed

ENTERED = ("Pool Paid", "Entered", 24)


def test_a_name_and_an_address_set_the_same_cell_and_say_which(selected):
    address = selected.target(*ENTERED)
    for number, target in enumerate(
        ["Pool/paid.factors.entered/24", "PAID.factors.entered/24", address]
    ):
        said = succeed("recalc", "study.xlsx", "--set", f"{target}=1.3", "-o", f"{number}.xlsx").err
        name = "Pool/paid.factors.entered/24; Entered, Age-to-age factors, 24-36"
        assert said == f"Note: Set {address} ({name}): blank -> 1.3\n"
        assert Exhibits(f"{number}.xlsx").value("Pool Paid", "Selected", 24) == 1.3


def test_a_name_follows_its_cell_and_an_address_left_behind_is_noticed(study):
    address, row = study.target(*ENTERED), study.cell(*ENTERED).row
    insert_row(study.formulas, "Pool Paid", row)
    study.formulas.save("study.xlsx")
    said = succeed(
        "recalc", "study.xlsx", "--set", "paid.factors.entered/24=1.3", "--set", f"{address}=1.3"
    ).err
    assert f"C{row + 1} (Pool/paid.factors.entered/24;" in said
    assert f"{address}, which is not one of the study's inputs" in said


def test_a_choice_is_set_by_name_or_as_before(selected):
    sets = [
        "paid.factors.line/24=median",
        "paid.factors.line/36=4",
        "paid_tail.basis=inverse_power",
    ]
    said = succeed("recalc", "study.xlsx", *(w for each in sets for w in ("--set", each))).err
    assert [line.rpartition("-> ")[2] for line in said.splitlines()] == [
        "8 (median)",
        "4 (simple)",
        "Inverse power",
    ]


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("Poll/paid.factors.entered/24=1", "no segment 'poll'. Did you mean 'pool'?"),
        ("paid.factors.enterd/24=1", "Did you mean 'paid.factors.entered'?"),
        ("paid.factors.entered/25=1", "within Pool/paid.factors.entered/{12, 24, 36}"),
        ("paid.factors.entered=1", "is 3 cells"),
        ("paid.factors.selected/24=1", "is calculated by the formula"),
        ("paid.triangle/2023/48=1", "no such cell"),
        ("Pool/settings.discount_rate=5%", "leave out the segment"),
        ("paid.factors.line/24=11", "Its choices are"),
        ("reported_tail.basis=matched", "Its choices are"),
        ("paid.factors.line/24=best", "Its choices are weighted,"),
    ],
)
def test_a_bad_name_is_refused(selected, assignment, words):
    before = Path("study.xlsx").read_bytes()
    assert words in refusal("recalc", "study.xlsx", "--set", assignment)
    assert Path("study.xlsx").read_bytes() == before


def test_segments_of_any_name_must_be_named_if_there_are_several(here):
    names = ["A/B v1.2", "A", "Fire=all!"]
    write(
        [["Line", *wide()[0]], *([name, *row] for name in names for row in wide()[1:])], "paid.csv"
    )
    succeed("build", "paid.csv", "-o", "study.xlsx")
    assert "needs its segment" in refusal(
        "recalc", "study.xlsx", "--set", "selection.entered/2023=1"
    )
    for name in names:
        said = succeed("recalc", "study.xlsx", "--set", f"{name}/selection.entered/2023=4000").err
        assert f"({name}/selection.entered/2023;" in said


def test_scenarios_and_results_take_names(selected):
    write(
        [
            ["Scenario", "Pool/selection.entered/2023", "paid.factors.line/24"],
            ["Base"],
            ["High", 4000, "median"],
        ],
        "what if.csv",
    )
    results = ["--result", "summary.reserve", "--result", "Pool/reserves.reserve"]
    succeed("recalc", "study.xlsx", "--scenarios", "what if.csv", *results, "-o", "out.json")
    base, high = json.loads(Path("out.json").read_text("utf-8"))["scenarios"]
    assert (
        base["summary.reserve"]
        == base["Pool/reserves.reserve/Total"]
        == pytest.approx(reserve(selected))
    )
    assert (high["Pool/reserves.reserve/2023"], high["paid.factors.line/24"]) == (2500, 8)


def test_targets_lists_inputs_and_on_request_results(selected, small_book):
    assert succeed("targets", "study.xlsx", "paid", "factors.entered").out.splitlines() == [
        "Pool/paid.factors.entered/{12, 24, 36}",
        "    selection, 'Pool Paid'!B32:D32: Entered, Age-to-age factors",
    ]
    assert "Add --all" in refusal("targets", "study.xlsx", "reserves.ibnr")
    assert "Pool/reserves.ibnr/" in succeed("targets", "study.xlsx", "reserves.ibnr", "--all").out
    assert "implied_development_patterns" in succeed("targets", small_book).out


def test_the_export_keeps_its_columns_and_gains_names_that_can_be_set(selected, here):
    succeed("export", "study.xlsx", "-o", "all.csv")
    assert (
        (here / "all.csv")
        .read_text("utf-8-sig")
        .startswith("segment,exhibit,sheet,table,group,row,column,value,kind,cell,id,target\n")
    )
    inputs = [row for row in read_rows(here / "all.csv") if row["kind"] == "input"]
    sets = [w for row in inputs for w in ("--set", f"{row['target']}={row['value']}")]
    said = succeed("recalc", "study.xlsx", *sets).err.splitlines()
    assert [line.split(" (")[0] for line in said] == [
        f"Note: Set '{r['sheet']}'!{r['cell']}" for r in inputs
    ]
    assert reserve(Exhibits("study.xlsx")) == pytest.approx(reserve(selected))


def test_results_by_name_count_towards_the_limit(study, monkeypatch):
    monkeypatch.setattr("xl_reserving.runs.scenarios.MAX_RESULTS", 4)
    table = write([["discount_rate"], ["5%"]], "what if.csv")
    message = refusal("recalc", "study.xlsx", "--scenarios", table, "--result", "reserves.reserve")
    assert "the limit is 4 cells" in message
