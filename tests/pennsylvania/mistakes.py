"""Mistakes in a Pennsylvania folder, each of which is refused with its file, place and cause."""

# The file, a pattern and its replacement (or None to delete the file), and the message.
MISTAKES = [
    ("study.toml", "frequency_trend = -0.061", "frequency_trend = -6.1", "from -0.5 to 0.5"),
    ("study.toml", "excess_wage_first_year = 2019", "", "it is needed with excess_wage_trend"),
    ("premium.csv", r"2010,.*\n", "", "needs a row for 2010"),
    ("premium.csv", ",15.02", ",", "frequency is needed for two or more years"),
    ("premium_factors.csv", r"\n2,", "\n1,", "line 3, column age: 1 is on line 2 too"),
    ("premium_factors.csv", r"\n7,.*", "", "needs a row for age 7. The tail_age is 20"),
    (
        "premium_factors.csv",
        r"(?s).*",
        "age,2022\n" + "".join(f"{a},1\n" for a in range(1, 20)),
        "premium_years is 4, more than the diagonals given (1)",
    ),
    ("losses.csv", "Medical,2021", "Medicl,2021", "Did you mean 'Medical'?"),
    ("losses.csv", "631734606", "-5", "line 2, column incurred"),
    ("ratios.csv", ",1.3556", ",", "line 2: a ratio is needed for 2022"),
    ("law_factors.csv", "Medical,paid,29,,", "Medical,paid,29,1,", "no ratio here to restate"),
    ("segments.csv", "Medical", "indemnity", "indemnity is on line 2 too"),
]
