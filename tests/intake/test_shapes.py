import io

import pytest

HEADER, ONE, TWO = "Case,Procedure,Surgeon,Minutes", "1,Total hip replacement,Surgeon A,90", "2,Cataract,Surgeon B,45"


@pytest.mark.parametrize(
    ("lines", "skipped"),
    [
        (["Theatre list", "Date:,12 January 2027,Room:,3", "", HEADER, ONE, TWO], [1, 2]),
        (["# exported by the theatre system", HEADER, "----,----,----,----", ONE, ",,,", TWO], [1, 3]),
        ([HEADER, ONE, HEADER.upper(), TWO], [3]),
        (["Main theatres", HEADER, ONE, "Page 1 of 2", "Main theatres", HEADER, TWO], [1, 4, 5, 6]),
        ([HEADER, ONE, TWO, "Total,,,135"], [4]),
        ([HEADER, ONE, TWO, ",,Grand total:,135", "", "Printed by,admin", "(2 rows affected)"], [4, 6, 7]),
        ([HEADER, ONE, ",,Surgeon A Total,90", TWO, "Summe,,,135"], [3, 5]),
        ([HEADER, ONE, TWO, ",,,135"], [4]),
        ([HEADER, ONE, TWO, "", ",Main theatres", "End of report,,11:00"], [5, 6]),
        ([HEADER, "Morning,,,", ONE, "Lunch break", TWO, "Ring the desk with any changes."], [2, 4, 6]),
        ([HEADER, ONE, TWO, "NULL,NULL,NULL,NULL"], [4]),
        (["", ",," + HEADER, ",," + ONE, "", ",," + TWO], []),
        (["```csv", HEADER, ONE, TWO, "```"], [1, 5]),
        (["sep=,", HEADER + ",", ONE + ",", TWO], []),
        ([f'"{line}"' for line in (HEADER, ONE, TWO)], []),
    ],
)
def test_what_is_not_a_case_is_skipped_and_listed(convert, lines, skipped):
    run = convert("\n".join(lines))
    assert (run.each("id"), run.each("duration")) == (["1", "2"], [90, 45])
    assert [int(line.split()[2][:-1]) for line in run.said.splitlines() if line.startswith("Skipped")] == skipped


@pytest.mark.parametrize(
    "row", ["3,,,", "3", ",Cataract,,", ",Cataract,Surgeon A,", "3,Total knee,Surgeon A,", ",,,soon"]
)
@pytest.mark.parametrize("last", [True, False])
def test_a_case_with_no_duration_is_never_taken_for_a_footer(convert, row, last):
    assert convert("\n".join([HEADER, ONE, *([TWO, row] if last else [row, TWO])])).refuses("column Minutes")


def test_a_first_case_with_no_figure_is_neither_header_nor_footer(convert):
    assert convert("Procedure,Surgeon,Minutes\nEnd colostomy,A,\nKnee,B,30\n").refuses("Row 2", "empty")


def test_total_operations_are_cases(convert):
    names = ["Total hip replacement", "Total knee", "Thyroidectomy, total", "Subtotal colectomy", "Prothèse totale"]
    assert convert("Procedure;Minutes\n" + "".join(f"{name};60\n" for name in names)).each("procedure") == names


def test_names_that_are_words_for_a_total(convert):
    assert convert("Surgeon,Case,Minutes\nSoma,1,60\nSum,2,30\n").each("surgeon") == ["Soma", "Sum"]


def test_headings_give_the_room_and_the_date(convert):
    text = "\n".join(["Tuesday 12 January 2027", HEADER, "Theatre 1", ONE, "13 January 2027", "Theatre 2 - Eyes", TWO])
    assert convert(text, "--date", "2027-01-12").each("booked_room") == ["Theatre 1"]
    assert convert(text, "--date", "2027-01-13").each("booked_room") == ["Theatre 2"]


@pytest.mark.parametrize(
    "text",
    [
        "Case,Duration\n,(hours)\nA,1.5\n",
        ",Actual,,Planned,\nCase,Start,End,Start,End\nA,08:10,10:00,08:00,09:30\n",
        "Case,Actual,Planned\nNumber,Duration,Duration\nA,100,90\n",
        'Case,"Duration\n(min)"\nA,90\n',
    ],
)
def test_a_header_in_two_lines(convert, text):
    run = convert(text)
    assert (run.each("id"), run.each("duration")) == (["A"], [90])


