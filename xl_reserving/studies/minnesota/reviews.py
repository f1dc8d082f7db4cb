"""What is possible but deserves a second look. Each is a count, which is usually zero."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from xl_reserving.sheets.cells import Cells
from xl_reserving.sheets.expressions import EXCEL, Expr, Term
from xl_reserving.studies.front_matter import Check, count_where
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
from xl_reserving.studies.minnesota.plan import Plan
from xl_reserving.studies.minnesota.position import Position
from xl_reserving.studies.minnesota.results import INTERIM, YEAR_END, Expenses, Losses
from xl_reserving.studies.minnesota.rollforward import Actuals
from xl_reserving.studies.minnesota.summaries import Valuations

# By label, the counts to add up.
_Counts: TypeAlias = dict[str, list[Term]]
_HIGHEST_RATIO, _STEEPEST_TREND, _FALL, _APART = 2, 0.25, 0.25, 3
_UNSUPPORTED = "factors and tails set to 1 for want of data"


def reviews(plan: Plan, valuations: Valuations) -> Iterator[Check]:
    net, gross = (valuations[YEAR_END, side].liabilities.total.whole_column for side in pages.SIDES)
    yield _review("Years whose net liability is above the gross", [count_where(net > gross + 0.5)])
    negative = (EXCEL.MIN(EXCEL.SUM(net), EXCEL.SUM(gross)) < 0) * 1
    yield _review("A negative liability; are the triangles cumulative?", [negative])
    blanks = EXCEL.COUNTBLANK(plan.premium.entered.whole_column)
    yield _review("Carriers with no actual premium for the rest of the year", [blanks])
    by_owner = {each.name: _losses(plan.basis, each) for each in plan.losses}
    by_owner |= {each.expense.key: _expense(plan.basis, each) for each in plan.expenses}
    for owner, counts in by_owner.items():
        yield from (_review(f"{owner}: {label}", each) for label, each in counts.items() if each)


def _review(label: str, counts: list[Term]) -> Check:
    return Check(label, EXCEL.SUM(*counts), 0, advisory=True)


def _years(basis: StudyContext, cells: Cells | None) -> Cells:
    assert cells
    return cells.over(basis.origins).whole_column


def _losses(basis: StudyContext, losses: Losses) -> _Counts:
    patterns, now = losses.estimates.experience.patterns, losses.positions[YEAR_END, None]
    negative = _years(basis, now.ultimate) < _years(basis, now.reported) - 0.5
    rolled = [(losses.positions[INTERIM, r], each) for r, each in losses.actuals.items()]
    return {
        _UNSUPPORTED: [
            p.unsupported for (m, _), p in patterns.items() if m in LOSSES and p.unsupported
        ],
        **_selections(basis, losses.estimates),
        **_year_end(basis, rolled),
        "years with negative net IBNR at the year end": [count_where(negative)],
    }


def _expense(basis: StudyContext, expense: Expenses) -> _Counts:
    now = expense.positions[YEAR_END]
    return {
        _UNSUPPORTED: [expense.pattern.unsupported],
        f"an annual trend beyond {_STEEPEST_TREND:.0%}": [
            (EXCEL.ABS(expense.trend) > _STEEPEST_TREND) * 1
        ],
        **_year_end(basis, [(expense.positions[INTERIM], expense.actuals)]),
        "years with more paid than the ultimate": [
            count_where(_years(basis, now.paid) > _years(basis, now.ultimate) + 0.5)
        ],
    }


def _selections(basis: StudyContext, estimates: Estimates) -> _Counts:
    unpaid: list[Term] = []
    for selected in estimates.selected.values():
        position, weights = selected.position, selected.weights.at(PAID).whole_column
        has_none = (position.paid.whole_column <= 0) * (_years(basis, position.reported) > 0)
        unpaid.append(
            count_where(has_none * (weights > 0) * selected.entered.whole_column.equals(""))
        )
    gross = estimates.selected[basis.inputs.gross].position
    apart: list[Term] = []
    by_ratio, by_cost = (
        estimates.expected.get((m, basis.inputs.gross)) for m in (LOSS_RATIO, CLAIM_COST)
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


def _year_end(basis: StudyContext, rolled: Iterable[tuple[Position, Actuals]]) -> _Counts:
    missing: list[Term] = []
    falls: list[Term] = []
    ratios: list[Term] = []
    for before, after in rolled:
        has_business = _years(basis, after.position.ultimate).differs(0)
        missing += [
            count_where(_years(basis, each).equals("") * has_business)
            for each in after.entered.values()
        ]
        was, paid = before.paid, after.position.paid
        is_far_below = _years(basis, paid) < (1 - _FALL) * was.whole_column - 0.5
        falls += [count_where(is_far_below), (paid.total < was.total - 0.5) * 1]
        is_unusual: Expr = EXCEL.OR(after.ratio <= 0, after.ratio > _HIGHEST_RATIO)
        ratios.append(is_unusual * after.position.premium[REST].differs(0))
    return {
        "year-end amounts not given, for which projections stand in": missing,
        f"paid amounts that fall by the year end, in total or by {_FALL:.0%} in a year": falls,
        f"a ratio for the rest of the year that is nil or over {_HIGHEST_RATIO:.0%}": ratios,
    }
