"""A column that says what each row's amount is: a payment, a reserve, a recovery or a measure."""

import re

import numpy as np

from xl_reserving.data.losses.columns import Amounts, Column
from xl_reserving.data.losses.headings import measure_in, role_of
from xl_reserving.data.losses.listing import FIGURES, UNLABELLED, Listing
from xl_reserving.data.losses.model import CASE, PAID, Account
from xl_reserving.wording import joined

# Those that reduce payments. Systems differ over their sign.
_CREDITS = {"recoveries": "recover|salvage|subro|refund|^rec$", "voids": "void|revers|stop pay"}
_CODES = {"pay": PAID, "check": PAID, "res": CASE}
_MOST_TYPES = 30


def split_by_type(
    listing: Listing, amounts: dict[str, Amounts], is_ledger: bool, account: Account
) -> None:
    """Shares out the one column of `amounts` among the measures that the rows name."""
    source = UNLABELLED if UNLABELLED in amounts or not is_ledger else PAID
    column = (
        _type_column(listing, is_ledger and source == UNLABELLED) if source in amounts else None
    )
    places = {int(each.places[0]) for each in listing.columns.pop("measure", [])} | set(
        listing.unused
    )
    listing.unused = sorted(places - {int(column.places[0])} if column else places)
    if column is None:
        return
    listing.columns["measure"], name = [column], listing.block.name
    # Under a heading that says paid, any other type is a kind of payment.
    meanings = column.coded.map(lambda text: meaning(text) or PAID * (source == PAID), str)
    if is_ledger:
        column.first(
            meanings == "",
            "{} is not a payment, a reserve or a recovery. If every row is a payment, add "
            "--column measure=none.",
        )
    if unknown := [text for text in column.coded.values if source != PAID and not meaning(text)]:
        account.warn(f"{name}: rows of {joined(list(map(repr, unknown)))} are not used.")
    figures = amounts.pop(source)
    for credit in _CREDITS:
        if np.nansum(figures[meanings == credit]) > 0:
            account.warn(f"{name}: {credit} are shown as positive, and are subtracted.")
            figures = np.where(meanings == credit, -figures, figures)
        meanings = np.where(meanings == credit, PAID, meanings)
    for measure in filter(None, np.unique(meanings).tolist()):
        amounts[measure] = np.where(meanings == measure, figures, np.nan)


def meaning(text: str) -> str | None:
    word = text.casefold()
    for credit, pattern in _CREDITS.items():
        if re.search(pattern, word):
            return credit
    role = role_of(text)
    if role and role.name in FIGURES and role.name != UNLABELLED:
        return role.name
    return _CODES.get(word) or measure_in(text) or (CASE if "reserve" in word else None)


def _type_column(listing: Listing, must_tell: bool) -> Column | None:
    """One so headed that has any type, or any other whose every value is one of several.

    Bare amounts in a ledger `must_tell` their type, or reserves could be taken for payments.
    """
    for column in listing.columns.get("measure", []):
        values = column.coded.values
        is_coded = must_tell and len(values) > 1 and all(len(text) <= 3 for text in values)
        if is_coded or any(map(meaning, values)):
            return column
    for place in listing.unused:
        sample = listing.block.column(place, listing.rows[: 10 * _MOST_TYPES]).coded.values
        if len(sample) <= _MOST_TYPES and all(map(meaning, sample)):
            column = listing.block.column(place, listing.rows)
            meanings = set(map(meaning, column.coded.values))
            if len(meanings - {None}) > 1:
                return column
    return None
