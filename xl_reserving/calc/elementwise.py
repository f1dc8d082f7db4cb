"""Functions of one value, such as ROUND or ISNUMBER, applied to each cell of an array.

The engine does not do this: it fails or, worse, answers for the array as a whole.
"""

from dataclasses import dataclass
from typing import Any

from xl_reserving.calc.native import as_rows, element, new_engine
from xl_reserving.calc.references import Area, cell_name

_ALL = slice(None)
_FIRST, _SECOND = slice(0, 1), slice(1, 2)
# For each such function, the arguments that take one value.
ONE_VALUE_ARGUMENTS: dict[str, slice] = {
    **dict.fromkeys(
        """
        ABS ACOS ASIN ATAN ATAN2 CEILING CEILING.MATH COMBIN COS DEGREES EVEN EXP FACT FLOOR
        FLOOR.MATH GAMMA GAMMALN INT LN LOG LOG10 MOD MROUND ODD POWER QUOTIENT RADIANS ROUND
        ROUNDDOWN ROUNDUP SIGN SIN SQRT TAN TANH TRUNC
        ERROR.TYPE ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT
        IFS NOT SWITCH
        CHAR CODE CONCATENATE DOLLAR EXACT FIND FIXED LEFT LEN LOWER MID NUMBERVALUE PROPER
        REPLACE REPT RIGHT SEARCH SUBSTITUTE TEXT TEXTAFTER TEXTBEFORE TRIM UPPER VALUE
        DATE DATEDIF DATEVALUE DAY DAYS DAYS360 EDATE EOMONTH HOUR MINUTE MONTH SECOND TIME
        WEEKDAY WEEKNUM YEAR YEARFRAC
        FV IPMT NPER PMT PPMT PV RATE
        BETA.DIST BETA.INV BETADIST BETAINV BINOM.DIST BINOMDIST CHISQ.DIST CHISQ.INV EXPON.DIST
        GAMMA.DIST GAMMA.INV GAMMADIST GAMMAINV LOGINV LOGNORM.DIST LOGNORM.INV LOGNORMDIST
        NEGBINOM.DIST NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST NORMINV NORMSDIST
        NORMSINV POISSON POISSON.DIST STANDARDIZE T.DIST T.INV WEIBULL WEIBULL.DIST
        """.split(),  # noqa: SIM905
        _ALL,
    ),
    **dict.fromkeys(("CHOOSE", "FORECAST", "FORECAST.LINEAR", "MATCH", "NPV"), _FIRST),
    **dict.fromkeys(("RANK", "RANK.EQ", "XLOOKUP", "XMATCH"), _FIRST),
    **dict.fromkeys(("AVERAGEIF", "COUNTIF", "SUMIF", "LARGE", "SMALL", "QUARTILE"), _SECOND),
    **dict.fromkeys(("PERCENTILE", "PERCENTILE.EXC", "PERCENTILE.INC", "QUARTILE.INC"), _SECOND),
    **dict.fromkeys(("AVERAGEIFS", "MAXIFS", "MINIFS", "SUMIFS"), slice(2, None, 2)),
    **dict.fromkeys(("HLOOKUP", "VLOOKUP"), slice(0, 3, 2)),
    "COUNTIFS": slice(1, None, 2),
    "INDEX": slice(1, None),
}
# These return an array if they are given one.
PASS_ARRAYS_ON = frozenset({"", "CHOOSE", "IF", "IFERROR", "IFNA", "LET", "ROW", "COLUMN"})
MAKE_ARRAYS = frozenset(
    """
    { CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY GROUPBY GROWTH HSTACK INDIRECT LINEST
    LOGEST MINVERSE MODE.MULT OFFSET PIVOTBY RANDARRAY SEQUENCE SORT SORTBY TAKE TEXTSPLIT
    TOCOL TOROW TRANSPOSE TREND UNIQUE VSTACK WRAPCOLS WRAPROWS XLOOKUP
    """.split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Elementwise:
    """One call of a function over arrays, done cell by cell in a scratch engine."""

    function: str
    omitted: tuple[bool, ...]
    date1904: bool

    def __call__(self, *values: Any) -> Any:
        engine = new_engine(self.date1904)
        engine.add_sheet("Result")
        arrays = [as_rows(value) for value in values]
        each = range(len(arrays))[ONE_VALUE_ARGUMENTS[self.function]]
        height = max(len(arrays[k]) for k in each)
        width = max(len(arrays[k][0]) for k in each)
        for k, rows in enumerate(arrays):
            if k in each:
                rows = [[element(rows, i, j) for j in range(width)] for i in range(height)]
            engine.add_sheet(f"Arg_{k}")
            engine.set_values_batch(f"Arg_{k}", 1, 1, rows)

        def formula(cell: str) -> str:
            parts = (
                ""
                if self.omitted[k]
                else f"Arg_{k}!{cell if k in each else Area(1, 1, len(rows), len(rows[0]))}"
                for k, rows in enumerate(arrays)
            )
            return f"={self.function}({','.join(parts)})"

        cells = [[(i + 1, j + 1) for j in range(width)] for i in range(height)]
        if height == width == 1:  # the answer may itself be an array, as XLOOKUP's is
            kept: list[Any] = []
            engine.register_function("KEEP", kept.append)
            engine.set_formula("Result", 1, 1, f"=KEEP({formula('A1')[1:]})")
            engine.evaluate_all()
            return kept[-1] if kept else engine.get_value("Result", 1, 1)
        engine.set_formulas_batch(
            "Result", 1, 1, [[formula(cell_name(cell)) for cell in row] for row in cells]
        )
        engine.evaluate_all()
        return [[engine.get_value("Result", *cell) for cell in row] for row in cells]
