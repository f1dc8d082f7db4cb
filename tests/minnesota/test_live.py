"""The Minnesota workbook is one chain: changing a cell is the same as changing the data."""

import re

import pytest

from tests.support import INPUT_FILL, approximately, edit_rows, parts, succeed, values

pytestmark = pytest.mark.slow

KEY = {"component": "SFM Med", "measure": "paid", "retention": "gross"}
# The cell, its new value, the same change to the data, and sheets that must and must not move.
CHANGES = {
    "a latest paid amount": (
        ("SFM Med Losses", 2016, 48, "Paid losses, gross, by"),
        ("triangles.csv", KEY | {"origin": 2016}, "48", 6000),
        ["SFM Med Ultimates", "SFM Med Year end", "Payout", "Interim gross", "Year end gross"],
        "SFM Ind Ultimates",
    ),
    # RTW and SFM borrow this tail.
    "a selected factor": (
        ("BRAC Ind Losses", "Entered", 456, "reported losses, high"),
        (
            "factors.csv",
            {
                "component": "BRAC Ind",
                "measure": "reported",
                "retention": "high",
                "line": "selected",
            },
            "456",
            1.05,
        ),
        ["BRAC Ind Ultimates", "RTW Ind Year end", "SFM Ind Year end", "Year end net", "Margins"],
        "BRAC Med Ultimates",
    ),
    "a trend": (
        ("Levels", "super", "Severity", "Medical"),
        ("trends.csv", {"coverage": "Medical", "retention": "super"}, "severity", 0.08),
        ["RTW Med Methods", "SFM Med Year end", "Jumbo retention", "Year end net", "Duration"],
        "RTW Ind Methods",
    ),
}


@pytest.fixture(scope="module")
def before(built):
    return values(built("minnesota").path)


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_moves_its_component_and_the_summaries(built, before, here, change):
    place, (_, _, _, value), moving, still = CHANGES[change]
    book = built("minnesota")
    assert book.cell(*place).fill.fgColor.rgb == INPUT_FILL
    succeed("recalc", book.path, "-o", "set.xlsx", "--set", f"{book.target(*place)}={value}")
    after = values("set.xlsx")
    moved = {tab for (tab, at), x in after.items() if x != before.get((tab, at))}
    assert moved >= {*moving, "Summary"}
    assert still not in moved


def test_the_same_changes_in_the_folder_give_the_same_workbook(built, here):
    book, sets = built("minnesota"), []
    succeed("init", "minnesota", "plan")
    for place, (name, where, column, value), _, _ in CHANGES.values():
        edit_rows(here / "plan" / name, where, **{column: value})
        sets += ["--set", f"{book.target(*place)}={value}"]
    succeed("recalc", book.path, "-o", "set.xlsx", *sets)
    succeed("build", "plan")
    assert values("plan.xlsx") == approximately(values("set.xlsx"))


def test_it_makes_at_most_2500_calls(built):
    sheets = (
        xml for name, xml in parts(built("minnesota").path).items() if "worksheets/sheet" in name
    )
    formulas = [formula for xml in sheets for formula in re.findall(rb"<f[ >].*?</f>", xml)]
    assert 0 < sum(formula.count(b"XLR_") for formula in formulas) <= 2_500


def test_the_index_leads_to_every_page_of_every_component(built):
    book = built("minnesota")
    found = set()
    for cell in (cell for row in book.values["Page index"] for cell in row if cell.hyperlink):
        tab, top = re.fullmatch(r"'(.*)'!(A\d+).*", cell.hyperlink.location).groups()
        if tab != "Summary":
            assert book.values[tab][top].value.startswith(f"{cell.value}: ")
            found.add((tab, cell.value))
    tabs = [tab for tab in book.values.sheetnames if re.match("BRAC|RTW|SFM|Prior", tab)]
    assert found == {(tab, page) for tab in tabs for page in book.pages(tab)}
    assert len(book.values.sheetnames) < 100


def test_the_simulation_is_near_the_reports_net_margins_and_is_not_booked(built):
    book = built("minnesota")
    assert book.value("Margins", "Total", "All") == 1570
    assert book.value("Margins", "Selected sigma", "Value") == pytest.approx(2.45, abs=0.005)
    for level in (0.6, 0.7, 0.8, 0.9, 0.95):
        entered, simulated = (
            book.value("Margins", level, "Net", each) for each in ("Entered", "Simulated")
        )
        assert simulated == pytest.approx(entered, abs=0.005)
        assert book.value("Margins", level, "Margin", "Net") == entered
