import gc
import shutil

import pytest
from hypothesis import settings

from tests.losses.made_up import snapshots, write
from tests.support import Exhibits, succeed

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds a bundled study once, for tests that only read it."""
    books = {}

    def exhibits(study):
        if study not in books:
            path = tmp_path_factory.mktemp("built") / f"{study}.xlsx"
            printed = succeed("build", study, "-o", path).out
            books[study] = Exhibits(path)
            books[study].printed = printed
            gc.collect()
            gc.freeze()  # or each command that collects would walk all its cells
        return books[study]

    return exhibits


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """A general study of four years, for tests that only read it."""
    folder = tmp_path_factory.mktemp("small")
    succeed("build", write(snapshots(), folder / "losses.csv"), "-o", folder / "study.xlsx")
    return Exhibits(folder / "study.xlsx")


@pytest.fixture(scope="module", autouse=True)
def _collected():
    """The command all but turns the garbage collector off, as it expects to exit."""
    gc.collect()


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def small_book(built, here):
    """A copy of the smallest study's workbook, to change."""
    return shutil.copy(built("schedule-p").path, here / "book.xlsx")
