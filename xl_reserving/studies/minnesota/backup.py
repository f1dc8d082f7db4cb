"""Factor Backup: the share of a year's development that past years made by the interim date."""

from functools import cached_property

from xl_reserving.sheets.expressions import XLR, override
from xl_reserving.sheets.formats import FACTOR, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Table, Value
from xl_reserving.studies.exhibits import input_line, periods, selection_line
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import SegmentContext
from xl_reserving.studies.minnesota.inputs import Development
from xl_reserving.studies.minnesota.triangles import Triangle


class Backup:
    """A segment's Backup sheet, which is added only if it gets a page."""

    def __init__(self, segment: SegmentContext) -> None:
        self.segment, self.study = segment, segment.study

    @cached_property
    def sheet(self) -> Page:
        return self.segment.sheet(pages.BACKUP)

    def shares(self, subject: str, triangle: Triangle, data: Development) -> dict[int, Cells]:
        """Add a page if there is evidence or a selection. Return the shares by starting age."""
        known = [*data.lines["share"], *(age - 12 for _, age in data.interim)]
        steps = range(12, max(map(int, known), default=0) + 1, 12)
        if not steps:
            return {}
        page = self.sheet.part(f"Backup page {len(self.sheet.parts) + 1}", subject)
        first = min((origin for origin, _ in data.interim), default=self.study.latest + 1)
        origins = range(first, triangle.origins[-1] + 1)
        amounts = None
        if origins:
            amounts = self._amounts(self.study.table(page, origins), subject, steps, triangle, data)
        table = self.study.table(page, origins)
        shares = table.grid(f"Shares: {subject.lower()}", periods(steps), None, FACTOR)
        if amounts:
            self._evidence(table, shares, amounts, steps)
        by_time = table.line("By time", shares, self.study.elapsed, FACTOR)
        if previous := data.lines["previous_share"]:
            input_line("Previous", shares, previous)
        entered = selection_line("Entered", shares, data.lines["share"], FACTOR)
        selected = table.line("Selected", shares, override(entered, by_time), FACTOR, bold=True)
        return {age: selected.at(age) for age in steps}

    def _amounts(
        self, table: Table, subject: str, steps: range, triangle: Triangle, data: Development
    ) -> Cells:
        """Link the year-end and latest amounts to the triangle; earlier interim ones are inputs."""
        inputs = self.study.inputs
        early, ends = 12 - inputs.months, range(12, steps[-1] + 13, 12)
        cells: dict[tuple[int, int], Value] = {}
        for origin, age in sorted(triangle.filled):
            if age == inputs.age(origin):
                cells[origin, age - early] = triangle.grid.at(age)
            else:
                cells[origin, age] = triangle.grid.at(age)
                cells[origin, age - early] = Input(data.interim.get((origin, age)))
        ages = {age: age for end in ends for age in (end - early, end)}
        format = MONEY.fitting(max(map(abs, data.triangle.values())))
        return table.grid(f"{subject}, by age in months", ages, cells, format)

    def _evidence(self, table: Table, shares: Cells, amounts: Cells, steps: range) -> None:
        for age in steps:
            ages = (age, age + self.study.inputs.months, age + 12)
            table.fill(shares.at(age), XLR.INTERIM_SHARES(*map(amounts.at, ages)), FACTOR)
        table.page.remark(
            f"{shares.mark} = XLR_INTERIM_SHARES of {amounts.mark} at the start of the step, the "
            "interim date and the end. A share is left out unless it is between 0 and 1."
        )
        table.line("Average", shares, XLR.COLUMN_AVERAGE(shares), FACTOR)
        trimmed = XLR.COLUMN_AVERAGE(shares, None, None, 1, 1)
        table.line("Average less high and low", shares, trimmed, FACTOR)
