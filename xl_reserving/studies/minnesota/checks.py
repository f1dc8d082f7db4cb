"""What must tie across the study."""

from collections.abc import Iterator

from xl_reserving.sheets.expressions import EXCEL
from xl_reserving.sheets.formats import WHOLE
from xl_reserving.studies.front_matter import Check, laid_out_for
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.inputs import REST
from xl_reserving.studies.minnesota.plan import Plan
from xl_reserving.studies.minnesota.results import INTERIM, YEAR_END
from xl_reserving.studies.minnesota.summaries import Valuations

_ROUNDING = 0.01


def checks(plan: Plan, valuations: Valuations) -> Iterator[Check]:
    yield from _layout(plan.basis)
    for (stage, side), valued in valuations.items():
        label = f"The {side} payments add up to the {stage} liability"
        yield Check(label, valued.payments.amounts.total, valued.liabilities.total.total, _ROUNDING)
    yield _movement(plan, valuations)


def _layout(basis: StudyContext) -> Iterator[Check]:
    inputs = basis.inputs
    yield laid_out_for(basis.valuation_date, inputs.valuation_date)
    yield laid_out_for(basis.year_end, inputs.year_end, "year end")
    if inputs.coverages:
        label = "The base year is the one that the pages are laid out for"
        yield Check(label, basis.base_year, inputs.numbers["base_year"], format=WHOLE)


def _movement(plan: Plan, valuations: Valuations) -> Check:
    before, after = (valuations[stage, pages.GROSS].liabilities for stage in (INTERIM, YEAR_END))
    actuals = [each.actuals[plan.basis.inputs.gross] for each in plan.losses]
    added = EXCEL.SUM(
        *(cell for each in actuals for cell in (each.ultimate[REST], each.adjustment.total))
    )
    rolled = before.losses.total + added - (after.paid.total - before.paid.total)
    label = "Interim gross unpaid losses, plus new accidents and adjustments, less payments"
    return Check(label, rolled, after.losses.total, _ROUNDING)
