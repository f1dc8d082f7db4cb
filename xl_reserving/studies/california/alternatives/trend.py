"""Five other ways of trending the review's on-level ratios."""

from functools import partial

from xl_reserving.sheets.expressions import term
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.california.inputs import MEDICAL, SEGMENTS
from xl_reserving.studies.california.review import Review
from xl_reserving.studies.california.review.projection import ON_LEVEL, growth
from xl_reserving.studies.california.trends import add_projected, add_trends

_FIRST_EXHIBIT = 9


def trend_pages(review: Review, sheet: Page) -> dict[str, dict[str, Cells]]:
    """Add the pages, and return each method's projected ratios by segment."""
    inputs, fits = review.study.inputs, review.severities
    bases, starts = inputs.bases, inputs.trend_years["loss_ratio"]
    methods = {
        "Latest year alone": partial(_by_severity, trends=None, bases=bases[-1:]),
        "Long-term severity trend": partial(_by_severity, trends=fits.long_trend, bases=bases),
        "Short-term severity trend": partial(_by_severity, trends=fits.short_trend, bases=bases),
        "Long-term loss ratio trend": partial(_by_loss_ratio, start=starts[0], adds_mccp=True),
        "Short-term loss ratio trend": partial(_by_loss_ratio, start=starts[-1], adds_mccp=False),
    }
    results: dict[str, dict[str, Cells]] = {name: {} for name in methods}
    for exhibit, (name, method) in enumerate(methods.items(), _FIRST_EXHIBIT):
        for number, segment in enumerate(SEGMENTS, 1):
            page = sheet.part(f"Exhibit {exhibit}.{number}", f"{name}: {segment}")
            results[name][segment] = method(review, page, segment)[inputs.target]
    return results


def _by_severity(
    review: Review, page: Page, segment: str, trends: dict[str, Cells] | None, bases: range
) -> Cells:
    """Project by frequency and a fitted severity trend, or else the selected one."""
    study, ratios = review.study, review.on_level[segment]
    annual = growth(review.frequency, trends[segment]) if trends else review.growth(segment)
    table = study.to_target(page, study.inputs.compared[0])
    return add_projected(study, table, ON_LEVEL, ratios, FACTOR, annual, bases)


def _by_loss_ratio(review: Review, page: Page, segment: str, start: int, adds_mccp: bool) -> Cells:
    """Project by a trend in the ratios. `adds_mccp` restores cost containment to later years."""
    study, ratios = review.study, review.on_level[segment]
    years = range(min(start, study.inputs.compared[0]), study.latest + 1)
    table, rules = study.to_target(page, years[0]), dict.fromkeys(years, term(ratios))
    if segment == MEDICAL and adds_mccp:
        restored = ratios * review.severities.with_mccp / review.severities.without_mccp
        later = [year for year in years if year >= study.inputs.whole("mccp_excluded_from")]
        rules = dict.fromkeys(later, restored) | {
            year: ratios for year in years if year not in later
        }
    fitted = table.column("Ratio to fit", rules, FACTOR)
    trend = add_trends(study, fitted, "Trend", [start], study.latest)[start]
    return add_projected(study, table, ON_LEVEL, ratios, FACTOR, trend, study.inputs.bases)
