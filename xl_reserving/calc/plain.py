"""Formulas that the engine can take as they are stored.

Most are copies of a few, so each pattern is translated once, to see that nothing needs rewriting.
"""

import re

from xl_reserving.calc.translation import Translation

# Quoted text, which is kept, or one cell that is no part of a range, a name or a table.
_CELL = re.compile(
    r"""('(?:[^']|'')*'|"[^"]*"|\[.*\])"""
    r"""|(?<![\w.:$\\?])\$?[A-Z]{1,2}\$?[1-9]\d{0,5}(?![\w.:(!\[#\\?])"""
)
_SPELLING = str.maketrans("", "", "$'")
# These are never plain, since each copy must be checked for hidden rows.
_ROW_DEPENDENT = ("SUBTOTAL(", "AGGREGATE(")

Pattern = tuple[str | None, ...]


def pattern(formula: str) -> Pattern:
    """A formula without its cell references, which is the same for all its copies."""
    return tuple(_CELL.split(formula))


def is_plain(formula: str, translation: Translation) -> bool:
    return (
        translation.text.translate(_SPELLING) == formula.translate(_SPELLING)
        and not translation.may_be_array
        and not translation.unknown_name
        and not any(name in translation.text for name in _ROW_DEPENDENT)
    )
