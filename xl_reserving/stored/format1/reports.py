"""The pages of the five reports in format 1. reports.json gives their keys by the ends of tabs."""

import json
from functools import cache
from pathlib import Path

from xl_reserving.calc.workbook import Sheet
from xl_reserving.stored.format1 import tables


@cache
def _keys() -> dict[str, dict[str, str]]:
    keys: dict[str, dict[str, str]] = json.loads(Path(__file__).with_suffix(".json").read_bytes())
    return keys


def page_key(template: str, sheet: Sheet) -> str:
    """Know a page by its title or, if the user has reworded that, by its tab."""
    by_title = tables.page_key(str(sheet.values.get(tables.TITLE) or sheet.name))
    keys = _keys().get(template, {})
    ends = [end for end in keys if f" {sheet.name}".endswith(f" {end}") or not end]
    return keys[max(ends, key=len)] if ends and by_title not in keys.values() else by_title
