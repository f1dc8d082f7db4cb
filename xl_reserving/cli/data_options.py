"""The options that say how data files are read, which several commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from xl_reserving.data.losses.options import OPTIONS, REPEATABLE, flag


def with_data_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the data options to a command, which gets those typed as one argument, `given`."""

    @wraps(command)
    def gather(**arguments: Any) -> None:
        typed = {name: arguments.pop(name) for name in OPTIONS}
        given = {n: list(w) if n in REPEATABLE else [w] for n, w in typed.items() if w}
        command(**arguments, given=given)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "given"]
    parameters = [*own, *map(_parameter, OPTIONS)]
    gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gather.__annotations__ = {each.name: each.annotation for each in parameters}
    return gather


def _parameter(name: str) -> inspect.Parameter:
    placeholder, words = OPTIONS[name]
    option = typer.Option(
        flag(name), metavar=placeholder, help=words, rich_help_panel="Reading data"
    )
    kind = list[str] | None if name in REPEATABLE else str | None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )
