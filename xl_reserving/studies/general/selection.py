"""The methods side by side, their weights, and the selected ultimates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, described, override, term
from xl_reserving.sheets.formats import NUMBER, WHOLE
from xl_reserving.sheets.tables import Selection, Table
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, add_notes
from xl_reserving.studies.general.development import Pattern
from xl_reserving.studies.general.estimates import BF, DEVELOPMENT
from xl_reserving.studies.general.experience import Experience
from xl_reserving.studies.general.projection import Projection
from xl_reserving.studies.general.study import PRIOR


@dataclass(frozen=True)
class Selected:
    weights: Cells
    entered: Cells
    ultimate: Cells


def selection_page(
    frame: SegmentContext,
    estimates: Mapping[str, Cells],
    projections: Mapping[str, Projection],
    experience: Experience,
) -> Selected:
    page = frame.page(pages.SELECTION)
    table = frame.table(page, with_prior=True)
    with table.group("Estimates of ultimate losses"):
        columns = [
            table.column(name, dict.fromkeys(frame.origins, cells), total=cells.total)
            for name, cells in estimates.items()
        ]
    held = next(
        experience.latest[m]
        for m in reversed(frame.segment.losses)
        if PRIOR not in frame.rows or m in frame.segment.prior
    )
    weighted = table.column("Weighted", None, total=True, instead={PRIOR: held})
    entered = table.inputs("Entered", {}, kind=Selection)
    ultimate = table.column(pages.SELECTED, override(entered, weighted), total=True, bold=True)
    add_notes(table)

    names = {name: name for name in estimates}
    note = "Relative. Any entry in a row replaces all of that row's default weights."
    typed = frame.table(page).grid(pages.ENTERED_WEIGHTS, names, Selection(None), NUMBER, note=note)
    used = frame.table(page)
    weights = used.grid(pages.WEIGHTS_USED, names, None, NUMBER)
    defaults = _default_weights(frame, used, estimates, projections)
    is_entered = EXCEL.COUNTA(typed.whole_row) > 0
    rules = {name: EXCEL.IF(is_entered, typed + 0, defaults.get(name, 0)) for name in estimates}
    used.fill(weights, {(o, name): rules[name] for o in frame.origins for name in rules}, NUMBER)
    page.remark(
        f"{weights.mark}: the entered weights if there are any. By default each measure has a "
        "weight of 1, on BF if that is marked and otherwise on development; a paid estimate below "
        "reported losses has none."
    )
    side_by_side = columns[0].through(columns[-1]).over(frame.origins)
    table.complete(weighted.over(frame.origins), XLR.WEIGHTED_SELECTION(side_by_side, weights))
    if PRIOR in frame.rows:
        page.remark(
            "Prior is held at its latest amount, with no further development, unless entered."
        )

    shown = [columns[list(estimates).index(DEVELOPMENT[m])] for m in frame.segment.losses]
    series = [
        Series(DEVELOPMENT[m], cells.over(frame.origins))
        for m, cells in zip(frame.segment.losses, shown, strict=True)
    ]
    series.append(Series("Selected", ultimate.over(frame.origins)))
    page.add(Chart("column", "Ultimate losses", table.label_column.over(frame.origins), series))
    return Selected(weights, entered, ultimate)


def too_young(frame: SegmentContext, pattern: Pattern, selected: Selected) -> Iterator[Check]:
    """Before the first age, a straight line from nothing overstates the share developed."""
    newest = frame.origins[-1]
    if frame.calendar.valuation - newest < min(
        pattern.triangle.ages[0], frame.calendar.origin_months
    ):
        weight = EXCEL.SUM(
            *(selected.weights[newest].at(DEVELOPMENT[m]) for m in frame.segment.losses)
        )
        relies = EXCEL.IF(selected.entered[newest].equals("") * (weight > 0), 1, 0)
        words = "development understates a period this young; give exposure or enter its ultimate"
        yield Check(frame.check(words), relies, 0, advisory=True)


def _default_weights(
    frame: SegmentContext,
    table: Table,
    estimates: Mapping[str, Cells],
    projections: Mapping[str, Projection],
) -> dict[str, Expr]:
    weights = {}
    with table.group("BF by default"):
        for measure in frame.segment.losses:
            own, bf, developed = (
                projections[measure],
                estimates[BF[measure]],
                estimates[DEVELOPMENT[measure]],
            )
            is_thin = EXCEL.IF((own.share < frame.basis.maturity) + (own.latest <= 0), 1, 0)
            words = "1 if there is a BF estimate, and the origin is immature or has no losses"
            prefers_bf = table.column(
                measure.capitalize(),
                described(EXCEL.IF(EXCEL.ISNUMBER(bf), is_thin, 0), words),
                WHOLE,
            )
            shares = {
                BF[measure]: term(prefers_bf),
                DEVELOPMENT[measure]: EXCEL.ISNUMBER(developed) - prefers_bf,
            }
            for name, share in shares.items():
                if measure == PAID and REPORTED in projections:
                    reported = projections[REPORTED].latest
                    is_below = EXCEL.ISNUMBER(reported) * (EXCEL.N(estimates[name]) < reported)
                    share = EXCEL.IF(is_below, 0, share)
                weights[name] = share
    return weights
