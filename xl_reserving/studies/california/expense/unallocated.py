"""Unallocated expense (ULAE): by open claim, and paid to paid."""

from xl_reserving.sheets.expressions import EXCEL, Expr
from xl_reserving.sheets.formats import COUNT, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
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
    years_label,
)
from xl_reserving.studies.california.trends import add_projected
from xl_reserving.studies.rows import span


class UnallocatedExpense:
    """Declares the ULAE pages, whose data ends a year before the rest of the study's."""

    def __init__(
        self, study: StudyContext, sheet: Page, claims: Claims, denominator: Denominator
    ) -> None:
        self.study, self.claims, self.denominator = study, claims, denominator
        paid = self._paid_ratios(sheet.part("Exhibit 1", "Paid expense over paid losses"))
        self._history(sheet.part("Exhibit 2", "ULAE per open claim"))
        bases = span(year - 1 for year in study.inputs.bases)
        methods: dict[str, Expr | None] = {}
        for number, years, suffix in (("3.5", bases, ""), ("4", bases[-1:], ", latest year")):
            page = sheet.part(f"Exhibit {number}", f"ULAE by open claim, from {years_label(years)}")
            methods[f"By open claim{suffix}"] = self._project(page, bases, years)
            methods[f"Paid to paid{suffix}"] = EXCEL.AVERAGE(paid.over(years).whole_column)
            methods.setdefault(SELECTED, None)
        self.ratios = ratios = methods_table(sheet.part("Table 1", "ULAE by method"), methods)
        weight = study.settings["ulae_open_claim_weight"]
        blend = weight * ratios["By open claim"] + (1 - weight) * ratios["Paid to paid"]
        ratios.table.complete(ratios[SELECTED], blend)

    def _paid_ratios(self, page: Page) -> Cells:
        study, kinds, ulae = self.study, self.study.inputs.paid_ratios, {}
        years = span(year for each in kinds.values() for year in each["ulae"])
        table = study.by_year(page, years, CALENDAR_YEAR)
        for name, given in kinds.items():
            with table.group(name):
                alae, ulae[name] = (
                    study.data(table, kind.upper(), given[kind], PERCENT)
                    for kind in ("alae", "ulae")
                )
                table.column("LAE", dict.fromkeys(given["ulae"], alae + ulae[name]), PERCENT)
        return ulae[study.inputs.ulae_insurers]

    def _history(self, page: Page) -> None:
        study, given = self.study, self.study.inputs.tables["calendar_years"]
        years = range(span(given["private_ulae"])[0], study.latest)
        table = study.by_year(page, range(years[0], study.target + 1), CALENDAR_YEAR)
        with table.group("Private insurers"):
            paid = study.data(table, "ULAE paid, in thousands", given["private_ulae"], THOUSANDS)
            pending = study.data(table, "Claims open on January 1", given["private_open"], COUNT)
            rules = dict.fromkeys(years, study.thousand * paid / pending)
            self.cost = table.column("ULAE per open claim", rules, COUNT)
            add_change(table, "Change", self.cost, years[1:])
        projected = self.claims.open_at_start
        past = {year: count for year, count in given["open"].items() if year not in projected}
        self.statewide = study.data(table, "Statewide claims open on January 1", past, COUNT)
        weights = given["policy_weight"]
        self.weights = study.data(table, "Weight of the new policies", weights, PERCENT)

    def _project(self, page: Page, window: range, bases: range) -> Cells:
        study, settings = self.study, self.study.settings
        table = study.by_year(page, self.weights.rows, CALENDAR_YEAR)
        counts = dict.fromkeys(table.rows, self.statewide) | self.claims.open_at_start
        note = f"From {study.latest + 1} on, the totals of Exhibits 3.3 and 3.4."
        pending = table.column("Claims open on January 1", counts, COUNT, note=note)
        heading, wages = "ULAE per open claim", self.denominator.review.levels.wage_changes
        cost = add_projected(
            study, table, heading, self.cost, COUNT, wages, bases, window, prorated=False
        )
        paid = table.column("ULAE paid, in thousands", pending * cost / study.thousand, THOUSANDS)
        figures = page.figures("In thousands", "Value")
        lag = (1 + settings["ulae_lag_trend"]) ** settings["ulae_lag_years"]
        weighted = EXCEL.SUMPRODUCT(paid.whole_column, self.weights.whole_column)
        expense = figures.add("Projected ULAE", weighted * lag, THOUSANDS)
        return self.denominator.add_ratio(figures, expense, study.inputs.bases)
