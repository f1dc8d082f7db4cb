"""A plan's review from an interim date to the year end, after Minnesota's assigned risk plan's."""

from xl_reserving.sheets.book import Book
from xl_reserving.studies import front_matter
from xl_reserving.studies.exhibits import ENTERED_NOTE
from xl_reserving.studies.folder import StudyFolder
from xl_reserving.studies.minnesota import pages
from xl_reserving.studies.minnesota.blended_retention import blended_page
from xl_reserving.studies.minnesota.checks import checks, reviews
from xl_reserving.studies.minnesota.context import SegmentContext, StudyContext, component_sum
from xl_reserving.studies.minnesota.duration import duration_page
from xl_reserving.studies.minnesota.estimates import Estimates
from xl_reserving.studies.minnesota.expenses import expense_pages
from xl_reserving.studies.minnesota.front_pages import index_page, summary_page
from xl_reserving.studies.minnesota.inputs import REPORTED, ULTIMATES, Component, Inputs, Segment
from xl_reserving.studies.minnesota.levels import levels_page
from xl_reserving.studies.minnesota.margins import margins_page
from xl_reserving.studies.minnesota.patterns import patterns_page
from xl_reserving.studies.minnesota.payout import payout_pages
from xl_reserving.studies.minnesota.plan import INTERIM, YEAR_END, Losses, Plan
from xl_reserving.studies.minnesota.premium import premium_page
from xl_reserving.studies.minnesota.reader import read_inputs
from xl_reserving.studies.minnesota.runoff import runoff_pages
from xl_reserving.studies.minnesota.valuations import valuation_pages

_METHOD = (
    "Each component's sheets run from left to right. Its triangles give factors to ultimate "
    "(Counts, Losses); up to five methods estimate its losses at each retention (Methods); and "
    "weights select among them, after which each year takes the retention that was bought "
    "(Ultimates). The interim ultimates are projected to the year end (Projection), where actual "
    "losses and any adjustments come in (Year end).",
    f"{ENTERED_NOTE} An entered ultimate or number of claims does not move when a factor does.",
    "The liability is unpaid losses plus unpaid allocated expense. Losses are paid out on the "
    "pattern of their retention, and expense on the gross one. Payments are discounted from the "
    "middle of each period.",
    "The margins booked are the entered ones, unless the Margins sheet says otherwise. The "
    "simulation leaves out error in the choice of model, and has not been back-tested.",
)


def declare(folder: StudyFolder) -> Book:
    inputs = read_inputs(folder)
    largest = _largest_amount(inputs)
    book = Book(inputs.title, "minnesota", inputs.units, largest, pages.order(inputs))
    plan = _components_and_expenses(StudyContext(book, inputs))
    patterns = patterns_page(plan.study, payout_pages(plan.study, plan.losses))
    valuations = {
        (stage, side): valuation_pages(plan, patterns, stage, side)
        for stage in (YEAR_END, INTERIM)
        for side in pages.SIDES
    }
    year_end, interim = (
        {side: valuations[stage, side].liabilities for side in pages.SIDES}
        for stage in (YEAR_END, INTERIM)
    )
    margins = margins_page(plan, year_end, interim)
    duration = duration_page(plan.study, valuations[INTERIM, pages.NET].payments)
    for retention in inputs.with_basis(ULTIMATES):
        blended_page(plan, retention)
    runoff_pages(plan)
    front_matter.notes_page(book, _METHOD, inputs.notes)
    index_page(plan)
    ties = [*checks(plan, valuations), *patterns.checks, *(margins.checks if margins else ())]
    summary_page(plan, valuations, margins, duration, [*ties, *reviews(plan, valuations)])
    return book


def _components_and_expenses(study: StudyContext) -> Plan:
    inputs = study.inputs

    def context(segment: Segment) -> SegmentContext:
        return SegmentContext(study, study.book.section(segment.name, segment.key, pages.TAB_ROOM))

    (by_carrier, premium), levels = premium_page(study), levels_page(study)
    estimates: dict[Component | None, Estimates] = {}
    for each in inputs.components:
        benchmark = estimates.get(each.benchmark)
        estimates[each] = Estimates(
            context(each), each, by_carrier[each.carrier], levels, benchmark
        )
    losses = [Losses.rolled_forward(each) for each in estimates.values()]
    gross = component_sum([each.positions[INTERIM, inputs.gross].ultimate for each in losses])
    expenses = [expense_pages(context(each), each, premium, gross) for each in inputs.expenses]
    return Plan(study, premium, losses, expenses)


def _largest_amount(inputs: Inputs) -> float:
    """Return a bound on any total, to size columns. It allows for development."""
    premium = sum(abs(x) for carrier in inputs.carriers for x in carrier.years["earned"].values())
    triangles = (each.development[REPORTED, inputs.gross].triangle for each in inputs.components)
    reported = sum(
        abs(x) for cells in triangles for (o, age), x in cells.items() if age == inputs.age(o)
    )
    return max(1.5 * premium, 3 * reported)
