"""Eight other ways of developing the losses. One set of three exhibits serves them all."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from xl_reserving.sheets.expressions import EXCEL, Expr, Key, override
from xl_reserving.sheets.footnotes import Footnote
from xl_reserving.sheets.formats import FACTOR
from xl_reserving.sheets.pages import Page
from xl_reserving.sheets.tables import Cells, Selection
from xl_reserving.studies.california.inputs import MEDICAL, SEGMENTS
from xl_reserving.studies.california.reader.triangles import ALTERNATIVE_LINES, alternative_ages
from xl_reserving.studies.california.review import Review
from xl_reserving.studies.california.review.projection import on_level_page


@dataclass(frozen=True)
class _Assumptions:
    """A method's ratios to date and link ratios for one segment, by age.

    `anchors` are factors to ultimate, from which younger ages are chained back.
    """

    ratio: Callable[[int], Expr]
    link: Callable[[int], Expr]
    anchors: Mapping[int, Expr]
    is_restated: bool = True
    before_reforms: Expr | None = None


class DevelopmentMethods:
    """Declares the pages. `results` has each method's projected ratios, by segment."""

    def __init__(
        self,
        review: Review,
        sheet: Page,
        case: Mapping[str, Cells],
        settlement: Mapping[str, Mapping[int, Cells]],
    ) -> None:
        self.review, self.study = review, review.study
        self._case, self._settlement = case, settlement
        inputs = self.study.inputs
        self._oldest = inputs.age(inputs.compared[0])
        entries = sheet.part("Entered factors", "where a method does not take the review's")
        self._entered_factors(entries)
        choices = {segment: dict(self._choices(segment)) for segment in SEGMENTS}
        self.results = {
            name: self._pages(
                sheet, name, exhibit, page, {s: choices[s][name, exhibit, page] for s in SEGMENTS}
            )
            for name, exhibit, page in choices[MEDICAL]
        }

    def _entered_factors(self, page: Page) -> None:
        inputs, table = self.study.inputs, page.by_age(range(12, self._oldest + 1, 12))
        self._entered = {}
        for segment in SEGMENTS:
            with table.group(segment.capitalize()):
                for line in ALTERNATIVE_LINES:
                    heading = line.replace("_", " ").capitalize()
                    given, ages = inputs.factors[segment, line], alternative_ages(inputs, line)
                    cells = {age: Selection(given.get(age)) for age in ages}
                    self._entered[segment, line] = table.column(heading, cells, FACTOR)
        page.remark(
            "A blank takes the review's factor; for the hybrid, its paid one and the latest ratio "
            "of paid to incurred. Unrestated ones go with paid losses before reforms."
        )
        levels = inputs.tables["experience"]["unrestated_medical_level"]
        table = self.study.by_year(page, inputs.compared)
        heading = "Level factor for unrestated medical"
        self._unrestated_level = self.study.data(table, heading, levels, FACTOR)

    def _choices(self, segment: str) -> Iterator[tuple[tuple[str, int, int], _Assumptions]]:
        """Yield each method's name, exhibit and first page, with its assumptions."""
        experience, oldest = self.review.experience, self._oldest
        incurred, paid = self.review.incurred[segment], self.review.paid[segment]
        reported = (experience.paid[segment] + experience.reserves[segment]) / experience.premium
        unrestated = experience.paid[segment] / experience.premium
        restated = experience.restated[segment]

        def entered(line: str, otherwise: Callable[[int], Expr]) -> Callable[[int], Expr]:
            return lambda age: override(self._entered[segment, line][age], otherwise(age))

        def adjusted(line: Cells, otherwise: Callable[[int], Expr]) -> Callable[[int], Expr]:
            return lambda age: line.at(age) if age in line.columns else otherwise(age)

        on_incurred, on_paid = incurred.links.__getitem__, paid.links.__getitem__
        incurred_tail, paid_tail = {oldest: incurred.cdf[oldest]}, {oldest: paid.cdf[oldest]}

        def on_reported(link: Callable[[int], Expr], anchors: Mapping[int, Expr]) -> _Assumptions:
            return _Assumptions(lambda _: reported, link, anchors, is_restated=False)

        link = entered("incurred_three_year", on_incurred)
        yield ("Incurred, three-year", 1, 1), on_reported(link, incurred_tail)
        yield ("Incurred, latest year", 2, 1), on_reported(on_incurred, incurred_tail)
        switch = self.study.inputs.whole("hybrid_age")
        # With no entry, the year just past the switch gives the ratio of paid to incurred.
        older = self.study.inputs.origin(switch + 12)
        case = experience.reserves[segment][older] + experience.paid[segment][older]
        bridge = restated[older] * experience.premium[older] / case
        through = on_incurred(switch) * bridge * paid.cdf[switch + 12]
        anchors = paid_tail | {switch: entered("hybrid_to_ultimate", lambda _: through)(switch)}
        hybrid = _Assumptions(
            lambda age: reported if age <= switch else restated,
            lambda age: (on_incurred if age <= switch else on_paid)(age),
            anchors,
        )
        yield ("Hybrid of incurred and paid", 3, 1), hybrid
        link = adjusted(self._case[segment], on_incurred)
        anchors = {oldest: link(oldest) * incurred.cdf[oldest + 12]}
        yield ("Incurred, adjusted for case reserves", 4, 9), on_reported(link, anchors)

        three_year = entered("paid_three_year", on_paid)
        before = entered("unrestated_three_year", three_year)
        anchors = {oldest: entered("unrestated_to_ultimate", paid.cdf.__getitem__)(oldest)}
        yield ("Paid, three-year", 5, 1), _Assumptions(lambda _: unrestated, before, anchors, False)
        link = entered("unrestated_latest_year", entered("unrestated_three_year", on_paid))
        yield ("Paid, latest year", 6, 1), _Assumptions(lambda _: unrestated, link, anchors, False)
        shown = unrestated if segment == MEDICAL else None

        def settled(years: int, otherwise: Callable[[int], Expr]) -> _Assumptions:
            link = adjusted(self._settlement[segment][years], otherwise)
            return _Assumptions(lambda _: restated, link, paid_tail, True, shown)

        yield ("Paid, adjusted for settlement, latest year", 7, 13), settled(1, on_paid)
        yield ("Paid, adjusted for settlement, three-year", 8, 1), settled(3, three_year)

    def _pages(
        self, sheet: Page, name: str, exhibit: int, first: int, choices: Mapping[str, _Assumptions]
    ) -> dict[str, Cells]:
        study, review = self.study, self.review
        ages = {origin: study.inputs.age(origin) for origin in reversed(study.inputs.compared)}
        table = study.by_year(sheet.part(f"Exhibit {exhibit}.{first}", name), study.inputs.compared)
        developed = {}
        for segment, own in choices.items():
            with table.group(segment.capitalize()):
                if own.before_reforms:
                    table.column("Ratio to date", own.before_reforms, FACTOR)
                heading = "Restated for reforms" if own.before_reforms else "Ratio to date"
                ratio = table.column(heading, {o: own.ratio(a) for o, a in ages.items()}, FACTOR)
                links = {o: own.link(age) for o, age in ages.items()}
                link = table.column("Next link ratio", links, FACTOR)
                cdf = table.column("Factor to ultimate", None, FACTOR)
                anchors: dict[Key, Expr] = {
                    study.inputs.origin(age): anchor for age, anchor in own.anchors.items()
                }
                table.fill(cdf, dict.fromkeys(ages, link * cdf.above) | anchors, FACTOR)
                table.page.footnotes.append(Footnote(cdf.mark, link * cdf.above, None, anchors))
                developed[segment] = table.column("Developed ratio", ratio * cdf, FACTOR, bold=True)
        table.column("Total developed ratio", EXCEL.SUM(*developed.values()), FACTOR, bold=True)
        table.page.remark(
            "The notes on ratios to date and link ratios are for the latest year; older years' "
            "cells may draw on others."
        )
        results = {}
        for number, (segment, own) in enumerate(choices.items(), first + 1):
            page = sheet.part(f"Exhibit {exhibit}.{number}", f"{name}: {segment}")
            is_own = segment == MEDICAL and not own.is_restated
            level = self._unrestated_level if is_own else review.levels.losses[segment]
            sources = developed[segment], level, review.levels.premium, review.growth(segment)
            results[segment] = on_level_page(study, page, *sources)[study.target]
        return results
