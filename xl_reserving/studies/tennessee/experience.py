"""Exhibit 1, and the previous report's figures with the losses that they expected by now."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, XLR, Expr, blank_unless, ratio
from xl_reserving.sheets.formats import COUNT, DATE, FACTOR, WHOLE
from xl_reserving.sheets.tables import Cells, Input, Table, Value
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.tennessee.context import StudyContext
from xl_reserving.studies.tennessee.inputs import Segment


@dataclass(frozen=True)
class Experience:
    claims: Cells
    paid: Cells
    incurred: Cells
    payroll: Cells


@dataclass(frozen=True)
class Previous:
    ultimate: Cells
    forecast: Cells
    incurred: Cells
    expected_incurred: Cells
    paid: Cells
    expected_paid: Cells


def experience_page(study: StudyContext, section: Section, segment: Segment) -> Experience:
    data = segment.experience
    table = study.exhibit("Exhibit 1", "Summary of experience", section)
    table.column("Start", study.starts, DATE)
    table.column("End", study.ends, DATE)
    table.column("Age in months", study.ages, WHOLE)
    claims = table.inputs("Reported claims", data["reported_claims"], COUNT, total=True)
    table.inputs("Open claims", data["open_claims"], COUNT, total=True)
    paid = table.inputs("Paid losses", data["paid"], total=True)
    case_reserves = table.column("Case reserves", None, total=True)
    incurred = table.inputs("Incurred losses", data["incurred"], total=True)
    table.complete(case_reserves, incurred - paid)

    with table.group("Payroll, in hundreds"):
        calendar = table.inputs("Calendar year", data["calendar_payroll"], total=True)
        entered: dict[int, Value] = {y: Input(v) for y, v in data["fiscal_payroll"].items()}
        late = study.inputs.first_month - 1  # months that fall in the next calendar year
        if late:
            entered.setdefault(study.origins[-1], Input(None))
        rule, note = (
            _fiscal_payroll(calendar, late),
            "Entered where shown as an input." if entered else None,
        )
        payroll = table.column("Accident year", rule, total=True, instead=entered, note=note)
    return Experience(claims, paid, incurred, payroll)


def _fiscal_payroll(calendar: Cells, late: int) -> Expr:
    if not late:
        return blank_unless(calendar.differs(""), calendar)
    mean = (calendar * (12 - late) + calendar.below * late) / 12
    known = EXCEL.AND(calendar.differs(""), calendar.below.differs(""))
    return blank_unless(known, (calendar + calendar.below) / 2 if late == 6 else mean)


def previous_page(study: StudyContext, section: Section, segment: Segment) -> Previous:
    table = study.exhibit("Previous", "Figures from the previous report", section)
    ultimate = table.inputs(
        "Ultimate losses", segment.previous["ultimate"], total=study.rounded_sum
    )
    note = "If given, Exhibit 2-B expects this rather than the previous ultimate."
    forecast = table.inputs("Later forecast", segment.previous["forecast"], note=note)
    incurred = _expected_losses(study, table, segment, "incurred", ultimate)
    paid = _expected_losses(study, table, segment, "paid", ultimate)
    return Previous(ultimate, forecast, *incurred, *paid)


def _expected_losses(
    study: StudyContext, table: Table, segment: Segment, losses: str, ultimate: Cells
) -> tuple[Cells, Cells]:
    """Add and return the losses a year ago, and those expected now."""
    *older, newest = study.origins
    by_age = segment.development["paid" if losses == "paid" else "reported"].previous_factors["cdf"]
    with table.group(f"{losses.capitalize()} losses"):
        given = {o: Input(segment.previous[losses][o]) for o in older}
        before = table.column("A year ago", given, total=True)
        factors = {origin: by_age.get(study.inputs.age(origin)) for origin in study.origins}
        note = "The previous report's factor to ultimate, at the age that the year has now."
        factor = table.inputs("Previous factor", factors, FACTOR, note=note)
        outstanding = ultimate.over(older) - before.over(older)
        rule = XLR.EXPECTED_EMERGENCE(outstanding, factor.over(older).below, factor.over(older))
        emerging = table.column(
            "Expected to emerge", rule, instead={newest: ratio(ultimate, factor)}
        )
        entered = table.inputs("Entered expectation", segment.previous[f"expected_{losses}"])
        # ISTEXT, not ="": in Calc, empty text from an extension does not equal empty text.
        rule = EXCEL.IF(EXCEL.ISTEXT(emerging), entered, before + emerging)
        note = "The factors decide where they are given."
        expected = table.column("Expected now", rule, total=True, note=note)
    return before, expected
