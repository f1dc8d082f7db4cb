"""Tables 1 to 4: all segments together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, Expr, Key, described, ratio
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.ranges import TOTAL
from xl_reserving.sheets.tables import Cells, Input, Table
from xl_reserving.studies.exhibits import ratio_or_zero
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.tennessee.comparison import Comparison, compare
from xl_reserving.studies.tennessee.context import PRIOR, StudyContext
from xl_reserving.studies.tennessee.ranges import percentile_columns
from xl_reserving.studies.tennessee.reserves import show_rate
from xl_reserving.studies.tennessee.segment import SegmentResults


@dataclass(frozen=True)
class Combined:
    payments: Mapping[str, Cells]
    comparison: Comparison
    checks: list[Check]


def combined_pages(study: StudyContext, segments: Sequence[SegmentResults]) -> Combined:
    has_prior = any(PRIOR in segment.sigmas for segment in segments)

    table = study.exhibit("Table 1", "Outstanding losses and projected payments", None, has_prior)
    payments = _payments(study, table, segments)

    compared = study.exhibit("Table 2", "Comparison with the previous report", None, has_prior)

    def summed(name: str, heading: str) -> Cells:
        return _sum(compared, heading, [each.comparison.columns[name] for each in segments])

    comparison = compare(compared, summed)

    table = study.exhibit("Table 3", "Percentiles", None, has_prior)
    totals = (payments[name].total for name in ("paid", "outstanding", "discounted"))
    sigmas = {row: _mean_sigma(row, segments, payments["ultimate"]) for row in table.rows}
    percentile_columns(study, table, payments["ultimate"], sigmas, *totals)

    # Every segment rounds every year, and may be half a unit out each time.
    segment_count = EXCEL.COUNT(*(segment.payments["ultimate"].total for segment in segments))
    roundings = segment_count * (EXCEL.ROWS(payments["paid"].whole_column) + 1)
    tolerance = roundings / 2 / 10**study.rounding_digits
    outstanding = payments["outstanding"].total
    by_year = EXCEL.SUM(payments["outstanding"].whole_column)
    projected = EXCEL.SUM(payments["next_year"].whole_column, payments["later"].whole_column)
    adds_up = "Table 1: {} by year add up to {}".format
    unit, small = 1 / 10**study.rounding_digits, EXCEL.ABS(outstanding) / 200
    checks = [
        _reconciliation(study, comparison, outstanding, tolerance),
        Check(adds_up("outstanding losses", "the total"), by_year, outstanding, tolerance),
        Check(adds_up("projected payments", "outstanding losses"), projected, outstanding, 0.5),
        Check(
            "The rounding unit is small beside outstanding losses", unit, 0, small, advisory=True
        ),
    ]
    return Combined(payments, comparison, checks)


def _payments(
    study: StudyContext, table: Table, segments: Sequence[SegmentResults]
) -> dict[str, Cells]:
    columns: dict[str, Cells] = {}

    def summed(name: str, heading: str) -> Cells:
        columns[name] = _sum(table, heading, [segment.payments[name] for segment in segments])
        return columns[name]

    ultimate, paid = summed("ultimate", "Selected ultimate losses"), summed("paid", "Paid losses")
    outstanding = columns["outstanding"] = table.column(
        "Outstanding losses",
        study.rounded(ultimate - paid),
        total=_over_segments(TOTAL, [segment.payments["outstanding"] for segment in segments]),
        note="Totals add the segments' own totals, so rounding can keep rows from adding up.",
        bold=True,
    )
    factor = table.column("Discount factor", None, FACTOR)
    discounted = summed("discounted", "Discounted outstanding losses")
    table.complete(factor, ratio(discounted, outstanding))
    with table.group("Projected payments"):
        summed("next_year", "Next 12 months")
        summed("later", "Later")
    show_rate(study, factor)
    return columns


def _sum(table: Table, heading: str, sources: Sequence[Cells]) -> Cells:
    rows = [row for row in table.rows if any(source.has(row) for source in sources)]
    sums = {row: _over_segments(row, sources) for row in rows}
    return table.column(heading, sums, total=_over_segments(TOTAL, sources))


def _over_segments(row: Key, sources: Sequence[Cells]) -> Expr:
    first = sources[0]
    words = f"the sum of each segment's {first.table.page.name} {first.mark}"
    return described(EXCEL.SUM(*(source for source in sources if source.has(row))), words)


def _mean_sigma(row: Key, segments: Sequence[SegmentResults], ultimate: Cells) -> Expr:
    weighted = (s.payments["ultimate"] * s.sigmas[row] for s in segments if row in s.sigmas)
    words = (
        "the segments' sigmas (Appendix A4) weighted by ultimate losses, with no credit for "
        "diversification between segments"
    )
    return described(ratio_or_zero(EXCEL.SUM(*weighted), ultimate), words)


def _reconciliation(
    study: StudyContext, compared: Comparison, outstanding: Cells, tolerance: Expr
) -> Check:
    page = study.book.page("Table 4", "Reconciliation to the previous report")
    lines, columns = page.figures("Item", "Amount"), compared.columns
    ultimate, previous = columns["ultimate"], columns["previous_ultimate"]
    newest, booked = study.origins[-1], study.inputs.previous_reserves
    implied = previous.total - previous[newest] - columns["previous_paid"].total

    opening = study.rounded(implied) if booked is None else Input(booked)
    start = lines.add("Outstanding losses a year ago", opening, name="previous_reserves")
    movement = start + lines.add("Latest year's ultimate in the previous report", previous[newest])
    if PRIOR in ultimate.rows:
        prior_change = ultimate[PRIOR] - previous[PRIOR]
        movement += lines.add("Change in ultimate losses", compared.ultimate_change - prior_change)
        movement += lines.add("Change in ultimate losses of prior years", prior_change)
    else:
        movement += lines.add("Change in ultimate losses", compared.ultimate_change)
    paid = columns["paid"].total - columns["previous_paid"].total
    movement -= lines.add("Paid in the year", paid)
    rolled = lines.add("Outstanding losses, rolled forward", movement)
    lines.add("Rounding and other differences", outstanding - rolled)
    lines.add("Outstanding losses now", outstanding, bold=True)
    label = "Table 4: previous_reserves rolls forward to outstanding losses"
    return Check(label, rolled, outstanding, tolerance)
