"""On-level loss ratios, trended to the target date. The review and each alternative use this."""

from xl_reserving.sheets.expressions import Expr
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.context import StudyContext
from xl_reserving.studies.california.trends import add_projected
from xl_reserving.studies.rows import span

ON_LEVEL = "On-level ratio"


def growth(frequency: Cells, severity: Expr) -> Expr:
    return (1 + frequency) * (1 + severity) - 1


def on_level_page(
    study: StudyContext, page: Page, developed: Cells, losses: Expr, premium: Cells, annual: Expr
) -> Cells:
    """Apply the `losses` and `premium` level factors, and trend the ratios to the target date."""
    origins = span(developed.rows)
    table = study.to_target(page, origins[0])
    ratio = table.column("Developed ratio", dict.fromkeys(origins, developed), FACTOR)
    top = table.column("Loss level factor", dict.fromkeys(origins, losses), FACTOR)
    bottom = table.column("Premium level factor", dict.fromkeys(origins, premium), FACTOR)
    rule = ratio * top / bottom
    return add_projected(study, table, ON_LEVEL, rule, FACTOR, annual, study.inputs.bases)
