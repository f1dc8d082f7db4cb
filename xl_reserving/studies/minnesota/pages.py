"""The study's sheets, and the numbers of the pages on them."""

from itertools import accumulate

from xl_reserving.studies import front_matter
from xl_reserving.studies.minnesota.inputs import TRIANGLES, ULTIMATES, Inputs, Retention

INDEX, SETTINGS, PREMIUM, LEVELS = "Page index", "Settings", "Premium", "Levels"
MARGINS, DURATION, PAYOUT, PATTERNS, RUNOFF = "Margins", "Duration", "Payout", "Patterns", "Runoff"
INTERIM, YEAR_END = "Interim", "Year end"
NET, GROSS = SIDES = "net", "gross"
COUNTS, LOSSES, PAID, BACKUP, CLAIMS = "Counts", "Losses", "Paid", "Backup", "Claims"
METHODS, SELECTION, PROJECTION = "Methods", "Ultimates", "Projection"
TITLES = {
    COUNTS: "Counts: triangles of claims",
    LOSSES: "Losses: triangles and selected factors",
    PAID: "Paid expense: triangle and selected factors",
    BACKUP: "Backup for the shares of a year's development",
    CLAIMS: "Claims closed with payment",
    METHODS: "Methods of estimating ultimate losses",
    SELECTION: "Ultimates: selection and change",
    PROJECTION: "Projection to the year end",
    YEAR_END: "Year end: actual against projected",
}
TAB_ROOM = 31 - len(f" {PROJECTION}")


def summary(date: str, side: str) -> str:
    return f"{date} {side}"


def payments(date: str, side: str) -> str:
    return f"{date} {side} payments"


def blended(retention: Retention) -> str:
    return f"{retention.name[0].upper()}{retention.name[1:]} retention"


def order(inputs: Inputs) -> list[str]:
    """Return the sheets' names in order: results first, then their workings."""
    return [
        *(front_matter.SUMMARY, INDEX),
        *(s(d, side) for d in (YEAR_END, INTERIM) for side in SIDES for s in (summary, payments)),
        *(MARGINS, DURATION, PAYOUT, PATTERNS, *map(blended, inputs.with_basis(ULTIMATES)), RUNOFF),
        *(SETTINGS, PREMIUM, LEVELS, front_matter.CHECKS, front_matter.NOTES),
        *TITLES,
    ]


class PageNames:
    """Names a component's pages, such as "Page 17", numbering them as the report does."""

    def __init__(self, inputs: Inputs) -> None:
        triangles, analysed, one = inputs.with_basis(TRIANGLES), inputs.analysed, [inputs.gross]
        self._runs = {
            **dict.fromkeys(("reported_claims", "cwp_claims", "cwp_ratio", "open_claims"), one),
            **dict.fromkeys(("average_case", "incurred_claims"), one),
            **dict.fromkeys(("reported", "paid"), triangles),
            **dict.fromkeys(("paid_to_reported", "closure", "claims", "claims selected"), one),
            **dict.fromkeys(("development", "loss_ratio", "claim_cost", "selection"), analysed),
            **dict.fromkeys(("net", "net change", "gross change"), one),
            "projection": analysed,
            "net projection": one,
        }
        starts = accumulate(map(len, self._runs.values()), initial=1)
        self._firsts = dict(zip(self._runs, starts, strict=False))

    def __call__(self, run: str, retention: Retention | None = None) -> str:
        return f"Page {self._firsts[run] + (self._runs[run].index(retention) if retention else 0)}"
