"""The user's own sheets, drawings, comments, tables and names, through a refresh."""

import io
import re
import shutil

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.table import TableStyle, TableStyleElement, TableStyleList
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table, TableStyleInfo
from PIL import Image as Pixels

from tests.delivery.test_export import resave  # noqa: F401
from tests.general.integrity import LINKS, assert_sound
from tests.general.test_refresh import EARLIER
from tests.general.working import listed, refreshed, study
from tests.losses.made_up import wide, write
from tests.support import parts, write_parts

pytestmark = pytest.mark.slow

OFFICE = "http://schemas.microsoft.com/office"
R = LINKS.strip("{}")


@pytest.fixture
def earlier(here):
    write(wide(), "paid new.csv")
    return study(write(wide(EARLIER, ages=[12, 24, 36]), "paid.csv"))


def refresh(book="study.xlsx"):
    new = refreshed("--data", "paid new.csv", book=book)
    assert_sound(new.path)
    return new


def total(book):
    """The address of the total reserve, which a new origin moves down."""
    cell = book.cell("All Reserves", "Total", "Reserve")
    return f"'All Reserves'!${cell.column_letter}${cell.row}"


def chart(reference):
    made = BarChart()
    made.add_data(Reference(range_string=reference))
    return made


def plotted(sheet):
    return [each.series[0].val.numRef.f for each in sheet._charts]


def picture():
    Pixels.new("RGB", (40, 40), "red").save(content := io.BytesIO(), "png")
    return Image(content)


def patch(edits, added=None):
    """Write into the saved study what only Excel makes. An edit is a part, a pattern and text."""
    contents = parts("study.xlsx") | (added or {})
    for part, old, new in edits:
        text, count = re.subn(old, new, contents[part].decode(), count=1)
        assert count, (part, old)
        contents[part] = text.encode()
    write_parts("study.xlsx", contents)


def link(part, name, kind, target):
    folder, _, file = part.rpartition("/")
    item = f'<Relationship Id="{name}" Type="{kind}" Target="{target}"/>'
    return f"{folder}/_rels/{file}.rels", "(?=</Relationships>)", item


def declared(part, kind):
    return (
        "[Content_Types].xml",
        "(?=</Types>)",
        f'<Override PartName="/{part}" ContentType="{kind}"/>',
    )


def text_of(path, folder):
    return "".join(x.decode() for name, x in parts(path).items() if name.startswith(f"xl/{folder}"))


@pytest.fixture
def worked_on(earlier):
    book = earlier.formulas
    mine, reserves = book.create_sheet("My work"), book["All Reserves"]
    for row in (["Item", "Amount", "Twice"], ["a", 2], ["b", f"={total(earlier)}"]):
        mine.append(row)
    mine["C2"] = mine["C3"] = "=Items[[#This Row],[Amount]]*2"
    mine["E1"], mine["E2"] = "=SUM(Items[Twice])", "=LocalLoad*MyLoad"
    mine.add_table(Table(displayName="Items", ref="A1:C3"))
    mine.add_chart(chart(total(earlier)), "G2")
    mine.add_image(picture(), "A8")
    mine["A2"].comment = Comment("From the broker", "Ann")
    mine["A5"].hyperlink = "https://example.org/a%20b"
    mine["A6"], mine["A7"] = "Total", "Top"
    mine["A6"].hyperlink = Hyperlink("A6", location=total(earlier))
    mine["A7"].hyperlink = Hyperlink("A7", location="'All Paid'!A1")
    mine.print_area, mine.print_title_rows = "A1:P20", "1:1"
    mine.defined_names["LocalLoad"] = DefinedName("LocalLoad", attr_text="'My work'!$B$2")
    book.defined_names["MyLoad"] = DefinedName("MyLoad", attr_text="1.5")
    reserves[total(earlier).split("!")[1].replace("$", "")].comment = Comment("Agreed", "Bob")
    reserves.add_chart(chart("'My work'!$B$2:$B$3"), "B30")
    book["Summary"].add_chart(chart(total(earlier)), "L6")
    book["Summary"].add_image(picture(), "L25")
    book.save("study.xlsx")
    return earlier


