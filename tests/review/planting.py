"""Planting faults in a stored workbook, with no recalculation, and reading what `check` finds."""

import json
import re
import shutil
from xml.sax.saxutils import escape

from tests.support import parts, run, write_parts


def findings(path, *kinds):
    """By kind, the cells that are named; by default, those of every fault."""
    outcome = run("check", path, "--json")
    [report] = json.loads(outcome.out)["workbooks"]
    assert outcome.status == report["status"] == int(report["faults"] > 0)
    found = {}
    for each in report["findings"]:
        if each["kind"] in kinds or (each["fault"] and not kinds):
            found.setdefault(each["kind"], {})[f"'{each['sheet']}'!{each['cell']}"] = each
    return found


def planted(book, edits, name="planted.xlsx"):
    """`edits` maps a cell's labels to a number, a text, None, or a function of its formula."""
    contents = parts(shutil.copy(book.path, name))
    for place, content in edits.items():
        cell = book.cell(*place)
        part = f"xl/worksheets/sheet{book.values.sheetnames.index(cell.parent.title) + 1}.xml"
        pattern = rf'<c r="{cell.coordinate}"( s="\d+")[^>]*?(/>|>.*?</c>)'
        contents[part] = re.sub(
            pattern, lambda old, new=content: _cell(old, new), contents[part].decode()
        ).encode()
    write_parts(name, contents)
    return name


def _cell(old, content):
    start = old[0][: old.end(1) - old.start()]
    if callable(content):
        formula = re.search(r"<f[^>]*>(.*?)</f>", old[0])[1]
        assert content(formula) != formula
        return old[0].replace(f">{formula}</f>", f">{content(formula)}</f>")
    if content is None:
        return f"{start}/>"
    if not isinstance(content, str):
        return f"{start}><v>{content}</v></c>"
    if content.startswith("="):
        return f"{start}><f>{escape(content[1:])}</f><v>0</v></c>"
    return f'{start} t="inlineStr"><is><t>{escape(content)}</t></is></c>'
