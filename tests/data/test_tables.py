"""A table as people save it reads the same as a clean one."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xl_reserving.data.column_kinds import NUMBER, Name, Year
from xl_reserving.data.numbers import parse_number
from xl_reserving.data.table_spec import TableSpec, read_table
from xl_reserving.refusal import Refusal

SPEC = TableSpec("t.csv", {"segment": Name(), "origin": Year()}, {"paid_losses": NUMBER})
SPELLINGS = {
    "plain": lambda x: f"{x:.2f}",
    "grouped": lambda x: f"{x:,.2f}",
    "accounting": lambda x: f" ${x:,.2f} " if x >= 0 else f"$({-x:,.2f})",
    "trailing minus": lambda x: f"{abs(x):.2f}{'-' * (x < 0)}",
    "German": lambda x: f"{x:_.2f} €".replace(".", ",").replace("_", "."),
    "French": lambda x: f"{x:_.2f}".replace(".", ",").replace("_", "\u00a0"),
}


def read(path, decimal_mark=None):
    table = read_table(path, SPEC, decimal_mark, [])
    return [(row["segment"], row["origin"], row["paid_losses"]) for row in table]


@given(
    cents=st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=5),
    spelling=st.sampled_from(list(SPELLINGS)),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    titled=st.booleans(),
)
def test_any_saved_form(tmp_path_factory, cents, spelling, separator, encoding, newline, titled):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=newline)
    writer.writerows([["Losses, as of 2023"], []] if titled else [])
    writer.writerow([" Paid Losses", "SEGMENT", "Origin ", ""])
    for year, amount in enumerate(cents, 2018):
        label = f"{year}-{year % 100 + 1}"
        writer.writerows([[SPELLINGS[spelling](amount / 100), "Zürich, Süd", label], ["", ""]])
    writer.writerow(["0", "Total", ""])
    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    stated = "," if separator == "," and spelling in ("German", "French") else None
    expected = [("Zürich, Süd", year, amount / 100) for year, amount in enumerate(cents, 2018)]
    assert read(path, stated) == expected


def test_an_ambiguous_decimal_mark_is_asked_for(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("segment;origin;paid_losses\nA;2022;1.234\n")
    with pytest.raises(Refusal, match=r"line 2, column paid_losses: '1.234' .* decimal_mark"):
        read(path)
    assert (read(path, ".")[0][2], read(path, ",")[0][2]) == (1.234, 1234)


@pytest.mark.parametrize(
    "text", ["1,23", "1,2345", "0,123", "1.2.3", "12 34", "1e", "inf", "--1", "(1", "1_000", "$"]
)
def test_near_misses_are_not_numbers(text):
    assert parse_number(text, ".") is None


@pytest.mark.parametrize("rest", ["A,2021,2\n\nA,2022,3\nA,2023,4\n", "A, 2021, 2\nA, 2022, 3\n"])
def test_a_quote_that_would_swallow_rows_is_refused(tmp_path, rest):
    path = tmp_path / "table.csv"
    path.write_text(f'segment,origin,paid_losses,note\nA,2020,1,"5 inch\n{rest}')
    with pytest.raises(Refusal, match=r"line 2.*never closed"):
        read(path)


def test_a_remark_on_two_lines_may_hold_the_separator(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text('segment,origin,paid_losses,note\nA,2020,1,"was\n1,000"\n')
    assert read(path) == [("A", 2020, 1)]
