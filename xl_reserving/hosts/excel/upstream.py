"""xlwings' own VBA, cut down to what starts its server.

Whatever is in an add-in can be called by any workbook, from a cell or a shape. So RunPython and
the settings writer go, and settings come from the user's file alone, never from a workbook or its
folder.
"""

import re
from importlib.metadata import distribution
from pathlib import Path

from xl_reserving.hosts.places import PROJECT

_PRIVATE = (
    *("XLPyCommand", "XLPyLoadDLL", "ParentFolder", "GetConfigFilePath", "GetConfigFromFile"),
    *("FileExists", "FileExistsOnWindows"),
)
_PATH_SETUP = r'import xlwings.utils;xlwings.utils.prepare_sys_path(\""" & PYTHONPATH & "\"");'
_GET_CONFIG = """\
Private Function GetConfig(configKey As String, Optional default As Variant = "") As Variant
    Dim configValue As String
    GetConfig = default
    If configKey = "INTERPRETER_WIN" Then
        If Not GetConfigFromFile(GetConfigFilePath(), configKey, configValue) Then
            Err.Raise 1000, Description:="Python is not named in " & GetConfigFilePath()
        End If
        GetConfig = configValue
    End If
End Function
"""


def template_path() -> Path:
    """Locate xlwings' add-in template without importing xlwings; `bridge` says why."""
    return Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")))


def trim_module(source: str) -> str:
    source = source.replace("\r\n", "\n")
    # The header holds xlwings' licence and the declarations of its DLL.
    header = _patched(
        source[: source.index("Public Function RunPython")], '"myaddin"', f'"{PROJECT}"'
    )
    header = _patched(header, "'Version:", "Option Private Module\n'Version:")
    kept = [_procedure(source, "XLPy", "Public")]
    kept += [_procedure(source, name, "Private") for name in _PRIVATE]
    text = "\n".join([header, *kept, _GET_CONFIG])
    # The DLL starts one server for each distinct command line, so no workbook may be named in it.
    text = _patched(text, "ActiveWorkbook.FullName", "ThisWorkbook.FullName")
    # Both of these would import from Excel's current folder, which is often the workbook's.
    text = _patched(text, _PATH_SETUP, "")
    text = _patched(text, '" -B -c ', '" -B -P -c ')
    # With /K the shell outlives a Python that fails, and Excel waits two minutes for it.
    return _patched(text, '" /K "', '" /C "', times=2)


def _procedure(source: str, name: str, scope: str) -> str:
    pattern = rf"^(?:Public |Private )?((Function|Sub) {name}\(.*?^End \2\n)"
    [(text, _)] = re.findall(pattern, source, flags=re.MULTILINE | re.DOTALL)
    windows_only = re.sub(
        r" *#If Mac Then\n.*? *#Else\n(.*?) *#End If\n", r"\1", text, flags=re.DOTALL
    )
    return f"{scope} {windows_only}"


def _patched(text: str, old: str, new: str, times: int = 1) -> str:
    if text.count(old) != times:
        raise RuntimeError(f"xlwings' VBA is not the pinned version: {old!r}")
    return text.replace(old, new)
