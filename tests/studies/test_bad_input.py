"""Each mistake in a study folder is named, by file and place, and nothing is written."""

import re

import pytest

from tests.california import mistakes as california
from tests.minnesota import mistakes as minnesota
from tests.pennsylvania import mistakes as pennsylvania
from tests.support import refusal, succeed

# The file, a pattern in it and what replaces it (or None to delete the file), and the message.
TENNESSEE = [
    ("experience.csv", None, None, "the file is missing"),
    ("experience.csv", r"(?s).*", "", "the file is empty"),
    ("experience.csv", ",paid,", ",payd,", "line 1: the column 'paid' is missing"),
    ("experience.csv", "open_claims", "paid", "line 1: there are two columns 'paid'"),
    ("experience.csv", "fiscal_payroll", "fiscal_payrol", "Did you mean 'fiscal_payroll'?"),
    ("experience.csv", "1736817", "lots", "line 3, column paid: 'lots' is not a number"),
    ("experience.csv", "1736817", "", "line 3, column paid: a number is needed"),
    ("experience.csv", "1736817", "1e99", "line 3, column paid: 1e99 is too large"),
    ("experience.csv", "1736817", '"1736817', "line 3: cannot be read as CSV"),
    ("experience.csv", "1736817", "1,736,817", "line 3: there are more cells than headings"),
    ("experience.csv", "1994", "1993", "line 3, column origin: Correction 1993 is on line 2 too"),
    ("experience.csv", r"Correction,1994.*\n", "", "Correction needs a row for 1994"),
    ("experience.csv", "1994", "1023", "line 3, column origin: 1023 is not a year from 1923"),
    (
        "experience.csv",
        "1994",
        "2023",
        "line 3, column origin: 2023 is not a year from 1923 to 2022",
    ),
    ("experience.csv", "Correction,1994", "Corection,1994", "Did you mean 'Correction'?"),
    (
        "method_weights.csv",
        "1993,0,0,0,0,0,0,1",
        "1993,0,0,0,0,0,0,0",
        "line 2: the weights add to zero",
    ),
    ("method_weights.csv", "1993,0", "1993,-1", "line 2, column previous: -1 must be at least 0"),
    ("method_weights.csv", "1993,0,0,0,0,0,0", "1993,0,0,0,0,0,1", "has no estimate here"),
    ("previous_report.csv", "1691166", "", "line 2, column expected_incurred: give the amount"),
    ("selected_factors.csv", r"(Correction,claims.*\n)+", "", "Correction has no claims factors"),
    ("selected_factors.csv", "reported,24", "reported,25", "25 is not a multiple of 12"),
    ("selected_factors.csv", "reported,24", "ibnr,24", "line 3, column measure"),
    ("incremental_selections.csv", r"Correction,36.*\n", "", "Correction needs a row for age 36"),
    ("triangles.csv", r"(All Other,paid,2022,\d+),", r"\1,5", "2022 is only 12 months old"),
    ("trend.csv", None, None, "the incremental paid method needs this table"),
    (
        "segments.csv",
        "Mental Health,",
        "correction,",
        "line 3, column segment: correction is on line 2",
    ),
    ("prior_years.csv", ",0,1,0,", ",0,0,0,", "line 2: the weights add to zero"),
    ("study.toml", "= 0.04", "= 4", "setting discount_rate: 4 must be from -0.1 to 0.5"),
    ("study.toml", "= 0.04", '= "high"', "setting discount_rate: 'high' is not a number"),
    ("study.toml", "= 0.04", "= 4%", "not valid TOML"),
    ("study.toml", "discount_rate", "discount_rat", "Did you mean 'discount_rate'?"),
    ("study.toml", "2023-06-30", "2023-06-29", "not the last day of a month"),
    ("study.toml", "format = 1", "format = 2", "needs a later release"),
]
SCHEDULE_P = [
    (
        "losses.csv",
        "2016",
        "2015",
        "line 4, column origin: Workers' compensation 2015 is on line 3",
    ),
    ("losses.csv", r".*,2016,.*\n", "", "needs a row for 2016"),
    ("losses.csv", "2016", "2031", "line 4, column origin: 2031 is not a year from 1925 to 2024"),
]
CASES = {
    "tennessee": TENNESSEE,
    "minnesota": minnesota.MISTAKES,
    "california": california.MISTAKES,
    "pennsylvania": pennsylvania.MISTAKES,
    "schedule-p": SCHEDULE_P,
}


@pytest.mark.parametrize(
    ("study", "name", "old", "new", "message"),
    [(study, *case) for study, cases in CASES.items() for case in cases],
)
def test_refusal(here, study, name, old, new, message):
    succeed("init", study, "study")
    file = here / "study" / name
    if old is None:
        file.unlink()
    else:
        file.write_text(re.sub(old, new, file.read_text("utf-8"), count=1), "utf-8")
    error = refusal("build", "study")
    assert name in error
    assert message in error
    assert not list(here.glob("*.xlsx"))


def test_what_is_passed_over_is_said(here):
    succeed("init", "schedule-p", "study")
    losses = here / "study" / "losses.csv"
    losses.write_text(losses.read_text().replace("ibnr", "ibnr,remark") + "Total,,1,1,1\n")
    (here / "study" / "loses.csv").touch()
    notices = succeed("build", "study").err
    assert "the column 'remark' is not used" in notices
    assert "line 13: the total row is not used" in notices
    assert "loses.csv is not one of this template's tables" in notices
