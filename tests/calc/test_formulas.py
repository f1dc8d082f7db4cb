"""Formulas as users and their programs write them."""

from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

DATA = {"A1": 100, "B1": 150, "A2": 200, "B2": 280, "A3": 300, "C1": "a", "C2": "b"}


@pytest.mark.parametrize(
    "spelling",
    [
        "XLR_BF",
        "xlr_bf",
        "_xludf.XLR_BF",
        "[1]!XLR_BF",
        "_xll.XLR_BF",
        "_xldudf_XLR_BF",
        "_xldudf_XLWINGS_XLR_BF",
        "xlreserving.xlam!XLR_BF",
        r"'C:\Add ins\xlreserving.xlam'!XLR_BF",
        "@XLR_BF",
    ],
)
def test_every_spelling_of_a_call_works_and_is_kept(book, spelling):
    assert book.write({"A1": f"=1+{spelling}(50,2,100)"}).recalc()["A1"] == 101
    assert openpyxl.load_workbook(book.path)["S"]["A1"].value == f"=1+{spelling}(50,2,100)"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("XLR_LDF_AVERAGE(A1:B3,,1)", 1.4),
        ("XLR_LDF_AVERAGE( A1:B3 , , , , )", 430 / 300),
        ("XLR_LDF_AVERAGE(A:B,Z9)", 430 / 300),
        ("INDEX(XLR_CDF(XLR_LDF_AVERAGE(A1:B2,,1),2),1,1)", 2.8),
        ("SUM(ROUND(XLR_LATEST(A1:B3),-2))", 800),
        ('"_xll.XLR_BF(1,,2)"', "_xll.XLR_BF(1,,2)"),
        ("SUMPRODUCT(--ISNUMBER(A1:B3))", 5),
        ("SUMPRODUCT(ABS(A1:A3-250))", 250),
        ("SUMPRODUCT(--(LEN(C1:C3)>0))", 2),
        ('SUM(SUMIF(C1:C2,{"a","b"},A1:A2))', 300),
        ("SUM(IF(ISBLANK(B1:B3),A1:A3,0))", 300),
        ("SUM(MATCH({200,300},A1:A3,0))", 5),
        ("SUMPRODUCT(ROW(A1:A3))", 6),
        ("SUMPRODUCT(COLUMN(A1:B1)*A1:B1)", 400),
        ('SUMPRODUCT(ROW(INDIRECT("2:4")))', 9),
        ("LOOKUP(9E+99,B1:B3)", 280),
        ('LOOKUP(2,1/(A3:B3<>""),A3:B3)', 300),
        ("LOOKUP(250,A1:C2)", 280),
        ("SUM(MMULT({1,2},A1:B2))", 1210),
        ("OFFSET(A1,INDEX({1,2},1),0)", 200),
        ("SUMPRODUCT(A1:A3>150,A1:A3)+SUMPRODUCT(A1:A2,C1:C2)", 0),
        ("IFERROR(SUMPRODUCT(XLR_LATEST(A1:B2),XLR_CDF(2)),-1)", -1),
        ("SUMPRODUCT(A:A,B:B)", 71000),
        ("SUMPRODUCT((ROUND(-A1:A2,-3)<0)*1)+(ROUND(-1,-3)<0)", 0),
        ("SUM(A1:INDEX(A1:A3,2))", 300),
        ("SUM(_xlfn.XLOOKUP(INDEX(C1:C2,2),C1:C2,A1:B2))", 480),
        ("_xlfn.LET(_xlpm.x,A1:A3/3,SUM(ROUND(_xlpm.x,0)))", 200),
        ("_xlfn.SINGLE(A1:A3)", 200),
        ("IF(TRUE,1,E2)", 1),
        ("A9", 0),
    ],
)
def test_formula(book, formula, expected):
    assert book.write(DATA | {"E2": f"={formula}"}).recalc()["E2"] == pytest.approx(expected)


