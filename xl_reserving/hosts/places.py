"""Where installed files go."""

import os
import sys
from pathlib import Path

PROJECT = "xlreserving"  # workbooks link to the add-in by this name, so it must never change


def is_windows() -> bool:
    return sys.platform == "win32"


def addin_path() -> Path:
    """The add-in's path in XLSTART, from which Excel loads it with no change to the registry."""
    roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    return roaming / "Microsoft" / "Excel" / "XLSTART" / f"{PROJECT}.xlam"


def settings_path() -> Path:
    """The path at which xlwings' VBA looks for its settings."""
    return Path(os.environ.get("USERPROFILE") or Path.home(), f".{PROJECT}", f"{PROJECT}.conf")


def help_page_path() -> Path:
    return settings_path().with_name("functions.html")
