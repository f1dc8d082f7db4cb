"""Checks of the links from Excel to Python, on Windows."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from xl_reserving.doctor.findings import Finding, Verdict
from xl_reserving.doctor.policies import blocking_policies
from xl_reserving.hosts import places
from xl_reserving.hosts.excel import addin, settings
from xl_reserving.hosts.system import run_program

_INSTALL = "Close Excel and run: xl-reserving install excel"
_SELF_TEST_SECONDS = 180


def examine() -> Iterator[Finding]:
    findings = [_libraries(), _settings(), _addin(), *blocking_policies()]
    yield from findings
    if any(finding.verdict is Verdict.FAULT for finding in findings):
        yield Finding("Self-test", Verdict.SKIPPED, "mend the faults above first")
    else:
        yield _self_test()


def _libraries() -> Finding:
    """Check for pywin32, and for both DLLs where the VBA looks, as Excel may be 32-bit."""
    folders = list(Path(sys.executable).parents)[:2]
    dlls = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    missing = [dll for dll in dlls if not any((folder / dll).exists() for folder in folders)]
    missing += [] if find_spec("win32com") else ["pywin32"]
    found = f"{', '.join(missing)} not found" if missing else "xlwings' DLLs and pywin32 are there"
    remedy = "Run install.ps1, which makes an environment where the add-in can find them."
    return Finding.of("DLL", not missing, found, remedy)


def _settings() -> Finding:
    path = places.settings_path()
    python = settings.interpreter_in(path) if path.exists() else None
    if python is None:
        return Finding("Settings", Verdict.FAULT, f"{path} does not name a Python", _INSTALL)
    is_ours = python == Path(sys.executable)
    found = f"{path} names {'this Python' if is_ours else f'another Python, {python}'}"
    return Finding.of("Settings", is_ours, found, _INSTALL)


def _addin() -> Finding:
    path = places.addin_path()
    if not path.exists():
        return Finding("Add-in", Verdict.FAULT, f"{path} is missing", _INSTALL)
    is_current = path.read_bytes() == addin.build_addin()
    found = f"{path} is {'current' if is_current else 'from another release, or was changed'}"
    return Finding.of("Add-in", is_current, found, _INSTALL)


def _self_test() -> Finding:
    """Run the self-test in its own process, since a dialog in a hidden Excel waits for ever."""
    command = [sys.executable, "-P", "-m", "xl_reserving.doctor.self_test"]
    remedy = "Follow the first-run checklist in docs/add-in.md to see which step fails."
    try:
        finished = run_program(command, _SELF_TEST_SECONDS)
    except subprocess.TimeoutExpired as hang:
        with contextlib.suppress(ValueError, IndexError, OSError):
            os.kill(int((hang.stdout or b"").split()[0]), signal.SIGTERM)  # the Excel it started
        return Finding("Self-test", Verdict.FAULT, "Excel hung, probably on a dialog", remedy)
    last_output = (finished.stderr if finished.returncode else finished.stdout).strip().splitlines()
    return Finding.of("Self-test", not finished.returncode, "".join(last_output[-1:]), remedy)
