"""A simulation of the interim unpaid losses, claim by claim, gross and net."""

from dataclasses import dataclass, replace

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import (
    EXCEL,
    XLR,
    blank_on_error,
    blank_unless,
    override,
)
from xl_reserving.sheets.formats import COUNT, FACTOR, PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Selection, Table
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


@dataclass(frozen=True)
class Simulation:
    """`margins` is by side, with a row for each confidence level."""

    margins: dict[str, Cells]
    check: Check


def level_table(page: Page, levels: list[float], caption: str = "") -> Table:
    """The levels are labels, not inputs, since an entered margin belongs to its level."""
    rows = dict(enumerate(levels, 1))
    table = page.table("Confidence", dict.fromkeys(rows, ""), caption)
    table.fill(table.label_column, rows, replace(PERCENT, align="left"))
    return table


def simulation_page(plan: Plan, page: Page, unpaid: dict[str, Cells]) -> Simulation:
    """`unpaid` has the interim unpaid losses in total, by side."""
    basis = plan.basis
    figures = page.figures("Assumption", "Value")
    counts, limits = _claims(plan, page)
    central = {side: figures.add(f"Unpaid losses, {side}", total) for side, total in unpaid.items()}
    gross = central[pages.GROSS]
    mean = figures.add(
        "Mean claim", blank_unless(EXCEL.MIN(gross, counts.total) > 0, gross / counts.total), _SIZE
    )
    solution = XLR.LIMITED_SIGMA(counts, mean, limits, central[pages.NET])
    solved = figures.add(
        "Sigma that gives the net losses",
        blank_on_error(solution),
        FACTOR,
        note="Blank if there is none.",
    )
    entered = figures.add("Entered sigma", Selection(None), FACTOR)
    sigma = figures.add("Selected sigma", override(entered, solved), FACTOR)
    settings = [
        figures.add(label, Selection(basis.inputs.numbers[name]), format, name=f"simulation_{name}")
        for name, (label, format) in _SETTINGS.items()
    ]
    limits.table.column("Mean claim, limited", XLR.LIMITED_MEAN(mean, sigma, limits), _SIZE)

    results = level_table(page, list(basis.inputs.margins))
    call = XLR.POISSON_LOGNORMAL(counts, mean, sigma, results.label_column, limits, *settings)
    sides = {side: side.capitalize() for side in (pages.GROSS, pages.NET)}
    totals = results.grid("Simulated losses", sides, call)
    is_known = EXCEL.COUNT(mean, sigma).equals(2)
    with results.group("Margin"):
        margins = {
            side: results.column(
                heading, blank_unless(is_known, totals.at(side) / central[side] - 1), PERCENT
            )
            for side, heading in sides.items()
        }
    page.remark(
        "Claims are Poisson in number and lognormal in size, and each is capped at its accident "
        "year's whole limit, as if nothing had been paid on it. The ranges are judgment."
    )
    label = "The simulation has no sigma: give limits on Settings, or enter a sigma on Margins"
    return Simulation(margins, Check(label, EXCEL.IF(is_known, 0, 1), 0, advisory=True))


def _claims(plan: Plan, page: Page) -> tuple[Cells, Cells]:
    basis = plan.basis
    table, columns = basis.table(page), []
    with table.group("Claims still to close with payment"):
        for each in plan.simulated:
            claims, pending = each.estimates.claims, each.estimates.experience.open
            assert pending
            columns.append(
                table.column(
                    each.name,
                    claims.outstanding if claims else pending.latest(basis),
                    COUNT,
                    total=True,
                )
            )
        everything = EXCEL.MAX(EXCEL.SUM(columns[0].through(columns[-1]).whole_row), 0)
        counts = table.column("All", everything, COUNT, total=True, bold=True)
    limits = table.column(
        "Limit",
        blank_unless((basis.position > 1) * (basis.limit + 0 > 0), basis.limit / basis.unit),
    )
    return counts, limits
