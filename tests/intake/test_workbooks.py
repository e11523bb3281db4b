"""Cells that are not what they seem, and the limits on a workbook as a whole."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

HEADER = ["Case", "Surgeon", "Minutes", "Weight"]
ROWS = [HEADER, ["A", "Dr A", 60, 2], ["B", "SPOT", 30, 3], ["C", "Dr B", 45, 1]]


def repacked(content, part, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return file.getvalue()


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx(change, rows=ROWS):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book, book.active)
    return saved(book)


def xls(change):
    sheet = (book := xlwt.Workbook()).add_sheet("List", cell_overwrite_ok=True)
    for down, row in enumerate(ROWS):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    change(book, sheet)
    return saved(book)


def ods(*tables):
    """Each table is its attributes and its rows' XML."""
    styles = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    body = "".join(f"<table:table {attributes}>{rows}</table:table>" for attributes, rows in tables)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f"<office:document-content>{styles}{body}</office:document-content>")
    return file.getvalue()


def ods_rows(spot=None, third="", rows=ROWS):
    def cell(value):
        return spot if value == "SPOT" and spot else f"<table:table-cell><text:p>{value}</text:p></table:table-cell>"

    return "".join(
        f"<table:table-row {third * (at == 2)}>{''.join(map(cell, row))}</table:table-row>"
        for at, row in enumerate(rows)
    )


def excel_xml(spot='<Cell><Data ss:Type="String">Dr C</Data></Cell>', third="", above=""):
    def cell(value):
        return (
            spot
            if value == "SPOT"
            else f'<Cell {above * (value == "Dr A")}><Data ss:Type="String">{value}</Data></Cell>'
        )

    rows = "".join(f"<Row {third * (at == 2)}>{''.join(map(cell, row))}</Row>" for at, row in enumerate(ROWS))
    return f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="List"><Table>{rows}</Table></Worksheet></Workbook>'


def html(third="", above="", spot="<td>Dr C"):
    def cell(value):
        return spot if value == "SPOT" else f"<td {above * (value == 'Dr A')}>{value}"

    return "<table>" + "".join(f"<tr {third * (at == 2)}>{''.join(map(cell, row))}" for at, row in enumerate(ROWS))


def with_formula_of_zero():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for down, row in enumerate(ROWS):
            sheet.write_row(down, 0, ["=B2" if cell == "SPOT" else cell for cell in row])
    return file.getvalue()


ERRORS = {
    "xlsx": lambda: xlsx(lambda _, sheet: sheet.cell(3, 2, "#N/A")),
    "xlsx formula": lambda: xlsx(lambda _, sheet: sheet.cell(3, 2, "=B2")),
    "xlsx formula of zero": with_formula_of_zero,
    "xls": lambda: xls(lambda _, sheet: sheet.row(2).set_cell_error(1, "#REF!")),
    "ods": lambda: ods(
        ("", ods_rows('<table:table-cell calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'))
    ),
    "ods formula": lambda: ods(("", ods_rows('<table:table-cell table:formula="of:=[.B2]"/>'))),
    "xml": lambda: excel_xml('<Cell><Data ss:Type="Error">#N/A</Data></Cell>'),
    "xml formula": lambda: excel_xml('<Cell ss:Formula="=R[-1]C"></Cell>'),
    "csv": lambda: "Case,Surgeon,Minutes\nA,Dr A,60\nB,#¡REF!,30\n",
}


@pytest.mark.parametrize("kind", ERRORS)
def test_an_error_or_a_formula_with_no_value_is_no_empty_cell(convert, kind):
    cause = "formula with no value" if "formula" in kind else "spreadsheet's error"
    assert convert(ERRORS[kind]()).refuses("Row 3, case B, column Surgeon", cause)


def test_an_error_in_a_column_that_is_not_read_stops_nothing(convert):
    assert convert("Case,Minutes,Cost\nA,60,#DIV/0!\n").each("duration") == [60]


HIDDEN = {
    "xlsx": lambda: xlsx(lambda _, sheet: setattr(sheet.row_dimensions[3], "hidden", True)),
    "xls": lambda: xls(lambda _, sheet: setattr(sheet.row(2), "hidden", True)),
    "ods": lambda: ods(("", ods_rows(third='table:visibility="filter"'))),
    "xml": lambda: excel_xml(third='ss:Hidden="1"'),
    "html": lambda: html(third='style="display:none"'),
}


@pytest.mark.parametrize("kind", HIDDEN)
def test_hidden_rows_are_pointed_out_and_can_be_left_out(convert, kind):
    run = convert(HIDDEN[kind]())
    assert run.each("id") == ["A", "B", "C"] and "filtered out, but still on the list: case B" in run.said
    run = convert(HIDDEN[kind](), "--hidden", "leave-out")
    assert run.each("id") == ["A", "C"] and "1 hidden in the sheet" in run.said


