"""Installing and uninstalling each host's files."""

import sys
import tempfile
from pathlib import Path

from xl_reserving import files
from xl_reserving.hosts import places
from xl_reserving.hosts.calc import extension, office
from xl_reserving.hosts.excel import addin, settings
from xl_reserving.hosts.lite import module
from xl_reserving.refusal import Refusal


def default_host() -> str:
    if places.is_windows():
        return "excel"
    if office.find_unopkg():
        return "calc"
    raise Refusal(
        "The Excel add-in needs Windows, and LibreOffice was not found. For Excel on a Mac or the "
        "web, build a workbook with --for lite."
    )


def write_files(host: str, folder: Path) -> list[Path]:
    """Write a host's files to a folder, for installing by hand."""
    if host == "excel":
        contents = {path.name: content for path, content in _excel_files().items()}
        contents |= {f"vba/{n}": text.encode() for n, text in addin.modules_for_import().items()}
    elif host == "calc":
        contents = {extension.FILE_NAME: extension.build_extension(Path(sys.executable))}
    else:
        contents = {
            f"{places.PROJECT}-main.py": module.lite_module().encode(),
            f"{places.PROJECT}-requirements.txt": module.REQUIREMENTS.encode(),
        }
    return _write({folder / name: content for name, content in contents.items()})


def install(host: str) -> str:
    """Install a host's files over any old ones, and return what the user should do next."""
    if host == "lite":
        raise Refusal(
            "xlwings Lite keeps code in each workbook. Use build --for lite, or --to DIR."
        )
    if host == "calc":
        with tempfile.TemporaryDirectory() as folder:
            office.unopkg("add", "--force", str(*write_files(host, Path(folder))))
        return "Installed in LibreOffice. Restart it, and open a workbook built with --for calc."
    if not places.is_windows():
        raise Refusal(
            "The Excel add-in runs on Windows only. Use --to DIR to write its files here."
        )
    _write(_excel_files())
    return f"Installed {places.addin_path()}. Start Excel, and look for the Reserving tab."


def uninstall() -> list[str]:
    """Remove every host's files, and return what was removed."""
    removed = []
    for path in (places.addin_path(), places.settings_path(), places.help_page_path()):
        if path.exists():
            try:
                path.unlink()
            except OSError as error:
                raise Refusal(f"{path}: {error.strerror}. Close Excel and try again.") from None
            removed.append(str(path))
    folder = places.settings_path().parent
    if folder.is_dir() and not any(folder.iterdir()):
        folder.rmdir()
    if office.installed_interpreter():
        office.unopkg("remove", extension.IDENTIFIER)
        removed.append("the LibreOffice extension")
    return removed


def _excel_files() -> dict[Path, bytes]:
    return {
        places.addin_path(): addin.build_addin(),  # first, as it is the one that Excel may lock
        places.settings_path(): settings.settings_file(Path(sys.executable)),
    }


def _write(contents: dict[Path, bytes]) -> list[Path]:
    for path, content in contents.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refusal(f"{path.parent}: cannot be made ({error.strerror}).") from None
        files.write_atomically(path, content)
    return list(contents)
