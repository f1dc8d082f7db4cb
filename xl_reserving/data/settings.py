"""A study's TOML settings, each checked as it is read."""

import math
import tomllib
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, TypeAlias

from xl_reserving.data.text import read_text
from xl_reserving.refusal import Refusal, did_you_mean

Range: TypeAlias = tuple[float, float, float | None]  # the lowest, the highest and any default
_MAX_TEXT = 2_000


class Settings:
    def __init__(self, path: Path, notices: list[str]) -> None:
        self.path = path
        try:
            self._values: dict[str, Any] = tomllib.loads(read_text(path, notices))
        except (ValueError, RecursionError) as error:
            raise Refusal(
                f"{path}: this is not valid TOML: {error}. Write text in quotes, dates as "
                "2023-06-30, and numbers with no commas or percent signs."
            ) from None

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def refuse(self, name: str, cause: str) -> Refusal:
        return Refusal(f"{self.path}, setting {name}: {cause}")

    def allow_only(self, names: Iterable[str]) -> None:
        known = list(names)
        for name in self._values:
            if name not in known:
                raise self.refuse(name, f"there is no such setting.{did_you_mean(name, known)}")

    def text(self, name: str, default: str | None = None) -> str:
        return self._text(name, self._get(name, default))

    def texts(self, name: str) -> list[str]:
        return [self._text(name, value) for value in self._list(name, [])]

    def words(self, name: str) -> list[str]:
        """Read one value or several, each as it would be typed on the command line."""
        return [self._text(name, str(value)) for value in self._list(name, [])]

    def number(self, name: str, low: float, high: float, default: float | None = None) -> float:
        return self._number(name, self._get(name, default), low, high)

    def numbers(self, name: str, low: float, high: float, default: list[float]) -> list[float]:
        return [self._number(name, value, low, high) for value in self._list(name, default)]

    def figures(self, numbers: Mapping[str, Range], whole: Mapping[str, Range]) -> dict[str, float]:
        """Read several numbers at once, of which those in `whole` may have no fraction."""
        found = {name: self.number(name, *limits) for name, limits in {**numbers, **whole}.items()}
        if name := next((name for name in whole if found[name] % 1), None):
            raise self.refuse(name, f"{found[name]} is not a whole number.")
        return found

    def month_end(self, name: str) -> date:
        value = self._get(name, None)
        try:
            day = date.fromisoformat(value) if isinstance(value, str) else value
        except ValueError:
            day = None
        if not isinstance(day, date) or not 1901 <= day.year <= 2200:
            raise self.refuse(name, f"'{value}' is not a date such as 2023-06-30.")
        if (day + timedelta(days=1)).day != 1:
            raise self.refuse(name, f"{day} is not the last day of a month.")
        return day.date() if isinstance(day, datetime) else day

    def _get(self, name: str, default: object) -> Any:
        if name not in self._values and default is None:
            raise self.refuse(name, "it is missing.")
        return self._values.get(name, default)

    def _list(self, name: str, default: list[Any]) -> list[Any]:
        value = self._get(name, default)
        return value if isinstance(value, list) else [value]

    def _text(self, name: str, value: object) -> str:
        if not isinstance(value, str) or len(value) > _MAX_TEXT:
            raise self.refuse(name, f"it must be text in quotes, of {_MAX_TEXT:,} letters at most.")
        return " ".join(value.split())

    def _number(self, name: str, value: object, low: float, high: float) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.refuse(name, f"{value!r} is not a number. Write it without quotes.")
        if not low <= value <= high or math.isnan(value):
            hint = " Write 4% as 0.04." if high <= 1 < value else ""
            raise self.refuse(name, f"{value} must be from {low:g} to {high:g}.{hint}")
        return float(value)