@pytest.mark.parametrize("by_calc", ["never", "before", "after"])
def test_own_work_is_carried_run_after_run(worked_on, by_calc, request):
    resaved = request.getfixturevalue("resave") if by_calc != "never" else None
    new = refresh(resaved("study.xlsx") if by_calc == "before" else "study.xlsx")
    assert "Not carried over" not in listed(new)
    new = refresh(shutil.copy("next.xlsx", "again.xlsx"))
    reserve = new.cell("All Reserves", "Total", "Reserve")
    assert total(new) != total(worked_on)
    assert new.values["My work"]["E1"].value == pytest.approx(4 + 2 * reserve.value)
    assert new.values["My work"]["E2"].value == 3

    book = openpyxl.load_workbook(resaved("next.xlsx") if by_calc == "after" else "next.xlsx")
    mine, summary = book["My work"], book["Summary"]
    assert (plotted(mine), len(mine._images), mine.tables["Items"].ref) == (
        [total(new)],
        1,
        "A1:C3",
    )
    assert mine["A2"].comment.text == "From the broker"
    assert mine["A5"].hyperlink.target == "https://example.org/a%20b"
    assert mine["A6"].hyperlink.location.replace("$", "") == total(new).replace("$", "")
    assert mine["A7"].hyperlink.location == "'All Paid'!A1"
    assert (mine.print_area, mine.print_title_rows) == ("'My work'!$A$1:$P$20", "$1:$1")
    assert "LocalLoad" in mine.defined_names
    assert "MyLoad" in book.defined_names

    comment = book["All Reserves"][reserve.coordinate].comment
    assert comment.text == "Agreed"
    assert comment.author == "Bob" or by_calc != "never"  # Calc does not keep the author
    assert plotted(book["All Reserves"])[-1] == "'My work'!$B$2:$B$3"
    assert len(summary._charts) == len(worked_on.values["Summary"]._charts) + 1
    assert (plotted(summary).count(total(new)), len(summary._images)) == (1, 1)
    if by_calc != "after":
        assert all(not each.series[0].val.numRef.numCache for each in mine._charts)
        assert book["All Reserves"]._charts[-1].anchor._from.row == 30
        assert f"Row>{reserve.row - 1}<" in text_of("next.xlsx", "drawings")


def test_our_charts_and_buttons_are_not_doubled(earlier, resave):  # noqa: F811
    def counts(path):
        return [text_of(path, "drawings").count(x) for x in ("<c:chart ", 'descr="xlr:')]

    first = refresh()
    before = counts(first.path)
    assert counts(refresh(shutil.copy("next.xlsx", "study.xlsx")).path) == before
    assert (all(before), listed(first)) == (True, {})
    assert counts(refresh(resave("study.xlsx")).path) == before


