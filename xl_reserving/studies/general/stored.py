"""Reading a stored general study back: its data, its settings and its results."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import cached_property

from xl_reserving.cells import EPOCH, Cell, CellError
from xl_reserving.data.losses.calendar import GRAIN_NAMES, Calendar, month_of, written
from xl_reserving.data.losses.model import Losses, Segment, Triangle, counterparts
from xl_reserving.data.losses.options import OPTIONS, Given
from xl_reserving.data.numbers import parse_number
from xl_reserving.refusal import Refusal
from xl_reserving.sheets.expressions import Key
from xl_reserving.sheets.labels import Label
from xl_reserving.studies.general import pages
from xl_reserving.studies.general.study import PRIOR, Previous, PreviousSegment, Study, Wording

_RESULTS = (pages.ULTIMATE, pages.NOT_OCCURRED, *pages.AMOUNTS.values(), pages.OUTSTANDING)


class Stored:
    """`cells` gives a page's values by label, for a segment or, with None, for the front."""

    def __init__(
        self, name: str, segments: list[str], cells: Callable[[str | None, str], dict[Label, Cell]]
    ) -> None:
        self._name, self._segments, self._cells = name, segments, cells
        self._facts = {label.row: value for label, value in cells(None, pages.SETTINGS).items()}
        self.calendar = Calendar(
            *(int(self._fact(row)) for row in (pages.YEAR_END, pages.ORIGIN_MONTHS, pages.STEP)),
            *(_month(self._fact(row)) + 1 for row in (pages.LAST_WHOLE, pages.VALUATION_DATE)),
        )
        periods = {self.calendar.origin_months, self.calendar.step}
        if not (periods <= GRAIN_NAMES.keys() and 1 <= self.calendar.year_end <= 12 and segments):
            raise self._damaged("its settings from the data, or its segments' sheets, are changed")

    def files(self) -> list[str]:
        cells = self._cells(None, pages.DATA).items()
        return [str(value) for label, value in cells if label.heading == pages.PATH and value]

    def options(self) -> Given:
        cells, given = self._cells(None, pages.DATA), dict[str, list[str]]()
        for label, name in cells.items():
            if label.heading == pages.OPTION_NAME and isinstance(name, str) and name in OPTIONS:
                word = str(cells.get(label._replace(heading=pages.VALUE)) or "")
                given.setdefault(name, []).append(word)
        return given

    def implied_options(self) -> Given:
        """The same periods as before, so that selections find their origins and ages."""
        calendar = self.calendar
        implied = {
            "grain": [GRAIN_NAMES[calendar.origin_months]],
            "year_end": [str(calendar.year_end)],
        }
        if len(self.losses.valuations) > 1:
            implied["development"] = [GRAIN_NAMES[calendar.step]]
        return implied

    def wording(self) -> Wording:
        """The words themselves are selections; this keeps a row for each."""
        notes = [
            label for label in self._cells(None, pages.COVER) if label.row.startswith(pages.NOTE)
        ]
        units = str(self._facts.get(pages.UNITS) or "").replace('"', "").replace("\\", "")[:60]
        return Wording(units="" if units == pages.NO_UNITS else units, notes=("",) * len(notes))

    @cached_property
    def losses(self) -> Losses:
        segments = []
        for name in self._segments:
            origins = self._origins(name, pages.LOSSES)
            segment = Segment(name)
            for measure in pages.AMOUNTS:
                number = pages.DEVELOPMENT.get(measure, pages.DIAGNOSTICS)
                if triangle := self._triangle(name, number, measure, origins):
                    segment.triangles[measure] = triangle
            exposure = self._column(name, pages.EXPECTED, pages.EXPOSURE, origins)
            segment.exposure = {o: x for o, x in exposure.items() if isinstance(o, int)}
            segments.append(segment)
        return Losses(
            self.calendar,
            segments,
            str(self._facts.get(pages.EXPOSURE_NAME)),
            limit=parse_number([*self.options().get("limit", ()), ""][0], "."),
        )

    def carry_into(self, study: Study) -> dict[str, str]:
        """Give a new study its previous one. Returns the earlier name of each of its segments."""
        old, new = self.calendar, study.losses.calendar
        if new.valuation < old.valuation:
            raise Refusal(
                f"{self._name} is valued at {written(old.valuation)}, but the data ends earlier, "
                f"at {written(new.valuation)}. To go back, start a new study with `build`."
            )
        names, study.is_refreshed = counterparts(study.losses.segments, self._segments), True
        if new.periods != old.periods:
            study.account.warn(
                "The origin periods have changed, so the two studies are not compared."
            )
            return names
        previous = self._as_previous() if new.valuation > old.valuation else self._own_previous()
        if previous:
            kept = {
                n: previous.segments.pop(was)
                for n, was in names.items()
                if was in previous.segments
            }
            for name, segment in previous.segments.items():
                study.account.warn(f"The segment '{name}' is no longer in the data.")
                previous.gone[name] = sum(segment.results[pages.OUTSTANDING].values())
            for new_segment in (s for s in study.losses.segments if s.prior and s.name in kept):
                kept[new_segment.name].join_prior(new_segment.origins[0])
            study.previous = Previous(previous.valuation, kept, previous.gone)
        return names

    def _as_previous(self) -> Previous:
        segments = {}
        for segment in self.losses.segments:
            name = segment.name
            previous = segments[name] = self._results(
                name, pages.RESERVES, self._origins(name, pages.LOSSES)
            )
            for measure, triangle in segment.triangles.items():
                if whole := {c: x for c, x in triangle.items() if c[1] <= self.calendar.last_whole}:
                    previous.triangles[measure] = whole
            for measure, number in pages.DEVELOPMENT.items():
                for label, factor in self._numbers(name, number):
                    if label.group == pages.LINK_RATIOS and label.row in (
                        pages.SELECTED,
                        pages.TO_ULTIMATE,
                    ):
                        line = previous.factors if label.row == pages.SELECTED else previous.cdf
                        line.setdefault(measure, {})[int(label.heading.partition("-")[0])] = factor
        return Previous(self.calendar.valuation, segments)

    def _own_previous(self) -> Previous | None:
        if pages.PREVIOUS_DATE not in self._facts:
            return None
        previous = Previous(_month(self._fact(pages.PREVIOUS_DATE)) + 1, {})
        measures = {number: measure for measure, number in pages.DEVELOPMENT.items()}
        for name in (name for name in self._segments if self._cells(name, pages.PREVIOUS)):
            origins = self._origins(name, pages.PREVIOUS)
            segment = previous.segments[name] = self._results(name, pages.PREVIOUS, origins)
            for measure in pages.AMOUNTS:
                if triangle := self._triangle(name, pages.PREVIOUS, measure, origins):
                    segment.triangles[measure] = triangle
            lines = {pages.PREVIOUS_FACTORS: segment.factors, pages.PREVIOUS_CDF: segment.cdf}
            for label, factor in self._numbers(name, pages.PREVIOUS):
                if label.group in lines and label.heading in measures and (age := _age(label.row)):
                    lines[label.group].setdefault(measures[label.heading], {})[age] = factor
        previous.gone = {
            label.row: reserve
            for label, reserve in self._numbers(None, pages.MOVEMENT)
            if label.heading == pages.OUTSTANDING and label.row != "Total"
        }
        return previous

    def _results(self, name: str, number: str, origins: dict[str, Key]) -> PreviousSegment:
        results = {
            h: column for h in _RESULTS if (column := self._column(name, number, h, origins))
        }
        needed = [results.get(heading, {}) for heading in (pages.ULTIMATE, pages.OUTSTANDING)]
        if not needed[0] or needed[0].keys() != needed[1].keys() or len(results) < 3:
            raise self._damaged(f"the results of '{name}' are not on its {number} sheet")
        return PreviousSegment(results)

    def _origins(self, name: str, number: str) -> dict[str, Key]:
        starts = {
            label.row: day
            for label, day in self._numbers(name, number)
            if label.heading == pages.STARTS
        }
        if not starts:
            raise self._damaged(f"the {number} sheet of '{name}' is missing or changed")
        return {row: _month(day) for row, day in starts.items()} | {PRIOR: PRIOR}

    def _column(
        self, name: str, number: str, heading: str, origins: dict[str, Key]
    ) -> dict[Key, float]:
        return {
            origins[label.row]: value
            for label, value in self._numbers(name, number)
            if label[:3] == ("", heading, 1) and label.row in origins
        }

    def _triangle(self, name: str, number: str, measure: str, origins: dict[str, Key]) -> Triangle:
        triangle = {}
        for label, amount in self._numbers(name, number):
            if isinstance(origin := origins.get(label.row), int):
                if label.group == pages.by_age(measure) and (age := _age(label.heading)):
                    triangle[origin, origin + age] = amount
                elif label.heading == pages.PART_PERIOD:
                    triangle[origin, self.calendar.valuation] = amount
        return triangle

    def _numbers(self, segment: str | None, number: str) -> Iterator[tuple[Label, float]]:
        for label, value in self._cells(segment, number).items():
            if isinstance(value, float):
                yield label, value
            elif isinstance(value, CellError) and number == pages.RESERVES:
                raise Refusal(
                    f"{self._name}: the reserves of '{segment}' show {value}, so they cannot "
                    "become the previous study. Run `xl-reserving recalc` on it to find the cause."
                )

    def _fact(self, row: str) -> float:
        value = self._facts.get(row)
        if not isinstance(value, float) or not 0 < value < 110_000:
            raise self._damaged(f"'{row}' is missing from its Settings sheet")
        return value

    def _damaged(self, cause: str) -> Refusal:
        return Refusal(f"{self._name}: it cannot be refreshed, as {cause}.")


def _month(serial: float) -> int:
    return month_of(EPOCH + timedelta(days=int(serial)))


def _age(words: str) -> int | None:
    return int(digits) if (digits := words.removesuffix(".0")).isdecimal() else None
