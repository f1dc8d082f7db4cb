"""Every function, from its VBA wrapper in the built add-in through xlwings' own call path."""

from datetime import date

import pytest
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBAErrorValue

from tests.hosts.calls import calls, expected
from tests.hosts.fake_excel import ERRORS, as_cells
from xl_reserving import CellError, call
from xl_reserving.udfs import FUNCTIONS

pytestmark = pytest.mark.slow

NUMBERS = {code: number for number, code in ERRORS.items()}


def in_cells(excel, place, rows):
    """Puts an argument on the sheet, and gives its Range."""
    if rows is None:
        return MISSING
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            value = VBAErrorValue(NUMBERS[cell]) if isinstance(cell, CellError) else cell
            target = excel.application.vba_get("Cells", [10 * place + i + 1, j + 1])
            target.vba_set("Value2", EMPTY if cell is None else value)
    corner = excel.application.vba_get("Cells", [10 * place + 1, 1])
    return corner.vba_get("Resize", [len(rows), len(rows[0])])


def evaluate(excel, name, *arguments):
    return as_cells(excel.interpreter.run(name, arguments))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_gives_what_call_gives(excel, name):
    # Unlike Excel, the interpreter cuts a range's values off where the sheet's data ends.
    excel.application.vba_get("Range", ["Z200"]).vba_set("Value2", "end")
    outcomes = []
    for arguments in calls(name):
        ranges = [in_cells(excel, place, rows) for place, rows in enumerate(arguments)]
        outcomes.append(evaluate(excel, name, *ranges))
        assert outcomes[-1] == expected(name, arguments), arguments
    assert not isinstance(outcomes[0][0][0], tuple)
    assert [[("error", "#DIV/0!")]] in outcomes


def test_constants_and_array_results_as_arguments(excel):
    factors = VBAArray([(1, 2)], items=[2.0, 3.0])
    assert evaluate(excel, "XLR_CDF", factors, MISSING, 1) == [[6, 3, 1]]
    nested = excel.interpreter.run("XLR_CDF", [factors])
    assert evaluate(excel, "XLR_LATEST", nested) == [[1]]


def test_a_newer_error_such_as_spill_is_not_taken_for_a_number(excel):
    assert evaluate(excel, "XLR_LATEST", VBAErrorValue(2045)) == [[("error", "#VALUE!")]]


def test_a_cell_formatted_as_a_date_in_either_date_system(excel):
    excel.add_module('Sub Fill()\n Range("A1").Value = #12/31/2024#\nEnd Sub', name="Test")
    excel.run("Fill")
    cell = excel.application.vba_get("Range", ["A1"])
    assert evaluate(excel, "XLR_ORIGIN_AGES", 2023.0, cell) == call(
        "XLR_ORIGIN_AGES", 2023, date(2024, 12, 31)
    )
    excel.application.fake_ThisCell = cell
    excel.application.vba_get("ActiveWorkbook").fake_Date1904 = True
    assert evaluate(excel, "XLR_ORIGIN_AGES", 2023.0, 45657.0 - 1462) == [[24]]


def test_whole_columns_end_with_the_data_and_several_areas_are_refused(excel):
    in_cells(excel, 0, [[1.0, 2.0], [3.0, None]])
    assert evaluate(excel, "XLR_LATEST", excel.application.vba_get("Range", ["A:B"])) == [[2], [3]]
    two_areas = excel.application.vba_get("Range", ["A1,B1"])
    assert evaluate(excel, "XLR_LATEST", two_areas) == [[("error", "#VALUE!")]]


def test_one_python_serves_every_call_and_is_restarted_if_it_ends(excel, server):
    assert [evaluate(excel, "XLR_LATEST", 5.0) for _ in range(3)] == [[[5]]] * 3
    assert server.starts == 1
    server.stop()
    assert evaluate(excel, "XLR_LATEST", 5.0) == [[5]]


def test_a_python_that_will_not_start_gives_errors_and_is_tried_once(excel, server):
    server.can_start = False
    assert [evaluate(excel, "XLR_LATEST", 5.0) for _ in range(3)] == [[[("error", "#N/A")]]] * 3
    assert server.starts == 1
