"""The public surface as lines of text, each one a promise."""

import dataclasses
import inspect

import typer

import xl_reserving
from xl_reserving import methods
from xl_reserving.actions import ACTIONS, SHAPE_PREFIX
from xl_reserving.cli import app
from xl_reserving.cli.options import Host
from xl_reserving.hosts import places
from xl_reserving.hosts.calc.extension import SERVICE
from xl_reserving.udfs import FUNCTIONS


def promises():
    for function in FUNCTIONS.values():
        yield f"{function.name} -> {function.returns.value}"
        for place, argument in enumerate(function.arguments, 1):
            default = "" if argument.required else f" = {argument.default!r}"
            yield f"{function.name} {place} {argument.name}: {argument.kind.value}{default}"
            yield from (f"{function.name} {argument.name} {choice}" for choice in argument.choices)

    for module in (xl_reserving, methods):
        for name in module.__all__:
            member = getattr(module, name)
            yield (full_name := f"{module.__name__}.{name}")
            if inspect.isfunction(member):
                signature = inspect.signature(member)
                for place, parameter in enumerate(signature.parameters.values(), 1):
                    yield f"{full_name} {place} {parameter.replace(annotation=parameter.empty)}"
                if dataclasses.is_dataclass(result := signature.return_annotation):
                    yield from (f"{full_name} -> .{f.name}" for f in dataclasses.fields(result))

    yield from (f"button {SHAPE_PREFIX}{action.name}" for action in ACTIONS)
    yield from (f"add-in {places.addin_path().name}", f"Calc service {SERVICE}")
    yield from (f"host {host}" for host in Host)
    for name, command in typer.main.get_command(app).commands.items():
        yield f"xl-reserving {name}"
        yield from (f"xl-reserving {name} {opt}" for each in command.params for opt in each.opts)


if __name__ == "__main__":
    print(*promises(), sep="\n")
