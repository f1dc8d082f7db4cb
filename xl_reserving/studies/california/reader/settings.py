"""Reading a California study's settings."""

from xl_reserving.data.settings import Range
from xl_reserving.studies.california.inputs import Inputs
from xl_reserving.studies.california.reader.tables import MAX_ROWS
from xl_reserving.studies.california.reader.triangles import MAX_AGE, MAX_YEARS
from xl_reserving.studies.folder import COMMON_SETTINGS, StudyFolder

_TREND = (-0.5, 0.5, None)
_YEAR = (1900, 2200, None)
_AGE = (12, MAX_AGE, None)
_TAIL = (0.5, 5, None)
_NUMBERS: dict[str, Range] = {
    **dict.fromkeys(
        ("indemnity_severity_trend", "medical_severity_trend", "ulae_lag_trend"), _TREND
    ),
    **dict.fromkeys(("alae_severity_trend", "mccp_severity_trend"), _TREND),
    **dict.fromkeys(("alae_tail", "claim_tail", "sample_claim_tail"), _TAIL),
    "settlement_response": (0, 1, None),
    "schedule_relativity": (0.1, 10, 1),
    "ulae_open_claim_weight": (0, 1, 0.5),
    "ulae_lag_years": (0, 20, None),
    "alae_reform_impact": (-0.9, 1, 0),
    "alae_reform_emerged": (0, 1, 0),
}
_AGES = (
    "tail_fit_from",
    "tail_fit_to",
    "tail_final_age",
    "alae_tail_age",
    "hybrid_age",
    "statewide_age",
)
_WHOLE_NUMBERS: dict[str, Range] = {
    **dict.fromkeys(("target_year", "cumulative_share_year", "mccp_excluded_from"), _YEAR),
    **dict.fromkeys(_AGES, _AGE),
    **dict.fromkeys(("indemnity_sample_links", "medical_sample_links"), (0, 1, 0)),
    "months_past_mid_year": (0, 11, 0),
    "base_years": (1, 5, 2),
    "comparison_years": (6, MAX_YEARS, 12),
}
_TREND_YEARS = ("severity", "loss_ratio", "alae", "alae_calendar", "mccp", "mccp_calendar")


def read_settings(folder: StudyFolder) -> Inputs:
    settings, lists = folder.settings, {name: f"{name}_trend_years" for name in _TREND_YEARS}
    known = (*COMMON_SETTINGS, *_NUMBERS, *_WHOLE_NUMBERS, *lists.values(), "ulae_insurers")
    settings.allow_only(known)
    valued = settings.month_end("valuation_date")
    numbers = settings.figures(_NUMBERS, _WHOLE_NUMBERS)
    if valued.month != 12:
        raise settings.refuse("valuation_date", "it must be December 31.")
    if not valued.year < numbers["target_year"] <= valued.year + 10:
        cause = f"it must be from {valued.year + 1} to {valued.year + 10}."
        raise settings.refuse("target_year", cause)
    if uneven := [name for name in _AGES if numbers[name] % 12]:
        raise settings.refuse(uneven[0], "it must be a multiple of 12 months.")
    years = {}
    for name, setting in lists.items():
        starts = settings.numbers(setting, 1900, valued.year - 2, [])
        years[name] = sorted(set(map(int, starts)))
        if not 1 <= len(years[name]) <= MAX_ROWS:
            raise settings.refuse(setting, f"give from 1 to {MAX_ROWS} first years.")
    title = settings.text("title")
    return Inputs(title, folder.units, settings.texts("notes"), valued, numbers, years)
