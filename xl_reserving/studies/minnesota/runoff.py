"""Runoff: the movement in the old accident years' losses, by calendar year."""

from xl_reserving.sheets.expressions import XLR
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.inputs import LOSSES, TRIANGLES
from xl_reserving.studies.minnesota.plan import Plan


def runoff_pages(plan: Plan) -> None:
    study, inputs = plan.study, plan.study.inputs
    last = int(inputs.numbers.get("runoff_last_origin", 0))
    wanted = [each.estimates for each in plan.losses if each.estimates.component.has_runoff]
    if not wanted:
        return
    title = f"Runoff of the accident years to {inputs.label(last)}"
    sheet = study.book.page(pages.RUNOFF, title, key="runoff")
    years = {year: inputs.label(year) for year in range(last + 1, study.latest + 1)}
    for number, estimates in enumerate(wanted, 1):
        page = sheet.part(f"Runoff page {number}", estimates.component.name)
        table = page.table("Calendar year", years)
        for measure in LOSSES:
            with table.group(f"Movement in {measure} losses"):
                for retention in inputs.with_basis(TRIANGLES):
                    triangle = estimates.experience.patterns[measure, retention].triangle
                    old = triangle.grid.over(o for o in triangle.origins if o <= last)
                    table.column(retention.name, XLR.CALENDAR_TOTALS(old, len(years)))
        page.remark("The latest year runs only to the valuation date.")