def test_chart_sheets_formats_and_hidden_sheets_and_names_are_kept(earlier):
    book = earlier.formulas
    for name in ("Picture", "Carried forward"):  # the second is a tab of the new study
        book.create_chartsheet(name).add_chart(chart(total(earlier)))
    mine = book.create_sheet("Mine")
    mine.sheet_state = "hidden"
    mine.append(["Year", CellRichText("a ", TextBlock(InlineFont(b=True), "bold"))])
    mine["A2"] = "=Near"
    bold = book._differential_styles.add(DifferentialStyle(font=Font(b=True, color="123456")))
    stripe = TableStyle(
        "House", count=1, tableStyleElement=[TableStyleElement("wholeTable", dxfId=bold)]
    )
    book._table_styles = TableStyleList(tableStyle=[stripe])
    style = TableStyleInfo("House")
    mine.add_table(Table(displayName="Years", ref="A1:A2", dataDxfId=bold, tableStyleInfo=style))
    book.defined_names["Near"] = DefinedName("Near", "Why", hidden=True, attr_text=total(earlier))
    book.defined_names["_xlrOld"] = DefinedName("_xlrOld", attr_text="1")
    book["All Paid"].defined_names["OnPage"] = DefinedName("OnPage", attr_text="2")
    book.save("study.xlsx")

    new = refresh()
    book = openpyxl.load_workbook("next.xlsx", rich_text=True)
    assert book.sheetnames[-4:-1] == ["Picture", "Carried forward (2)", "Mine"]
    assert (plotted(book["Picture"]), book["Mine"].sheet_state) == ([total(new)], "hidden")
    assert book["Mine"]["B1"].value[1].font.b
    [house] = book._table_styles.tableStyle
    for number in (book["Mine"].tables["Years"].dataDxfId, house.tableStyleElement[0].dxfId):
        assert book._differential_styles[number].font.color.rgb == "00123456"
    near = book.defined_names["Near"]
    assert (near.attr_text, near.hidden, near.comment) == (total(new), True, "Why")
    assert "OnPage" in book["All Paid"].defined_names
    assert "_xlrOld" not in book.defined_names


def test_what_has_lost_its_cells_is_listed(earlier):
    book = earlier.formulas
    paid, mine = book["All Paid"], book.create_sheet("Mine")
    paid["P30"], paid["P31"] = "Stray", 4
    paid["P31"].comment = Comment("Ask the broker", "Ann")
    paid.add_table(Table(displayName="Strays", ref="P30:P31"))
    book.defined_names["First"] = DefinedName("First", attr_text="Second*2")
    book.defined_names["Second"] = DefinedName("Second", attr_text="'All Paid'!$P$31")
    mine.append(["=SUM(Strays[Stray])", "=First", "Go"])
    mine["C1"].hyperlink = Hyperlink("C1", location="'All Paid'!P31")
    mine.add_chart(chart("'All Paid'!$P$30:$P$31"), "E2")
    book.save("study.xlsx")

    new = refresh()
    assert listed(new)["Not carried over"].items() >= {
        ("All Paid the comment on P31", "Ask the broker"),
        ("All Paid an Excel table", None),
        ("the name First", "=Second*2"),
        ("the name Second", "='All Paid'!$P$31"),
        ("Mine a reference in a chart", "='All Paid'!$P$30:$P$31"),
        ("Mine the cell that a link led to", "'All Paid'!P31"),
    }
    mine = new.formulas["Mine"]
    assert (mine["A1"].value, mine["B1"].value, plotted(mine)) == (4, 8, ["#REF!"])
    assert mine["C1"].hyperlink.location == "'All Paid'!A1"


def test_work_on_a_page_that_goes_is_listed(here):
    def data(*lines):
        return [["Line", *wide()[0]], *([line, *row] for line in lines for row in wide()[1:])]

    book = study(write(data("Auto", "Marine"))).formulas
    book["Marine Paid"]["B8"].comment = Comment("Thin", "Ann")
    book["Marine Paid"].add_image(picture(), "M3")
    book.save("study.xlsx")
    write(data("Auto"), "paid new.csv")
    left = listed(refresh())["Not carried over"]
    assert left["Marine Paid the comment on B8"] == "Thin"
    assert "Marine Paid the chart, picture or shape at M3" in left


