"""Many what-ifs on one workbook, which is loaded once and left as it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from xl_reserving import files
from xl_reserving.calc.assignments import assign, input_cell, typed_in
from xl_reserving.calc.calculation import Calculation
from xl_reserving.calc.cell_styles import CellStyles
from xl_reserving.calc.reading import open_workbook
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet, Workbook
from xl_reserving.cells import Cell, CellError
from xl_reserving.conventions import FAILED, HEADLINE_NAME, MASTER_CHECK_NAME
from xl_reserving.data.scenarios import Scenario, read_scenarios
from xl_reserving.delivery.tables import csv_bytes, json_bytes
from xl_reserving.refusal import Refusal
from xl_reserving.runs.outputs import check_new_output, check_not_data
from xl_reserving.runs.results import Progress

MAX_RESULTS = 1_000
_Cell = tuple[Sheet, Position]


@dataclass(frozen=True)
class Outcomes:
    """A row for each scenario: its name, its inputs and its results."""

    headings: list[str]
    rows: list[list[Cell]]
    failing: list[str]  # those with an error among their results, or a failed master check
    notices: list[str]


def run_scenarios(
    path: Path,
    table: Path,
    targets: Sequence[str],
    assignments: Sequence[str],
    output: Path | None,
    force: bool,
    progress: Progress,
) -> Outcomes:
    if output:
        check_new_output(output, (".csv", ".json"), [path, table], force)
    progress("Reading the workbook")
    book, notices = open_workbook(path), list[str]()
    if output:
        check_not_data(output, path, book)
    for assignment in assignments:
        assign(book, assignment)
    headings, scenarios = read_scenarios(table, partial(_input, book), notices)
    inputs = {heading: _input(book, heading) for heading in headings}
    styles = CellStyles(book)
    changes = [dict(_changes(book, styles, inputs, scenario)) for scenario in scenarios]
    results = _results(book, targets)
    shown = inputs | {name + " (result)" * (name in inputs): at for name, at in results.items()}

    calculation, rows = Calculation(book), list[list[Cell]]()
    earlier, failing = dict[_Cell, Cell](), []
    master = book.find(MASTER_CHECK_NAME)
    for scenario, values in zip(scenarios, changes, strict=True):
        progress(f"Scenario {len(rows) + 1:,} of {len(scenarios):,}")
        for cell in earlier.keys() - values.keys():
            calculation.restore(*cell)
        for cell, value in values.items() - earlier.items():
            calculation.change(*cell, value)
        calculation.evaluate()
        found = ((calculation.value(*cell), styles.at(*cell)) for cell in shown.values())
        rows.append([scenario.name, *(styles.day(value, style) or value for value, style in found)])
        verdict = calculation.value(master[0], master[1].corner) if master else None
        if verdict == FAILED or any(isinstance(cell, CellError) for cell in (verdict, *rows[-1])):
            failing.append(scenario.name)
        earlier = values
    outcomes = Outcomes(["Scenario", *shown], rows, failing, notices)
    if output and output.suffix.casefold() == ".json":
        records = [dict(zip(outcomes.headings, row, strict=True)) for row in rows]
        files.write_atomically(output, json_bytes({"scenarios": records}))
    elif output:
        files.write_atomically(output, csv_bytes([outcomes.headings, *rows]))
    return outcomes


def _input(book: Workbook, heading: str) -> _Cell:
    """A name may be written as words: Discount rate."""
    name = heading.replace(" ", "_")
    return input_cell(book, name if book.find(name) else heading)


def _changes(
    book: Workbook, styles: CellStyles, inputs: dict[str, _Cell], scenario: Scenario
) -> Iterator[tuple[_Cell, Cell]]:
    """A cell that holds text takes text, and one that is formatted for a number takes no text."""
    for heading, (text, number, day, place) in scenario.values.items():
        sheet, position = cell = inputs[heading]
        if isinstance(sheet.values.get(position), str):
            yield cell, text
            continue
        value = (
            typed_in(book, *cell, day or text, f"{place}: {heading}") if number is None else number
        )
        if isinstance(value, str) and styles.at(*cell).code.casefold() not in ("general", "@"):
            raise Refusal(f"{place}: {heading} takes a number, but '{text}' is text.")
        yield cell, value


def _results(book: Workbook, targets: Sequence[str]) -> dict[str, _Cell]:
    """By default, a study's headline, whose labels also serve as targets."""
    headline = {}
    if found := book.find(HEADLINE_NAME):
        sheet, area = found
        rows = range(area.top, area.bottom + 1)
        headline = {str(sheet.values.get((r, area.left))): (sheet, (r, area.right)) for r in rows}
    if not (targets or headline):
        raise Refusal(f"{book.package.source}: it has no headline. Name each cell with --result.")
    labels = {label.casefold(): label for label in headline}
    results: dict[str, _Cell] = {}
    for target in targets:
        if label := labels.get(target.strip().casefold()):
            results[label] = headline[label]
            continue
        sheet, area = book.locate(target)
        if len(results) + area.size > MAX_RESULTS:
            raise Refusal(f"--result {target}: the limit is {MAX_RESULTS:,} cells in all.")
        for position in area.positions():
            results[target if area.size == 1 else sheet.address(position)] = sheet, position
    return results or headline
