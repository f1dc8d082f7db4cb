"""On-level loss ratios, trended to the target date. The review and each alternative use this."""

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import Expr
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.california.context import StudyContext
from xl_reserving.studies.california.trends import add_projected
from xl_reserving.studies.rows import span

ON_LEVEL = "On-level ratio"


def growth(frequency: Cells, severity: Expr) -> Expr:
    return (1 + frequency) * (1 + severity) - 1


def on_level_page(
    basis: StudyContext, page: Page, developed: Cells, losses: Expr, premium: Cells, annual: Expr
) -> Cells:
    """`losses` and `premium` are level factors. Returns the ratios, the last at the target date."""
    origins = span(developed.rows)
    table = basis.to_target(page, origins[0])
    ratio, top, bottom = (
        table.column(heading, dict.fromkeys(origins, source), FACTOR)
        for heading, source in (
            ("Developed ratio", developed),
            ("Loss level factor", losses),
            ("Premium level factor", premium),
        )
    )
    return add_projected(
        basis, table, ON_LEVEL, ratio * top / bottom, FACTOR, annual, basis.inputs.bases
    )
