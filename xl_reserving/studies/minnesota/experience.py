"""Pages 1 to 14: a component's triangles of claims and losses, and the diagnostics from them."""

from collections.abc import Mapping
from typing import TypeAlias

from xl_reserving.sheets.expressions import ratio
from xl_reserving.sheets.formats import COUNT, MONEY, PERCENT
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.backup import Backup
from xl_reserving.studies.minnesota.context import SegmentContext
from xl_reserving.studies.minnesota.development import Benchmark, Pattern, add_development
from xl_reserving.studies.minnesota.inputs import (
    CWP,
    CWP_RATIO,
    INCURRED,
    LOSSES,
    OPEN,
    PAID,
    REPORTED,
    REPORTED_CLAIMS,
    TRIANGLES,
    Component,
    Retention,
)
from xl_reserving.studies.minnesota.triangles import Triangle, derived_triangle, given_triangle

# By measure and retention. Counts have no retention.
Patterns: TypeAlias = dict[tuple[str, Retention | None], Pattern]
SUBJECTS = {
    REPORTED_CLAIMS: "Reported claims",
    CWP: "Claims closed with payment",
    CWP_RATIO: "Share of closed claims with payment",
    OPEN: "Open claims",
    "average_case": "Average case reserves at the retentions",
    INCURRED: "Incurred claims",
}


class Experience:
    """Declares the pages, and holds their patterns."""

    def __init__(self, segment: SegmentContext, component: Component, borrowed: Patterns) -> None:
        self.segment, self.study, self.component = segment, segment.study, component
        self._borrowed = borrowed
        self.patterns: Patterns = {}
        self.open: Triangle | None = None
        self._retentions = self.study.inputs.with_basis(TRIANGLES)
        self._losses = segment.sheet(pages.LOSSES)
        self._loss_pages()
        if component.counts(OPEN):
            self._count_pages(segment.sheet(pages.COUNTS))

    def add_closure_page(self, selected: Cells) -> None:
        """Add the closure rates, which must wait until the ultimate claims are selected."""
        subject = "Claims closed with payment, as a share of ultimate"
        page = self._losses.part(self.study.page_name("closure"), subject)
        closed = self.patterns[CWP, None].triangle
        derived_triangle(self.study, page, subject, ratio(closed.grid, selected), [closed], PERCENT)

    def _loss_pages(self) -> None:
        study, backup = self.study, Backup(self.segment)
        for measure in LOSSES:
            for retention in self._retentions:
                subject = f"{measure.capitalize()} losses, {retention.name}"
                page = self._losses.part(study.page_name(measure, retention), subject)
                data = self.component.development[measure, retention]
                triangle = given_triangle(study, page, subject, data.triangle)
                shares = backup.shares(subject, triangle, data)
                self._develop(measure, retention, subject, triangle, shares)
        page = self._losses.part(study.page_name("paid_to_reported"), "Paid over reported losses")
        for retention in self._retentions:
            paid, reported = self._triangles(retention)
            subject, rule = f"Paid over reported, {retention.name}", ratio(paid.grid, reported.grid)
            derived_triangle(study, page, subject, rule, [paid, reported], PERCENT)

    def _count_pages(self, sheet: Page) -> None:
        study, component = self.study, self.component
        names = [
            name for name in SUBJECTS if component.counts(CWP) or name in (OPEN, "average_case")
        ]
        if not self._retentions[1:]:
            names.remove("average_case")
        parts = {name: sheet.part(study.page_name(name), SUBJECTS[name]) for name in names}

        def given(measure: str) -> Triangle:
            amounts = component.development[measure, None].triangle
            return given_triangle(study, parts[measure], SUBJECTS[measure], amounts)

        self.open = pending = given(OPEN)
        for retention in self._retentions:
            paid, reported = self._triangles(retention)
            page = parts[OPEN if retention is study.inputs.gross else "average_case"]
            rule = ratio(study.unit * (reported.grid - paid.grid), pending.grid)
            subject = f"Average case reserve in whole currency, {retention.name}"
            sources = [paid, reported, pending]
            derived_triangle(study, page, subject, rule, sources, MONEY.fitting(1e7))
        if not component.counts(CWP):
            return
        counted, closed = given(REPORTED_CLAIMS), given(CWP)
        triangles = {REPORTED_CLAIMS: counted, CWP: closed}
        for measure, rule, sources, format in (
            (CWP_RATIO, ratio(closed.grid, counted.grid - pending.grid), [counted], PERCENT),
            (INCURRED, closed.grid + pending.grid, [], COUNT),
        ):
            triangles[measure] = derived_triangle(
                study, parts[measure], SUBJECTS[measure], rule, [closed, pending, *sources], format
            )
        for measure, triangle in triangles.items():
            self._develop(measure, None, SUBJECTS[measure], triangle, {})

    def _triangles(self, retention: Retention) -> tuple[Triangle, Triangle]:
        return self.patterns[PAID, retention].triangle, self.patterns[REPORTED, retention].triangle

    def _develop(
        self,
        measure: str,
        retention: Retention | None,
        subject: str,
        triangle: Triangle,
        shares: Mapping[int, Cells],
    ) -> None:
        key, component = (measure, retention), self.component
        borrowed = self._borrowed.get(key)
        benchmark = Benchmark(borrowed, component.benchmark_from) if borrowed else None
        data = component.development[key]
        self.patterns[key] = add_development(self.study, subject, triangle, data, benchmark, shares)
