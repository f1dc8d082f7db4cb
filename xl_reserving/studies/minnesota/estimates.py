"""A component at the interim date: Pages 1 to 35, in the order of an actuary's steps."""

from collections.abc import Mapping

from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Input
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.bornhuetter_ferguson import APrioriMethod, BornhuetterFerguson
from xl_reserving.studies.minnesota.chain_ladder import development_pages
from xl_reserving.studies.minnesota.change import add_retention_totals, change_page, earlier_years
from xl_reserving.studies.minnesota.claims import claim_pages
from xl_reserving.studies.minnesota.context import SegmentContext
from xl_reserving.studies.minnesota.experience import Experience
from xl_reserving.studies.minnesota.inputs import (
    A_PRIORI,
    CWP,
    LOSS_RATIO,
    Component,
    Coverage,
    Retention,
)
from xl_reserving.studies.minnesota.levels import Levels
from xl_reserving.studies.minnesota.premium import Premium
from xl_reserving.studies.minnesota.selection import SelectedUltimates, net_page, selection_page


class Estimates:
    """Declares the pages, and holds their cells."""

    def __init__(
        self,
        segment: SegmentContext,
        component: Component,
        premium: Premium,
        levels: Mapping[Coverage, Levels],
        benchmark: "Estimates | None",
    ) -> None:
        self.segment, self.study = segment, segment.study
        self.component, self.premium = component, premium
        borrowed = benchmark.experience.patterns if benchmark else {}
        self.experience: Experience = Experience(segment, component, borrowed)
        self.claims = claim_pages(self.experience, premium) if component.counts(CWP) else None
        methods = segment.sheet(pages.METHODS)
        self.developed = development_pages(methods, self.experience, premium.ages)
        self.expected: dict[tuple[str, Retention], BornhuetterFerguson] = {}
        for method in filter(component.single.get, A_PRIORI):
            assert component.coverage
            self._expected_pages(methods, method, levels[component.coverage], benchmark)

        sheet = segment.sheet(pages.SELECTION)
        self.selected = {retention: self._select(sheet, retention) for retention in self.developed}
        for (_, retention), expected in self.expected.items():
            expected.fill_history(self.selected[retention].position.ultimate)
        page = sheet.part(self.study.page_name("net"), "Net of reinsurance")
        positions = {retention: each.position for retention, each in self.selected.items()}
        self.net = net_page(self.study, page, component, positions)
        self.previous: dict[str, Cells] = {}
        self.previous_totals: Cells | None = None
        if self.study.inputs.has_previous:
            self._change_pages(sheet)

    def a_priori(self, retention: Retention) -> Cells | None:
        expected = self.expected.get((LOSS_RATIO, retention))
        return expected.a_priori if expected else None

    def _expected_pages(
        self, sheet: Page, method: str, levels: Levels, benchmark: "Estimates | None"
    ) -> None:
        exposure = (
            self.claims.selected if self.claims and method != LOSS_RATIO else self.premium.earned
        )
        a_priori = APrioriMethod(method, exposure, levels)
        for retention, developed in self.developed.items():
            alike = benchmark.expected.get((method, retention)) if benchmark else None
            self.expected[method, retention] = BornhuetterFerguson(
                self.study, sheet, self.component, retention, a_priori, developed, alike
            )

    def _select(self, sheet: Page, retention: Retention) -> SelectedUltimates:
        developed = self.developed[retention]
        expected = {m: each.ultimate for (m, at), each in self.expected.items() if at is retention}
        name = self.study.page_name("selection", retention)
        page = sheet.part(name, f"Selection, {retention.name}")
        given, estimates = self.component.at[retention], developed.estimates | expected
        premium, claims = self.premium.earned, self.claims.selected if self.claims else None
        return selection_page(
            self.study, page, retention, given, estimates, developed.latest, premium, claims
        )

    def _change_pages(self, sheet: Page) -> None:
        study, component = self.study, self.component
        gross, *others = study.inputs.analysed
        for side, now in ((pages.NET, self.net), (pages.GROSS, self.selected[gross].position)):
            page = sheet.part(study.page_name(f"{side} change"), f"Change in {side} ultimates")
            self.previous[side] = change_page(study, page, component.years[f"previous_{side}"], now)
        if others:
            self.previous_totals = add_retention_totals(
                page,
                {r.name: Input(component.single["previous_total"].get(r.name)) for r in others},
                {r.name: earlier_years(study, self.selected[r].position.ultimate) for r in others},
            )