@pytest.mark.filterwarnings("ignore:Unknown extension")
def test_what_only_excel_writes_is_carried_or_listed(worked_on):
    number = worked_on.formulas.sheetnames.index
    sheet, page = (f"xl/worksheets/sheet{number(n) + 1}.xml" for n in ("My work", "All Reserves"))
    contents, old = parts("study.xlsx"), total(worked_on)
    links = contents[link(sheet, "", "", "")[0]].decode()
    drawing, vml = (
        re.search(rf"xl/drawings/{x}\w+\.\w+", links)[0] for x in ("drawing", "comments")
    )
    cell = old.split("!")[1].replace("$", "")
    spaces = f'xmlns:x14="{OFFICE}/spreadsheetml/2009/9/main" xmlns:xm="{OFFICE}/excel/2006/main"'
    extensions = f"""<extLst {spaces} xmlns:r="{R}"><ext uri="a"><x14:sparklineGroups>
        <x14:sparklineGroup><x14:sparklines><x14:sparkline><xm:f>{old}</xm:f><xm:sqref>F1</xm:sqref>
        </x14:sparkline></x14:sparklines></x14:sparklineGroup></x14:sparklineGroups></ext>
        <ext uri="b"><x14:slicerList><x14:slicer r:id="slicer"/></x14:slicerList></ext></extLst>"""
    control = f'<controls xmlns:r="{R}"><control shapeId="9" r:id="control"/></controls>'
    button = """<v:shape xmlns:v="urn:schemas-microsoft-com:vml"><div>Run<br>it</div>
        <ClientData ObjectType="Button"/></v:shape>"""
    box = f"""<absoluteAnchor><pos x="0" y="0"/><ext cx="9" cy="9"/>
        <sp macro="[0]!Go" textlink="{old}"><nvSpPr>
        <cNvPr id="9" name="Box"><hlinkClick xmlns:r="{R}" r:id="jump"
        xmlns="http://schemas.openxmlformats.org/drawingml/2006/main"/></cNvPr><cNvSpPr/></nvSpPr>
        <spPr/></sp><clientData/></absoluteAnchor>"""
    thread = f'<threadedComment ref="{cell}"/>'
    threads = f'xmlns="{OFFICE}/spreadsheetml/2018/threadedcomments"'
    patch(
        [
            (sheet, "(?=</worksheet>)", extensions),
            (page, "(?=</worksheet>)", re.sub('<ext uri="b">.*</ext>', "", extensions)),
            (sheet, "(?=<tableParts)", control),
            (vml, "(?=</xml>)", button),
            (drawing, "(?=</wsDr>)", box),
            link(drawing, "jump", f"{R}/hyperlink", f"#{old}"),
            link(sheet, "pivot", f"{R}/pivotTable", "../other.xml"),
            link(sheet, "control", f"{R}/ctrlProp", "../other.xml"),
            link(sheet, "slicer", f"{OFFICE}/2007/relationships/slicer", "../other.xml"),
            link("xl/workbook.xml", "vba", f"{OFFICE}/2006/relationships/vbaProject", "other.xml"),
            link("xl/workbook.xml", "who", f"{OFFICE}/2017/10/relationships/person", "person.xml"),
            link(
                page, "thread", f"{OFFICE}/2017/10/relationships/threadedComment", "../thread.xml"
            ),
            declared("xl/person.xml", "application/vnd.ms-excel.person+xml"),
            declared("xl/thread.xml", "application/vnd.ms-excel.threadedcomments+xml"),
        ],
        {
            "xl/other.xml": "<other/>",
            "xl/person.xml": f'<personList {threads}><person displayName="Bob"/></personList>',
            "xl/thread.xml": f"<ThreadedComments {threads}>{thread}</ThreadedComments>",
        },
    )

    new = refresh()
    assert set(listed(new)["Not carried over"]) == {
        "My work a pivot table, of which only the figures can stay",
        "My work controls, slicers or embedded objects",
        "All Reserves sparklines",
        "macros",
    }
    sheets, drawings = (text_of("next.xlsx", folder) for folder in ("worksheets", "drawings"))
    assert f"<xm:f>{total(new)}</xm:f>" in sheets
    assert f'textlink="{total(new)}"' in drawings
    assert f'Target="#{total(new)}"/>' in drawings
    assert not re.search("slicer|<control|ObjectType=.Button|!Go", sheets + drawings)
    moved = new.cell("All Reserves", "Total", "Reserve").coordinate
    assert f'ref="{moved}"' in text_of("next.xlsx", "thread")
    assert 'displayName="Bob"' in text_of("next.xlsx", "person")
