"""Appendices A1 to A3, second page: a curve through the selected factors, read at every age."""

from typing import NamedTuple

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, blank_unless, override, when_nonzero
from xl_reserving.sheets.formats import FACTOR, NUMBER, PERCENT, SCIENTIFIC, TEXT, WHOLE, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection, Table
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import ACCIDENT_YEAR
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.tennessee.context import StudyContext, add_row_notes
from xl_reserving.studies.tennessee.inputs import SOURCES, Development
from xl_reserving.studies.tennessee.triangles import APPENDICES, SUBJECTS, LinkRatios

_FIT = {
    "A": SCIENTIFIC,
    "B": FACTOR,
    "C": FACTOR,
    "ln A": FACTOR,
    "R squared": decimals(5),
    "Points": WHOLE,
    "Used": TEXT,
    "Left out": TEXT,
}
_WIDEST_GAP = 0.1


class _Curve(NamedTuple):
    fit: Cells
    is_used: Expr
    gaps: Cells


def curve_page(
    study: StudyContext, section: Section, measure: str, data: Development, links: LinkRatios
) -> tuple[Cells, list[Check]]:
    """Add the page. Return its checks, and factors to ultimate from the year before the first."""
    title = f"{SUBJECTS[measure]} factors to ultimate"
    page = study.book.page(f"{APPENDICES[measure]} fit", title, section)
    points = page.by_age(data.factors.keys, "Selected factors")
    selected = _selected(points, data, links)
    curve = _fit(page, points, selected, data) if _ages_developing(data) >= 2 else None

    table = page.table(ACCIDENT_YEAR, study.ages.table.labels, "Factors used")
    ages = table.column("Age in months", study.ages, WHOLE)
    factors = XLR.CDF_AT(ages, points.label_column, selected)
    checks = []
    if curve:
        exact_ages = table.column("Exact age", study.exact_ages, decimals(4))
        fitted = XLR.INVERSE_POWER_CDF(
            exact_ages, curve.fit["ln A"], curve.fit["B"], curve.fit["C"]
        )
        factors = EXCEL.IF(curve.is_used, fitted, factors)
        gaps = curve.gaps.whole_column
        widest = EXCEL.IF(curve.is_used, EXCEL.MAX(EXCEL.MAX(gaps), 0 - EXCEL.MIN(gaps)), 0)
        label = f"{page.tab}: widest gap from a selected factor"
        checks.append(Check(label, widest, 0, _WIDEST_GAP, PERCENT, advisory=True))
    else:
        page.remark("Fewer than two factors are above 1, so they are used as selected.")
    used = table.column("Factor to ultimate", factors, FACTOR, bold=True)

    series = [Series("Used", used, ages, joined=True), Series("Selected", selected)]
    lowest = 1 if min(data.factors["cdf"].values(), default=1) >= 1 else None
    chart = Chart("scatter", title, points.label_column, series, "0.00", "Age in months", lowest)
    page.add(chart, before=table)
    add_row_notes(page, data.factors.notes)
    return used, checks


def _selected(points: Table, data: Development, links: LinkRatios) -> Cells:
    entered = data.factors["cdf"]
    cumulative = links.cumulative
    linked = [age for age in data.factors.keys if cumulative and age in cumulative.columns]
    if not (cumulative and linked):
        return points.inputs("Selected factor", entered, FACTOR, kind=Selection)
    default = points.column("From the link ratios", {a: cumulative.at(a) for a in linked}, FACTOR)
    note = "Clear a factor here to follow the link ratios."
    typed = points.inputs("Entered factor", entered, FACTOR, kind=Selection, note=note)
    # Oldest first: the footnote describes the first formula, and young ages may lack link ratios.
    chosen = {
        a: override(typed, default) if a in linked else typed for a in reversed(data.factors.keys)
    }
    return points.column("Selected factor", chosen, FACTOR)


def _fit(page: Page, points: Table, selected: Cells, data: Development) -> _Curve:
    choices = page.figures("Choice", "Value", numbered=False)
    source = choices.add("Factors to use", Selection(data.source, SOURCES), NUMBER)
    offset = choices.add("Fixed C", Selection(data.offset), decimals(4))
    fit = page.results("Curve", XLR.INVERSE_POWER_FIT(points.label_column, selected, offset), _FIT)

    def where_used(transformed: Expr) -> Expr:
        return blank_unless(EXCEL.N(selected) > 1, transformed)

    x = EXCEL.LN(1 / (points.label_column + fit["C"]))
    points.column("ln(1 / (age + C))", where_used(x), decimals(4))
    points.column("ln(factor − 1)", where_used(EXCEL.LN(selected - 1)), decimals(4))
    on_curve = blank_unless(
        points.label_column + fit["C"] > 0, 1 + EXCEL.EXP(fit["ln A"] + fit["B"] * x)
    )
    fitted = points.column("Fitted factor", on_curve, FACTOR)
    both = EXCEL.N(selected) * EXCEL.N(fitted)
    gaps = points.column("Gap", when_nonzero(both, fitted / selected - 1), PERCENT)
    page.remark(
        "The modified inverse power curve is 1 + A × (age + C) ^ −B. Unless it is fixed, C is the "
        "value with the highest R squared. Factors at or below 1 are left out of the fit. Used as "
        "selected instead, the last factor holds at all later ages."
    )
    return _Curve(fit, source.equals(SOURCES[0]), gaps)


def _ages_developing(data: Development) -> int:
    """Count the ages whose selected factor to ultimate is above 1; a curve needs two."""
    entered, ratios = data.factors["cdf"], data.link_ratios["selected"]
    return sum(
        entered[age] > 1 if age in entered else any(r > 1 for a, r in ratios.items() if a >= age)
        for age in data.factors.keys
    )
