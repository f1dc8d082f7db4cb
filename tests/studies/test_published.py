"""Every figure that the reports print is computed, in its own cell, in the printed arrangement."""

import re
from collections import defaultdict
from decimal import Decimal

import pytest

from tests.california import places as california
from tests.minnesota import places as minnesota
from tests.pennsylvania.places import pennsylvania_cell
from tests.support import ROOT, read_rows

pytestmark = pytest.mark.slow

TABS = {
    "correction": "Correction",
    "mental_health": "Mental Health",
    "lgi_tbr": "LGI and TBR",
    "transportation": "Transportation",
    "university": "University",
    "all_other": "All Other",
    "prior_years": "All Other",
}
# By exhibit and published column: the heading, and the heading over it.
PAYMENTS = {
    "selected_ultimate": ["Selected ultimate losses"],
    "paid": ["Paid losses"],
    "reserves": ["Outstanding losses"],
    "discount_factor": ["Discount factor"],
    "discounted_reserves": ["Discounted outstanding losses"],
    "next_year_payments": ["Next 12 months"],
    "later_payments": ["Later"],
    "ibnr": ["IBNR reserves"],
}
COMPARISON = {
    "previous_ultimate": ["Previous", "Ultimate"],
    "ultimate_difference": ["Difference", "Ultimate"],
    "ultimate_change": ["Selected", "Ultimate"],
}
DEVELOPMENT, BF = {}, {}
for basis, to_come in (("incurred", "unreported"), ("paid", "unpaid")):
    group = basis.capitalize()
    COMPARISON |= {
        f"previous_{basis}": ["A year ago", group],
        f"expected_{basis}": ["Expected now", group],
        basis: ["Actual", group],
        f"{basis}_difference": ["Difference", group],
        f"{basis}_variance": ["Actual", group],
    }
    DEVELOPMENT |= {
        f"{basis}_cdf": ["Development factor", group],
        f"{basis}_ultimate": ["Ultimate losses", group],
    }
    BF |= {
        f"{basis}_percent_to_come": [f"Share {to_come}"],
        f"{basis}_losses_to_come": [f"Losses {to_come}"],
        f"{basis}_ultimate": ["Ultimate losses", group],
    }
COLUMNS = {
    "Table 1": PAYMENTS,
    "Table 2": COMPARISON,
    "1": {
        "reported_claims": ["Reported claims"],
        "open_claims": ["Open claims"],
        "paid": ["Paid losses"],
        "case_reserves": ["Case reserves"],
        "incurred": ["Incurred losses"],
        "calendar_payroll": ["Calendar year"],
        "fiscal_payroll": ["Accident year"],
    },
    "2-A": DEVELOPMENT,
    "2-B": BF,
    "2-C": {"unpaid": ["Unpaid losses"], "ultimate": ["Ultimate losses"]},
    "3-A": PAYMENTS,
    "3-B": COMPARISON,
    "4": PAYMENTS,
    "6": {
        "claim_cdf": ["Development factor"],
        "ultimate_claims": ["Ultimate claims"],
        "severity": ["Severity"],
        "frequency": ["Claims per million of payroll"],
        "loss_cost": ["Losses per 100 of payroll"],
    },
    "A4": {"selected_sigma": ["Selected"], "mu": ["Mu"]},
    "B": {
        "percent_paid": ["Share paid"],
        "percent_upcoming": ["Share paid", "Coming"],
        "upcoming_discounted": ["Discounted to age zero"],
        "discount_factor": ["Discount factor"],
    },
    "C": {
        "case_reserves": ["Case reserves", "", 1],
        "incurred_cdf": ["Incurred development factor"],
        "paid_cdf": ["Paid development factor"],
        "ibnr_to_case": ["IBNR to case ratio", "", 1],
        "case_method_ibnr": ["IBNR"],
        "case_ratio_ultimate": ["Ultimate losses", "", 1],
        "percent_unreported": ["Share unreported"],
        "bf_unreported": ["Losses unreported"],
        "incurred_bf_ultimate": ["Ultimate losses", "", 2],
        "percent_unpaid": ["Share unpaid"],
        "bf_unpaid": ["Losses unpaid"],
        "paid_bf_ultimate": ["Ultimate losses", "", 3],
        **PAYMENTS,
    },
}
# The report prints these across the page, by age.
LINES = {
    "average": "Average",
    "average_latest_3": "Average, latest 3",
    "average_latest_5": "Average, latest 5",
    "weighted": "Weighted",
    "weighted_latest_3": "Weighted, latest 3",
    "weighted_latest_5": "Weighted, latest 5",
    "cumulative": "Cumulative",
    "per_claim_average": "Average",
    "per_claim_latest_5": "Latest 5",
    "variance": "Variance",
    "indicated_sigma": "Indicated sigma",
}
# Pennsylvania's columns by report number, which run from the oldest report.
BY_REPORT = re.compile(r"pdf_|selected_\w+_ldf|(incurred|paid|incurred_to_paid)_(avg|\d{4})")
NAMED_ROWS = {
    "Prior": "Prior years",
    "R2": "R squared",
    "ultimate": "All years",
    "discounted_reserves": "Discounted",
    "newest_year_ultimate": "Latest year's ultimate in the previous report",
    "change_in_ultimate": "Change in ultimate losses",
    "change_in_prior_years": "Change in ultimate losses of prior years",
    "paid_in_year": "Paid in the year",
}


def fiscal(year):
    return f"{year}-{(int(year) + 1) % 100:02}"


