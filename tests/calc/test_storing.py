"""`recalc` changes values and nothing else, and `--set` types as a careful person would."""

import re
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from tests.support import parts, refusal, succeed, values
from xl_reserving.runs.recalc import verify


def test_everything_but_the_values_is_kept(here):
    Path("vba.bin").write_bytes(b"macros")
    with xlsxwriter.Workbook("book.xlsm") as book:
        book.add_vba_project("vba.bin")
        sheet = book.add_worksheet("Model")
        sheet.write_column("A1", [1.5, 2], book.add_format({"bold": True}))
        sheet.write_formula("B1", "=XLR_BF(A1,A2,10)", book.add_format({"num_format": "0.0%"}))
        sheet.write_comment("A1", "mine")
        sheet.conditional_format("A1:A2", {"type": "data_bar", "data_bar_2010": True})
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Model!$A$1:$A$2"})
        sheet.insert_chart("D1", chart)
        book.add_worksheet("Mine").write("A1", "notes")
    succeed("recalc", "book.xlsm", "-o", "out.xlsm")
    before, after = parts("book.xlsm"), parts("out.xlsm")
    assert list(before) == list(after)
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]
    old, new = (
        re.sub(rb"<\?xml.*?>\s*", b"", p["xl/worksheets/sheet1.xml"]) for p in (before, after)
    )
    assert new == old.replace(b"<v>0</v>", b"<v>6.5</v>")


@pytest.mark.slow
def test_recalculating_a_built_study_changes_nothing(built, here):
    succeed("recalc", built("tennessee").path, "-o", "again.xlsx")
    assert parts("again.xlsx") == parts(built("tennessee").path)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("5%", 0.05),
        ("-1,234.5", -1234.5),
        ("1e3", 1000),
        ("2023-06-30", 45107),
        ("true", True),
        ("simple", "simple"),
        ("=1+1", "=1+1"),
        ("nan", "nan"),
        (" <a & b> ", " <a & b> "),
        ("", None),
    ],
)
def test_set_reads_its_value(book, typed, stored):
    book.write({"A1": "old", "B1": '=IF(A1="","",A1)'}, {"choice": "S!$A$1"})
    assert book.recalc("--set", f"Choice={typed}")["A1 B1"] == [stored, stored]
    assert openpyxl.load_workbook(book.path)["S"]["A1"].data_type != "f"


@pytest.mark.parametrize("target", ["'O''Neil =x'!B5", "'o''neil =X'!$b$5"])
def test_set_finds_a_quoted_sheet_and_an_empty_cell(book, target):
    book.write({"O'Neil =x!C9": 1, "A1": "=SUM('O''Neil =x'!A1:C9)"})
    assert book.recalc("--set", f"{target}=2", "--set", "S!A2=4")["A1 A2"] == [3, 4]


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("rate", "TARGET=VALUE"),
        ("rat=1", "Did you mean 'rate'?"),
        ("rate=1,5", "holds a number, but '1,5' is text"),
        ("A1=1", "needs its sheet"),
        ("Nowhere!A1=1", "no sheet 'Nowhere'"),
        ("S!A1:A2=1", "is 2 cells"),
        ("fixed=1", "not for a cell"),
        ("S!B1=1", "calculated by the formula in 'S'!B1"),
        ("S!C1=1", "calculated by the formula in 'S'!B1"),
    ],
)
def test_a_bad_set_changes_nothing(book, assignment, message):
    book.write({"A1": 2, "B1": "=XLR_CDF(A1)"}, {"rate": "S!$A$1", "fixed": "3"}).recalc()
    before = values(book.path)
    assert message in refusal("recalc", book.path, "--set", "rate=9", "--set", assignment)
    assert values(book.path) == before


def test_the_recalculate_button_notices_a_small_difference(book):
    book.write({"A1": "=1-1"}).recalc().replace("<v>0</v>", "<v>1e-8</v>")
    assert verify(Path(book.path), print)[1] == ["'S'!A1"]
