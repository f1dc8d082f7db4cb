"""One Python file that holds every function and needs only numpy."""

from pathlib import Path

import xl_reserving
from xl_reserving.udfs import FUNCTIONS
from xl_reserving.udfs.registry import WorksheetFunction

# Lite itself requires the first four.
REQUIREMENTS = "xlwings==0.33.20\npython-dotenv\npyodide-http\nblack\nnumpy\nscipy\n"
_ROOT = Path(xl_reserving.__file__).parent
_SOURCES = ("__init__.py", "cells.py", "refusal.py", "methods/*.py", "udfs/*.py")
_START = '''\
"""xl-reserving {version} for xlwings Lite. Experimental. Generated, so do not edit it."""

import importlib.util
import sys

from xlwings import arg, func

SOURCES = {{}}
{sources}

class Embedded:
    """Imports xl_reserving from the sources above."""

    def find_spec(self, name, path=None, target=None):
        stem = name.replace(".", "/")
        for file in (f"{{stem}}.py", f"{{stem}}/__init__.py"):
            if file in SOURCES:
                package = file.endswith("__init__.py")
                return importlib.util.spec_from_loader(name, self, origin=file, is_package=package)
        return None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        file = module.__spec__.origin
        exec(compile(SOURCES[file], file, "exec"), module.__dict__)


# Lite runs this file again after each edit, perhaps with a newer version in it.
for loaded in [name for name in sys.modules if name.split(".")[0] == "xl_reserving"]:
    del sys.modules[loaded]
sys.meta_path.insert(0, Embedded())

import xl_reserving


def call(name, *cells):
    result = xl_reserving.call(name, *cells)
    if isinstance(result[0][0], xl_reserving.CellError):
        print(result[0][0].reason)  # to the Output pane
        return [[str(result[0][0])]]  # xlwings makes a real error value of it
    return result
'''


def lite_module() -> str:
    files = (path for pattern in _SOURCES for path in sorted(_ROOT.glob(pattern)))
    sources = "".join(
        f'SOURCES["{path.relative_to(_ROOT.parent).as_posix()}"] = {_quoted(path)}\n'
        for path in files
        if path.name != "reference.py"
    )
    start = _START.format(version=xl_reserving.__version__, sources=sources)
    return "\n\n".join([start, *map(_wrapper, FUNCTIONS.values())])


def _quoted(path: Path) -> str:
    """A file's source as a string literal that keeps its lines, so a reviewer can read it."""
    text = path.read_text("utf-8").replace("\\", "\\\\").replace("'''", r"\'\'\'")
    return f"'''\\\n{text}'''"


def _wrapper(function: WorksheetFunction) -> str:
    names = [each.name for each in function.arguments]
    declared = (each.name if each.required else f"{each.name}=None" for each in function.arguments)
    decorators = "".join(
        f"@arg({a.name!r}, ndim=2, err_to_str=True, doc={a.help!r})\n" for a in function.arguments
    )
    return (
        f"@func\n{decorators}"
        f"def {function.name.lower()}({', '.join(declared)}):\n"
        f"    {function.summary!r}\n"
        f"    return call({function.name!r}, {', '.join(names)})\n"
    )
