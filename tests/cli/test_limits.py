"""Every command refuses a truncated, oversized or wrongly named file, within caps."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support import parts, write_parts

resource = pytest.importorskip("resource")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps a process's data"),
]
MEGABYTES, PROCESSOR_SECONDS = 1_000, 20
SHEET = "xl/worksheets/sheet1.xml"
COMMANDS = [
    "build {}",
    "backtest {}",
    "refresh {}",
    "refresh good.xlsx --data {}",
    "recalc {}",
    "recalc good.xlsx --scenarios {}",
    "check {}",
    "diff {} good.xlsx",
    "diff good.xlsx {}",
    "export {} -o out.pdf",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, small_study):
    folder = tmp_path_factory.mktemp("limits")
    good = shutil.copy(small_study.path, folder / "good.xlsx")
    (folder / "truncated.xlsx").write_bytes(good.read_bytes()[:40_000])
    (folder / "picture.xlsx").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 40)
    write_parts(folder / "letter.xlsx", {"word/document.xml": b"<document/>"})
    with (folder / "huge.csv").open("wb") as file:
        file.truncate(2_100_000_000)
    contents = parts(good)
    with zipfile.ZipFile(folder / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb:
        for name in contents.keys() - {SHEET}:
            bomb.writestr(name, contents[name])
        with bomb.open(SHEET, "w", force_zip64=True) as part:
            for _ in range(2_100):
                part.write(b" " * 10**6)
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    write_parts(
        folder / "far.xlsx", contents | {SHEET: contents[SHEET].replace(b"</sheetData>", far)}
    )
    return folder


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (MEGABYTES * 10**6,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS,) * 2)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "name", ["truncated.xlsx", "picture.xlsx", "letter.xlsx", "huge.csv", "bomb.xlsx", "far.xlsx"]
)
def test_a_bad_file_is_refused(folder, command, name):
    before = set(folder.iterdir())
    finished = subprocess.run(
        [sys.executable, "-m", "xl_reserving", *command.format(name).split()],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread reserves memory
        preexec_fn=cap,
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 2, finished.stderr
    assert finished.stderr.startswith(f"Error: {name}")
    assert finished.stderr.count("\n") == 1
    assert set(folder.iterdir()) == before
