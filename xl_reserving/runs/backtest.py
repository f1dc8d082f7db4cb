"""Back-testing the methods on the user's own data."""

from collections.abc import Sequence
from pathlib import Path

from xl_reserving import studies
from xl_reserving.data.losses.model import NAMES, Account
from xl_reserving.data.losses.options import Given
from xl_reserving.methods import MethodError
from xl_reserving.refusal import Refusal
from xl_reserving.runs import scores
from xl_reserving.runs.build import study_folder
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.general.reader import Source, folder_source
from xl_reserving.studies.general.study import TEMPLATE


def backtest_data(
    sources: Sequence[str], diagonals: int, given: Given
) -> tuple[Account, dict[str, scores.Backtest]]:
    """Returns how the data was read, and a result for each segment and measure."""
    path, _ = study_folder(sources)
    folder = StudyFolder(path) if path else None
    if folder and studies.template_of(folder) != TEMPLATE:
        raise Refusal(f"{sources[0]}: a back-test needs data files, or a general study's folder.")
    source = folder_source(folder, given) if folder else Source(list(map(Path, sources)), given)
    study, results = source.read(Path()), {}
    for segment in study.losses.segments:
        for measure in segment.losses:
            name = f"{segment.name}, {NAMES[measure]}"
            try:
                results[name] = scores.backtest(study.losses.calendar, segment, measure, diagonals)
            except MethodError as fault:
                raise Refusal(f"{sources[0]}: {name}: {fault}.") from None
    if not any(result.cells for result in results.values()):
        raise Refusal(f"{sources[0]}: a back-test needs three or more whole diagonals.")
    return study.account, results
