"""A measure's tail page: the curves compared, and the selected tail."""

from xl_reserving.data.losses.model import PAID, REPORTED
from xl_reserving.sheets.cells import Cells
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
from xl_reserving.sheets.tables import Figures, Selection, Value
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext

_CURVES = {"Exponential": "exponential", "Inverse power": "inverse_power", "Weibull": "weibull"}
_BONDY, _BENCHMARK, _MATCHED, _NONE = "Bondy", "Benchmark", "Match reported", "No tail"
_FINE = decimals(4)
_R_SQUARED_ROW = 4  # in XLR_TAIL_FIT


class TailPage:
    """It is declared in steps, since it both feeds the development page and draws on it."""

    def __init__(self, frame: SegmentContext, measure: str, ages: range) -> None:
        self._frame, self._ages = frame, ages
        self.page = page = frame.page(pages.TAIL[measure])
        self._name = pages.DEVELOPMENT[measure].lower()
        industry = frame.basis.benchmark
        self._industry = {PAID: industry.paid_cdf, REPORTED: industry.reported_cdf}.get(measure)
        can_match = measure == PAID and REPORTED in frame.segment.triangles
        names = [
            *_CURVES,
            _BONDY,
            *[_BENCHMARK] * bool(self._industry),
            *[_MATCHED] * can_match,
            _NONE,
        ]
        self._tails = page.table(pages.TAIL_BASIS, {name: name for name in names})
        self._figures = page.figures(pages.ITEM, pages.VALUE)
        self._by_age = table = page.by_age(ages[:-1])
        self._tail = self._tails.column("Tail", None, _FINE)
        self._factors = table.column("Selected factor", None, _FINE)
        self._include = table.column(pages.USED_IN_FIT, Selection(1, (0, 1)), WHOLE)
        self.checks: list[Check] = []

    def benchmark_factors(self) -> dict[int, Expr]:
        if self._industry is None:
            return {}
        start, step = self._by_age.label_column, self._frame.basis.step
        factor = self._industry_at(start) / self._industry_at(start + step)
        words = "the Benchmark page's pattern, interpolated; it has none past its last age"
        within = EXCEL.IF(start + step <= self._industry_end(), factor, BLANK)
        column = self._by_age.column("Benchmark", described(within, words), _FINE)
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
        with table.group("Fitted factors"):
            for name, curve in _CURVES.items():
                fits = EXCEL.ISNUMBER(self._tail[name]) * (table.label_column > 0)
                fitted = XLR.TAIL_CURVE(self._factors, curve, self._include)
                column = table.column(name, blank_unless(fits, fitted), _FINE)
                series.append(Series(name, column.over(plotted), joined=True))
        title = f"Selected {self._name} factors and fitted curves"
        x = table.label_column.over(plotted)
        self.page.add(Chart("scatter", title, x, series, "0.000", pages.AGE, 1), before=table)
        return self._select(self._figures)

    def match_reported(self, ratio: Expr) -> None:
        """Offer the paid tail that brings the oldest origins to their reported ultimates."""
        self._tails.fill(self._tail[_MATCHED], ratio, _FINE)
        self.page.remark(
            f"{_MATCHED}: reported development's ultimates for the three oldest origins, over "
            "their paid losses developed to the last age."
        )

    def _industry_at(self, ages: Expr | int) -> Expr:
        return XLR.CDF_AT(ages, self._frame.basis.benchmark.ages, self._industry)

    def _industry_end(self) -> Expr:
        return EXCEL.MAX(self._frame.basis.benchmark.ages.whole_column)

    def _compare(self) -> None:
        basis, table, tail = self._frame.basis, self._tails, self._tail
        periods = basis.curve_years * 12 / basis.step
        arguments = {
            name: (self._factors, curve, periods, self._include)
            for name, curve in (_CURVES | {_BONDY: "bondy"}).items()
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
            last = self._by_age.label_column[self._ages[-2]] + basis.step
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
        )
        too_large = EXCEL.IF(tail > basis.largest_tail, "Above the largest accepted", BLANK)
        why = {
            name: EXCEL.IF(EXCEL.ISNUMBER(tail), too_large, why) for name, why in reasons.items()
        }
        table.fill(table.column("Why it cannot be used", None, TEXT), why, TEXT)
        self.page.remark(
            f"{tail.mark}: each curve is fitted to the selected factors above 1 and run on for the "
            "years in Settings. Bondy repeats the last factor."
        )

    def _select(self, figures: Figures) -> Cells:
        basis, names = self._frame.basis, self._tails.label_column
        first = pages.FIRST_BASIS
        last = figures.add(pages.LAST_AGE, self._ages[-1], WHOLE)
        choice = figures.add(pages.BASIS, Selection(first, list(map(str, names.rows))), CHOICE)
        chosen = EXCEL.INDEX(
            self._tail.whole_column,
            EXCEL.MATCH(override(choice, term(first)), names.whole_column, 0),
            1,
        )
        usable = (EXCEL.N(chosen) > 0) * (EXCEL.N(chosen) <= basis.largest_tail)
        words = f"the tail of the basis in {choice.mark}, or blank if it cannot be used"
        default = figures.add(
            "Default tail", described(EXCEL.IF(usable, chosen, BLANK), words), _FINE
        )
        entered = figures.add(pages.ENTERED_TAIL, Selection(None), _FINE)
        from_age = figures.add(
            pages.TAIL_AGE,
            Selection(None),
            WHOLE,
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
            bold=True,
        )
        figures.add(pages.NOTE, Selection(None), TEXT)
        still_develops = self._factors[self._ages[-2]] > 1
        doubtful = EXCEL.IF(
            EXCEL.COUNT(default, entered).equals(0) * still_develops + (tail < 1), 1, 0
        )
        label = self._frame.check(f"the {self._name} tail is below 1, or is 1 for want of a fit")
        self.checks.append(Check(label, doubtful, 0, advisory=True))
        is_age = EXCEL.COUNTIF(ages, from_age) + from_age.equals(last) + from_age.equals("")
        label = self._frame.check(
            f"the entered {self._name} tail runs from an age not in the triangle"
        )
        self.checks.append(
            Check(label, EXCEL.IF(is_age + entered.equals(""), 0, 1), 0, advisory=True)
        )
        return tail
