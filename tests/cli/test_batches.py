"""Many workbooks, and many scenarios."""

import csv
import gc
import io
import json
import os
import shutil
import weakref
from pathlib import Path

import openpyxl
import pytest

from tests.general.working import changed
from tests.losses.made_up import write
from tests.support import Exhibits, refusal, run, succeed
from xl_reserving.calc.calculation import calculate
from xl_reserving.calc.reader import open_workbook
from xl_reserving.refusal import Refusal
from xl_reserving.runs.batches import run_all


def test_a_batch_carries_on_past_a_bad_file(small_book, here):
    shutil.copy(small_book, "last.xlsx")
    Path("bad.xlsx").write_bytes(small_book.read_bytes()[:999])
    names, later = ["book.xlsx", "bad.xlsx", "last.xlsx"], "valuation_date=2025-12-31"
    (here / "out").mkdir()
    outcome = run("recalc", *names, "./book.xlsx", "~$book.xlsx", "-o", "out", "--set", later)
    assert outcome.status == 1
    assert "bad.xlsx: the workbook is damaged" in outcome.err
    assert outcome.out.endswith("3 workbooks: 2 clean, 0 with faults, 1 refused\n")
    for name in names[::2]:
        assert (
            Exhibits(here / "out" / name).value("Settings", "Valuation date", "Value").year == 2025
        )
    reports = json.loads(run("check", *names, "--json").out)["workbooks"]
    assert [(each["workbook"], each["status"]) for each in reports] == [
        *zip(names, (0, 2, 0), strict=True)
    ]
    assert "2 refused" in run("check", "bad.xlsx", "absent.xlsx").out


def test_a_batch_cannot_write_two_workbooks_to_one_place(small_book, here):
    (here / "out").mkdir()
    other = shutil.copy(small_book, here / "out")
    assert "all named book.xlsx" in refusal("recalc", small_book, other, "-o", "out")
    assert "must name a folder" in refusal("recalc", small_book, other, "-o", "one.xlsx")


def test_a_process_that_dies_takes_only_its_own_file(here, monkeypatch):
    job = "import os\ndef job(path, _): return os._exit(9) if path.name == 'b' else os.getpid()"
    Path("dying.py").write_text(job)
    monkeypatch.syspath_prepend(here)
    from dying import job

    results = [result for _, result in run_all(job, list(map(Path, "abc")), 2, print)]
    assert [isinstance(result, Refusal) for result in results] == [False, True, False]
    assert os.getpid() not in results


def scenarios(book, table, *options, status=0):
    outcome = run("recalc", book, "--scenarios", table, *options)
    assert outcome.status == status, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_each_scenario_gives_what_a_run_of_its_own_gives(small_study, here):
    places = [
        ("Settings", "Discount rate", "Value"),
        ("All Paid", "Entered", 12),
        ("All Paid", 2021, 12),
        ("All Reported tail", "Basis", "Value"),
    ]
    rows = [["5%", 2.2, "", "Bondy"], ["", "-", 1100, ""], ["", "", "", ""], ["5%", 2.4, "", ""]]
    table = [["Scenario", *(small_study.target(*place) for place in places)]]
    table += [[name, *row] for name, row in zip("abcd", rows, strict=True)]
    before = small_study.path.read_bytes()
    results = scenarios(small_study.path, write(table, "scenarios.csv"))
    assert small_study.path.read_bytes() == before
    assert len({result["Discounted reserve"] for result in results}) == 4
    for row, result in zip(rows, results, strict=True):
        alone = changed(
            small_study, {p: x for p, x in zip(places, row, strict=True) if x not in ("", "-")}
        )
        for label in ("Reserve", "Discounted reserve"):
            assert float(result[label]) == pytest.approx(alone.value("Summary", label, None))


@pytest.fixture
def sums(here):
    book = openpyxl.Workbook()
    book.active.append([1, 2, "=SUM(_xlfn.ANCHORARRAY(A2))", None, "007", '=E1&"x"'])
    book.active["A2"] = "=_xlfn.SEQUENCE(B1)*A1"
    book.active["D1"].number_format = "0.00"
    book.save("sums.xlsx")
    return "sums.xlsx"


