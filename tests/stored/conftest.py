import shutil

import pytest

from tests.stored.samples import SELECTED
from tests.support import Exhibits


@pytest.fixture(params=SELECTED, ids=lambda path: f"format {path.parent.name}")
def selected(request, here):
    """A stored study with selections, as study.xlsx, in each format."""
    return Exhibits(shutil.copy(request.param, "study.xlsx"))


@pytest.fixture
def study(here):
    """The same, in the newest format."""
    return Exhibits(shutil.copy(SELECTED[-1], "study.xlsx"))
