"""An allocated expense, for all carriers together: development, ultimates and roll-forward."""

from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Worded, described, override, ratio
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, MONEY, PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Selection
from xl_reserving.studies.exhibits import JUDGMENT, add_override, ratio_or_zero
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.backup import Backup
from xl_reserving.studies.minnesota.change import change_page
from xl_reserving.studies.minnesota.context import TIME, SegmentContext, StudyContext, add_ratio
from xl_reserving.studies.minnesota.development import Pattern, add_development, add_interim_factors
from xl_reserving.studies.minnesota.inputs import PAID, Expense
from xl_reserving.studies.minnesota.plan import INTERIM, PROJECTED, YEAR_END, Expenses
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.premium import Premium
from xl_reserving.studies.minnesota.rollforward import (
    add_actuals,
    add_projection,
    add_ratio_for_rest,
    add_year_end_factors,
)
from xl_reserving.studies.minnesota.triangles import given_triangle

_DEFAULT_BF_WEIGHT = 0.5
_FIT = {
    "Trend": PERCENT,
    "Centre": TIME,
    "Level": FINE_PERCENT,
    "R squared": FACTOR,
    "Points": WHOLE,
}


def expense_pages(
    segment: SegmentContext, expense: Expense, premium: Premium, losses: Expr
) -> Expenses:
    """Add an expense's sheets. `losses` are the whole plan's gross ultimates."""
    study, data, subject = segment.study, expense.development[PAID, None], "Paid expense"
    page = segment.sheet(pages.PAID).part("Page 1", subject)
    triangle = given_triangle(study, page, subject, data.triangle)
    shares = Backup(segment).shares(subject, triangle, data)
    pattern = add_development(study, subject, triangle, data, None, shares)

    sheet = segment.sheet(pages.SELECTION)
    page = sheet.part("Page 2", "Selection of the ultimate expense")
    selection = _SelectionPage(study, page, expense)
    now = selection.declare(pattern, premium.earned, losses)
    previous = None
    if study.inputs.has_previous or expense.years["previous"]:
        page = sheet.part("Page 3", "Change in ultimates")
        previous = change_page(study, page, expense.years["previous"], now)
    selection.select(previous)

    table = study.table_with_rest(segment.sheet(pages.PROJECTION).part("Page 4", "Projection"))
    weight, latest = study.weight_on_fitted, study.latest
    indicated = weight * selection.fitted[latest] + (1 - weight) * selection.ratio[latest]
    rest = add_ratio_for_rest(study, table, "expense ratio", "", indicated)
    projection = add_projection(study, table, now, {PAID: selection.cdf}, premium.expected, rest)
    add_year_end_factors(study, projection.factors[PAID], pattern)

    page = segment.sheet(pages.YEAR_END).part("Year-end page 1", "Roll-forward")
    table = study.table_with_rest(page)
    rest = add_ratio_for_rest(study, table, "expense ratio", "", rest)
    actuals = add_actuals(study, table, "", projection, expense.years, premium.actual, rest)
    positions = {INTERIM: now, PROJECTED: projection.position, YEAR_END: actuals.position}
    return Expenses(
        expense, pattern, positions, actuals, previous, selection.entered, selection.trend
    )


