"""The study's pages, and the headings by which a stored workbook is read back.

Stored workbooks have these words, so a change to one needs a migration.
"""

from xl_reserving import conventions
from xl_reserving.data.losses.model import CLAIMS, CLOSED, PAID, REPORTED
from xl_reserving.sheets import pages as kit
from xl_reserving.studies import front_matter

COVER, SETTINGS, DATA, BENCHMARK = "Cover", "Settings", "Data", "Benchmark"
COMBINED, MOVEMENT, CARRIED = "Combined", "Movement", "Carried forward"
LOSSES, DIAGNOSTICS, EXPECTED, METHODS = "Losses", "Diagnostics", "Expected", "Methods"
SELECTION, RESERVES, PAYOUT, RANGE = "Selection", "Reserves", "Payout", "Range"
SENSITIVITY, CHANGE, PREVIOUS = "Sensitivity", "Change", "Previous"
ROLL_FORWARD, LEVELS, BERQUIST, MODELS = "Roll-forward", "Levels", "Berquist", "Models"
DEVELOPMENT = {PAID: "Paid", REPORTED: "Reported", CLAIMS: "Claims"}
TAIL = {measure: f"{number} tail" for measure, number in DEVELOPMENT.items()}

# In the order of the sheets.
TITLES = {
    front_matter.SUMMARY: "",
    COVER: "",
    COMBINED: "Combined results of all segments",
    MOVEMENT: "Movement in the reserves of all segments",
    SETTINGS: "",
    DATA: "How the data was read",
    CARRIED: "",
    BENCHMARK: "Benchmark patterns from Schedule P",
    front_matter.CHECKS: "",
    front_matter.NOTES: "",
    LOSSES: "Losses to date",
    DEVELOPMENT[PAID]: "Paid loss development",
    TAIL[PAID]: "Paid tail and curves",
    DEVELOPMENT[REPORTED]: "Reported loss development",
    TAIL[REPORTED]: "Reported tail and curves",
    DEVELOPMENT[CLAIMS]: "Development of the number of claims",
    TAIL[CLAIMS]: "Claims tail and curves",
    DIAGNOSTICS: "",
    BERQUIST: "Berquist-Sherman adjustments",
    LEVELS: "Rate level and trend",
    EXPECTED: "Expected losses",
    METHODS: "Methods of estimating ultimate losses",
    SELECTION: "Selection of ultimate losses",
    RESERVES: "Reserves, adjustment expense and discount",
    PAYOUT: "Payout by year",
    ROLL_FORWARD: "Roll-forward to the year end",
    RANGE: "Range of outcomes",
    MODELS: "Ranges by Mack, the bootstrap and CSR",
    SENSITIVITY: "Sensitivity to the assumptions",
    CHANGE: "Change since the previous study",
    PREVIOUS: "The previous study",
}
NUMBERS = {kit.full_title(number, title or number): number for number, title in TITLES.items()}
# Pages whose rows depend on the run, so that a difference in them is not the user's doing.
REMADE = (
    front_matter.SUMMARY,
    front_matter.CHECKS,
    front_matter.NOTES,
    DATA,
    CARRIED,
    MOVEMENT,
    CHANGE,
)
TAB_ROOM = 31 - len(" Reported tail")

# What heads a table's labels.
PERIOD, SETTING, OPTION, FILE = "Origin period", "Setting", "Option", "File"
AGE = kit.AGE
ITEM, GONE = "Item", "Segment no longer in the data"
VALUE, PATH, OPTION_NAME = "Value", "Path", "Name"
SEGMENT, YEAR, METHOD, SCENARIO, TIE = "Segment", "Year", "Method", "Scenario", "Tie to the source"
LEVEL, PERCENTILES, TOTAL_RANGE, TAIL_BASIS = (
    "Percentile",
    "Percentiles",
    "The total",
    "Basis of the tail",
)
ULAE, RECONCILIATION = "Unallocated adjustment expense (ULAE)", "Reconciliation of reserves"
FIRST_HEADINGS = frozenset(
    {
        *(PERIOD, AGE, SETTING, OPTION, FILE, ITEM, GONE, SEGMENT, YEAR, METHOD, SCENARIO, TIE),
        *(LEVEL, PERCENTILES, TOTAL_RANGE, TAIL_BASIS, ULAE, RECONCILIATION),
        *("Results", "Section", "Exhibit", "Check", "Accident year"),  # of the shared pages
    }
)

AMOUNTS = {
    PAID: "Paid losses",
    REPORTED: "Reported losses",
    CLAIMS: "Reported claims",
    CLOSED: "Closed claims",
}
STARTS, PART_PERIOD, EXPOSURE = "Starts", "Part period", "Exposure"
ULTIMATE, NOT_OCCURRED, OUTSTANDING = "Ultimate losses", "Not yet occurred", "Reserve"
DISCOUNTED = "Discounted reserve"
ENTERED_WEIGHTS, WEIGHTS_USED = "Entered weights", "Weights used"
LINK_RATIOS, SELECTED, TO_ULTIMATE = "Age-to-age factors", "Selected", "To ultimate"
PREVIOUS_FACTORS, PREVIOUS_CDF = "Selected factors", "Factors to ultimate"
LAST_AGE, ENTERED_TAIL = "Last age of the triangle", "Entered tail"
TAIL_AGE = "Age from which the entered tail runs"
PREVIOUS_LINE, CHOSEN_LINE, USED_IN_FIT = (
    "Previous study",
    conventions.CHOSEN_LINE,
    "Use in the fit",
)
RATIOS_USED, ADJUSTMENT = conventions.RATIOS_USED, "Adjustment"

VALUATION_DATE, PREVIOUS_DATE = "Valuation date", "Previous valuation date"
LAST_WHOLE, YEAR_END = "Last whole diagonal", "Last month of the year"
ORIGIN_MONTHS, STEP = "Months in an origin period", "Months between ages"
UNITS, EXPOSURE_NAME, PURPOSE, NOTE = "Units", "Kind of exposure", "Purpose", conventions.NOTE
SEE_TAIL = conventions.SEE_TAIL
NO_UNITS = "as in the data"
ENTERED_SHARE, SHARE, OCCURRED = (
    "Entered share occurred",
    "Share occurred",
    "Ultimate of losses occurred",
)
OCCURRED_CHANGE = "Change in losses occurred"
YEAR_END_AGE = "Age at the year end"
ROLL_FORWARD_FACTS = (VALUE, YEAR_END_AGE)  # the columns in which it has constants of ours
BASIS, FIRST_BASIS = "Basis", "Exponential"
LOSS_TREND, SEVERITY_TREND = "Annual trend in losses over exposure", "Annual trend in severity"
DECAY = "Cape Cod: weight of an origin one period away"
CAPE_COD_TREND = "Cape Cod: change in the loss ratio each period"
# Selections with no Entered cell, which are overrides once they are changed.
DEFAULTS = {BASIS: FIRST_BASIS, LOSS_TREND: 0, SEVERITY_TREND: 0, DECAY: 1, CAPE_COD_TREND: 0}
# Rows and columns that only some valuations have.
OCCASIONAL = (PART_PERIOD, NOT_OCCURRED, ENTERED_SHARE, SHARE, OCCURRED, OCCURRED_CHANGE, "Prior")


def by_age(measure: str) -> str:
    return f"{AMOUNTS[measure]} by age in months"
