"""Exponential trends, and projections from the base years to the target date."""

from collections.abc import Collection, Iterable

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described
from xl_reserving.sheets.formats import FINE_PERCENT, NUMBER, Format
from xl_reserving.sheets.tables import Cells, Content, Selection, Table
from xl_reserving.studies.california.context import StudyContext


def add_trends(
    study: StudyContext,
    column: Cells,
    heading: str,
    starts: Iterable[int],
    last: int,
    averaged: bool = False,
) -> Cells:
    """Add a table of a column's trends, with a row for each first year."""
    years, rows = column.table.label_column, {start: f"{start}-{last}" for start in starts}
    words = f"the trend by XLR_TREND_FIT of {column.mark}"
    fits = {}
    for start in rows:
        fitted = range(start, last + 1)
        fit = XLR.TREND_FIT(years.over(fitted), column.over(fitted))
        fits[start] = described(EXCEL.INDEX(fit, 1, 2), words)
    table = study.book.page_of(column.table).table("Years fitted", rows)
    trends = table.column(heading, fits, FINE_PERCENT)
    if averaged:
        table.line("Average", trends, EXCEL.AVERAGE(trends.whole_column), FINE_PERCENT)
    return trends


def add_projected(
    study: StudyContext,
    table: Table,
    heading: str,
    history: Content,
    format: Format,
    annual: Expr,
    bases: Collection[int],
    window: range | None = None,
    prorated: bool = True,
) -> Cells:
    """Add a column projected from the `window` of years, with equal weights on the `bases`."""
    window = window or study.inputs.window
    later = range(window[-1] + 1, study.target + 1)
    with table.group(heading):
        column = table.column("Value", history, format, instead=dict.fromkeys(later))
        chosen = {year: Selection(int(year in bases)) for year in window}
        weights = table.column("Base weight", chosen, NUMBER)
        steps = range(window[0] + 1, study.target + 1)
        instead = study.target_change(annual) if prorated else None
        changes = table.column("Trend", dict.fromkeys(steps, annual), FINE_PERCENT, instead=instead)
    call = XLR.PROJECT(column.over(window), changes.over(steps), weights.over(window))
    table.complete(column.over(later), call, f"That is from {later[0]} on.")
    return column