class _SelectionPage:
    """Declares Page 2. `select` completes it once Page 3 has the previous ultimates."""

    def __init__(self, study: StudyContext, page: Page, expense: Expense) -> None:
        self.study, self.page, self.expense = study, page, expense
        self.table = study.table(page)
        self.figures = page.figures("Assumption", "Value")

    def declare(self, pattern: Pattern, earned: Cells, losses: Expr) -> Position:
        study, table, years = self.study, self.table, self.expense.years
        premium = table.column("Earned premium", earned, total=True)
        share = table.column("Share covered", self._share_covered(), PERCENT)
        exposure = table.column("Covered premium", premium * share, total=True)
        with table.group("Development method"):
            diagonal = pattern.triangle.latest(study)
            paid = table.column("Paid", diagonal, total=True, note="The latest diagonal.")
            self.cdf = add_interim_factors(study, table, pattern, study.ages)
            self.developed = table.column("Ultimate", paid * self.cdf, total=True)
            observed = table.column("Ratio", ratio(self.developed, exposure), PERCENT)
        self._fill_latest_year(paid, exposure, observed)
        with table.group("Bornhuetter-Ferguson"):
            self.fitted = self._fit(observed)
            expected = table.column("Expected", self.fitted * exposure)
            table.column("Share unpaid", 1 - 1 / self.cdf, FINE_PERCENT)
            self.bf = table.column("Ultimate", XLR.BF(paid, self.cdf, expected))
        with table.group("Ultimate expense"):
            self.weighted = table.column("Weighted", None, total=True)
            self.entered, ultimate = add_override(
                table, self.weighted, years["ultimate"], note=JUDGMENT, total=True
            )
            self.ratio = add_ratio(table, "Ratio", ultimate, exposure)
        table.column("Unpaid", ultimate - paid, total=True)
        table.column("Share of gross ultimate losses", ratio_or_zero(ultimate, losses), PERCENT)
        return Position(premium, ultimate, paid)

    def _fit(self, observed: Cells) -> Cells:
        study, years, starts = self.study, self.expense.fitted, self.study.starts
        span = " to ".join(str(study.inputs.label(years[end])) for end in (0, -1))
        call = XLR.TREND_FIT(starts.over(years), observed.over(years))
        fit = self.page.results(f"Fit to {span}", call, _FIT)
        entered = self.figures.add("Entered annual trend", Selection(None), PERCENT)
        fitted = described(EXCEL.N(fit["Trend"]), "the fitted trend, or none")
        self.trend = self.figures.add("Selected annual trend", override(entered, fitted), PERCENT)
        curve = fit["Level"] * (1 + self.trend) ** (starts - fit["Centre"])
        rule = Worded(EXCEL.IF(fit["Points"] > 0, curve, EXCEL.N(observed[study.latest])), curve)
        note = "With nothing to fit, the latest year's ratio."
        column = self.table.column("Fitted ratio", rule, PERCENT, note=note)
        series = [
            Series("Developed", observed.over(years)),
            Series("Fitted", column.over(years), joined=True),
        ]
        title = "Expense as a share of covered premium"
        self.page.add(Chart("scatter", title, starts.over(years), series, "0.0%"))
        return column

    def select(self, previous: Cells | None) -> None:
        study, table, years = self.study, self.table, self.expense.years
        with table.group("Weight on"):
            weights = dict.fromkeys(study.origins, _DEFAULT_BF_WEIGHT) | years["bf_weight"]
            on_bf = table.inputs("BF", weights, PERCENT, kind=Selection)
            mean = on_bf * self.bf + (1 - on_bf) * self.developed
            table.complete(self.weighted, mean)
            if previous:
                chosen = {o: Selection(years["previous_weight"].get(o)) for o in study.past}
                on_previous = table.column("Previous", chosen, PERCENT)
                blend = on_previous * previous + (1 - on_previous) * mean
                held = Worded(EXCEL.MEDIAN(self.developed, self.bf, blend), blend)
                note = (
                    "That is for years with a previous ultimate, and is held between the two "
                    "methods."
                )
                table.complete(self.weighted.over(study.past), held, note)

    def _share_covered(self) -> Expr | int:
        if self.expense.covered_from is None:
            return 1
        study, start = self.study, Input(self.expense.covered_from)
        first = self.figures.add("Covered policies start from", start, TIME)
        starts, ends = study.starts.over(study.origins), study.ends.over(study.origins)
        return XLR.EARNED_SHARE(starts, ends, first)

    def _fill_latest_year(self, paid: Cells, exposure: Cells, observed: Cells) -> None:
        """Let a ratio to premium estimate the latest year, since so little of it is paid."""
        study, years = self.study, self.expense.latest_years
        note = (
            f"Judgment. If given, the latest year's {self.developed.mark} is this times "
            f"{exposure.mark}."
        )
        chosen = Selection(self.expense.latest_ratio)
        entered = self.figures.add("Entered ratio for the latest year", chosen, PERCENT, note=note)
        default = paid * self.cdf
        if years:
            ratios = observed.over(study.past[-years:]).whole_column
            mean = ratio_or_zero(EXCEL.SUM(ratios), EXCEL.COUNT(ratios))
            note = "It serves for the latest year unless a ratio is entered."
            default = exposure * self.figures.add(
                f"Mean ratio of the {years} years before", mean, PERCENT, note=note
            )
        rule = EXCEL.IF(entered.equals(""), default, entered * exposure)
        self.table.fill(self.developed[study.latest], rule, MONEY)
