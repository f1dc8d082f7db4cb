"""A simulation of the interim unpaid losses, claim by claim, gross and net."""

from dataclasses import replace

from xl_reserving.sheets.expressions import EXCEL, XLR, blank_on_error, blank_unless, override
from xl_reserving.sheets.formats import COUNT, FACTOR, PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.studies.exhibits import advisory, side_by_side
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.plan import Plan

_SIZE = Format("#,##0.0_);(#,##0.0)", 12)
_SETTINGS = {
    "count_range": ("Range of the expected number of claims, either way", PERCENT),
    "size_range": ("Range of the mean claim, either way", PERCENT),
    "trials": ("Trials", COUNT),
    "seed": ("Seed", Format("0_)", 12)),
}


def level_table(page: Page, levels: list[float], caption: str = "") -> Table:
    """Add a table by confidence level. Levels are labels, since each entered margin is for one."""
    rows = dict(enumerate(levels, 1))
    table = page.table("Confidence", dict.fromkeys(rows, ""), caption)
    table.fill(table.label_column, rows, replace(PERCENT, align="left"))
    return table


def simulation_page(
    plan: Plan, page: Page, unpaid: dict[str, Cells]
) -> tuple[dict[str, Cells], Check]:
    """Fill the page from the total unpaid losses. Return each side's margins, and a check."""
    study = plan.study
    figures = page.figures("Assumption", "Value")
    counts, limits = _claims(plan, page)
    central = {side: figures.add(f"Unpaid losses, {side}", total) for side, total in unpaid.items()}
    gross = central[pages.GROSS]
    size = blank_unless(EXCEL.MIN(gross, counts.total) > 0, gross / counts.total)
    mean = figures.add("Mean claim", size, _SIZE)
    solution = XLR.LIMITED_SIGMA(counts, mean, limits, central[pages.NET])
    label, note = "Sigma that gives the net losses", "Blank if there is none."
    solved = figures.add(label, blank_on_error(solution), FACTOR, note=note)
    entered = figures.add("Entered sigma", Selection(None), FACTOR)
    sigma = figures.add("Selected sigma", override(entered, solved), FACTOR)
    settings = [
        figures.add(label, Selection(study.inputs.numbers[name]), format, name=f"simulation_{name}")
        for name, (label, format) in _SETTINGS.items()
    ]
    limits.table.column("Mean claim, limited", XLR.LIMITED_MEAN(mean, sigma, limits), _SIZE)

    results = level_table(page, list(study.inputs.margins))
    call = XLR.POISSON_LOGNORMAL(counts, mean, sigma, results.label_column, limits, *settings)
    sides = {side: side.capitalize() for side in (pages.GROSS, pages.NET)}
    totals = results.grid("Simulated losses", sides, call)
    is_known = EXCEL.COUNT(mean, sigma).equals(2)
    with results.group("Margin"):
        margins = {}
        for side, heading in sides.items():
            rule = blank_unless(is_known, totals.at(side) / central[side] - 1)
            margins[side] = results.column(heading, rule, PERCENT)
    page.remark(
        "Claims are Poisson in number and lognormal in size, and each is capped at its accident "
        "year's whole limit, as if nothing had been paid on it. The ranges are judgment."
    )
    label = "The simulation has no sigma: give limits on Settings, or enter a sigma on Margins"
    return margins, advisory(label, EXCEL.IF(is_known, 0, 1))


def _claims(plan: Plan, page: Page) -> tuple[Cells, Cells]:
    study = plan.study
    table, columns = study.table(page), []
    with table.group("Claims still to close with payment"):
        for each in plan.simulated:
            claims, pending = each.estimates.claims, each.estimates.experience.open
            assert pending
            outstanding = claims.outstanding if claims else pending.latest(study)
            columns.append(table.column(each.name, outstanding, COUNT, total=True))
        everything = EXCEL.MAX(EXCEL.SUM(side_by_side(columns).whole_row), 0)
        counts = table.column("All", everything, COUNT, total=True, bold=True)
    is_limited = (study.retention_number > 1) * (study.limit + 0 > 0)
    return counts, table.column("Limit", blank_unless(is_limited, study.limit / study.unit))
