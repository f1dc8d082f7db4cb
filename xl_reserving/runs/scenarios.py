"""Many what-ifs on one workbook, which is loaded once and left as it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xl_reserving import files
from xl_reserving.calc.calculation import Calculation
from xl_reserving.calc.reader import open_workbook
from xl_reserving.calc.references import Position
from xl_reserving.calc.workbook import Sheet
from xl_reserving.cells import Cell, CellError
from xl_reserving.conventions import FAILED, HEADLINE_NAME, MASTER_CHECK_NAME
from xl_reserving.data.scenarios import Scenario, read_scenarios
from xl_reserving.delivery.tables import csv_bytes, json_bytes
from xl_reserving.refusal import Refusal
from xl_reserving.runs.outputs import check_new_output, check_not_data
from xl_reserving.runs.results import Progress
from xl_reserving.stored.assignments import assign, described, input_cell, typed_in
from xl_reserving.stored.book import StoredBook
from xl_reserving.stored.figures import Figure
from xl_reserving.stored.targets import find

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
    stored, notices = StoredBook(book := open_workbook(path)), list[str]()
    if output:
        check_not_data(output, path, book)
    notices += [assign(stored, assignment) for assignment in assignments]
    headings, scenarios = read_scenarios(table, lambda name: _input(stored, name).address, notices)
    inputs = {heading: _input(stored, heading) for heading in headings}
    changes = [dict(_changes(stored, inputs, scenario)) for scenario in scenarios]
    results, styles = _results(stored, targets), stored.styles
    shown = {heading: (figure.sheet, figure.position) for heading, figure in inputs.items()}
    shown |= {name + " (result)" * (name in inputs): at for name, at in results.items()}
    for name, cell in shown.items():
        if "!" in name and name in (*inputs, *targets) and cell[0] in stored.pages:
            notices.append(f"A column is {described(stored, stored.at(*cell))}.")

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
        found = ((calculation.value(*cell), styles.code(*cell)) for cell in shown.values())
        rows.append([scenario.name, *(styles.day(value, code) or value for value, code in found)])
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


def _input(stored: StoredBook, heading: str) -> Figure:
    """Find a column's cell. A defined name may be written as words: Discount rate."""
    name = heading.replace(" ", "_")
    return input_cell(stored, name if stored.book.find(name) else heading)


def _changes(
    stored: StoredBook, inputs: dict[str, Figure], scenario: Scenario
) -> Iterator[tuple[_Cell, Cell]]:
    """Yield a scenario's values. A cell of text takes text, and one formatted for a number none."""
    for heading, (text, number, day, place) in scenario.values.items():
        figure = inputs[heading]
        value: Cell = number
        cell, is_named = (figure.sheet, figure.position), text.casefold() in figure.choices
        if isinstance(figure.sheet.values.get(figure.position), str) and not is_named:
            value = text
        elif number is None:
            value = typed_in(stored, figure, day or text, f"{place}: {heading}")
            takes_text = is_named or stored.styles.code(*cell) in ("general", "@")
            if isinstance(value, str) and not takes_text:
                raise Refusal(f"{place}: {heading} takes a number, but '{text}' is text.")
        yield cell, value


def _results(stored: StoredBook, targets: Sequence[str]) -> dict[str, _Cell]:
    """Find the results by heading: by default a study's headline, whose labels are targets too."""
    book = stored.book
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
        if named := find(stored, target):
            size, cells = len(named), ((str(f.target), f.sheet, f.position) for f in named)
        else:
            sheet, area = book.locate(target)
            size, cells = area.size, ((sheet.address(at), sheet, at) for at in area.positions())
        if len(results) + size > MAX_RESULTS:
            raise Refusal(f"--result {target}: the limit is {MAX_RESULTS:,} cells in all.")
        results |= {target if size == 1 else name: (home, at) for name, home, at in cells}
    return results or headline
