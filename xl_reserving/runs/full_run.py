"""The Full run button: reread a workbook's sources, and keep the selections made in it."""

from pathlib import Path

from xl_reserving.calc.package import Package
from xl_reserving.calc.properties import properties
from xl_reserving.calc.reading import read_workbook
from xl_reserving.conventions import FOLDER_PROPERTY, TEMPLATE_PROPERTY
from xl_reserving.files import followed
from xl_reserving.runs.build import build_report
from xl_reserving.runs.outputs import check_build_output
from xl_reserving.runs.pipeline import is_study_folder
from xl_reserving.runs.recalc import recalc
from xl_reserving.runs.refresh import SourcesMissing, refresh_study
from xl_reserving.runs.results import Progress, Run
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.general.study import TEMPLATE


def rerun(path: Path, output: Path, progress: Progress) -> Run:
    """A workbook whose sources cannot be found is only recalculated.

    They are sought from the place of `output`, since `path` may be a temporary copy.
    """
    package, rebuilt = Package.read(path), output.with_suffix(".xlsx")
    recorded = properties(package)
    link = recorded.get(FOLDER_PROPERTY)
    folder, missing = followed(link, output.parent), None
    if recorded.get(TEMPLATE_PROPERTY) == TEMPLATE:
        try:
            return refresh_study(path, [], rebuilt, False, progress, home=output.parent)
        except SourcesMissing as refusal:
            missing = refusal.cause
    elif folder and is_study_folder(folder):
        progress("Reading the study")
        check_build_output(rebuilt, False)
        return build_report(StudyFolder(folder), rebuilt, progress, "excel", read_workbook(package))
    elif link:
        missing = f"the study folder is not at {output.parent / link}"
    run = recalc(path, output, [], False, progress)
    if missing:
        run.notices.append(f"No data was reread: {missing}.")
    return run
