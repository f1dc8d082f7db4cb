"""A retention with blended ultimates, such as jumbo: its losses, and evidence for its weight."""

from xl_reserving.sheets.expressions import EXCEL, Expr, described, ratio, term, when_given
from xl_reserving.sheets.formats import PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.exhibits import keyed_table
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.inputs import Retention
from xl_reserving.studies.minnesota.plan import INTERIM, Plan

_CHARGE = Format("0.000%_)", 10)


def blended_page(plan: Plan, retention: Retention) -> None:
    study, (first, second) = plan.study, retention.blend
    page = study.book.page(pages.blended(retention))
    rows = {each.name: each for each in (first, retention, second)}
    table = keyed_table(page, "Retention", rows, f"Losses of the {retention.name} years")
    place = study.inputs.retentions.index(retention) + 1
    bought = study.retention_number.over(study.origins).whole_column

    def add(heading: str, name: str) -> Cells:
        sums: dict[str, Expr] = {}
        for row, each in rows.items():
            at = None if each is retention else each  # a blend's losses are on the net page
            columns = (getattr(losses.positions[INTERIM, at], name) for losses in plan.losses)
            parts = (EXCEL.SUMIF(bought, place, column.whole_column) for column in columns)
            sums[row] = described(EXCEL.SUM(*parts), "the sum over the components and those years")
        return table.column(heading, sums)

    paid, case = add("Paid", "paid"), add("Case reserves", "case")
    ibnr = table.column("IBNR", None)
    table.complete(ibnr, add("Ultimate", "ultimate") - paid - case)
    _evidence(plan, page, retention)
    figures = page.figures("Selected", "Weight")
    weight = figures.add(f"On {first.name}", study.weights[retention.name], PERCENT, bold=True)
    figures.add(f"On {second.name}", 1 - weight, PERCENT)


def _evidence(plan: Plan, page: Page, retention: Retention) -> None:
    inputs, (first, second) = plan.study.inputs, retention.blend
    needed = {each.name for each in (retention, first, second) if each is not inputs.gross}
    sources = {
        name: given for name, given in inputs.excess_charges.items() if needed <= given.keys()
    }
    if not sources:
        return
    table = keyed_table(page, "Source", sources, "Weights that excess charges imply")
    charged = [r for r in inputs.retentions if any(r.name in given for given in sources.values())]
    charged.sort(key=lambda r: -max(given.get(r.name, 0) for given in sources.values()))
    with table.group("Excess charge"):
        charges = {
            r: table.inputs(r.name, {s: given.get(r.name) for s, given in sources.items()}, _CHARGE)
            for r in charged
        }
    with table.group("Share retained"):
        kept = {
            r: table.column(r.name, when_given(charge, 1 - charge), _CHARGE)
            for r, charge in charges.items()
        }
    own, lower, upper = (term(kept.get(each, 1)) for each in (retention, first, second))
    with table.group("Implied weight"):
        weight = table.column(first.name, ratio(upper - own, upper - lower), PERCENT)
        table.column(second.name, when_given(weight, 1 - weight), PERCENT)
