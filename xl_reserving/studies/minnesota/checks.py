"""Checks that the study ties, and points for review: counts of figures that look unusual."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from xl_reserving.sheets.expressions import EXCEL, Expr, Term
from xl_reserving.sheets.formats import WHOLE
from xl_reserving.sheets.tables import Cells
from xl_reserving.studies.exhibits import advisory
from xl_reserving.studies.front_matter import Check, count_where, laid_out_for
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.context import StudyContext
from xl_reserving.studies.minnesota.estimates import Estimates
from xl_reserving.studies.minnesota.inputs import (
    CLAIM_COST,
    LOSS_RATIO,
    LOSSES,
    PAID,
    REPORTED,
    REST,
)
from xl_reserving.studies.minnesota.plan import INTERIM, YEAR_END, Expenses, Losses, Plan
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.rollforward import Actuals
from xl_reserving.studies.minnesota.valuations import Valuations

# The counts to add up for each point for review, by its label.
_Counts: TypeAlias = dict[str, list[Term]]
_HIGHEST_RATIO, _STEEPEST_TREND, _FALL, _APART = 2, 0.25, 0.25, 3
_UNSUPPORTED = "factors and tails set to 1 for want of data"
_ROUNDING = 0.01


def checks(plan: Plan, valuations: Valuations) -> Iterator[Check]:
    yield from _layout(plan.study)
    for (stage, side), valued in valuations.items():
        label = f"The {side} payments add up to the {stage} liability"
        yield Check(label, valued.payments.amounts.total, valued.liabilities.total.total, _ROUNDING)
    yield _movement(plan, valuations)


def _layout(study: StudyContext) -> Iterator[Check]:
    inputs = study.inputs
    yield laid_out_for(study.valuation_date, inputs.valuation_date)
    yield laid_out_for(study.year_end, inputs.year_end, "year end")
    if inputs.coverages:
        label = "The base year is the one that the pages are laid out for"
        yield Check(label, study.base_year, inputs.numbers["base_year"], format=WHOLE)


def _movement(plan: Plan, valuations: Valuations) -> Check:
    before, after = (valuations[stage, pages.GROSS].liabilities for stage in (INTERIM, YEAR_END))
    actuals = [each.actuals[plan.study.inputs.gross] for each in plan.losses]
    added = EXCEL.SUM(
        *(cell for each in actuals for cell in (each.ultimate[REST], each.adjustment.total))
    )
    rolled = before.losses.total + added - (after.paid.total - before.paid.total)
    label = "Interim gross unpaid losses, plus new accidents and adjustments, less payments"
    return Check(label, rolled, after.losses.total, _ROUNDING)


def reviews(plan: Plan, valuations: Valuations) -> Iterator[Check]:
    net, gross = (valuations[YEAR_END, side].liabilities.total.whole_column for side in pages.SIDES)
    yield _review("Years whose net liability is above the gross", [count_where(net > gross + 0.5)])
    negative = (EXCEL.MIN(EXCEL.SUM(net), EXCEL.SUM(gross)) < 0) * 1
    yield _review("A negative liability; are the triangles cumulative?", [negative])
    blanks = EXCEL.COUNTBLANK(plan.premium.entered.whole_column)
    yield _review("Carriers with no actual premium for the rest of the year", [blanks])
    by_owner = {each.name: _losses(plan.study, each) for each in plan.losses}
    by_owner |= {each.expense.key: _expense(plan.study, each) for each in plan.expenses}
    for owner, counts in by_owner.items():
        yield from (_review(f"{owner}: {label}", each) for label, each in counts.items() if each)


def _review(label: str, counts: list[Term]) -> Check:
    return advisory(label, EXCEL.SUM(*counts))


def _years(study: StudyContext, cells: Cells | None) -> Cells:
    assert cells
    return cells.over(study.origins).whole_column


def _losses(study: StudyContext, losses: Losses) -> _Counts:
    patterns, now = losses.estimates.experience.patterns, losses.positions[YEAR_END, None]
    negative = _years(study, now.ultimate) < _years(study, now.reported) - 0.5
    rolled = [(losses.positions[INTERIM, r], each) for r, each in losses.actuals.items()]
    unsupported = [each.unsupported for (measure, _), each in patterns.items() if measure in LOSSES]
    return {
        _UNSUPPORTED: [count for count in unsupported if count],
        **_selections(study, losses.estimates),
        **_year_end(study, rolled),
        "years with negative net IBNR at the year end": [count_where(negative)],
    }


def _expense(study: StudyContext, expense: Expenses) -> _Counts:
    now = expense.positions[YEAR_END]
    is_steep = EXCEL.ABS(expense.trend) > _STEEPEST_TREND
    is_overpaid = _years(study, now.paid) > _years(study, now.ultimate) + 0.5
    return {
        _UNSUPPORTED: [expense.pattern.unsupported],
        f"an annual trend beyond {_STEEPEST_TREND:.0%}": [is_steep * 1],
        **_year_end(study, [(expense.positions[INTERIM], expense.actuals)]),
        "years with more paid than the ultimate": [count_where(is_overpaid)],
    }


def _selections(study: StudyContext, estimates: Estimates) -> _Counts:
    unpaid: list[Term] = []
    for selected in estimates.selected.values():
        position, weights = selected.position, selected.weights.at(PAID).whole_column
        has_none = (position.paid.whole_column <= 0) * (_years(study, position.reported) > 0)
        unpaid.append(
            count_where(has_none * (weights > 0) * selected.entered.whole_column.equals(""))
        )
    gross = estimates.selected[study.inputs.gross].position
    apart: list[Term] = []
    by_ratio, by_cost = (
        estimates.expected.get((m, study.inputs.gross)) for m in (LOSS_RATIO, CLAIM_COST)
    )
    if by_ratio and by_cost:
        totals = by_ratio.expected.total, by_cost.expected.total
        apart.append((EXCEL.MAX(*totals) > _APART * EXCEL.MIN(*totals)) * 1)
    unreserved = (gross.premium.whole_column > 0) * gross.ultimate.whole_column.equals(0)
    return {
        "weight on paid development where nothing is paid": unpaid,
        "years with premium but an ultimate of zero": [count_where(unreserved)],
        "more paid than reported, gross": [
            (gross.paid.total > gross.amounts[REPORTED].total + 0.5) * 1
        ],
        f"one BF method expects over {_APART} times the other": apart,
    }


def _year_end(study: StudyContext, rolled: Iterable[tuple[Position, Actuals]]) -> _Counts:
    missing: list[Term] = []
    falls: list[Term] = []
    ratios: list[Term] = []
    for before, after in rolled:
        has_business = _years(study, after.position.ultimate).differs(0)
        missing += [
            count_where(_years(study, each).equals("") * has_business)
            for each in after.entered.values()
        ]
        was, paid = before.paid, after.position.paid
        is_far_below = _years(study, paid) < (1 - _FALL) * was.whole_column - 0.5
        falls += [count_where(is_far_below), (paid.total < was.total - 0.5) * 1]
        is_unusual: Expr = EXCEL.OR(after.ratio <= 0, after.ratio > _HIGHEST_RATIO)
        ratios.append(is_unusual * after.position.premium[REST].differs(0))
    return {
        "year-end amounts not given, for which projections stand in": missing,
        f"paid amounts that fall by the year end, in total or by {_FALL:.0%} in a year": falls,
        f"a ratio for the rest of the year that is nil or over {_HIGHEST_RATIO:.0%}": ratios,
    }
