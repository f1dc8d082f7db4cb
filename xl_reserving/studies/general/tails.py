"""A measure's tail page: the curves compared, and the selected tail."""

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.charts import Chart, Series
from xl_reserving.sheets.expressions import (
    BLANK,
    EXCEL,
    XLR,
    Expr,
    Key,
    blank_unless,
    described,
    override,
    term,
    when_given,
)
from xl_reserving.sheets.formats import CHOICE, FACTOR, TEXT, WHOLE, decimals
from xl_reserving.sheets.pages import AGE
from xl_reserving.sheets.tables import Cells, Figures, Selection, Value
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext

_CURVES = {"exponential": "Exponential", "inverse_power": "Inverse power", "weibull": "Weibull"}
_BONDY, _BENCHMARK, _MATCHED, _NONE = "bondy", "benchmark", "matched", "none"
BASES = _CURVES | {
    _BONDY: "Bondy",
    _BENCHMARK: "Benchmark",
    _MATCHED: "Match reported",
    _NONE: "No tail",
}
DEFAULT_BASIS = "exponential"
_FINE = decimals(4)
_R_SQUARED_ROW = 4  # in XLR_TAIL_FIT


class TailPage:
    """It is declared in steps, since it both feeds the development page and draws on it."""

    def __init__(self, segment: SegmentContext, measure: str, ages: range) -> None:
        self._segment, self._ages = segment, ages
        self.page = page = segment.page(pages.TAIL[measure])
        self._name = measure
        industry = segment.study.benchmark
        self._industry = {PAID: industry.paid_cdf, REPORTED: industry.reported_cdf}.get(measure)
        can_match = measure == PAID and REPORTED in segment.data.triangles
        offered = {_BENCHMARK: bool(self._industry), _MATCHED: can_match}
        self._bases = {id: label for id, label in BASES.items() if offered.get(id, True)}
        self._tails = page.table("Basis of the tail", self._bases, id="bases", keyed=True)
        self._figures = page.figures(pages.ITEM, pages.VALUE)
        self._by_age = table = page.by_age(ages[:-1])
        self._tail = self._tails.column("Tail", None, _FINE, id="tail")
        self._factors = table.column("Selected factor", None, _FINE, id="factors")
        self._include = table.column(
            "Use in the fit", Selection(1, (0, 1)), WHOLE, id="used_in_fit"
        )
        self.checks: list[Check] = []

    def benchmark_factors(self) -> dict[int, Expr]:
        if self._industry is None:
            return {}
        start, step = self._by_age.label_column, self._segment.study.step
        factor = self._industry_at(start) / self._industry_at(start + step)
        words = "the Benchmark page's pattern, interpolated; it has none past its last age"
        within = EXCEL.IF(start + step <= self._industry_end(), factor, BLANK)
        column = self._by_age.column("Benchmark", described(within, words), _FINE, id="benchmark")
        return {
            age: described(column[age], f"{self.page.name} {column.mark}")
            for age in self._ages[:-1]
        }

    def complete(self, selected: Cells) -> Cells:
        """Returns the selected tail."""
        table, ages = self._by_age, self._ages[:-1]
        links = {age: selected.at(age) for age in ages}
        table.fill(self._factors, links, _FINE)
        self._compare()
        plotted = ages[len(ages) // 4 :]  # the first factors would flatten the rest
        series = [Series("Selected", self._factors.over(plotted))]
        with table.group("Fitted factors", "fitted"):
            for curve, name in _CURVES.items():
                fits = EXCEL.ISNUMBER(self._tail[curve]) * (table.label_column > 0)
                fitted = XLR.TAIL_CURVE(self._factors, curve, self._include)
                column = table.column(name, blank_unless(fits, fitted), _FINE, id=curve)
                series.append(Series(name, column.over(plotted), joined=True))
        title = f"Selected {self._name} factors and fitted curves"
        x = table.label_column.over(plotted)
        self.page.add(Chart("scatter", title, x, series, "0.000", AGE, 1), before=table)
        return self._select(self._figures)

    def match_reported(self, ratio: Expr) -> None:
        """Offer the paid tail that brings the oldest origins to their reported ultimates."""
        self._tails.fill(self._tail[_MATCHED], ratio, _FINE)
        self.page.remark(
            f"{BASES[_MATCHED]}: reported development's ultimates for the three oldest origins, "
            "over their paid losses developed to the last age."
        )

    def _industry_at(self, ages: Expr | int) -> Expr:
        return XLR.CDF_AT(ages, self._segment.study.benchmark.ages, self._industry)

    def _industry_end(self) -> Expr:
        return EXCEL.MAX(self._segment.study.benchmark.ages.whole_column)

    def _compare(self) -> None:
        study, table, tail = self._segment.study, self._tails, self._tail
        periods = study.curve_years * 12 / study.step
        arguments = {
            curve: (self._factors, curve, periods, self._include) for curve in (*_CURVES, _BONDY)
        }
        tails: dict[Key, Value] = {
            n: EXCEL.IFERROR(XLR.TAIL(*a), BLANK) for n, a in arguments.items()
        }
        points = EXCEL.SUMPRODUCT((self._factors.whole_column > 1) * self._include.whole_column)
        no_fit = EXCEL.IF(
            points < 2, "Needs two factors above 1", "The factors do not fall with age"
        )
        reasons: dict[Key, Expr | str] = dict.fromkeys(_CURVES, no_fit)
        reasons |= {_BONDY: "No factor is used", _MATCHED: "The oldest origins have no amounts"}
        if self._industry:
            last = self._by_age.label_column[self._ages[-2]] + study.step
            tails[_BENCHMARK] = EXCEL.IF(
                last <= self._industry_end(), self._industry_at(last), BLANK
            )
            reasons[_BENCHMARK] = "It ends at an earlier age"
        table.fill(tail, tails | {_NONE: 1}, _FINE)
        fits = {
            name: when_given(
                tail[name], EXCEL.INDEX(XLR.TAIL_FIT(*arguments[name]), _R_SQUARED_ROW, 2)
            )
            for name in _CURVES
        }
        table.column(
            "R squared",
            {
                n: described(fit, "that of the curve's straight-line form")
                for n, fit in fits.items()
            },
            FACTOR,
            id="r_squared",
        )
        too_large = EXCEL.IF(tail > study.largest_tail, "Above the largest accepted", BLANK)
        why = {
            name: EXCEL.IF(EXCEL.ISNUMBER(tail), too_large, why) for name, why in reasons.items()
        }
        table.fill(table.column("Why it cannot be used", None, TEXT, id="reason"), why, TEXT)
        self.page.remark(
            f"{tail.mark}: each curve is fitted to the selected factors above 1 and run on for the "
            "years in Settings. Bondy repeats the last factor."
        )

    def _select(self, figures: Figures) -> Cells:
        study, names = self._segment.study, self._tails.label_column
        first = BASES[DEFAULT_BASIS]
        last = figures.add("Last age of the triangle", self._ages[-1], WHOLE, id="last_age")
        choice = figures.add("Basis", Selection(first, self._bases), CHOICE, id="basis")
        chosen = EXCEL.INDEX(
            self._tail.whole_column,
            EXCEL.MATCH(override(choice, term(first)), names.whole_column, 0),
            1,
        )
        usable = (EXCEL.N(chosen) > 0) * (EXCEL.N(chosen) <= study.largest_tail)
        words = f"the tail of the basis in {choice.mark}, or blank if it cannot be used"
        default = figures.add(
            "Default tail", described(EXCEL.IF(usable, chosen, BLANK), words), _FINE, id="default"
        )
        entered = figures.add("Entered tail", Selection(None), _FINE, id="entered")
        from_age = figures.add(
            "Age from which the entered tail runs",
            Selection(None),
            WHOLE,
            id="entered_age",
            note="Blank means the last age. A refresh fills it in when the triangle grows, so that "
            "development which is now in the triangle is not counted twice.",
        )
        ages, factors = self._by_age.label_column.whole_column, self._factors.whole_column
        since = EXCEL.EXP(EXCEL.SUMPRODUCT((from_age <= ages) * EXCEL.LN(factors)))
        as_entered = entered / EXCEL.IF(from_age.equals(""), 1, since)
        tail = figures.add(
            "Selected tail",
            described(
                EXCEL.IF(
                    entered.equals(""), EXCEL.IF(EXCEL.ISNUMBER(default), default, 1), as_entered
                ),
                f"{entered.mark} if given, less the development since {from_age.mark}; otherwise "
                f"{default.mark}, or 1 if that is blank",
            ),
            _FINE,
            id="selected",
            bold=True,
        )
        figures.add("Note", Selection(None), TEXT, id="note")
        still_develops = self._factors[self._ages[-2]] > 1
        doubtful = EXCEL.IF(
            EXCEL.COUNT(default, entered).equals(0) * still_develops + (tail < 1), 1, 0
        )
        label = self._segment.check(f"the {self._name} tail is below 1, or is 1 for want of a fit")
        self.checks.append(Check(label, doubtful, 0, advisory=True))
        is_age = EXCEL.COUNTIF(ages, from_age) + from_age.equals(last) + from_age.equals("")
        label = self._segment.check(
            f"the entered {self._name} tail runs from an age not in the triangle"
        )
        self.checks.append(
            Check(label, EXCEL.IF(is_age + entered.equals(""), 0, 1), 0, advisory=True)
        )
        return tail
