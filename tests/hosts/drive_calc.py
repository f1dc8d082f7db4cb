"""Run by LibreOffice's own Python: opens a workbook, works in it, and saves it.

Arguments: soffice, the workbook, and a JSON list of steps.
"""

import json
import subprocess
import sys
import time
import uuid

import uno
from com.sun.star.beans import NamedValue, PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        try:
            return resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def perform(context, document, step, *details):
    if step == "save":
        xlsx = PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML")
        document.storeToURL(uno.systemPathToFileUrl(details[0]), (xlsx,))
        return
    cell = document.Sheets.getByName(details[0]).getCellRangeByName(details[1])
    if step == "set":
        cell.setValue(details[2])
    elif step == "type":
        cell.setFormula(details[2])
    elif step == "insert row":
        cell.Spreadsheet.Rows.insertByIndex(cell.RangeAddress.StartRow, 1)
    elif step == "insert column":
        cell.Spreadsheet.Columns.insertByIndex(cell.RangeAddress.StartColumn, 1)
    elif step == "delete row":
        cell.Spreadsheet.Rows.removeByIndex(cell.RangeAddress.StartRow, 1)
    elif step == "recolour":
        cell.CellBackColor, cell.CharColor = 0xEEDDFF, 0x101010
    elif step == "rename":
        cell.Spreadsheet.Name = details[2]
    elif step == "explain":
        document.getCurrentController().select(cell)
        job = context.ServiceManager.createInstanceWithContext("org.xlreserving.Explain", context)
        print(job.execute((NamedValue("Document", document),)))


def main(soffice, workbook, steps):
    pipe = f"pipe,name={uuid.uuid4().hex};urp;"
    office = subprocess.Popen([soffice, "--headless", "--norestore", f"--accept={pipe}"])
    context = connect(pipe)
    desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")
    try:
        document = desktop.loadComponentFromURL(uno.systemPathToFileUrl(workbook), "_blank", 0, ())
        for step in json.loads(steps):
            perform(context, document, *step)
        document.close(True)
    finally:
        desktop.terminate()
        office.wait(60)


if __name__ == "__main__":
    main(*sys.argv[1:])
