"""Installing, the doctor and uninstalling, in a made-up Windows profile; and the two scripts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
import tree_sitter
import tree_sitter_powershell

from tests.support import ROOT, refusal, run, succeed
from xl_reserving.doctor import excel, policies
from xl_reserving.doctor.findings import Finding, Verdict
from xl_reserving.doctor.self_test import self_test
from xl_reserving.hosts import places
from xl_reserving.hosts.calc import office

ADDIN = Path("profile/Roaming/Microsoft/Excel/XLSTART/xlreserving.xlam")
SETTINGS = Path("profile/.xlreserving/xlreserving.conf")


@pytest.fixture
def windows(here, monkeypatch):
    (here / "env" / "Scripts").mkdir(parents=True)
    for bits in (32, 64):
        (here / "env" / f"xlwings{bits}-0.37.8.dll").touch()
    monkeypatch.setenv("USERPROFILE", str(here / "profile"))
    monkeypatch.setenv("APPDATA", str(here / "profile" / "Roaming"))
    monkeypatch.setattr(sys, "executable", str(here / "env" / "Scripts" / "python.exe"))
    monkeypatch.setattr(places, "is_windows", lambda: True)
    monkeypatch.setattr(office, "find_unopkg", lambda: None)
    monkeypatch.setattr(policies, "registry_value", lambda hive, key, name: None)
    monkeypatch.setattr(excel, "find_spec", lambda name: True)
    monkeypatch.setattr(excel, "_self_test", lambda: Finding("Self-test", Verdict.OK, "ran"))


def test_install_twice_then_uninstall_leaves_no_file(windows):
    succeed("install")
    succeed("install", "EXCEL")
    assert SETTINGS.read_bytes() == f'"INTERPRETER_WIN","{sys.executable}"\r\n'.encode()
    assert "Self-test    ran" in succeed("doctor").out
    succeed("uninstall")
    assert [path for path in Path("profile").rglob("*") if path.is_file()] == []
    assert not SETTINGS.parent.exists()
    assert "Nothing was installed" in succeed("uninstall").out


@pytest.mark.parametrize(
    ("damage", "link"),
    [
        (ADDIN.unlink, "Add-in"),
        (lambda: ADDIN.write_bytes(b"old"), "Add-in"),
        (SETTINGS.unlink, "Settings"),
        (lambda: SETTINGS.write_text('"INTERPRETER_WIN","C:\\old\\python.exe"'), "Settings"),
        (Path("env/xlwings32-0.37.8.dll").unlink, "DLL"),
    ],
)
def test_the_doctor_names_the_broken_link_and_its_remedy(windows, damage, link):
    succeed("install")
    damage()
    outcome = run("doctor")
    lines = outcome.out.splitlines()
    [fault] = [number for number, line in enumerate(lines) if line.startswith("FAULT")]
    assert (outcome.status, lines[fault].split()[1]) == (1, link)
    assert "install" in lines[fault + 1]


def test_the_doctor_knows_a_blocking_policy(windows, monkeypatch):
    succeed("install")
    blocked = lambda hive, key, name: "1" if name.startswith("d4f940ab") else "0"  # noqa: E731
    monkeypatch.setattr(policies, "registry_value", blocked)
    assert "Defender stops Office from starting other programs" in run("doctor").out


def test_an_add_in_that_excel_holds_open_is_left_whole(windows, monkeypatch):
    succeed("install")
    monkeypatch.setattr(Path, "replace", mock.Mock(side_effect=PermissionError(13, "Denied")))
    assert "open in Excel" in refusal("install")
    assert list(ADDIN.parent.iterdir()) == [ADDIN]


def test_off_windows_the_add_in_is_only_written_to_a_folder(monkeypatch):
    monkeypatch.setattr(places, "is_windows", lambda: False)
    assert "--to DIR" in refusal("install", "excel")


@pytest.mark.parametrize(
    ("spilled", "failure", "problem"),
    [(3, -2146826252, None), (None, -2146826252, "did not spill"), (3, "#NUM!", "an error value")],
)
def test_the_self_test_judges_what_excel_gives(here, spilled, failure, problem):
    application = mock.MagicMock()
    application.Run.return_value = ""
    book = application.Workbooks.Open.return_value
    book.SaveCopyAs.side_effect = lambda copy: shutil.copy(here / "study.xlsx", copy)
    book.Worksheets.return_value.Shapes = [mock.Mock(OnAction="XlrFullRun")]
    cells = {"B1": spilled, "A2": failure}
    book.Worksheets.Add.return_value.Range = lambda address: mock.Mock(Value2=cells.get(address))
    found = self_test(application, here)
    assert problem in found if problem else found is None


def test_commands_never_import_xlwings(tmp_path):
    """It would end every hidden Excel on exit."""
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "xl_reserving",
        "install",
        "--to",
        tmp_path,
    ]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "pyopenvba" in imported
    assert "xlwings" not in imported


def test_the_powershell_script_parses():
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_powershell.language()))
    script = (ROOT / "install" / "install.ps1").read_bytes()
    assert script.isascii()  # Windows PowerShell would read anything else in its code page
    assert not parser.parse(script).root_node.has_error
    assert parser.parse(script.replace(b"}", b"", 1)).root_node.has_error


@pytest.mark.slow
@pytest.mark.skipif(not os.environ.get("XLR_TEST_INSTALLER"), reason="downloads; .ci/run runs it")
def test_the_shell_script_installs_upgrades_and_removes_a_working_copy(here):
    home = here / "a home"
    environment = os.environ | {"XL_RESERVING_HOME": str(home / "program"), "HOME": str(home)}
    environment |= {"XDG_CONFIG_HOME": str(here), "UNO_SHARED_PACKAGES_CACHE": here.as_uri()}
    environment["PIP_CACHE_DIR"] = str(here / "cache")

    def shell(*command):
        finished = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    for _ in range(2):
        assert "FAULT" not in shell("sh", ROOT / "install" / "install.sh")
    program = home / ".local" / "bin" / "xl-reserving"
    assert "102,398,000" in shell(program, "build", "tennessee")
    assert "xlreserving.xlam" in shell(program, "install", "excel", "--to", "addin")
    shell("sh", ROOT / "install" / "install.sh", "--uninstall")
    assert not list(home.rglob("*reserving*"))
    assert not (home / "program").exists()