def tennessee_cell(book, segment, exhibit, column, row):
    tab = f"{TABS.get(segment, 'Combined')} {exhibit}"
    if segment == "all_agencies" and exhibit.startswith("Table"):
        tab = exhibit
    label = fiscal(row) if re.fullmatch(r"\d{4}", row) else NAMED_ROWS.get(row, row)
    if column in LINES:
        return book.cell(tab, LINES[column], int(row))
    if column == "fitted_cdf":
        return book.cell(f"{tab} fit", fiscal(2023 - int(row) // 12), "Factor to ultimate")
    if column == "x_transformed":
        return book.cell(f"{tab} fit", row, "ln(1 / (age + C))")
    if column == "fit":
        return book.cell(f"{tab} fit", label, "Value")
    if column == "amount":
        return book.cell(tab, "Outstanding losses now" if row == "reserves" else label, "Amount")
    if match := re.fullmatch(r"(per_claim|projected)_(\d+)", column):
        group = "per claim" if match[1] == "per_claim" else "Projected"
        return book.cell(tab, label, int(match[2]), group)
    if match := re.fullmatch(r"(ultimate|all_years)_p(\d+)", column):
        label = "Outstanding losses" if row == "reserves" else label
        return book.cell(tab, label, int(match[2]) / 100)
    if column.endswith(("_variance", "_change")):
        label = "Difference"
    return book.cell(tab, label, *COLUMNS[exhibit][column])


def schedule_p_cell(book, segment, exhibit, column, row):
    tab, heading = "Workers' compensation", column.split("_")[0].capitalize()
    if exhibit == "age_to_age":
        return book.cell(tab, 2025 - int(row.split("-")[0]) // 12, heading, table=2)
    if exhibit == "pattern":
        return book.cell(tab, row, heading, "Share" if "percent" in column else "Age to", table=1)
    return book.cell(tab, row, heading, table=0)


MINNESOTA = "minnesota", minnesota.minnesota_cell, 52_674, {*minnesota.LINES, "central_estimate"}


@pytest.fixture(
    scope="module",
    params=[
        ("tennessee", tennessee_cell, 11_832, LINES),
        MINNESOTA,
        ("california", california.california_cell, 6_733, california.LINES),
        ("pennsylvania", pennsylvania_cell, 3_268, ()),
        ("schedule-p", schedule_p_cell, 71, ()),
    ],
    ids=lambda param: param[0],
)
def located(request, built):
    study, locate, count, lines = request.param
    book, figures = built(study), read_rows(ROOT / "tests" / "published" / f"{study}.csv")
    assert len(figures) == count
    keys = ("segment", "exhibit", "column", "row")
    cells = [(figure, locate(book, *(figure[key] for key in keys))) for figure in figures]
    return book, cells, lines


def test_every_figure_is_within_its_tolerance(located):
    misses = [
        (*figure.values(), cell.value)
        for figure, cell in located[1]
        if cell.value is None
        # To 12 places and in decimals, since in binary 1 - 0.999 is more than 0.001.
        or abs(Decimal(f"{cell.value:.12f}") - Decimal(figure["printed"]))
        > Decimal(figure["tolerance"])
    ]
    assert misses == []


def test_every_figure_has_a_computed_cell_of_its_own(located):
    book, figures, _ = located
    assert [figure for figure, cell in figures if not book.is_computed(cell)] == []
    assert len({(cell.parent.title, cell.coordinate) for _, cell in figures}) == len(figures)


def printed_rank(row):
    """Years, ages and rates rise, and totals and averages come after them."""
    named = {
        "Prior": -1,
        "Beyond": -1,
        "2019Q4": 2019.5,
        "9/1/2025": 9996,
        "Total": 9997,
        "Average": 9998,
        "Average ex Hi-Lo": 9999,
    }
    number = re.fullmatch(r"([\d.]+)(-\w+|st|nd|rd|th)?", row)
    return float(number[1]) if number else named.get(row)


@pytest.mark.parametrize("located", [MINNESOTA], ids=["minnesota"], indirect=True)
def test_numbered_columns_run_from_left_to_right(located):
    tables = defaultdict(dict)
    for figure, cell in located[1]:
        if numbered := re.match(r"c(\d+)_", figure["column"]):
            table = tables[figure["segment"], figure["exhibit"], cell.row]
            table[int(numbered[1])] = cell.column
    assert tables
    for place, columns in tables.items():
        assert [columns[number] for number in sorted(columns)] == sorted(columns.values()), place


def test_printed_columns_stay_columns_in_the_printed_order(located):
    columns = defaultdict(list)
    for figure, cell in located[1]:
        columns[figure["segment"], figure["exhibit"], figure["column"]].append(
            (figure["row"], cell)
        )
    for (_, exhibit, column), entries in columns.items():
        ranks = [printed_rank(row) for row, _ in entries]
        if None not in ranks:
            is_oldest_first = (
                column in ("fitted_cdf", "paid_per_claim_change") or exhibit == "age_to_age"
            )
            is_oldest_first |= exhibit.startswith("page_") and BY_REPORT.match(column) is not None
            sign = -1 if is_oldest_first else 1
            entries.sort(key=lambda e: (e[0] != "Beyond", sign * printed_rank(e[0])))
        if column == "regression":
            continue  # three statistics of a fit, in the order of XLR_REGRESSION
        is_line = column in located[2]
        places = [(c.column, c.row) if is_line else (c.row, c.column) for _, c in entries]
        assert places == sorted(places), column
        assert len({across for _, across in places}) == 1, column


def test_no_cell_is_an_error(located):
    cells = [cell for sheet in located[0].values for row in sheet.iter_rows() for cell in row]
    assert [cell for cell in cells if cell.data_type == "e"] == []
