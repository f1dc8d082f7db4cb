"""Reading a Schedule P study folder."""

from dataclasses import dataclass, field
from datetime import date

from xl_reserving.data.column_kinds import NUMBER, Name, Year
from xl_reserving.data.table_spec import TableSpec, each
from xl_reserving.sheets.expressions import Key
from xl_reserving.studies.folder import COMMON_SETTINGS, StudyFolder
from xl_reserving.studies.rows import values

PRIOR = "Prior"
MAX_SEGMENTS = 1_000
MAX_YEARS = 100


@dataclass
class Segment:
    """A company or a line. Amounts are by accident year, with any Prior row."""

    name: str
    ultimate: dict[Key, float] = field(default_factory=dict)
    paid: dict[Key, float] = field(default_factory=dict)
    ibnr: dict[Key, float] = field(default_factory=dict)

    @property
    def years(self) -> list[int]:
        return sorted(year for year in self.ultimate if isinstance(year, int))


@dataclass(frozen=True)
class Inputs:
    title: str
    units: str
    valuation_date: date
    notes: list[str]
    segments: list[Segment]


def read_inputs(folder: StudyFolder) -> Inputs:
    settings = folder.settings
    settings.allow_only(COMMON_SETTINGS)
    valued = settings.month_end("valuation_date")
    years = range(valued.year - MAX_YEARS + 1, valued.year + 1)
    spec = TableSpec(
        "losses.csv",
        keys={"segment": Name(), "origin": Year(years, PRIOR, hint=f"The valuation is {valued}.")},
        required=each(NUMBER, "ultimate", "paid", "ibnr"),
        no_gaps=True,
        max_groups=MAX_SEGMENTS,
    )
    table = folder.table(spec)
    segments = [Segment(rows[0]["segment"], **values(rows)) for rows in table.groups.values()]
    for segment in segments:
        if not segment.years:
            raise table.refuse(f"{segment.name} has no accident year besides Prior.")
    if (newest := max(segment.years[-1] for segment in segments)) < valued.year:
        folder.notices.append(f"{table.path}: the years stop at {newest}, but are valued {valued}.")
    return Inputs(settings.text("title"), folder.units, valued, settings.texts("notes"), segments)