def test_an_array_may_change_size_between_scenarios(sums):
    table = write("Sheet!B1,Sheet!A1\n4,\n1,\n,10\n3,\n", "s.csv")
    results = scenarios(sums, table, "--result", "Sheet!C1")
    assert [each["Sheet!C1"] for each in results] == ["10", "1", "30", "6"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Name,Sheet!A1\né,1250.5\n", "utf-8"),
        ('My tests\n\nname,Sheet!A1,\r\né,"$1,250.50",\r\n\r\n', "utf-8-sig"),
        ("Scenario;'Sheet'!A1\né;1.250,5\n", "cp1252"),
        ("Sheet!A1,Notes,Name\n1250.5,as before,é\n", "utf-8"),
        ("\tSheet!$A$1\né\t1250,5\n", "utf-16"),
    ],
)
def test_a_table_as_people_save_it(sums, text, encoding):
    table = write(text, "s.csv", encoding=encoding)
    succeed("recalc", sums, "--scenarios", table, "--result", "Sheet!C1", "-o", "out.json")
    [result] = json.loads(Path("out.json").read_text("utf-8"))["scenarios"]
    assert (result["Scenario"], result["Sheet!C1"]) == ("é", 3751.5)


def test_dates_as_a_spreadsheet_saves_them(small_book):
    table = write("Valuation date\n31/12/2025\n1/6/2026\n30 Jun 2027\n", "s.csv")
    days = [
        each["Valuation date"] for each in scenarios(small_book, table, "--result", "master_check")
    ]
    assert days == ["2025-12-31", "2026-06-01", "2027-06-30"]
    table = write("Valuation date\n1/6/2026\n", "s.csv")
    assert "dates as 2024-06-30" in refusal("recalc", small_book, "--scenarios", table)


def test_a_table_may_be_a_workbook_and_text_stays_text(sums):
    book = openpyxl.Workbook()
    for row in (["Scenario", "Sheet!A1", "Sheet!E1"], ["+1", 0.125, "008"]):
        book.active.append(row)
    book.save("s.xlsx")
    [result] = scenarios(sums, "s.xlsx", "--result", "Sheet!C1:F1")
    assert list(result.values()) == ["'+1", "0.125", "008", "0.375", "", "008", "008x"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sheet!A1,Shet!B1\n1,2\n", "line 1, column 2: sums.xlsx: Shet!B1: there is no sheet"),
        ("Sheet!A1,Sheet!C1\n1,2\n", "is calculated by the formula"),
        ("Sheet!A1,Sheet!$A$1\n1,2\n", "has a column already"),
        ("Name,Sheet!A1\nx,1,250\n", "values but no heading"),
        ("Name;Sheet!A1\nx;1,250\n", "line 2, column 2: '1,250' could have a decimal point"),
        ("Name,Sheet!A1\nx,1\ny,lots\n", "line 3, column 2: Sheet!A1 holds a number"),
        ("Name,Sheet!D1\nx,1O\n", "takes a number"),
        ("Name,Sheet!A1\nx,#REF!\n", "it holds #REF!"),
        ("Name,Sheet!A1\n", "there is no scenario"),
        ("Name,Sheet!A1\n" + "x,1\n" * 10_001, "more than 10,000 scenarios"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_table_is_refused_with_its_place(sums, text, message):
    table = write(text, "s.csv")
    assert message in refusal("recalc", sums, "--scenarios", table, "--result", "Sheet!C1")


def test_a_failed_master_check_is_told_whatever_the_results(small_study, here):
    table = write([["Name", small_study.target("All Paid", 2023, 12)], ["typo", 15000]], "s.csv")
    outcome = run("recalc", small_study.path, "--scenarios", table, "--result", "reserve")
    assert outcome.status == 1
    assert "failed checks in 1 scenario: typo" in outcome.err


def test_a_workbooks_memory_is_free_for_the_next(small_book):
    book = open_workbook(small_book)
    calculate(book)
    held = weakref.ref(book)
    del book
    gc.collect()
    assert held() is None
