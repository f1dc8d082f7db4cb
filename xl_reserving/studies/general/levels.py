"""The Levels page: rate changes and loss trend, which bring every origin to one level."""

from xl_reserving.sheets.expressions import EXCEL, XLR
from xl_reserving.sheets.formats import DATE, FACTOR, FINE_PERCENT, WHOLE
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.front_matter import Check
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.context import SegmentContext, add_notes, linked
from xl_reserving.studies.general.experience import Experience

_RATE_CHANGES, _LARGE = 20, 0.5


def levels_page(segment: SegmentContext, experience: Experience) -> tuple[Cells, Check]:
    """Returns the factor on each origin's exposure, which is 1 until something is entered."""
    page = segment.page(pages.LEVELS)
    figures = page.figures(pages.ITEM, pages.VALUE)
    term = figures.add("Policy term in months", Selection(12), WHOLE, id="term")
    kind = Selection(int(segment.study.inputs.losses.by_policy), (0, 1))
    by_policy = figures.add("1 if the origins are policy periods", kind, WHOLE, id="by_policy")
    trend = figures.add(
        "Annual trend in losses over exposure", Selection(0), FINE_PERCENT, id="loss_trend"
    )

    table = segment.table(page, "To the current rates and the newest period's costs", id="")
    rows = {number: number for number in range(1, _RATE_CHANGES + 1)}
    rates = page.table(pages.ITEM, rows, "Rate changes, in any order", id="rates")
    starts = table.column("Starts", linked(experience.starts), DATE, id="starts")
    ends = table.column(
        "Ends", EXCEL.EDATE(starts, segment.study.origin_months) - 1, DATE, id="ends"
    )
    on_level = table.column("On-level factor", None, FACTOR, id="on_level")
    years = (experience.ages - experience.ages[segment.origins[-1]]) / 12
    trended = table.column("Trend factor", (1 + trend) ** years, FACTOR, id="trend_factor")
    factor = table.column("Factor on exposure", on_level / trended, FACTOR, id="factor", bold=True)

    dates = rates.inputs("Entered date", {}, DATE, id="entered_date", kind=Selection)
    changes = rates.inputs("Entered change", {}, FINE_PERCENT, id="entered_change", kind=Selection)
    note = "1 if the change also applies to policies already written, as a law's may."
    in_force = rates.inputs(
        "Entered in force",
        {},
        WHOLE,
        id="entered_in_force",
        kind=Selection,
        choices=(0, 1),
        note=note,
    )
    add_notes(rates)
    table.complete(
        on_level, XLR.ON_LEVEL_FACTORS(starts, ends, dates, changes, term, in_force, by_policy)
    )
    page.remark(
        f"With {factor.mark}, the loss ratios on the Expected page are trended losses over "
        "on-level premium, and the expected losses come back to each origin's own level. A trend "
        "entered here also reaches Cape Cod, so leave that method's own at zero."
    )
    sizes = (EXCEL.ABS(extreme(changes.whole_column, trend)) for extreme in (EXCEL.MAX, EXCEL.MIN))
    label = segment.check(f"a rate change or trend of more than {_LARGE:.0%}; write 5% as 0.05")
    return factor, Check(label, EXCEL.IF(EXCEL.MAX(*sizes) > _LARGE, 1, 0), 0, advisory=True)
