"""The least .xlsb that holds one sheet, after [MS-XLSB], since no free program writes one."""

import struct

from tests.support import write_parts

ROW, NUMBER, TEXT, DIMENSION, SHEET = 0, 5, 6, 148, 156
BEGIN_DATA, END_DATA, END_SHEETS, END_BOOK = 145, 146, 144, 132
RELATIONSHIPS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="rId1" Target="{}" Type="http://schemas.openxmlformats.org/'
    'officeDocument/2006/relationships/{}"/></Relationships>'
)


def record(kind, content=b""):
    def short(number):
        return bytes([number] if number < 128 else [number % 128 + 128, number // 128])

    return short(kind) + short(len(content)) + content


def text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def write_xlsb(path, name, rows):
    sheet = record(DIMENSION, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet += record(BEGIN_DATA)
    for number, row in enumerate(rows):
        sheet += record(ROW, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<II", column, 0)
            if isinstance(cell, str):
                sheet += record(TEXT, place + text(cell))
            elif cell is not None:
                sheet += record(NUMBER, place + struct.pack("<d", cell))
    book = record(SHEET, struct.pack("<II", 0, 1) + text("rId1") + text(name))
    parts = {
        "_rels/.rels": RELATIONSHIPS.format("xl/workbook.bin", "officeDocument"),
        "xl/workbook.bin": book + record(END_SHEETS) + record(END_BOOK),
        "xl/_rels/workbook.bin.rels": RELATIONSHIPS.format("worksheets/sheet1.bin", "worksheet"),
        "xl/worksheets/sheet1.bin": sheet + record(END_DATA),
    }
    write_parts(path, parts)
    return path
