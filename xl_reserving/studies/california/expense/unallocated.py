"""Unallocated expense (ULAE): by open claim, and paid to paid."""

from collections.abc import Sequence

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr
from xl_reserving.sheets.formats import COUNT, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.studies.california.context import (
    CALENDAR_YEAR,
    THOUSANDS,
    StudyContext,
    add_change,
)
from xl_reserving.studies.california.expense.claims import Claims
from xl_reserving.studies.california.expense.ratios import (
    SELECTED,
    Denominator,
    methods_table,
    span_of,
)
from xl_reserving.studies.california.trends import add_projected
from xl_reserving.studies.rows import span


class Unallocated:
    """Declares the pages. Its data runs a year behind the rest."""

    def __init__(
        self, basis: StudyContext, sheet: Page, claims: Claims, denominator: Denominator
    ) -> None:
        self.basis, self.claims, self.denominator = basis, claims, denominator
        paid = self._paid_ratios(sheet.part("Exhibit 1", "Paid expense over paid losses"))
        self._history(sheet.part("Exhibit 2", "ULAE per open claim"))
        bases = [year - 1 for year in basis.inputs.bases]
        methods: dict[str, Expr | None] = {}
        for number, years, suffix in (("3.5", bases, ""), ("4", bases[-1:], ", latest year")):
            page = sheet.part(f"Exhibit {number}", f"ULAE by open claim, from {span_of(years)}")
            methods[f"By open claim{suffix}"] = self._project(page, bases, years)
            methods[f"Paid to paid{suffix}"] = EXCEL.AVERAGE(paid.over(years).whole_column)
            methods.setdefault(SELECTED, None)
        self.ratios = ratios = methods_table(sheet.part("Table 1", "ULAE by method"), methods)
        weight = basis.settings["ulae_open_claim_weight"]
        ratios.table.complete(
            ratios[SELECTED],
            weight * ratios["By open claim"] + (1 - weight) * ratios["Paid to paid"],
        )

    def _paid_ratios(self, page: Page) -> Cells:
        basis, kinds, ulae = self.basis, self.basis.inputs.paid_ratios, {}
        table = basis.by_year(
            page, span(year for each in kinds.values() for year in each["ulae"]), CALENDAR_YEAR
        )
        for name, given in kinds.items():
            with table.group(name):
                alae, ulae[name] = (
                    basis.data(table, kind.upper(), given[kind], PERCENT)
                    for kind in ("alae", "ulae")
                )
                table.column("LAE", dict.fromkeys(given["ulae"], alae + ulae[name]), PERCENT)
        return ulae[basis.inputs.ulae_insurers]

    def _history(self, page: Page) -> None:
        basis, given = self.basis, self.basis.inputs.tables["calendar_years"]
        self.years = years = range(span(given["private_ulae"])[0], basis.latest)
        table = basis.by_year(page, range(years[0], basis.target + 1), CALENDAR_YEAR)
        with table.group("Private insurers"):
            paid = basis.data(table, "ULAE paid, in thousands", given["private_ulae"], THOUSANDS)
            pending = basis.data(table, "Claims open on January 1", given["private_open"], COUNT)
            self.cost = table.column(
                "ULAE per open claim", dict.fromkeys(years, basis.thousand * paid / pending), COUNT
            )
            add_change(table, "Change", self.cost, years[1:])
        past = {
            year: count
            for year, count in given["open"].items()
            if year not in self.claims.open_at_start
        }
        self.statewide = basis.data(table, "Statewide claims open on January 1", past, COUNT)
        self.weights = basis.data(
            table, "Weight of the new policies", given["policy_weight"], PERCENT
        )

    def _project(self, page: Page, window: Sequence[int], bases: Sequence[int]) -> Cells:
        basis, settings = self.basis, self.basis.settings
        table = basis.by_year(page, self.weights.rows, CALENDAR_YEAR)
        pending = table.column(
            "Claims open on January 1",
            dict.fromkeys(table.rows, self.statewide) | self.claims.open_at_start,
            COUNT,
            note=f"From {basis.latest + 1} on, the totals of Exhibits 3.3 and 3.4.",
        )
        wages = self.denominator.review.levels.wage_changes
        cost = add_projected(
            basis,
            table,
            "ULAE per open claim",
            self.cost,
            COUNT,
            wages,
            bases,
            range(window[0], window[-1] + 1),
            is_stepped=False,
        )
        paid = table.column("ULAE paid, in thousands", pending * cost / basis.thousand, THOUSANDS)
        figures = page.figures("In thousands", "Value")
        lag = (1 + settings["ulae_lag_trend"]) ** settings["ulae_lag_years"]
        weighted = EXCEL.SUMPRODUCT(paid.whole_column, self.weights.whole_column)
        return self.denominator.add_ratio(
            figures, figures.add("Projected ULAE", weighted * lag, THOUSANDS), basis.inputs.bases
        )
