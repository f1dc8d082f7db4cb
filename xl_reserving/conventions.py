"""What every built study says of itself. Stored workbooks hold these words, so none may change."""

import re
from collections.abc import Sequence

from xl_reserving.cells import Cell

WORKBOOK_FORMAT = 1
# Custom document properties.
TEMPLATE_PROPERTY = "xl-reserving template"
FORMAT_PROPERTY = "xl-reserving format"
FOLDER_PROPERTY = "xl-reserving folder"
VERSION_PROPERTY = "xl-reserving version"
FORMULAS_PROPERTY = "xl-reserving formulas"  # followed by a number
# Defined names through which any study's results are read.
HEADLINE_NAME, CHECKS_NAME = "study_headline", "study_checks"
MASTER_CHECK_NAME = "master_check"
TITLE, SUBTITLE = (2, 1), (3, 1)  # their rows and columns on every page
SUBTITLE_JOINT = "  |  "  # between the segment and the study's title
PASSED, REVIEW, FAILED = "OK", "Review", "FAIL"  # what a status cell may say

# Words in the headings of inputs.
NOTE, ENTERED, SEE_TAIL = "Note", "Entered", "Tail"
CHOSEN_LINE, RATIOS_USED = "Line to use", "Ratios used: 1 to include, 0 to leave out"
_ONE_BY_DEFAULT = re.compile(rf"{CHOSEN_LINE}|{RATIOS_USED}|Use in the .*fit|Adjustment(, .*)?")


def segment_in(subtitle: Cell) -> str:
    """Nothing for a page at the front."""
    segment, joint, _ = str(subtitle).partition(SUBTITLE_JOINT)
    return segment if joint else ""


def is_override(words: Sequence[str], value: Cell) -> bool:
    """Whether an input replaces a default, as told by the words that head it."""
    if value in (None, "", SEE_TAIL):
        return False
    if any(word.startswith(ENTERED) for word in words):
        return True
    return value != 1 and any(map(_ONE_BY_DEFAULT.fullmatch, words))
