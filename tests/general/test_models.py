"""The Models page."""

import re

import numpy as np
import pytest
from scipy import stats

from tests.general.working import changed, study
from tests.losses.made_up import wide, write
from tests.support import ROOT
from xl_reserving import call

pytestmark = pytest.mark.slow

TAB, YEARS = "Workers comp Models", range(2015, 2025)


def column(book, heading, tab=TAB):
    return [book.value(tab, row, heading) for row in range(1, 6)]


def test_each_model_gives_what_its_function_gives(built):
    book = built("general")
    paid = [[book.value("Workers comp Paid", y, age) for age in range(12, 121, 12)] for y in YEARS]
    premium, levels = (
        [book.value("Workers comp Expected", y, "Exposure") for y in YEARS],
        column(book, "Level"),
    )
    assert column(book, "CSR") == pytest.approx(np.ravel(call("XLR_CSR", paid, premium, levels)))
    assert column(book, "Bootstrap") == pytest.approx(call("XLR_BOOTSTRAP", paid)[-1][3:8])
    _, _, _, reserve, _, _, _, cv = call("XLR_MACK", paid)[-1]
    mack = stats.lognorm(np.sqrt(np.log1p(cv**2)), scale=reserve / np.hypot(1, cv))
    assert column(book, "Mack") == pytest.approx(mack.ppf(levels))
    own = [
        c.value
        for c in book.values["Workers comp Range"][
            book.cell("Workers comp Range", "Reserve", 0.5).row
        ][1:6]
    ]
    assert column(book, "This study") == pytest.approx(own)


def test_a_cleared_level_is_blank_in_every_model(built, here):
    book = changed(built("general"), {("Settings", 5, "Level"): ""})
    for model in ("This study", "Mack", "Bootstrap", "CSR"):
        *others, cleared = column(book, model)
        assert not cleared
        assert others == pytest.approx(column(built("general"), model)[:4])


def test_a_model_that_is_left_out_says_why(here):
    book = study(write(wide()))
    assert "CSR is left out, as it needs premium." in [
        c.value for c in book.values["All Models"]["A"]
    ]
    assert all(np.diff(column(book, "Bootstrap", "All Models")) > 0)


def test_the_record_on_the_page_is_the_manuals(built):
    manual = (ROOT / "docs" / "ranges.md").read_text("utf-8")
    rows = re.findall(r"^\| (.+?) \| (Mack|Bootstrap|CSR) \| (\d+)%", manual, re.MULTILINE)
    assert len(rows) == 12
    for line, model, share in rows:
        assert built("general").value(TAB, line, model) == int(share) / 100