def test_shared_formulas(book):
    book.write(DATA | {"D1": "=XLR_BF(A1,2,$B$1)+A$1", "D2": "=2", "D3": "=3"})
    book.replace("<f>XLR", '<f t="shared" ref="D1:D3" si="0">XLR')
    book.replace("<f>2</f>", '<f t="shared" si="0"/>').replace("<f>3</f>", '<f t="shared" si="0"/>')
    assert book.recalc()["D1 D2 D3"] == [275, 375, 475]


def test_names_of_ranges_constants_formulas_and_relative_cells(book):
    names = {
        "tri": "S!$A$1:$B$3",
        "tail": "1+1",
        "ultimates": "XLR_CHAIN_LADDER(tri,1.5,tail)",
        "left_cell": "S!XFD1",
    }
    book.write(DATA | {"E1": "=SUM(Ultimates)", "F1": "=left_cell*tail"}, names)
    assert book.recalc()["E1 F1"] == [1760, 3520]


def test_other_sheets_and_spans_of_them(book):
    cells = {"O'Neil / x!A1".replace("/", "+"): 2, "Last!A1": 3}
    cells |= {"A1": "='O''Neil + x'!A1*last!A1", "A2": "=SUM('O''Neil + x:Last'!A1)"}
    assert book.write(cells).recalc()["A1 A2"] == [6, 5]


def test_excel_tables(book):
    cells = {"A1": "Paid", "B1": "Twice it", "A2": 1, "A3": 2}
    cells |= dict.fromkeys(["B2", "B3"], "=2*T[[#This Row],[Paid]]")
    cells |= {"D1": "=SUM(T[Twice it])", "D2": "=SUM(T[])", "D3": "=ROWS(T[#All])"}
    book.write(cells, prepare=lambda b: b["S"].add_table(Table(displayName="T", ref="A1:B3")))
    assert book.recalc()["B3 D1 D2 D3"] == [4, 6, 9, 3]


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
@pytest.mark.parametrize("iso_dates", [False, True])
def test_dates_in_either_system(book, epoch, iso_dates):
    def prepare(workbook):
        workbook.epoch, workbook.iso_dates = epoch, iso_dates

    cells = {"A1": date(2024, 12, 31), "B1": "=XLR_ORIGIN_AGES(2023,A1)", "C1": "=YEAR(A1)"}
    assert book.write(cells, prepare=prepare).recalc()["B1 C1"] == [24, 2024]
    assert book.recalc("--set", "S!A1=2025-06-30")["B1 C1"] == [30, 2025]


def test_a_plain_formula_saved_by_excel_takes_one_value_from_a_range(book):
    book.write(DATA | {"E2": "=ROUND(A1:A3*2,0)+SUM(A1:A3)", "F1": "=TRANSPOSE(A1:A3)"})
    assert book.as_if_saved_by_excel().recalc()["E2 E3 F1 G1"] == [1000, None, 100, None]


def test_cells_without_addresses(book):
    book.write({"A1": 2, "B1": "=A1*3"}).replace(' r="A1"', "").replace(' r="B1"', "")
    assert book.replace(' r="1"', "").recalc()["B1"] == 6


def test_copies_of_a_formula_differ_in_their_cells_sheets_and_errors(book):
    cells = {"A1": 1, "A2": 2, "A3": 0, "B1": "=6/A1", "B2": "=6/$A$2", "B3": "=6/A3"}
    cells |= {"C1": "=B1+1", "C2": "=B2+1", "C3": "=B3+1", "Q A1!A1": 5}
    cells |= {"D1": "='Q A1'!A1", "D2": "='Q A2'!A1", "E1": "=A1+A2", "E2": "=A1+A2:A3"}
    book.write(cells).recalc(status=1)
    assert book["C1 C2 C3 D1 D2 E2 E3"] == [7, 4, "#DIV/0!", 5, "#REF!", 3, 1]
    assert [fault.split()[0] for fault in book.faults] == ["'S'!D2", "'S'!B3"]
