"""Putting the module into a workbook, where xlwings Lite looks for it.

The layout is that of workbooks which Lite has saved; it is not documented.
"""

import json
from xml.sax.saxutils import quoteattr

from xl_reserving.calc.package import OPEN_XML, Package
from xl_reserving.hosts.lite.module import REQUIREMENTS, lite_module
from xl_reserving.udfs import FUNCTIONS

_FOLDER = "xl/webextensions"
_OFFICE = "http://schemas.microsoft.com/office"
_STORE_ID = "wa200008175"
_EXPERIMENTAL = "The xlwings Lite edition is experimental, and has not been run in Excel."


def embed_module(package: Package) -> list[str]:
    """Store the Lite module in the workbook, and return notices for the user."""
    if any(name.startswith(_FOLDER) for name in package.parts):
        return [
            _EXPERIMENTAL,
            "The workbook already holds a web add-in's settings, which were kept. Paste in the "
            "module from `xl-reserving install lite --to DIR`.",
        ]
    extension, panes = f"{_FOLDER}/webextension1.xml", f"{_FOLDER}/taskpanes.xml"
    package.parts[extension] = _extension().encode()
    package.parts[panes] = (
        f'<wetp:taskpanes xmlns:wetp="{_OFFICE}/webextensions/taskpanes/2010/11">'
        '<wetp:taskpane dockstate="right" visibility="1" width="350" row="1">'
        f'<wetp:webextensionref xmlns:r="{OPEN_XML}/officeDocument/2006/relationships" '
        'r:id="rIdWebextension1"/></wetp:taskpane></wetp:taskpanes>'
    ).encode()
    links = (("", panes, "webextensiontaskpanes"), (panes, extension, "webextension"))
    for part, target, kind in links:
        content_type = f"application/vnd.ms-office.{kind}+xml"
        package.link(part, target, f"{_OFFICE}/2011/relationships/{kind}", content_type)
    return [_EXPERIMENTAL]


def _extension() -> str:
    settings = {
        "main.py": lite_module(),
        "requirements.txt": REQUIREMENTS,
        "pyodideVersion": "0.27.5",
        "addinVersion": "1.0.0.0-35",
    }
    properties = "".join(
        f'<we:property name="{name}" value={quoteattr(json.dumps(value))}/>'
        for name, value in settings.items()
    )
    ids = "".join(
        f"<we:customFunctionIds>_xldudf_{name}</we:customFunctionIds>" for name in FUNCTIONS
    )
    drawing = f'xmlns:a="{OPEN_XML}/drawingml/2006/main"'
    return (
        f'<we:webextension xmlns:we="{_OFFICE}/webextensions/webextension/2010/11" '
        'id="{6B0F5C52-3E0B-4B53-9C1E-7D2A41F0A8D4}">'
        f'<we:reference id="{_STORE_ID}" version="1.0.0.0" store="en-US" storeType="OMEX"/>'
        f"<we:alternateReferences/><we:properties>{properties}</we:properties><we:bindings/>"
        f'<we:snapshot/><we:extLst><a:ext {drawing} uri="{{D87F86FE-615C-45B5-9D79-34F1136793EB}}">'
        "<we:containsCustomFunctions/></a:ext>"
        f'<a:ext {drawing} uri="{{7C84B067-C214-45C3-A712-C9D94CD141B2}}">'
        f"<we:customFunctionIdList>{ids}</we:customFunctionIdList></a:ext></we:extLst>"
        "</we:webextension>"
    )
