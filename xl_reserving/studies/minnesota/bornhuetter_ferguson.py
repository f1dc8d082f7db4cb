"""Pages 21 to 28: Bornhuetter-Ferguson on reported losses and premium, or on paid and claims."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, Key, ratio
from xl_reserving.sheets.formats import COUNT, FACTOR, FINE_PERCENT, MONEY, PERCENT, Format
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input, Selection, Table
from xl_reserving.studies.exhibits import JUDGMENT
from xl_reserving.studies.minnesota.chain_ladder import ChainLadder
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import (
    LOSS_RATIO,
    PAID,
    REPORTED,
    REST,
    Component,
    Retention,
)
from xl_reserving.studies.minnesota.levels import Levels


@dataclass(frozen=True)
class APrioriMethod:
    """A loss ratio on premium or a cost per claim, with its exposure and level factors."""

    key: str
    exposure: Cells
    levels: Levels

    @property
    def by_premium(self) -> bool:
        return self.key == LOSS_RATIO

    @property
    def label(self) -> str:
        return self.key.replace("_", " ")


class BornhuetterFerguson:
    """Declares a page. `fill_history` completes its upper table once ultimates are selected."""

    def __init__(
        self,
        study: StudyContext,
        sheet: Page,
        component: Component,
        retention: Retention,
        method: APrioriMethod,
        developed: ChainLadder,
        benchmark: "BornhuetterFerguson | None",
    ) -> None:
        self.study, self.retention, self.method = study, retention, method
        self.format = PERCENT if method.by_premium else MONEY
        title = f"Bornhuetter-Ferguson by {method.label}, {retention.name}"
        page = sheet.part(study.page_name(method.key, retention), title)
        base = study.inputs.numbers["base_year"]
        self._ultimates: Cells | None = None
        self.on_level: Cells | None = None
        if earlier := [o for o in study.origins if o < base and o in method.levels.rate.rows]:
            table = study.table(page, earlier, "Earlier years at the base year's level")
            self._history(table, benchmark.on_level if benchmark else None)

        figures = page.figures(f"A priori {method.label}", f"Base year, {retention.name}")
        if previous := component.single[f"previous_{method.key}"].get(retention.name):
            figures.add(f"Previous {method.label}", Input(previous), self.format)
        chosen = Selection(component.single[method.key][retention.name])
        selected = figures.add(
            f"Selected {method.label}", chosen, self.format, note=JUDGMENT, bold=True
        )
        study.book.require(selected)
        self._project(page, [o for o in study.origins if o >= base], selected, developed)

    def fill_history(self, ultimates: Cells) -> None:
        if self._ultimates:
            self._ultimates.table.complete(self._ultimates, ultimates)

    def _history(self, table: Table, benchmark: Cells | None) -> None:
        study, times = self.study, self.study.time.over(table.rows)
        exposure, rate, benefit, trend = self._levels(table, times, study.base_year)
        self._ultimates = losses = table.column("Selected ultimate losses", None, total=True)
        top = EXCEL.SUMPRODUCT(*(each.whole_column for each in (losses, benefit, trend)))
        weights = [each.whole_column for each in (exposure, rate) if each]
        bottom = EXCEL.SUMPRODUCT(*weights) if rate else exposure.total / study.unit
        self.on_level = table.column(
            f"{self.method.label.capitalize()} at that level",
            XLR.ON_LEVEL(losses, exposure, benefit.through(trend), rate or 1 / study.unit),
            self.format,
            total=ratio(top, bottom),
            note="For guidance only.",
        )

        def weighted(own: Cells) -> Expr:
            known = EXCEL.SUMPRODUCT(EXCEL.ISNUMBER(own.whole_column) * 1, *weights)
            return ratio(EXCEL.SUMPRODUCT(own.whole_column, *weights), known)

        if benchmark and benchmark.rows == table.rows:
            note = "Its total is weighted by this component's exposure."
            table.column("Benchmark", benchmark, self.format, total=weighted, note=note)

    def _project(
        self, page: Page, origins: list[int], selected: Cells, developed: ChainLadder
    ) -> None:
        study, by_premium = self.study, self.method.by_premium
        rows: list[Key] = [*origins, *([REST] if by_premium else [])]
        table, measure = study.table(page, rows, "Projection"), REPORTED if by_premium else PAID

        def add(heading: str, rule: Expr, format: Format = MONEY) -> Cells:
            return table.column(
                heading, rule, format, total=format is MONEY, instead={REST: None}
            ).over(origins)

        exposure, rate, benefit, trend = self._levels(table, study.base_year, study.time.over(rows))
        level = selected * benefit * trend
        self.a_priori = table.column(
            f"A priori {self.method.label}", level / rate if rate else level, self.format
        )
        self.expected = expected = add(
            "Expected losses",
            exposure * self.a_priori if rate else exposure * self.a_priori / study.unit,
        )
        cdf = developed.cdf[measure]
        add(f"Share un{measure}", 1 - 1 / cdf, FINE_PERCENT)
        latest = add(f"{measure.capitalize()} losses", developed.latest[measure])
        self.ultimate = add("Ultimate losses", XLR.BF(latest, cdf.over(origins), expected))

    def _levels(
        self, table: Table, start: Cells, end: Cells
    ) -> tuple[Cells, Cells | None, Cells, Cells]:
        """Add columns for the exposure, and for the rate, benefit and trend factors."""
        method, levels, name = self.method, self.method.levels, self.retention.name
        heading, format = (
            ("Earned premium", MONEY) if method.by_premium else ("Ultimate claims", COUNT)
        )
        exposure = table.column(heading, method.exposure, format, total=True, instead={REST: None})
        if method.by_premium:
            rate = table.column("Rate level", levels.rate, FACTOR)
            factors = XLR.TREND_FACTORS(start, end, levels.loss_ratio[name], self.study.trend_break)
        else:
            rate, factors = None, XLR.TREND_FACTORS(start, end, levels.severity[name])
        benefit = table.column("Benefit level", levels.benefit, FACTOR)
        return exposure, rate, benefit, table.column("Trend", factors, FACTOR)
