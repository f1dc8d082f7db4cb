"""Exhibits 2-A and 2-B: ultimates by development, and by Bornhuetter-Ferguson."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import XLR, override
from xl_reserving.sheets.formats import FACTOR, PERCENT
from xl_reserving.sheets.tables import Cells
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.tennessee.context import StudyContext
from xl_reserving.studies.tennessee.experience import Previous


@dataclass(frozen=True)
class Losses:
    """Incurred or paid losses to date, with their factors to ultimate."""

    name: str
    to_come: str
    latest: Cells
    cdf: Cells


def development_page(study: StudyContext, section: Section, measures: list[Losses]) -> list[Cells]:
    table = study.exhibit("Exhibit 2-A", "Loss development methods", section)
    ultimates = []
    for losses in measures:
        with table.group(f"{losses.name} development"):
            latest = table.column(f"{losses.name} losses", losses.latest, total=True)
            factor = table.column("Development factor", losses.cdf, FACTOR)
            ultimate = study.rounded(latest * factor)
            ultimates.append(table.column("Ultimate losses", ultimate, total=True, bold=True))
    return ultimates


def bornhuetter_ferguson_page(
    study: StudyContext, section: Section, measures: list[Losses], previous: Previous
) -> list[Cells]:
    table = study.exhibit("Exhibit 2-B", "Bornhuetter-Ferguson methods", section)
    a_priori = override(previous.forecast, previous.ultimate)
    expected = table.column("Previous ultimate or forecast", a_priori, total=study.rounded_sum)
    ultimates = []
    for losses in measures:
        with table.group(f"{losses.name} method"):
            factor = table.column("Development factor", losses.cdf, FACTOR)
            share = table.column(f"Share {losses.to_come}", 1 - 1 / factor, PERCENT)
            table.column(f"Losses {losses.to_come}", expected * share, total=True)
            latest = table.column(f"{losses.name} losses", losses.latest, total=True)
            ultimate = study.rounded(XLR.BF(latest, factor, expected))
            ultimates.append(table.column("Ultimate losses", ultimate, total=True, bold=True))
    return ultimates
