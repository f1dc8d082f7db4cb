"""Appendix A4, Exhibit 5 and Table 3: the variation in development, and percentiles."""

from xl_reserving.sheets.expressions import EXCEL, XLR, blank_unless, override, when_nonzero
from xl_reserving.sheets.formats import FACTOR, NUMBER, WHOLE, decimals
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Content, Input, Selection, Table, Value
from xl_reserving.sheets.titles import Section
from xl_reserving.studies.exhibits import periods
from xl_reserving.studies.tennessee.context import StudyContext, add_row_notes
from xl_reserving.studies.tennessee.inputs import Segment

_SIGMA = decimals(3)


def sigma_page(
    study: StudyContext,
    section: Section,
    segment: Segment,
    link_ratios: Cells | None,
    ultimate: Cells,
) -> Cells:
    page = study.book.page("Appendix A4", "Variation in reported loss development", section)
    by_age = _indicated_sigma(study, page, segment, link_ratios)
    inputs, given = study.inputs, segment.sigmas
    ages = {origin: inputs.age(origin) for origin in study.origins}
    young = {origin: age for origin, age in ages.items() if age <= inputs.tail_sigma_age}

    def by_year(column: str) -> dict[int, float | None]:
        return {origin: given[column].get(age) for origin, age in ages.items()}

    table = study.table(page, "Lognormal parameters")
    table.column("Age in months", study.ages, WHOLE)
    mean = table.column("Ultimate losses", ultimate, total=study.rounded_sum)
    with table.group("Sigma"):
        at_age = {o: by_age.at(age) for o, age in young.items()}
        indicated = table.column("Indicated", at_age, _SIGMA)
        previous = table.inputs("Previous", by_year("previous"), _SIGMA)
        weights = {origin: Selection(given["weight"].get(age, 1)) for origin, age in young.items()}
        weight = table.column("Weight on indicated", weights, NUMBER)
        entered = table.inputs("Entered", by_year("entered"), _SIGMA, kind=Selection)
        blended = override(entered, weight * indicated + (1 - weight) * previous)
        sigma = table.column("Selected", None, _SIGMA, bold=True)
        note = "Older years take the entered sigma, or else the next year's."
        table.complete(sigma.over(young), blended, note)
        older = sigma.over(origin for origin in ages if origin not in young)
        table.fill(older, override(entered, sigma.below), _SIGMA, bold=True)
    table.column("Mu", blank_unless(mean > 0, EXCEL.LN(mean) - sigma**2 / 2), FACTOR)
    add_row_notes(page, given.notes)
    return sigma


def _indicated_sigma(
    study: StudyContext, page: Page, segment: Segment, ratios: Cells | None
) -> Cells:
    inputs = study.inputs
    *early, last = ages = range(12, inputs.tail_sigma_age + 1, 12)
    logs: dict[tuple[int, int], Value] = {}
    for origin, age in ((o, a) for o in study.origins for a in ages if a < inputs.age(o)):
        if segment.log_link_ratios or ratios is None:
            logs[origin, age] = Input(segment.log_link_ratios.get((origin, age)))
        elif origin in ratios.rows and age in ratios.columns:
            logs[origin, age] = blank_unless(EXCEL.N(ratios) > 0, EXCEL.LN(ratios))
    table = study.table(page)
    history = table.grid("Logarithms of reported link ratios", periods(ages), logs, _SIGMA)
    variance = blank_unless(EXCEL.COUNT(history.whole_column) > 1, EXCEL.VAR(history.whole_column))
    table.line("Variance", history, variance, _SIGMA)
    tail = table.line("Tail sigma", history.at(last), Selection(segment.tail_sigma), _SIGMA)
    sigma = XLR.DEVELOPMENT_SIGMA(history.across(early), tail)
    note = f"The tail sigma stands for all development from {last} months on."
    return table.line("Indicated sigma", history, sigma, _SIGMA, note=note, bold=True)


def percentile_columns(
    study: StudyContext,
    table: Table,
    ultimate: Cells,
    sigmas: Content,
    paid: Cells,
    outstanding: Cells,
    discounted: Cells,
) -> None:
    """Fill the table of Exhibit 5 or Table 3. The last three arguments are totals."""
    mean = table.column("Expected ultimate losses", ultimate)
    sigma = table.column("Sigma", sigmas, _SIGMA)
    levels = {number: study.levels[number] for number in study.levels.rows}
    rule = study.rounded(XLR.LOGNORMAL_PERCENTILES(mean, sigma, study.levels))
    by_year = table.grid("Ultimate losses at percentile", levels, rule)
    rule = study.rounded(XLR.TOTAL_PERCENTILES(mean, sigma, study.levels))
    note = "Not a sum: years are taken as independent, by the normal power approximation."
    all_years = table.line("All years", by_year, rule, note=note)
    to_date = table.line("Paid losses", by_year, paid)
    remaining = study.rounded(all_years - to_date)
    unpaid = table.line("Outstanding losses", by_year, remaining, bold=True)
    lines = {"All years": ultimate.total, "Paid losses": paid, "Outstanding losses": outstanding}
    for label, expected in lines.items():
        table.line(label, mean, expected, bold=label == "Outstanding losses")
    in_proportion = when_nonzero(outstanding, study.rounded(unpaid * discounted / outstanding))
    table.line("Discounted", by_year, in_proportion, bold=True)
    table.line("Discounted", mean, discounted, bold=True)
