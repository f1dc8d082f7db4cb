"""Exhibits 6.2 to 6.4: severities at one level, and their trends."""

from collections.abc import Iterable
from dataclasses import dataclass

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import Key, override
from xl_reserving.sheets.formats import COUNT, FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Selection, Table
from xl_reserving.studies.california.context import StudyContext, add_change
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL
from xl_reserving.studies.california.review.levels import Levels
from xl_reserving.studies.california.trends import add_trends
from xl_reserving.studies.rows import span


@dataclass(frozen=True)
class Severities:
    """The trends are by segment. Medical's long one has cost containment, and its short one not."""

    long_trend: dict[str, Cells]
    short_trend: dict[str, Cells]
    with_mccp: Cells
    without_mccp: Cells


def severity_pages(basis: StudyContext, sheet: Page, levels: Levels) -> Severities:
    given, starts = basis.inputs.tables["severities"], basis.inputs.trend_years["severity"]
    years = span(given[INDEMNITY])
    table = basis.by_year(sheet.part("Exhibit 6.2", "Indemnity severity"), years)
    severity = basis.data(table, "Severity", given[INDEMNITY], COUNT)
    add_change(table, "Change", severity, years[1:])
    factor = table.column("Level factor", levels.severity[INDEMNITY], FACTOR)
    indemnity = add_trends(
        _on_level(table, severity, factor, years, years[1:]), "Trend", starts, basis.latest
    )

    mixed = basis.by_year(sheet.part("Exhibit 6.3", "Medical severity"), years)
    table = basis.by_year(
        sheet.part("Exhibit 6.4", "Medical severity with and without cost containment"), years
    )
    switch = basis.inputs.whole("mccp_excluded_from")
    chosen = mixed.column(
        "Severity",
        None,
        COUNT,
        note=f"Exhibit 6.4: with cost containment (MCCP) before {switch}, and without from then.",
    )
    comparable = [year for year in years[1:] if year != switch]
    add_change(mixed, "Change", chosen, comparable)
    factor = _medical_factor(mixed, levels.severity[MEDICAL], given["medical_level"])
    _on_level(mixed, chosen, factor, years, comparable)

    amounts, trends = [], []
    for name, heading in (
        ("medical_with_mccp", "With MCCP"),
        ("medical_without_mccp", "Without MCCP"),
    ):
        own = span(given[name])
        with table.group(heading):
            amounts.append(basis.data(table, "Severity", given[name], COUNT))
            add_change(table, "Change", amounts[-1], own[1:])
            on_level = _on_level(table, amounts[-1], factor, own, own[1:])
        trends.append(
            add_trends(
                on_level,
                f"Trend {heading[0].lower()}{heading[1:]}",
                [s for s in starts if s in own],
                basis.latest,
            )
        )
    mixed.fill(chosen, {year: amounts[year >= switch] for year in years}, COUNT)
    long = {INDEMNITY: indemnity[starts[0]], MEDICAL: trends[0][starts[0]]}
    return Severities(
        long, {INDEMNITY: indemnity[starts[-1]], MEDICAL: trends[1][starts[-1]]}, *amounts
    )


def _on_level(
    table: Table, severity: Cells, factor: Cells, years: range, changes: Iterable[Key]
) -> Cells:
    column = table.column("On-level severity", dict.fromkeys(years, severity * factor), COUNT)
    add_change(table, "On-level change", column, changes)
    return column


def _medical_factor(table: Table, computed: Cells, entered: dict[Key, float]) -> Cells:
    """Years before the first entered factor are chained back from it."""
    with table.group("Level factor"):
        default = table.column("Default", computed, FACTOR)
        chosen = table.inputs("Entered", entered, FACTOR, kind=Selection)
        factor = table.column("Selected", override(chosen, default), FACTOR, bold=True)
    for first in span(entered)[:1]:
        earlier = default.over(range(span(table.rows)[0], first))
        table.complete(
            earlier, computed * factor[first] / computed[first], f"That is before {first}."
        )
    return factor
