"""Reading a California study folder."""

from xl_reserving.studies.california.inputs import Inputs
from xl_reserving.studies.california.reader.coverage import require_figures
from xl_reserving.studies.california.reader.settings import read_settings
from xl_reserving.studies.california.reader.tables import read_tables
from xl_reserving.studies.california.reader.triangles import read_triangles
from xl_reserving.studies.folder import StudyFolder


def read_inputs(folder: StudyFolder) -> Inputs:
    inputs = read_settings(folder)
    read_tables(folder, inputs)
    read_triangles(folder, inputs)
    require_figures(folder, inputs)
    return inputs
