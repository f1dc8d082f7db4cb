"""Requiring the figures that the exhibits use, given the settings and the other tables."""

from collections.abc import Iterable
from dataclasses import dataclass

from xl_reserving.refusal import Refusal
from xl_reserving.sheets.expressions import Key
from xl_reserving.studies.california.inputs import Inputs
from xl_reserving.studies.california.reader.tables import LOG_FREQUENCIES
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.rows import span


@dataclass
class _Figures:
    folder: StudyFolder
    inputs: Inputs

    def need(
        self, name: str, columns: Iterable[str], keys: Iterable[Key], until: int | None = None
    ) -> None:
        """Require the columns at `keys` and, with `until`, from their own starts to there."""
        for column in columns:
            given = self.inputs.tables[name][column]
            onward = () if until is None else range(min(span(given), default=until), until + 1)
            if missing := sorted({*keys, *onward} - given.keys()):
                raise self.refuse(name, f"the column {column} needs a figure for {missing[0]}.")

    def refuse(self, name: str, cause: str) -> Refusal:
        return Refusal(f"{self.folder.path / name}.csv: {cause}")


def require_figures(folder: StudyFolder, inputs: Inputs) -> None:
    for step in (_review, _frequency, _claims, _calendar_years):
        step(_Figures(folder, inputs), inputs)


def _review(figures: _Figures, inputs: Inputs) -> None:
    need, trends, latest = figures.need, inputs.trend_years, inputs.latest
    origins = span(inputs.tables["experience"]["premium"])
    need("experience", ["premium", "unrestated_medical_level"], inputs.compared)
    need("experience", ["premium"], trends["loss_ratio"])
    need("indemnity_levels", ["wage"], origins)
    need("medical_levels", ["cpi"], origins)
    need("wages", ["change"], origins)
    need("premium_levels", ["off_balance"], origins)
    derived = set(origins) - inputs.tables["premium_levels"]["insurer_level"].keys()
    need("premium_levels", ["charged_to_advisory", "advisory_level"], derived)
    need("severities", ["indemnity"], [*trends["severity"], *trends["loss_ratio"]])
    first = min(inputs.whole("mccp_excluded_from"), trends["severity"][-1])
    need("severities", ["medical_without_mccp"], range(first, latest + 1), until=latest)


def _frequency(figures: _Figures, inputs: Inputs) -> None:
    model, anchor = inputs.tables["frequency"], inputs.whole("cumulative_share_year")
    need, last = figures.need, max(span(model["total"]), default=anchor)
    need("frequency", ["total"], [*range(span(model["economy"])[0], last + 1), anchor - 1])
    used = [year for year, flag in model["in_regression"].items() if flag]
    need("frequency", LOG_FREQUENCIES, [*used, *range(anchor, max(anchor, last) + 1)])
    need("frequency", ["cumulative_index"], range(anchor, inputs.target + 1))
    need("frequency", ["economy"], inputs.window)


def _claims(figures: _Figures, inputs: Inputs) -> None:
    need, claims, trends = figures.need, inputs.tables["claims"], inputs.trend_years
    need("claims", ["private_alae"], [*inputs.window, *trends["alae"]], until=inputs.latest)
    need("claims", ["mccp"], [*inputs.window, *trends["mccp"]], until=inputs.latest)
    need("claims", ["private_claims", "private_factor", "alae_basis"], claims["private_alae"])
    need("claims", ["alae_basis"], claims["mccp"])
    need("claims", ["premium"], inputs.bases)
    closed = {origin for origin, _ in inputs.triangles["old_closed_claims", ""]}
    need("claims", ["ultimate"], [*closed, *inputs.bases])
    need("claims", ["open_at_first_age"], set(inputs.bases) - closed)
    need("claim_patterns", ["factor", "previous_factor", "previous_closed", "closed"], [12])


def _calendar_years(figures: _Figures, inputs: Inputs) -> None:
    name, need, latest = "calendar_years", figures.need, inputs.latest
    years = inputs.tables[name]
    need(name, ["private_ulae"], [year - 1 for year in inputs.bases], until=latest - 1)
    need(name, ["private_open", "open"], years["private_ulae"])
    need(name, ["open"], [latest])
    for kind in ("alae", "mccp"):
        column, starts = f"{kind}_per_claim", inputs.trend_years[f"{kind}_calendar"]
        need(name, [column], [*starts, starts[-1] + 1, *span(years[column])])
    weights = years["policy_weight"]
    if abs(sum(weights.values()) - 1) > 1e-6 or span(weights)[0] <= latest:
        raise figures.refuse(name, f"policy_weight must add up to 1, over years after {latest}.")
    mean = sum(year * weights[year] for year in span(weights) if year in weights)
    if abs(mean - inputs.target + 1 - inputs.whole("months_past_mid_year") / 12) > 0.5:
        raise figures.refuse(
            name,
            f"the years of policy_weight average {mean:.1f}, which is over half a year from the "
            "target date. Move the weights with target_year.",
        )
