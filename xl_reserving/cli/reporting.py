"""What the commands print."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer
from rich.console import Console

if TYPE_CHECKING:
    from xl_reserving.runs.results import Run

FAULTS, REFUSED = 1, 2
_MOST_SHOWN = 200


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner that names each stage. It shows on a terminal only."""
    with Console(stderr=True).status("Starting") as status:
        yield status.update


def tell_reading(account: Sequence[str], notices: Sequence[str]) -> None:
    if account:
        typer.echo("How the data was read:")
        for line in account:
            typer.echo(f"  {line}")
    for notice in notices:
        typer.echo(f"Note: {notice}", err=True)


def report(run: Run) -> None:
    """Print a run's results, and end with its exit status."""
    tell_reading(run.account, run.notices)
    formulas, calls = run.calculated.formulas, run.calculated.function_cells
    typer.echo(f"Wrote {run.output}: {formulas:,} formulas, {calls:,} of which call XLR_ functions")
    for line in run.findings(_MOST_SHOWN):
        typer.echo(line)
    raise typer.Exit(0 if run.clean else FAULTS)
