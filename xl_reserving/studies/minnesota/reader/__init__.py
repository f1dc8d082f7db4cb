"""Reading a Minnesota study folder, and refusing what would give a wrong or broken workbook."""

from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.minnesota.inputs import Inputs
from xl_reserving.studies.minnesota.reader import figures, liabilities, plan, triangles


def read_inputs(folder: StudyFolder) -> Inputs:
    inputs = plan.settings(folder)
    for part in (plan, triangles, figures, liabilities):
        part.read(folder, inputs)
    return inputs
