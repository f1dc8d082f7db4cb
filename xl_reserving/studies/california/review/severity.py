"""Exhibits 6.2 to 6.4: severities at one level, and their trends."""

from collections.abc import Iterable
from dataclasses import dataclass

from xl_reserving.sheets.expressions import Key
from xl_reserving.sheets.formats import COUNT, FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.california.context import StudyContext, add_change
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL
from xl_reserving.studies.california.review.levels import Levels
from xl_reserving.studies.california.trends import add_trends
from xl_reserving.studies.exhibits import add_override
from xl_reserving.studies.rows import span


@dataclass(frozen=True)
class Severities:
    """Fitted trends by segment. Only medical's long trend includes cost containment (MCCP)."""

    long_trend: dict[str, Cells]
    short_trend: dict[str, Cells]
    with_mccp: Cells
    without_mccp: Cells


def severity_pages(study: StudyContext, sheet: Page, levels: Levels) -> Severities:
    given, starts = study.inputs.tables["severities"], study.inputs.trend_years["severity"]
    years = span(given[INDEMNITY])
    table = study.by_year(sheet.part("Exhibit 6.2", "Indemnity severity"), years)
    severity = study.data(table, "Severity", given[INDEMNITY], COUNT)
    add_change(table, "Change", severity, years[1:])
    factor = table.column("Level factor", levels.severity[INDEMNITY], FACTOR)
    on_level = _on_level(table, severity, factor, years, years[1:])
    indemnity = add_trends(study, on_level, "Trend", starts, study.latest)

    mixed = study.by_year(sheet.part("Exhibit 6.3", "Medical severity"), years)
    page = sheet.part("Exhibit 6.4", "Medical severity with and without cost containment")
    table = study.by_year(page, years)
    switch = study.inputs.whole("mccp_excluded_from")
    note = f"Exhibit 6.4: with cost containment (MCCP) before {switch}, and without from then."
    chosen = mixed.column("Severity", None, COUNT, note=note)
    comparable = [year for year in years[1:] if year != switch]
    add_change(mixed, "Change", chosen, comparable)
    factor = _medical_factor(mixed, levels.severity[MEDICAL], given["medical_level"])
    _on_level(mixed, chosen, factor, years, comparable)

    amounts, trends = [], []
    for scope in ("with", "without"):
        values = given[f"medical_{scope}_mccp"]
        own = span(values)
        with table.group(f"{scope.capitalize()} MCCP"):
            amounts.append(study.data(table, "Severity", values, COUNT))
            add_change(table, "Change", amounts[-1], own[1:])
            on_level = _on_level(table, amounts[-1], factor, own, own[1:])
        covered = [start for start in starts if start in own]
        trends.append(add_trends(study, on_level, f"Trend {scope} MCCP", covered, study.latest))
    mixed.fill(chosen, {year: amounts[year >= switch] for year in years}, COUNT)
    long = {INDEMNITY: indemnity[starts[0]], MEDICAL: trends[0][starts[0]]}
    short = {INDEMNITY: indemnity[starts[-1]], MEDICAL: trends[1][starts[-1]]}
    return Severities(long, short, *amounts)


def _on_level(
    table: Table, severity: Cells, factor: Cells, years: range, changes: Iterable[Key]
) -> Cells:
    column = table.column("On-level severity", dict.fromkeys(years, severity * factor), COUNT)
    add_change(table, "On-level change", column, changes)
    return column


def _medical_factor(table: Table, computed: Cells, entered: dict[Key, float]) -> Cells:
    """Add the level factors. Years before the first entered factor are chained back from it."""
    with table.group("Level factor"):
        default = table.column("Default", computed, FACTOR)
        factor = add_override(table, default, entered, FACTOR).selected
    if entered:
        first = span(entered)[0]
        earlier = default.over(range(span(table.rows)[0], first))
        rule = computed * factor[first] / computed[first]
        table.complete(earlier, rule, f"That is before {first}.")
    return factor
