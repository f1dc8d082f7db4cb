"""Pages 17 to 20: the development methods at each retention."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import XLR
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.exhibits import required_inputs
from xl_reserving.studies.minnesota.development import add_interim_factors
from xl_reserving.studies.minnesota.experience import Experience
from xl_reserving.studies.minnesota.inputs import CASE, LOSSES, PAID, REPORTED, Retention


@dataclass(frozen=True)
class ChainLadder:
    """Losses to date and factors to ultimate by measure, and ultimates by method."""

    latest: dict[str, Cells]
    cdf: dict[str, Cells]
    estimates: dict[str, Cells]


def development_pages(
    sheet: Page, experience: Experience, ages: Cells
) -> dict[Retention, ChainLadder]:
    study = experience.study
    tables = {
        each: study.table(
            sheet.part(study.page_name("development", each), f"Development methods, {each.name}")
        )
        for each in study.inputs.analysed
    }
    results: dict[Retention, ChainLadder] = {}
    for retention in sorted(tables, key=lambda each: bool(each.blend)):  # blends draw on the others
        blended = [results[each] for each in retention.blend]
        results[retention] = _develop(tables[retention], experience, retention, ages, blended)
    return {retention: results[retention] for retention in tables}


def _develop(
    table: Table,
    experience: Experience,
    retention: Retention,
    ages: Cells,
    blended: list[ChainLadder],
) -> ChainLadder:
    study, result = experience.study, ChainLadder({}, {}, {})
    for measure in LOSSES:
        with table.group(f"{measure.capitalize()} losses, {retention.name}"):
            if blended:
                entered = experience.component.at[retention][measure]
                given = dict.fromkeys(study.origins, 0) | entered
                latest = required_inputs(table, "To date", given, total=True)
                weight = study.weights[retention.name]
                blend = XLR.BLEND(*(each.cdf[measure] for each in blended), weight)
                cdf = table.column("Factor to ultimate", blend, FACTOR)
            else:
                pattern = experience.patterns[measure, retention]
                diagonal = pattern.triangle.latest(study)
                latest = table.column("To date", diagonal, total=True, note="The latest diagonal.")
                cdf = add_interim_factors(study, table, pattern, ages)
            result.estimates[measure] = table.column("Ultimate", latest * cdf, total=True)
        result.latest[measure], result.cdf[measure] = latest, cdf
    by_case = XLR.CASE_DEVELOPMENT(
        *(part[m] for part in (result.latest, result.cdf) for m in (PAID, REPORTED))
    )
    note = "Blank where the patterns imply no case reserves."
    result.estimates[CASE] = table.column(
        "Ultimate by case development", by_case, total=True, note=note
    )
    return result
