"""Every kind of workbook gets the same checks."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from shapes import content, write_workbook
from test_readers import from_text

from clusterhire import InputError, read
from clusterhire.readers.files.number_formats import meaning_of

EXPERTS = [["name", "cost", "capacity", "skills"], ["Ada", 500, 7, "SQL"], ["Bo", 600, 3, "Go"]]
PROJECTS = [["name", "profit", "skills"], ["P", 900, "SQL"]]


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("0.0%", "50%"),
        ('0"%"', "0.5%"),
        ("0_%", "0.5"),
        ("#,##0\\ _€;[Red]-#,##0\\ _€", "0.5"),
        ('_-* #,##0\\ "zł"_-', "0.5 zł"),
        ("[$R$-416] #,##0", "0.5 R$"),
        ('"R$"\\ #,##0', "0.5 R$"),
        ("#,##0\\ [$лв.-402]", "0.5 [$лв.]"),
        ("[$-409]#,##0", "0.5"),
        ('$#,##0,"k"', "0.5 $"),
        ('0"k"', "0.5 k"),
        ('"£"0"/hr"', "0.5 £ /hr"),
        ('0 "people"', "0.5"),
    ],
)
def test_what_a_number_format_adds(code, shown):
    assert (meaning.of("0.5") if (meaning := meaning_of(code)) else "0.5") == shown


def rewritten(path, part, edit):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    new = edit(parts[part])
    assert new != parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (parts | {part: new}).items():
            archive.writestr(name, text)
    return path


def ods_with(tmp_path, cell):
    """`cell` takes the place of Ada's capacity."""
    path = write_workbook({"experts": EXPERTS, "projects": PROJECTS}, tmp_path / "firm.ods")
    old = r'<table:table-cell [^>]*office:value="7"[^>]*>.*?</table:table-cell>'
    return rewritten(path, "content.xml", lambda xml: re.sub(old, f"<table:table-cell {cell}", xml, count=1))


def xls_with(tmp_path, write):
    book = xlwt.Workbook()
    for name, rows in (("projects", PROJECTS), ("experts", EXPERTS)):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell)
    write(sheet)
    book.save(tmp_path / "firm.xls")
    return tmp_path / "firm.xls"


@pytest.mark.parametrize(
    ("make", "edit", "words"),
    [
        (ods_with, 'table:formula="of:=1+1"/>', "formula with no saved value"),
        (
            ods_with,
            'table:formula="of:=1/0" office:value-type="string" '
            'office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>',
            "error value",
        ),
        (ods_with, 'office:value-type="percentage" office:value="1"/>', '"100%" is not a number of tasks'),
        (
            ods_with,
            'office:value-type="currency" office:currency="EUR" office:value="1"/>',
            '"1 EUR" is not a number of',
        ),
        (xls_with, lambda sheet: sheet.write(1, 2, xlwt.Formula("1+1")), "formula with no saved value"),
        (xls_with, lambda sheet: sheet.row(1).set_cell_error(2, "#REF!"), "error value"),
        (
            xls_with,
            lambda sheet: sheet.write(1, 2, 1, xlwt.easyxf(num_format_str="0%")),
            '"100%" is not a number of tasks',
        ),
        (xls_with, lambda sheet: sheet.write(1, 2, 1, xlwt.easyxf(num_format_str='"£"0')), '"1 £" is not a number of'),
    ],
)
def test_ods_and_xls_hide_nothing(tmp_path, make, edit, words):
    with pytest.raises(InputError, match=f"row 2, column C .*{words}"):
        read(make(tmp_path, edit))


def test_merged_cells_and_hidden_rows_in_ods_and_xls(tmp_path):
    ods = ods_with(tmp_path, 'office:value-type="float" office:value="2" table:number-rows-spanned="2"/>')
    rewritten(
        ods,
        "content.xml",
        lambda xml: xml.replace("<table:table-row>", '<table:table-row table:visibility="filter">', 2),
    )

    def merge_and_hide(sheet):
        sheet.write_merge(1, 2, 2, 2, 2)
        sheet.row(1).hidden = True

    for problem in (read(ods), read(xls_with(tmp_path, merge_and_hide))):
        assert problem._data.experts.capacity.tolist() == [2, 2]
        assert "hidden rows were read too: 2." in problem.warnings[0]


def test_an_uncalculated_formula_in_cells_that_give_no_place(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "firm.xlsx") as book:
        for name, rows in (("experts", [*EXPERTS, ["Cy", "=B2+B3", 1, "Go"]]), ("projects", PROJECTS)):
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    rewritten(path, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', 'fullCalcOnLoad="true"'))
    rewritten(path, "xl/worksheets/sheet1.xml", lambda xml: re.sub(r' r="\w+"', "", xml))
    with pytest.raises(InputError, match=r"row 4, column B .*formula with no saved value"):
        read(path)


def test_a_hidden_sheet_is_not_looked_at(tmp_path):
    book = openpyxl.load_workbook(
        path := write_workbook({"experts": EXPERTS, "projects": PROJECTS}, tmp_path / "firm.xlsx")
    )
    book.create_sheet("scratch").cell(1_000_000, 16_000, "stray")
    book["scratch"].sheet_state = "hidden"
    book.save(path)
    assert read(path).experts == ("Ada", "Bo")


@pytest.mark.parametrize(
    "markup",
    [
        "<table><tr><td colspan=4>Staff<tr><th>name<th>cost<th>capacity<th>skills"
        "<tr><td>Zoë<td>5<td rowspan=2>2<td>SQL<br>R&amp;D<tr><td>Bo<td>6<td>Go</table>",
        '<?xml version="1.0"?><Workbook xmlns="{0}" xmlns:ss="{0}"><Worksheet ss:Name="Sheet1"><Table>'
        '<Row ss:Index="2">{1}name{2}{1}cost{2}{1}capacity{2}{1}skills{2}</Row>'
        '<Row>{1}Zoë{2}{1}5{2}<Cell ss:MergeDown="1"><Data ss:Type="Number">2{2}{1}SQL&#10;R&amp;D{2}</Row>'
        '<Row>{1}Bo{2}{1}6{2}<Cell ss:Index="4"><Data ss:Type="String">Go{2}</Row>'
        "</Table></Worksheet></Workbook>".format(
            "urn:schemas-microsoft-com:office:spreadsheet", '<Cell><Data ss:Type="String">', "</Data></Cell>"
        ),
    ],
)
def test_a_web_export_is_read_by_what_it_contains(markup):
    people, held, *_ = content(from_text(experts=markup))
    assert people == [("Bo", 600, 2), ("Zoë", 500, 2)]
    assert held == {("Zoë", "SQL", 1), ("Zoë", "R&D", 1), ("Bo", "Go", 1)}


@pytest.mark.parametrize(
    ("name", "note", "page"),
    [("森川 陽菜", "来月から参加できます。", "cp932"), ("王小明", "下个月可以参加项目。", "gb18030")],
)
@pytest.mark.parametrize("shift", ["", "x"])
def test_a_long_file_in_an_east_asian_code_page(name, note, page, shift):
    rows = "".join(f"{name}{at},1,SQL,{note * 200}\n" for at in range(60))
    assert from_text(experts=f"name,cost,skills,notes{shift}\n{rows}".encode(page)).experts[0] == f"{name}0"
