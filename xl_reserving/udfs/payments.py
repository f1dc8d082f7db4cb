from xl_reserving import methods
from xl_reserving.udfs.kinds import Column, Matrix, Vector
from xl_reserving.udfs.registry import worksheet_function


@worksheet_function("Payout and discounting")
def payout(
    reserves: Vector,
    ages: Vector,
    pattern_ages: Vector,
    pattern_cdf: Vector,
    tail_years: int = 1,
    rate: Matrix | None = None,
    timing: float = 0.5,
    months: float = 12.0,
    first_months: float | None = None,
) -> Matrix:
    """Future payments, origins down and periods across. Each row adds up to its reserve.

    The share paid is interpolated as in XLR_CDF_AT. An origin that the pattern leaves nothing to
    pay settles in the first period. With a rate, the payments are present values instead.

    Args:
        reserves: The unpaid amount of each origin.
        ages: The age of each origin, in months.
        pattern_ages: The ages of the paid pattern, in months.
        pattern_cdf: The paid factor to ultimate at each of those ages.
        tail_years: What is unpaid at the pattern's last age runs off evenly over this many years.
            With 0 it is paid by that age.
        rate: Discount at this annual rate or yield curve, as in XLR_DISCOUNT_FACTORS.
        timing: When in a period its payments fall: 0 at the start, 0.5 midway, 1 at the end.
        months: The length of a period.
        first_months: The length of the first period if it differs, such as the rest of a year.

    Example:
        =XLR_PAYOUT({100;600}, {24;12}, {12,24}, {2.5,1.25}, 2)
        | 50  | 50  | 0   |
        | 400 | 100 | 100 |
    """
    interest = 0.0 if rate is None else rate
    return methods.payout(
        reserves,
        ages,
        pattern_ages,
        pattern_cdf,
        tail_years,
        interest,
        timing,
        months,
        first_months,
    )


@worksheet_function("Payout and discounting")
def discount_factors(
    ages: Vector, cdf: Vector, rate: Matrix, timing: float = 0.5, tail_years: int = 1
) -> Column:
    """The present value of one unit of reserves at each age of a paid pattern.

    A yield curve holds annual spot rates: one line of them for terms of 1, 2, 3, ... years, or
    two columns of terms in years and rates. It is interpolated in straight lines and is level
    past its ends. The factor is 1 where the pattern leaves nothing to pay. A pattern that falls
    back implies recoveries, which can put a factor outside 0 to 1.

    Args:
        ages: Ages in months, in any order.
        cdf: The paid factor to ultimate at each age.
        rate: An annual rate, or a yield curve.
        timing: When between two ages the payments fall: 0 at the start, 0.5 midway, 1 at the end.
        tail_years: What is unpaid at the last age runs off evenly over this many years. With 0 it
            is paid by that age.

    Example:
        =XLR_DISCOUNT_FACTORS({12,24}, {2.5,1.25}, 10%, 1)
        | 0.8815 |
        | 0.9091 |
    """
    return methods.discount_factors(ages, cdf, rate, timing, tail_years)