@pytest.mark.parametrize(
    "text", ["Hours,Minutes\n1,30\n,45\n", "Time\n08:00-09:30\n10:00 – 10:45\n", "Est. time\n1h 30\n45 min\n"]
)
def test_a_duration_in_two_parts(convert, text):
    assert convert(text).each("duration") == [90, 45]


def test_one_column_with_decimal_commas(convert):
    assert convert("Durée (h)\n1,5\n0,75\n2\n").each("duration") == [90, 45, 120]


def test_a_list_with_no_header_keeps_its_first_case(convert):
    text = "A,Surgeon A,OR 1,Hernia repair,90\nB,Surgeon B,OR 2,Surgery,45\n"
    assert convert(text).refuses("No header was found", "5 '90'")
    assert convert(text, "--column", "duration=5").each("duration") == [90, 45]


def test_the_header_row_can_be_named(convert):
    assert convert("Case,Minutes\n1,30\nx,y\n1,90\n", "--header-row", 3, "--column", "duration=y").each("duration") == [
        90
    ]


def test_a_stray_separator_is_a_bad_row(convert):
    assert convert("Case,Minutes\nA,60\nB,1,5\n").refuses("Row 3, case B", "beyond the header")


def test_stray_quotes_swallow_no_case(convert):
    run = convert('Case,Procedure,Minutes\nA,"Big repair,60\nB,5" cut,30\nC,",20\nD,",20\nE,"Two\nlines",20\n')
    assert run.each("procedure") == ['"Big repair', '5" cut', '"', '"', "Two\nlines"]


@pytest.mark.parametrize(
    "text",
    [
        "Case  Surgeon    Minutes\n----  ---------  -------\n1     Surgeon A       90\n2                     45\n",
        "| Case | Surgeon | Minutes |\n|---|---|--:|\n| 1 | Surgeon A | 90 |\n| 2 | | 45 |\n",
        'Case Surgeon Minutes\n1 "Surgeon A" 90\n2 NULL 45\n',
        'Case, Surgeon, Minutes\r1, "Surgeon A", 90\r2, , 45\r\x1a',
        "<html><table><tr><th>Case<th>Surgeon<th>Minutes<tr><td>1<td><b>Surgeon</b>&nbsp;A<td>90"
        "<tr><td colspan=2>2<td>45</table>",
        '<?xml version="1.0"?><Workbook><Table><Row><Cell>Case</Cell><Cell>Surgeon</Cell><Cell>Minutes</Cell></Row>'
        "<Row><Cell>1</Cell><Cell><Data>Surgeon A</Data></Cell><Cell>90</Cell></Row>"
        '<Row><Cell>2</Cell><Cell ss:Index="3">45</Cell></Row></Table></Workbook>',
    ],
)
def test_other_kinds_of_text(convert, text):
    run = convert(text)
    assert (run.each("surgeon"), run.each("duration")) == (["Surgeon A", None], [90, 45])


def test_sheets_can_be_chosen_and_the_others_are_named(convert, workbook):
    book = workbook(Notes=[["Ring the desk"]], Monday=[["Minutes"], [30]], Tuesday=[["Minutes"], [45]])
    run = convert(book)
    assert run.each("duration") == [30]
    assert "also lists on Tuesday" in run.said and "--sheet" in run.said
    assert convert(book, "--sheet", "tuesday").each("duration") == convert(book, "--sheet", 3).each("duration") == [45]
    assert convert(book, "--sheet", "Friday").refuses("no sheet 'Friday'", "Notes, Monday and Tuesday")


def test_merged_cells_hold_for_each_row_and_hidden_sheets_are_passed_over(convert, workbook):
    import openpyxl

    content = workbook(Old=[["Room", "Minutes"], ["OR 9", 10]], New=[["Room", "Minutes"], ["OR 1", 60], [None, 30]])
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    book["New"].merge_cells("A2:A3")
    book.active, book["Old"].sheet_state = 1, "hidden"
    book.save(file)
    assert convert(file.getvalue()).each("booked_room") == ["OR 1", "OR 1"]
