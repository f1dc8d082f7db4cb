"""Pages 15 to 16a: three estimates of the claims that will close with payment, and a selection."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, Expr, Worded, override, ratio, when_given
from xl_reserving.sheets.formats import COUNT, FINE_PERCENT, PERCENT
from xl_reserving.sheets.tables import Cells, Input, Selection, Table
from xl_reserving.studies.exhibits import JUDGMENT, add_override, ratio_or_zero
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.development import add_interim_factors
from xl_reserving.studies.minnesota.experience import SUBJECTS, Experience
from xl_reserving.studies.minnesota.inputs import CWP, CWP_RATIO, INCURRED, REPORTED_CLAIMS
from xl_reserving.studies.minnesota.premium import Premium


@dataclass(frozen=True)
class Claims:
    """Ultimate claims, and those still to close with payment."""

    selected: Cells
    outstanding: Cells


def claim_pages(experience: Experience, premium: Premium) -> Claims:
    study, sheet = experience.study, experience.segment.sheet(pages.CLAIMS)
    name = study.page_name("claims selected")
    page = sheet.part(study.page_name("claims"), "Ultimate claims from those reported")
    first = study.table(page)
    second = study.table(sheet.part(name, "Selection of ultimate claims"))
    third = study.table(sheet.part(f"{name}a", "Change in ultimate claims, and their parts"))
    estimates = _Estimates(experience, premium)

    _, reported = estimates.add(first, REPORTED_CLAIMS)
    _, share = estimates.add(first, CWP_RATIO)
    rule = EXCEL.ROUND(reported * share, 0)
    by_share = first.column("Ultimate closed with payment", rule, COUNT, total=True)
    _, incurred = estimates.add(second, INCURRED)
    closed, developed = estimates.add(second, CWP)
    by_share = second.column("From reported claims", by_share, COUNT, total=True)
    years = experience.component.years
    with second.group("Ultimate claims"):
        mean = EXCEL.ROUND(EXCEL.AVERAGE(incurred, developed, by_share), 0)
        given = years["selected_claims"]
        selected = add_override(second, mean, given, COUNT, JUDGMENT, total=True).selected

    assert experience.open
    earlier = {origin: Input(years["previous_claims"].get(origin)) for origin in study.past}
    previous = third.column("Previous", earlier, COUNT, total=True)
    current = third.column("Selected", selected, COUNT, total=True)
    change = when_given(previous, current - previous)
    third.column("Change", change, COUNT, total=True, instead={study.latest: None})
    closed = third.column("Closed with payment", closed, COUNT, total=True)
    pending = third.column("Open", experience.open.latest(study), COUNT, total=True)
    ibnr = third.column("IBNR", current - closed - pending, COUNT, total=True)
    exposure = override(premium.at_current_rates, premium.earned)
    at_current_rates = third.column("Premium at current rates", exposure, total=True)
    third.column("Frequency", ratio(current, at_current_rates), FINE_PERCENT)
    outstanding = third.column("Still to close with payment", pending + ibnr, COUNT, total=True)
    estimates.blend(at_current_rates)
    experience.add_closure_page(selected)
    return Claims(selected, outstanding)


class _Estimates:
    def __init__(self, experience: Experience, premium: Premium) -> None:
        self.experience, self.study, self.ages = experience, experience.study, premium.ages
        self._developed: dict[str, tuple[Cells, Expr]] = {}

    def add(self, table: Table, measure: str) -> tuple[Cells, Cells]:
        """Add columns that develop a measure. Return its latest and ultimate values."""
        pattern, is_count = self.experience.patterns[measure, None], measure != CWP_RATIO
        format = COUNT if is_count else PERCENT
        with table.group(SUBJECTS[measure]):
            diagonal = pattern.triangle.latest(self.study)
            latest = table.column("To date", diagonal, format, total=is_count)
            factor = add_interim_factors(self.study, table, pattern, self.ages)
            developed = latest * factor if is_count else Worded(EXCEL.N(latest), latest) * factor
            ultimate = table.column(
                "Ultimate", _rounded(measure, developed), format, total=is_count
            )
        self._developed[measure] = ultimate, developed
        return latest, ultimate

    def blend(self, exposure: Cells) -> None:
        """Blend the latest year's estimates with those expected from earlier years, if asked."""
        study, label = self.study, self.study.inputs.label
        for measure, blend in self.experience.component.blends.items():
            ultimate, developed = self._developed[measure]
            table, base = ultimate.table, ultimate.over(blend.origins).whole_column
            format, expected = PERCENT, EXCEL.AVERAGE(base)
            words = f"the mean of {label(blend.origins[0])} to {label(blend.origins[-1])}"
            if measure != CWP_RATIO:
                premium = EXCEL.SUM(exposure.over(blend.origins).whole_column)
                format = COUNT
                expected = ratio_or_zero(EXCEL.SUM(base), premium) * exposure[study.latest]
                words = f"{words}, in proportion to premium at current rates"
            line = table.line("Expected for the latest year", ultimate, None, format)
            table.fill(line, expected, format)
            weight = table.line(
                "Weight on the expected", ultimate, Selection(blend.weight), PERCENT
            )
            blended = weight * line + (1 - weight) * developed
            table.fill(ultimate[study.latest], _rounded(measure, blended), format)
            table.page.remark(
                f"{ultimate.mark}: the latest year gives weight {weight.mark} to {line.mark}, "
                f"which is {words}."
            )


def _rounded(measure: str, estimate: Expr) -> Expr:
    return estimate if measure == CWP_RATIO else EXCEL.ROUND(estimate, 0)
