import datetime

import pytest


def dated(*dates, header="Date"):
    return "\n".join([f"Case\t{header}\tMinutes", *(f"C{at}\t{date}\t60" for at, date in enumerate(dates))])


def test_every_way_to_write_a_date(convert):
    written = (
        "2027-03-02|2027/3/2|20270302|2027-03-02T08:00:00Z|2027-03-02 00:00:00.000|02.03.2027|2.3.27|Di, 02.03.2027|"
        "02-Mar-27|02MAR2027|2 March 2027|Tuesday, March 2nd, 2027|Mar 2 2027 8:00AM|mardi 2 mars 2027|2. März 2027|"
        "2 maart 2027|2 de marzo de 2027|2 de março de 2027|2027年3月2日|46448"
    )
    dates = written.split("|")
    run = convert(dated(*dates))
    assert (len(run.each("id")), run.day.date) == (len(dates), "2027-03-02")


def test_date_cells(convert, workbook):
    rows = [["Date", "Minutes"], [datetime.date(2027, 1, 2), 60], [datetime.datetime(2027, 1, 2, 9, 30), 30]]
    assert convert(workbook(List=rows)).day.date == "2027-01-02"


@pytest.mark.parametrize(("other", "date"), [("13/02/27", "2027-02-01"), ("01/13/27", "2027-01-02")])
def test_the_whole_column_shows_the_order(convert, other, date):
    assert convert(dated("01/02/27", other), "--date", date).each("id") == ["C0"]


def test_an_ambiguous_date_names_the_option(convert):
    assert convert(dated("01/02/27")).refuses("1 February 2027", "2 January 2027", "--date-order")
    both = dated("01/02/27", "02/01/27")
    assert convert(both, "--date", "2027-01-02").refuses("--date-order")
    assert convert(both, "--date", "2027-01-02", "--date-order", "day-first").each("id") == ["C1"]
    assert convert(dated("13/01/27", "01/14/27"), "--date", "2027-01-13").refuses("--date-order")


@pytest.mark.parametrize(("header", "cell"), [("Day", "Saturday"), ("Date of birth", "05/23/60")])
def test_another_column_can_show_the_order(convert, header, cell):
    assert convert(f"Date,{header},Minutes\n01/02/27,{cell},60\n").day.date == "2027-01-02"


def test_what_is_inferred_about_a_date_is_said(convert):
    assert "read as Saturday 2 January 2027" in convert(dated("01/02/27"), "--date", "2027-01-02").said
    assert "read as Monday 1 February 2027" in convert("Fecha;Duración\n01/02/27;60\n").said


def test_a_date_must_be_picked_from_those_held(convert):
    text = dated("2027-01-12", "2027-01-13")
    assert convert(text).refuses("2027-01-12 and 2027-01-13", "--date")
    assert convert(text, "--date", "2027-01-14").refuses("No case has the date 2027-01-14")
    assert convert(text, "--date", "tomorrow").refuses("--date must be written as")


def test_a_date_written_once_holds_for_the_rows_below(convert):
    assert convert(dated("2027-01-12", "", "2027-01-13", ""), "--date", "2027-01-13").each("id") == ["C2", "C3"]


def test_a_bad_date_blocks_only_the_day_that_it_stands_in(convert):
    text = dated("2027-01-12", "2027-01-32", "2027-01-12", "2027-01-13", "later")
    assert convert(text, "--date", "2027-01-12").refuses("case C1", "'2027-01-32' is not a date")
    run = convert(text, "--date", "2027-01-13")
    assert run.each("id") == ["C3"]
    assert "row 6 ('later')" in run.said


def test_days_are_not_merged_in_silence(convert):
    assert convert(dated("12 Jan", "13 Jan")).refuses("'12 Jan', which is not a full date")
    assert "all rows were read as one day" in convert(dated("Monday", "Tuesday", header="Day")).said
