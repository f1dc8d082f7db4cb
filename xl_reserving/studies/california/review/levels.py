"""Exhibits 4 and 5: factors that bring losses and premium to the level of the target date."""

from dataclasses import dataclass

from xl_reserving.sheets.expressions import (
    BLANK,
    EXCEL,
    XLR,
    Expr,
    Worded,
    described,
    override,
    term,
)
from xl_reserving.sheets.formats import FACTOR, FINE_PERCENT, PERCENT, WHOLE
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Table
from xl_reserving.studies.california.context import StudyContext, add_selected
from xl_reserving.studies.california.inputs import INDEMNITY, MEDICAL

_YEAR, _CPI_DIGITS = "Year", 3


@dataclass(frozen=True)
class Levels:
    """Level factors. The first two are by segment; `severity` leaves out changes in frequency."""

    losses: dict[str, Cells]
    severity: dict[str, Cells]
    wage_changes: Cells
    premium: Cells


def level_pages(study: StudyContext, sheet: Page) -> Levels:
    indemnity, medical = _indemnity(study, sheet), _medical(study, sheet)
    table, given = _table(study, sheet, "5.1", "Wage level"), study.inputs.tables["wages"]
    change = study.data(table, "Change in wages", given["change"], PERCENT)
    adjusted = table.inputs("Adjusted change", given["adjusted"], PERCENT)
    annual = table.column("Annual change used", override(adjusted, change), PERCENT)
    rule = XLR.LEVEL_FACTORS(_impact(study, table, "Impact", annual))
    wages = table.column("Factor", rule, FACTOR, bold=True)
    losses, severity = ({INDEMNITY: i, MEDICAL: m} for i, m in zip(indemnity, medical, strict=True))
    return Levels(losses, severity, annual, _premium(study, sheet, wages))


def _table(study: StudyContext, sheet: Page, number: str, title: str) -> Table:
    page = sheet.part(f"Exhibit {number}", title)
    page.remark("The inputs of the last row are annual rates, of which only some months count.")
    return study.to_target(page, study.origins[0], _YEAR)


def _impact(study: StudyContext, table: Table, heading: str, annual: Expr) -> Cells:
    return table.column(heading, annual, FINE_PERCENT, instead=study.target_change(annual))


def _indemnity(study: StudyContext, sheet: Page) -> tuple[Cells, Cells]:
    table = _table(study, sheet, "4.1", "Indemnity benefit level")
    given = study.inputs.tables["indemnity_levels"]
    with table.group("Change from"):
        benefit, frequency, wage = (
            study.data(table, n.capitalize(), given[n], PERCENT)
            for n in ("benefit", "frequency", "wage")
        )
    share = table.inputs("Share before the new schedule", given["share_before_schedule"], PERCENT)
    blend = share + (1 - share) * study.settings["schedule_relativity"]
    note = "It is 1 where no share is given, and does not carry back to earlier years."
    or_one = Worded(EXCEL.IF(share.equals(""), 1, blend), blend)
    mix = table.column("Schedule factor", or_one, FACTOR, note=note)
    severity, factors = (1 + benefit) * (1 + wage), []
    for name, growth in (("Losses", severity * (1 + frequency)), ("Severity", severity)):
        with table.group(name):
            impact = _impact(study, table, "Impact", growth - 1)
            rule = XLR.LEVEL_FACTORS(impact) * mix
            factors.append(table.column("Factor", rule, FACTOR, bold=True))
    return factors[0], factors[1]


def _non_legislative(study: StudyContext, table: Table) -> Cells:
    given, year = study.inputs.tables["medical_levels"], table.label_column
    share = study.data(table, "Share on the fee schedule", given["share_on_schedule"], PERCENT)
    other = table.column("Share not on it", 1 - share, PERCENT)
    with table.group("Fee schedule"):
        fees = study.data(table, "Impact", given["schedule_impact"], PERCENT)
        moved = table.inputs("Counted in another year", given["counted_in"], WHOLE)
        arriving = EXCEL.SUMIF(moved.whole_column, year, fees.whole_column)
        counted = EXCEL.IF(moved.equals(""), fees, 0) + arriving
        words = f"{fees.mark}, in the year that {moved.mark} names if any"
        fees = _impact(study, table, "Counted here", described(counted, words))
    with table.group("Prices"):
        annual = study.data(table, "Annual change", given["cpi"], PERCENT)
        cpi = _impact(study, table, "Change counted", annual)
        reduction = table.inputs("Share moved to the schedule", given["share_moved"], PERCENT)
        flags = dict.fromkeys(table.rows, 1.0) | given["cpi_applies"]
        applies = study.data(table, "Applies", flags, WHOLE)
        first, later = (
            applies * EXCEL.ROUND((base - reduction) * cpi, _CPI_DIGITS)
            for base in (other, other.above)
        )
        prices = table.column("Impact", later, PERCENT, instead={table.rows[0]: first})
    return table.column("Non-legislative impact", fees + prices, PERCENT, bold=True)


def _medical(study: StudyContext, sheet: Page) -> tuple[Cells, Cells]:
    table = _table(study, sheet, "4.2", "Medical cost level, non-legislative")
    other = _non_legislative(study, table)
    table = _table(study, sheet, "4.3", "Medical cost level, legislative")
    given = study.inputs.tables["medical_levels"]
    with table.group("Change in"):
        severity, frequency = (
            study.data(table, n.capitalize(), given[n], PERCENT) for n in ("severity", "frequency")
        )
    on_losses = _impact(study, table, "Legislative impact", (1 + severity) * (1 + frequency) - 1)
    on_severity = _impact(study, table, "On severity alone", severity)

    page = sheet.part("Exhibit 4.4", "Medical cost level")
    table = study.to_target(page, study.origins[0], _YEAR)
    factors = []
    for name, legislative in (("Losses", on_losses), ("Severity", on_severity)):
        with table.group(name):
            impact = table.column("Impact", (1 + other) * (1 + legislative) - 1, FINE_PERCENT)
            factors.append(table.column("Factor", XLR.LEVEL_FACTORS(impact), FACTOR, bold=True))
    return factors[0], factors[1]


def _premium(study: StudyContext, sheet: Page, wages: Cells) -> Cells:
    table = study.by_year(sheet.part("Exhibit 5.2", "Premium level"), study.origins, _YEAR)
    given = study.inputs.tables["premium_levels"]
    wage = table.column("Wage level", wages, FACTOR)
    charged = study.data(table, "Charged over advisory rates", given["charged_to_advisory"], FACTOR)
    advisory = study.data(table, "Advisory rate level", given["advisory_level"], FACTOR)
    defaults = {
        y: advisory / charged if charged.has(y) and advisory.has(y) else BLANK
        for y in reversed(study.origins)
    }
    rates = add_selected(table, defaults, given["insurer_level"], FACTOR, "Rate level")
    headings = {
        "surcharge_removal": "Surcharge removal",
        "experience_mod": "Average experience modification",
        "off_balance": "Off-balance",
    }
    surcharge, modification, balance = (
        study.data(table, heading, given[name], FACTOR) for name, heading in headings.items()
    )
    audit = table.inputs("Audit factor", given["audit"], FACTOR, note="Blank is 1.")
    audit_or_one = Worded(override(audit, term(1)), audit)
    composite = wage * rates * surcharge * audit_or_one / (modification * balance)
    return table.column("Factor", composite, FACTOR, bold=True)