MERGED = {
    "xlsx": lambda: xlsx(lambda _, sheet: sheet.merge_cells("B2:B3")),
    "xls": lambda: xls(lambda _, sheet: sheet.write_merge(1, 2, 1, 1, "Dr A")),
    "xml": lambda: excel_xml("", above='ss:MergeDown="1"'),
    "html": lambda: html(above="rowspan=2", spot=""),
}


@pytest.mark.parametrize("kind", MERGED)
def test_a_merged_surgeon_belongs_to_each_row(convert, kind):
    run = convert(MERGED[kind]())
    assert (run.each("surgeon"), run.each("duration")) == (["Dr A", "Dr A", "Dr B"], [60, 30, 45])


def test_a_case_merged_over_two_lines_is_one_case(convert):
    text = "<table><tr><th>Case<th>Surgeon<th>Minutes<tr><td rowspan=2>1<td>Dr A<td rowspan=2>60<tr><td>Dr B</table>"
    (case,) = convert(text).day.cases
    assert (case.surgeon, case.assistants) == ("Dr A", ("Dr B",))


def test_typed_cells_in_ods(convert):
    def cell(kind, value):
        return f'<table:table-cell office:value-type="{kind}" office:{kind}-value="{value}"/>'

    row = cell("date", "2027-02-16") + cell("time", "PT25H00M00S") + cell("time", "PT01H30M00S")
    rows = ods_rows(rows=[["Date", "Earliest start", "Duration"]]) + f"<table:table-row>{row}</table:table-row>"
    day = convert(ods(("", rows))).day
    assert (day.date, day.cases[0].earliest, day.cases[0].duration) == ("2027-02-16", 1500, 90)


def test_dates_and_long_times_in_a_workbook_that_counts_from_1904(convert):
    def change(book, sheet):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
        sheet["B2"].number_format = sheet["C2"].number_format = "h:mm"

    day = convert(
        xlsx(change, [["Date", "Earliest start", "Duration"], [datetime.date(2027, 2, 16), 25 / 24, 1.0]])
    ).day
    assert (day.date, day.cases[0].earliest, day.cases[0].duration) == ("2027-02-16", 1500, 1440)


def test_dates_from_1904_in_xls(convert):
    def change(book, sheet):
        book.dates_1904 = True
        sheet.write(0, 3, "Date")
        for row in (1, 2, 3):
            sheet.write(row, 3, datetime.date(2027, 2, 16), xlwt.easyxf(num_format_str="yyyy-mm-dd"))

    assert convert(xls(change)).day.date == "2027-02-16"


def far_sheets(amount, state, row=19_000, column=500):
    def change(book, _):
        for number in range(amount):
            sheet = book.create_sheet(f"Far {number}")
            sheet["A1"], sheet.sheet_state = 1, state
            sheet.cell(2, 2, "FAR")

    place = f'r="{openpyxl.utils.get_column_letter(column)}{row}"'.encode()
    return repacked(xlsx(change), "worksheets/", lambda xml: xml if b'r="D4"' in xml else xml.replace(b'r="B2"', place))


def test_the_limits_hold_for_all_sheets_together(convert):
    assert convert(far_sheets(30, "visible")).refuses("Sheet Far 1", "together", "10,000,000 cells")
    far = '<table:table-row table:number-rows-repeated="90000"/>' + ods_rows(rows=[[1]])
    assert convert(ods(*[("", far)] * 30)).refuses("200,000 rows")


def test_cells_that_do_not_say_where_they_are_count_too(convert):
    def with_rows(rows):
        start = b"<sheetData>"
        return repacked(
            xlsx(lambda *_: None, [[1]]),
            "worksheets/",
            lambda xml: xml[: xml.index(start)] + start + rows + b"</sheetData></worksheet>",
        )

    text = b'<c t="inlineStr"><is><t>Minutes</t></is></c>'
    value = b"<c><v>60</v></c>"
    assert convert(with_rows(b"<row><c/>%s</row><row/><row><c/>%s</row>" % (text, value))).each("duration") == [60]
    wide = b"<row>%s</row>" % (value + b"<c/>" * 900 + value)
    assert convert(with_rows(wide + b"<row/>" * 60_000 + wide)).refuses("limit of 10,000,000 cells")


def test_a_far_cell_on_a_hidden_sheet_refuses_only_that_sheet(convert):
    far = '<table:table-row table:number-rows-repeated="900000"/>' + ods_rows(rows=[[1]])

    def hide(book, _):
        (sheet := book.add_sheet("Far 0")).write(65_000, 250, 1)
        sheet.visibility = 1

    hidden_first = ods(('table:name="Far 0" table:style-name="off"', far), ("", ods_rows()))
    for content in (far_sheets(1, "hidden", 1_000_000, 16_000), hidden_first, xls(hide)):
        assert convert(content).each("id") == ["A", "B", "C"]
        assert convert(content, "--sheet", "Far 0").refuses("Sheet Far 0 cannot be read", "limit")
