"""An allocated expense, for all carriers together: development, ultimates and roll-forward."""

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Worded, described, override, ratio
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, MONEY, PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Input, Selection
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.backup import Backup
from xl_reserving.studies.minnesota.change import change_page
from xl_reserving.studies.minnesota.context import (
    TIME,
    SegmentContext,
    StudyContext,
    add_ratio,
    ratio_or_zero,
)
from xl_reserving.studies.minnesota.development import Pattern, add_development, add_interim_factors
from xl_reserving.studies.minnesota.inputs import PAID, Expense
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.premium import Premium
from xl_reserving.studies.minnesota.results import INTERIM, PROJECTED, YEAR_END, Expenses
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
    frame: SegmentContext, expense: Expense, premium: Premium, losses: Expr
) -> Expenses:
    """`losses` are the gross ultimates of the whole plan."""
    basis, data, subject = frame.basis, expense.development[PAID, None], "Paid expense"
    triangle = given_triangle(
        basis, frame.sheet(pages.PAID).part("Page 1", subject), subject, data.triangle
    )
    pattern = add_development(
        basis, subject, triangle, data, None, Backup(frame).shares(subject, triangle, data)
    )

    sheet = frame.sheet(pages.SELECTION)
    selection = _Selection(
        basis, sheet.part("Page 2", "Selection of the ultimate expense"), expense
    )
    now = selection.declare(pattern, premium.earned, losses)
    previous = None
    if basis.inputs.has_previous or expense.years["previous"]:
        previous = change_page(
            basis, sheet.part("Page 3", "Change in ultimates"), expense.years["previous"], now
        )
    selection.select(previous)

    table = basis.table_with_rest(frame.sheet(pages.PROJECTION).part("Page 4", "Projection"))
    weight, latest = basis.weight_on_fitted, basis.latest
    indicated = weight * selection.fitted[latest] + (1 - weight) * selection.ratio[latest]
    rest = add_ratio_for_rest(table, "expense ratio", "", indicated)
    projection = add_projection(basis, table, now, {PAID: selection.cdf}, premium.expected, rest)
    add_year_end_factors(basis, table, projection.factors[PAID], pattern)

    table = basis.table_with_rest(
        frame.sheet(pages.YEAR_END).part("Year-end page 1", "Roll-forward")
    )
    rest = add_ratio_for_rest(table, "expense ratio", "", rest)
    actuals = add_actuals(basis, table, "", projection, expense.years, premium.actual, rest)
    positions = {INTERIM: now, PROJECTED: projection.position, YEAR_END: actuals.position}
    return Expenses(
        expense, pattern, positions, actuals, previous, selection.entered, selection.trend
    )


