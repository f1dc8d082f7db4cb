"""Pages 1 to 14: a component's triangles of claims and losses, and the diagnostics from them."""

from collections.abc import Mapping
from typing import TypeAlias

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import ratio
from xl_reserving.sheets.formats import COUNT, MONEY, PERCENT
from xl_reserving.sheets.pages import Page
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

    def __init__(self, frame: SegmentContext, component: Component, borrowed: Patterns) -> None:
        self.frame = frame
        self.basis = frame.basis
        self.component = component
        self._borrowed = borrowed
        self.patterns: Patterns = {}
        self.open: Triangle | None = None
        self._retentions = self.basis.inputs.with_basis(TRIANGLES)
        self._losses = frame.sheet(pages.LOSSES)
        self._loss_pages()
        if component.counts(OPEN):
            self._count_pages(frame.sheet(pages.COUNTS))

    def add_closure_page(self, selected: Cells) -> None:
        """It needs the ultimate claims, which are selected later."""
        subject = "Claims closed with payment, as a share of ultimate"
        page = self._losses.part(self.basis.numbers("closure"), subject)
        closed = self.patterns[CWP, None].triangle
        derived_triangle(self.basis, page, subject, ratio(closed.grid, selected), [closed], PERCENT)

    def _loss_pages(self) -> None:
        basis, backup = self.basis, Backup(self.frame)
        for measure in LOSSES:
            for retention in self._retentions:
                subject = f"{measure.capitalize()} losses, {retention.name}"
                page = self._losses.part(basis.numbers(measure, retention), subject)
                data = self.component.development[measure, retention]
                triangle = given_triangle(basis, page, subject, data.triangle)
                shares = backup.shares(subject, triangle, data)
                self._develop(measure, retention, subject, triangle, shares)
        page = self._losses.part(basis.numbers("paid_to_reported"), "Paid over reported losses")
        for retention in self._retentions:
            paid, reported = self._triangles(retention)
            subject, rule = f"Paid over reported, {retention.name}", ratio(paid.grid, reported.grid)
            derived_triangle(basis, page, subject, rule, [paid, reported], PERCENT)

    def _count_pages(self, sheet: Page) -> None:
        basis, component = self.basis, self.component
        names = [
            name for name in SUBJECTS if component.counts(CWP) or name in (OPEN, "average_case")
        ]
        if not self._retentions[1:]:
            names.remove("average_case")
        parts = {name: sheet.part(basis.numbers(name), SUBJECTS[name]) for name in names}

        def given(measure: str) -> Triangle:
            amounts = component.development[measure, None].triangle
            return given_triangle(basis, parts[measure], SUBJECTS[measure], amounts)

        self.open = pending = given(OPEN)
        for retention in self._retentions:
            paid, reported = self._triangles(retention)
            page = parts[OPEN if retention is basis.inputs.gross else "average_case"]
            rule = ratio(basis.unit * (reported.grid - paid.grid), pending.grid)
            subject = f"Average case reserve in whole currency, {retention.name}"
            derived_triangle(
                basis, page, subject, rule, [paid, reported, pending], MONEY.fitting(1e7)
            )
        if not component.counts(CWP):
            return
        counted, closed = given(REPORTED_CLAIMS), given(CWP)
        triangles = {REPORTED_CLAIMS: counted, CWP: closed}
        for measure, rule, sources, format in (
            (CWP_RATIO, ratio(closed.grid, counted.grid - pending.grid), [counted], PERCENT),
            (INCURRED, closed.grid + pending.grid, [], COUNT),
        ):
            triangles[measure] = derived_triangle(
                basis, parts[measure], SUBJECTS[measure], rule, [closed, pending, *sources], format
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
        self.patterns[key] = add_development(
            self.basis, subject, triangle, component.development[key], benchmark, shares
        )
