"""Building, changing and refreshing a general study, in the current folder."""

from tests.support import Exhibits, succeed


def study(*arguments):
    succeed("build", *arguments, "-o", "study.xlsx")
    return Exhibits("study.xlsx")


def changed(book, changes):
    """The workbook after typing into cells named by their labels."""
    sets = [w for place, x in changes.items() for w in ("--set", f"{book.target(*place)}={x}")]
    succeed("recalc", book.path, "-o", "changed.xlsx", "--force", *sets)
    return Exhibits("changed.xlsx")


def status(book, words):
    [label] = [label for label in book.tables("Checks")[0][1] if words in label]
    return book.value("Checks", label, "Status")


def refreshed(*arguments, book="study.xlsx"):
    printed = succeed("refresh", book, *arguments, "-o", "next.xlsx", "--force")
    result = Exhibits("next.xlsx")
    result.notes = printed.err
    return result


def listed(book):
    """The record of the refresh: by outcome, each place and its content."""
    found, outcome = {}, None
    for number, sheet, place, content, *_ in book.values["Carried forward"].iter_rows(
        min_row=6, max_col=4, values_only=True
    ):
        if isinstance(number, int):
            found.setdefault(outcome.split(",")[0], {})[f"{sheet or ''} {place or ''}".strip()] = (
                content
            )
        elif number and not sheet:
            outcome = number
    return found
