"""Auditing a workbook. Nothing is written."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from xl_reserving.calc.reader import open_workbook
from xl_reserving.review.audit import audit
from xl_reserving.review.findings import Finding, Kind
from xl_reserving.runs.results import Progress
from xl_reserving.wording import counted, listed


@dataclass(frozen=True)
class Checked:
    path: Path
    formulas: int
    findings: list[Finding]

    @property
    def faults(self) -> int:
        return sum(finding.kind.is_fault for finding in self.findings)

    def lines(self, most: int | None) -> Iterator[str]:
        """Yield the verdict, then up to `most` findings of each kind."""
        verdict = counted(self.faults, "fault") if self.faults else "no faults"
        yield f"{self.path}: {verdict} in {counted(self.formulas, 'formula')}"
        for kind, group in groupby(self.findings, lambda finding: finding.kind):
            found = list(group)
            heading = f"{kind.value}: {len(found):,}"
            if kind is Kind.OVERRIDE:
                heading += f", of which {sum(not each.note for each in found):,} have no note"
            yield from listed(heading, found, most)

    def as_json(self) -> dict[str, object]:
        findings = [
            each._asdict() | {"kind": each.kind.name.lower(), "fault": each.kind.is_fault}
            for each in self.findings
        ]
        return {"formulas": self.formulas, "faults": self.faults, "findings": findings}


def check_workbook(path: Path, progress: Progress) -> Checked:
    progress("Reading the workbook")
    book = open_workbook(path)
    progress("Checking")
    findings = audit(book)
    return Checked(path, sum(len(sheet.formulas) for sheet in book.sheets.values()), findings)
