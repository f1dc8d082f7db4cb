"""Exhibit 6: ultimate claims, severity, frequency and loss cost."""

from xl_reserving.sheets.expressions import EXCEL, Expr, ratio, when_nonzero
from xl_reserving.sheets.formats import COUNT, FACTOR, decimals
from xl_reserving.sheets.tables import Cells
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.tennessee.context import StudyContext

_HUNDREDS_IN_A_MILLION = 10_000


def claims_columns(study: StudyContext, section: Section, reported: Cells, cdf: Cells) -> Cells:
    """Add the claim columns alone, since Exhibit 2-C needs them before losses are selected."""
    table = study.exhibit("Exhibit 6", "Frequency, severity and loss cost", section)
    reported = table.column("Reported claims", reported, COUNT, total=True)
    factor = table.column("Development factor", cdf, FACTOR)
    return table.column("Ultimate claims", reported * factor, COUNT, total=True)


def ratio_columns(study: StudyContext, claims: Cells, ultimate: Cells, payroll: Cells) -> None:
    table = claims.table
    ultimate = table.column("Ultimate losses", ultimate, total=study.rounded_sum)
    severity = when_nonzero(claims, EXCEL.ROUND(ultimate / claims, study.rounding_digits + 1))
    table.column("Severity", severity, total=severity)
    payroll = table.column("Payroll, in hundreds", when_nonzero(payroll, payroll), total=True)

    def with_payroll(column: Cells) -> Expr:
        return EXCEL.SUMIF(payroll.whole_column, ">0", column.whole_column)

    frequency, overall = (
        ratio(_HUNDREDS_IN_A_MILLION * each, payroll) for each in (claims, with_payroll(claims))
    )
    table.column("Claims per million of payroll", frequency, FACTOR, total=overall)
    cost, overall = ratio(ultimate, payroll), ratio(with_payroll(ultimate), payroll)
    note = "The totals of the last two columns use only the years with payroll."
    table.column("Losses per 100 of payroll", cost, decimals(2), total=overall, note=note)
