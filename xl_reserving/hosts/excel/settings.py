"""The file that tells the add-in which Python to start."""

import csv
import locale
from pathlib import Path

from xl_reserving.refusal import Refusal


def settings_file(interpreter: Path) -> bytes:
    """The settings file's content, in the system's code page, which is how VBA reads it."""
    try:
        return f'"INTERPRETER_WIN","{interpreter}"\r\n'.encode(locale.getencoding())
    except UnicodeEncodeError:
        raise Refusal(
            f"{interpreter}: Excel cannot read this path in the system's code page. Install in a "
            "folder with a plainer name."
        ) from None


def interpreter_in(path: Path) -> Path | None:
    lines = path.read_text(locale.getencoding(), errors="replace").splitlines()
    settings = {row[0].upper(): row[1] for row in csv.reader(lines) if len(row) == 2}
    return Path(settings["INTERPRETER_WIN"]) if settings.get("INTERPRETER_WIN") else None
