"""What one of the doctor's checks found."""

from dataclasses import dataclass
from enum import Enum


class Verdict(Enum):
    OK = "ok"
    SKIPPED = "skipped"
    FAULT = "FAULT"


@dataclass(frozen=True)
class Finding:
    link: str
    verdict: Verdict
    detail: str
    remedy: str = ""

    @classmethod
    def of(cls, link: str, passed: bool, detail: str, remedy: str) -> "Finding":
        return cls(link, Verdict.OK, detail) if passed else cls(link, Verdict.FAULT, detail, remedy)