class _Selection:
    """Its default waits for the previous ultimates, which are on the next page."""

    def __init__(self, basis: StudyContext, page: Page, expense: Expense) -> None:
        self.basis, self.page, self.expense = basis, page, expense
        self.table = basis.table(page)
        self.figures = page.figures("Assumption", "Value")

    def declare(self, pattern: Pattern, earned: Cells, losses: Expr) -> Position:
        basis, table, years = self.basis, self.table, self.expense.years
        premium = table.column("Earned premium", earned, total=True)
        share = table.column("Share covered", self._share_covered(), PERCENT)
        exposure = table.column("Covered premium", premium * share, total=True)
        with table.group("Development method"):
            paid = table.column(
                "Paid", pattern.triangle.latest(basis), total=True, note="The latest diagonal."
            )
            self.cdf = add_interim_factors(basis, table, pattern, basis.ages)
            self.developed = table.column("Ultimate", paid * self.cdf, total=True)
            observed = table.column("Ratio", ratio(self.developed, exposure), PERCENT)
        self._judge_latest(paid, exposure, observed)
        with table.group("Bornhuetter-Ferguson"):
            self.fitted = self._fit(observed)
            expected = table.column("Expected", self.fitted * exposure)
            table.column("Share unpaid", 1 - 1 / self.cdf, FINE_PERCENT)
            self.bf = table.column("Ultimate", XLR.BF(paid, self.cdf, expected))
        with table.group("Ultimate expense"):
            self.weighted = table.column("Weighted", None, total=True)
            self.entered = table.inputs(
                "Entered", years["ultimate"], kind=Selection, note="Judgment."
            )
            ultimate = table.column(
                "Selected", override(self.entered, self.weighted), total=True, bold=True
            )
            self.ratio = add_ratio(table, "Ratio", ultimate, exposure)
        table.column("Unpaid", ultimate - paid, total=True)
        table.column("Share of gross ultimate losses", ratio_or_zero(ultimate, losses), PERCENT)
        return Position(premium, ultimate, paid)

    def _fit(self, observed: Cells) -> Cells:
        basis, years, starts = self.basis, self.expense.fitted, self.basis.starts
        span = " to ".join(str(basis.inputs.label(years[end])) for end in (0, -1))
        call = XLR.TREND_FIT(starts.over(years), observed.over(years))
        fit = self.page.results(f"Fit to {span}", call, _FIT)
        entered = self.figures.add("Entered annual trend", Selection(None), PERCENT)
        fitted = described(EXCEL.N(fit["Trend"]), "the fitted trend, or none")
        self.trend = self.figures.add("Selected annual trend", override(entered, fitted), PERCENT)
        curve = fit["Level"] * (1 + self.trend) ** (starts - fit["Centre"])
        rule = Worded(EXCEL.IF(fit["Points"] > 0, curve, EXCEL.N(observed[basis.latest])), curve)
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
        basis, table, years = self.basis, self.table, self.expense.years
        with table.group("Weight on"):
            weights = dict.fromkeys(basis.origins, _DEFAULT_BF_WEIGHT) | years["bf_weight"]
            on_bf = table.inputs("BF", weights, PERCENT, kind=Selection)
            mean = on_bf * self.bf + (1 - on_bf) * self.developed
            table.complete(self.weighted, mean)
            if previous:
                chosen = {
                    origin: Selection(years["previous_weight"].get(origin)) for origin in basis.past
                }
                on_previous = table.column("Previous", chosen, PERCENT)
                blend = on_previous * previous + (1 - on_previous) * mean
                held = Worded(EXCEL.MEDIAN(self.developed, self.bf, blend), blend)
                note = (
                    "That is for years with a previous ultimate, and is held between the two "
                    "methods."
                )
                table.complete(self.weighted.over(basis.past), held, note)

    def _share_covered(self) -> Expr | int:
        if self.expense.covered_from is None:
            return 1
        basis, start = self.basis, Input(self.expense.covered_from)
        first = self.figures.add("Covered policies start from", start, TIME)
        return XLR.EARNED_SHARE(
            basis.starts.over(basis.origins), basis.ends.over(basis.origins), first
        )

    def _judge_latest(self, paid: Cells, exposure: Cells, observed: Cells) -> None:
        """So little of the latest year is paid that a ratio to premium may be the better guide."""
        basis, years = self.basis, self.expense.latest_years
        note = (
            f"Judgment. If given, the latest year's {self.developed.mark} is this times "
            f"{exposure.mark}."
        )
        entered = self.figures.add(
            "Entered ratio for the latest year",
            Selection(self.expense.latest_ratio),
            PERCENT,
            note=note,
        )
        default = paid * self.cdf
        if years:
            ratios = observed.over(basis.past[-years:]).whole_column
            mean = ratio_or_zero(EXCEL.SUM(ratios), EXCEL.COUNT(ratios))
            note = "It serves for the latest year unless a ratio is entered."
            default = exposure * self.figures.add(
                f"Mean ratio of the {years} years before", mean, PERCENT, note=note
            )
        self.table.fill(
            self.developed[basis.latest],
            EXCEL.IF(entered.equals(""), default, entered * exposure),
            MONEY,
        )
