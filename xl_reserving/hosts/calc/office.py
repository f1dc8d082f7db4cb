"""Finding LibreOffice, and running its extension manager."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from xl_reserving.hosts.calc.extension import IDENTIFIER, RUNS_WITH
from xl_reserving.hosts.system import run_program
from xl_reserving.refusal import Refusal

_SECONDS = 120


def find_program(name: str) -> str | None:
    """Find a LibreOffice program. Its installers leave it off the path, except on Linux."""
    usual = (
        Path(os.environ.get("PROGRAMFILES", ""), "LibreOffice", "program", f"{name}.com"),
        Path("/Applications/LibreOffice.app/Contents/MacOS", name),
        *Path("/opt").glob(f"libreoffice*/program/{name}"),
    )
    found = (str(path) for path in usual if path.is_absolute() and path.exists())
    return shutil.which(name) or next(found, None)


def find_unopkg() -> str | None:
    return find_program("unopkg")


def unopkg(command: str, *arguments: str) -> str:
    program = find_unopkg()
    if program is None:
        raise Refusal(
            "LibreOffice was not found. Install it, or use --to DIR and add the file there."
        )
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # root may only install for everyone
    try:
        finished = run_program([program, command, *["--shared"] * is_root, *arguments], _SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Refusal(f"{program}: it did not run ({error}).") from None
    if finished.returncode:
        reason = " ".join((finished.stderr or finished.stdout).split())[:300]
        raise Refusal(
            f"{program} {command} failed: {reason} Close LibreOffice and try again. On Debian and "
            "Ubuntu it also needs the package libreoffice-script-provider-python."
        )
    return finished.stdout


def installed_interpreter() -> Path | None:
    """The Python that the installed extension starts, as its description says."""
    if find_unopkg() is None:
        return None
    pattern = rf"^Identifier: {re.escape(IDENTIFIER)}$.*?Description: {RUNS_WITH}([^\n]+)"
    match = re.search(pattern, unopkg("list"), flags=re.MULTILINE | re.DOTALL)
    return Path(match[1].strip()) if match else None
