"""What the account says of each table."""

from xlsxwriter.utility import xl_col_to_name

from xl_reserving.data.losses.headings import measure_in, role_of
from xl_reserving.data.losses.model import (
    EXPOSURES,
    NAMES,
    PAID,
    REPORTED,
    Account,
)
from xl_reserving.data.losses.records import Layout, Records
from xl_reserving.wording import joined


def described(table: Records) -> str:
    listing, block = table.listing, table.listing.block
    if block.across and table.layout is Layout.CELLS:
        measures = [m for m in table.amounts if m not in EXPOSURES] or list(table.amounts)
        layout = f"a triangle of {', '.join(NAMES[measure] for measure in measures)}"
        layout += f" by {'age' if table.ages else 'valuation date'}"
    else:
        layout = f"{len(listing.rows):,} rows of {table.layout.value}"
    used = [
        f"{role.replace('_', ' ')} = {' + '.join(repr(column.heading) for column in columns)}"
        for role, columns in listing.columns.items()
        if all(column.heading for column in columns)
    ]
    unused = [
        repr(block.headings[place]) if block.headings[place] else f"column {xl_col_to_name(place)}"
        for place in sorted(listing.unused)
        if block.headings[place] or not block.column(place).blank.all()
    ]
    parts = {
        f"{block.name}: ": layout,
        "Columns: ": ", ".join(used),
        "Not used: ": joined(unused, 12),
    }
    return " ".join(f"{start}{text}." for start, text in parts.items() if text)


def notice_unused_amounts(table: Records, account: Account) -> None:
    """Such a column does no harm only beside a total, which presumably includes it."""
    block, used = table.listing.block, table.listing.columns
    if any("total" in c.heading.casefold() for m in (PAID, REPORTED) for c in used.get(m, ())):
        return
    for place in table.listing.unused if not block.across else ():
        heading = block.headings[place]
        measure, role = measure_in(heading), role_of(heading)
        is_lacking = measure in (PAID, REPORTED) and measure not in table.amounts
        if (role and role.is_part) or (
            is_lacking and role is None and "type" not in heading.lower()
        ):
            account.warn(
                f"{block.name}: '{heading}' is not used. To include it, give --column {measure}="
                "HEADING for each column to add up."
            )
