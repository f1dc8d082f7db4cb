"""Factor Backup: how much of a year's development past years had made by the interim date."""

from functools import cached_property

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import XLR, override
from xl_reserving.sheets.formats import FACTOR, MONEY
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Input, Selection, Table, Value
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import SegmentContext
from xl_reserving.studies.minnesota.inputs import Development
from xl_reserving.studies.minnesota.triangles import Triangle


class Backup:
    def __init__(self, frame: SegmentContext) -> None:
        self.frame, self.basis = frame, frame.basis

    @cached_property
    def sheet(self) -> Page:
        return self.frame.sheet(pages.BACKUP)

    def shares(self, subject: str, triangle: Triangle, data: Development) -> dict[int, Cells]:
        """Adds a page if there is evidence or a selection. Returns the shares by starting age."""
        known = [*data.lines["share"], *(age - 12 for _, age in data.interim)]
        steps = range(12, max(map(int, known), default=0) + 1, 12)
        if not steps:
            return {}
        page = self.sheet.part(f"Backup page {len(self.sheet.parts) + 1}", subject)
        first = min((origin for origin, _ in data.interim), default=self.basis.latest + 1)
        origins = range(first, triangle.origins[-1] + 1)
        amounts = self._amounts(page, subject, origins, steps, triangle, data) if origins else None
        table = self.basis.table(page, origins)
        heading = f"Shares: {subject.lower()}"
        shares = table.grid(heading, {age: f"{age}-{age + 12}" for age in steps}, None, FACTOR)
        if amounts:
            self._evidence(table, shares, amounts, steps)
        by_time = table.line("By time", shares, self.basis.elapsed, FACTOR)
        if previous := data.lines["previous_share"]:
            table.line("Previous", shares, {age: Input(previous.get(age)) for age in steps}, FACTOR)
        chosen = {age: Selection(data.lines["share"].get(age)) for age in steps}
        entered = table.line("Entered", shares, chosen, FACTOR, note="Judgment.")
        selected = table.line("Selected", shares, override(entered, by_time), FACTOR, bold=True)
        return {age: selected.at(age) for age in steps}

    def _amounts(
        self,
        page: Page,
        subject: str,
        origins: range,
        steps: range,
        triangle: Triangle,
        data: Development,
    ) -> Cells:
        """Year-end and latest amounts are the triangle's; only earlier interim ones are typed."""
        inputs = self.basis.inputs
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
        return self.basis.table(page, origins).grid(
            f"{subject}, by age in months", ages, cells, format
        )

    def _evidence(self, table: Table, shares: Cells, amounts: Cells, steps: range) -> None:
        for age in steps:
            ages = (age, age + self.basis.inputs.months, age + 12)
            table.fill(shares.at(age), XLR.INTERIM_SHARES(*map(amounts.at, ages)), FACTOR)
        table.page.remark(
            f"{shares.mark} = XLR_INTERIM_SHARES of {amounts.mark} at the start of the step, the "
            "interim date and the end. A share is left out unless it is between 0 and 1."
        )
        table.line("Average", shares, XLR.COLUMN_AVERAGE(shares), FACTOR)
        trimmed = XLR.COLUMN_AVERAGE(shares, None, None, 1, 1)
        table.line("Average less high and low", shares, trimmed, FACTOR)
