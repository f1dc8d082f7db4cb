"""A table is read, and refused, as its specification declares."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xl_reserving.data.column_kinds import NUMBER, POSITIVE, SHARE, Choice, Name, Text, Whole, Year
from xl_reserving.data.table_spec import Across, TableSpec, read_table
from xl_reserving.refusal import Refusal

YEARS = range(2018, 2024)
LOSSES = TableSpec(
    "t.csv",
    keys={"line": Choice({"Auto": 1, "Home Owners": 2}), "origin": Year(YEARS, "Prior")},
    required={"paid": NUMBER},
    sparse={"weight": SHARE},
    optional={"age": Whole(range(12, 61, 12), hint="Ages are in months."), "note": Text()},
    no_gaps=True,
)
HEADINGS = "line,origin,paid,weight,age\n"


def read(folder, spec, text):
    (folder / spec.file).write_text(text)
    return read_table(folder / spec.file, spec, None, [])


def refusal(folder, spec, text):
    with pytest.raises(Refusal) as caught:
        read(folder, spec, text)
    return str(caught.value).removeprefix(str(folder / spec.file))


def test_each_cell_has_the_type_of_its_column(tmp_path):
    text = HEADINGS + "home_owners,2022-23,(5),4%,24.0\nAuto,PRIOR,0,NA,\n"
    first, second = read(tmp_path, LOSSES, text)
    assert [*first.values.values()] == [2, 2022, -5, 0.04, 24, None]
    assert [*map(type, first.values.values())][1:5] == [int, float, float, int]
    assert (second["origin"], second["weight"], second.numbers) == ("Prior", None, {"paid": 0})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Atuo,2020,1,,", "line: 'Atuo' is not one of Auto, Home Owners. Did you mean 'Auto'?"),
        (",2020,1,,", "line: a blank is not one of Auto, Home Owners."),
        ("Auto,2024,1,,", "origin: 2024 is not a year from 2018 to 2023."),
        ("Auto,2020-22,1,,", "origin: '2020-22' is not a year such as 2022."),
        ("AUTO,2019-20,1,,", "origin: AUTO 2019-20 is on line 2 too."),
        ("Auto,2020,N/A,,", "paid: a number is needed here."),
        ("Auto,2020,1,4,", "weight: 4 must be from 0 to 1. Write 4% as 0.04."),
        ("Auto,2020,1,,18", "age: 18 is not a multiple of 12 from 12 to 60. Ages are in months."),
    ],
)
def test_a_bad_cell_is_refused_with_its_line_and_column(tmp_path, row, message):
    text = f"{HEADINGS}Auto,2019,1,,\n{row}\n"
    assert refusal(tmp_path, LOSSES, text) == f", line 3, column {message}"


def test_a_sparse_column_may_not_be_left_out(tmp_path):
    assert "'weight' is missing" in refusal(tmp_path, LOSSES, "line,origin,paid\nAuto,2020,1\n")


def test_every_choice_must_cover_the_years(tmp_path):
    spec, text = replace(LOSSES, covers=[2023]), HEADINGS + "auto,2023,1,,\n"
    assert refusal(tmp_path, spec, text) == ": Home Owners needs a row for 2023."


def test_a_skipped_row_is_checked_but_may_repeat(tmp_path):
    spec = replace(LOSSES, skip=lambda row: row["origin"] == 2018)
    text = HEADINGS + "Auto,2018,1,,\nAuto,2018,2,,\nAuto,2021,3,,\n"
    assert [row["paid"] for row in read(tmp_path, spec, text)] == [3]
    assert "line 3, column paid" in refusal(tmp_path, spec, text.replace(",2,", ",x,"))


def test_names_are_grouped_and_counted_whatever_their_case(tmp_path):
    spec = TableSpec("t.csv", {"name": Name(), "year": Year()}, max_groups=2)
    text = "name,year\nA,2020\nB,2020\na,2021\n"
    assert [len(rows) for rows in read(tmp_path, spec, text).groups.values()] == [2, 1]
    exact = replace(spec, keys={"name": Name(exact=True), "year": Year()})
    assert "line 4, column name: there are too many names" in refusal(tmp_path, exact, text)
    assert "too many rows; the limit is 2" in refusal(tmp_path, replace(spec, max_rows=2), text)


def test_a_triangles_columns_depend_on_its_row(tmp_path):
    def ages(row):
        return Across(range(12, 12 * (2024 - row["origin"]) + 1, 12), POSITIVE)

    spec = TableSpec("t.csv", {"origin": Year(YEARS)}, across=ages)
    text = "origin,24,12\n2022,8,5\n2023,,6\n"
    assert [row.across for row in read(tmp_path, spec, text)] == [{12: 5, 24: 8}, {12: 6}]
    assert "line 3, column 24: leave this" in refusal(tmp_path, spec, text.replace(",,", ",7,"))
    assert "column 12: 0 must be above zero" in refusal(tmp_path, spec, text.replace("6", "0"))


@given(st.lists(st.tuples(st.sampled_from(["Auto", "Home Owners"]), st.sampled_from(YEARS[:4]))))
def test_rows_in_any_order_are_read_unless_one_repeats_or_is_missing(tmp_path_factory, keys):
    folder = tmp_path_factory.mktemp("table")
    text = HEADINGS + "".join(f"{line},{year},{n},,\n" for n, (line, year) in enumerate(keys))
    repeats = [n for n, key in enumerate(keys) if key in keys[:n]]
    years = [[year for each, year in keys if each == line] for line, _ in keys]
    if repeats:
        assert refusal(folder, LOSSES, text).startswith(f", line {repeats[0] + 2}, column origin")
    elif any(max(given) - min(given) >= len(given) for given in years):
        assert "needs a row for" in refusal(folder, LOSSES, text)
    else:
        rows = [(row["origin"], row["paid"]) for row in read(folder, LOSSES, text)]
        assert rows == [(year, n) for n, (_, year) in enumerate(keys)]
