import datetime

import pytest


def durations(convert, header, *cells, options=()):
    return convert("\n".join([f"Case\t{header}", *(f"C{at}\t{cell}" for at, cell in enumerate(cells))]), *options)


def test_every_way_to_write_an_hour_and_a_half(convert):
    written = (
        "90|90.0|90,0|89.5|90.49|+90|9e1|９０|1:30|01:30:00|1:29:40|1:30 h|1h30|1H30|1 h 30|1h30m|1 h 30 min|"
        "1 hour and 30 minutes|1 heure 30|1 Std. 30 Min.|1u30|1.5h|1,5 h|1½ h|1.5 hours|1,5 uur|90min|90 min.|"
        "1hr 30mins|90 mn|90'|90 minutos|5400 s|PT1H30M|0 days 01:30:00|1899-12-30 01:30:00|~90|ca. 90 min"
    )
    cells = written.split("|")
    assert durations(convert, "Duration", *cells).each("duration") == [90] * len(cells)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Duration (h)", ["1,5", "45 min"]),
        ("Hours", ["1.500", "0.750"]),
        ("Dauer in Std.", ["1:30", "0,75"]),
        ("duration_sec", ["5400", "2710"]),
        ("Duration (s)", ["5,400", "2,700"]),
        ("Duration (mm:ss)", ["90:10", "45:00"]),
        ("Minutes", ["90.000", "45.000"]),
    ],
)
def test_the_header_gives_the_unit(convert, header, cells):
    assert durations(convert, header, *cells).each("duration") == [90, 45]


@pytest.mark.parametrize(
    ("cells", "unit"),
    [(["1.5", "2"], "hours"), (["5400", "7200"], "seconds"), (["0.0625", "0.08333"], "days"), (["1:30", "2"], "hours")],
)
def test_bare_numbers_that_do_not_look_like_minutes_are_asked_about(convert, cells, unit):
    assert durations(convert, "Duration", *cells).refuses("--duration-unit", cells[-1])
    assert durations(convert, "Duration", *cells, options=["--duration-unit", unit]).each("duration") == [90, 120]


def test_short_cases_under_a_minutes_header_are_believed(convert):
    assert durations(convert, "Duration (min)", "2", "5").each("duration") == [2, 5]


def test_all_bad_cells_are_reported_with_row_case_column_and_value(convert):
    bad = ["soon", "-30", "0", "1441", "60-90", "1,200", "1:75", "0.2", "NULL", "inf", "1e999"]
    run = durations(convert, "Minutes", "60", "45", *bad[:7], *bad[8:])
    for at, cell in enumerate([*bad[:7], *bad[8:]], 2):
        assert run.refuses(f"Row {at + 2}, case C{at}, column Minutes: '{cell}'")
    assert durations(convert, "Minutes", bad[7]).refuses("less than a minute")


def test_a_whole_day_is_the_longest_duration(convert):
    assert durations(convert, "Minutes", "1440", "24:00").each("duration") == [1440, 1440]


def test_spreadsheet_time_cells(convert, workbook):
    cells = [datetime.time(1, 15), datetime.timedelta(minutes=90), datetime.timedelta(hours=24), 45.0]
    assert convert(workbook(List=[["Duration"], *([cell] for cell in cells)])).each("duration") == [75, 90, 1440, 45]


@pytest.mark.parametrize(
    ("start", "end", "minutes"),
    [
        ("8:30", "10:00", 510),
        ("0830", "1000", 510),
        ("8h30", "10h", 510),
        ("08.30", "10.00", 510),
        ("11:30 AM", "1:00 p.m.", 690),
        ("23:00", "00:30", 1380),
        ("01:00+1", "02:30+1", 1500),
        ("480", "570", 480),
        ("2027-01-12T23:30:00+01:00", "2027-01-13T01:00:00+01:00", 1410),
        ("13/01/2027 08:30", "13/01/2027 10:00", 510),
    ],
)
def test_the_end_minus_the_start(convert, start, end, minutes):
    run = convert(f"Start,End\n{start},{end}\n")
    assert (run.each("booked_start"), run.each("duration")) == ([minutes], [90])


def test_an_end_before_the_start_is_no_long_night(convert):
    assert convert("Case,Start,End\nA,10:00,09:00\n").refuses("case A", "not after the start")


def test_a_booked_start_that_is_no_time_costs_no_case(convert):
    run = convert("Case,Start,Minutes\nA,08:00,60\nB,TF,30\n")
    assert run.each("booked_start") == [480, None]
    assert "'TF' for case B" in run.said


def test_null_is_empty_but_initials_are_not(convert):
    names = ["NULL", "n/a", "#N/A", "-", "TBC", "NA"]
    run = convert("Surgeon,Minutes,Weight\n" + "".join(f"{name},60,NA\n" for name in names))
    assert (run.each("surgeon"), run.each("weight")) == ([None] * 5 + ["NA"], [1] * 6)


def test_a_name_spelt_otherwise_is_the_same_name(convert):
    run = convert("Surgeon,Room,Minutes\nDr. Noël,OR 1,60\nDR  NOËL,or1,60\ndr.noël,OR 01b,60\n", rooms=None)
    assert run.each("surgeon") == ["Dr. Noël"] * 3
    assert [room.name for room in run.day.rooms] == ["OR 1", "OR 01b"]


def test_repeated_and_missing_ids_lose_no_case(convert):
    run = convert('Case,Minutes\nA,10\nA,20\nA (2),30\n,40\n="007",50\n')
    assert run.each("id") == ["A", "A (3)", "A (2)", "Row 5", "007"]
    assert "A in row 3 is now A (3)" in run.said


def test_priorities_are_weights_only_when_given(convert):
    text = "Case,Minutes,Priority\nA,60,1\nB,60,3\nC,60,Urgent\n"
    run = convert(text)
    assert run.each("weight") == [1, 1, 1]
    assert "'1', '3' and 'Urgent'" in run.said and "--priority" in run.said
    assert convert(text, "--priority", "1=5", "--priority", "urgent=2,5").each("weight") == [5, 1, 2.5]


RULES = """Case,Surgeon,Minutes,Room,Start,Eligible rooms,Not before,Position,Pinned room,Pinned start,CV,\
Surgeon arrival,Rooms at once,One room,Ward
A,S1,60,OR 1,08:00,"or 1, OR 3",,First,yes,yes,20%,09:00,2,,4B
B,S1,60,OR 2,,any,10:30,,OR 2,11:00,0.4,,,,
C,S2,60,,,,,last,no,,,,,yes,
"""


def test_rules_come_from_columns(convert):
    day = convert(RULES, rooms=None).day.to_dict()
    assert [room["name"] for room in day["rooms"]] == ["OR 1", "OR 2", "OR 3"]
    assert day["surgeons"] == [
        {"name": "S1", "rooms_at_once": 2, "arrival": 540},
        {"name": "S2", "rooms_at_once": 1, "one_room": True},
    ]
    rules = ("rooms", "earliest", "position", "pin", "cv", "extra")
    assert [[case.get(rule) for rule in rules] for case in day["cases"]] == [
        [["OR 1", "OR 3"], None, "first", {"room": "OR 1", "start": 480}, 0.2, {"Ward": "4B"}],
        [None, 630, None, {"room": "OR 2", "start": 660}, 0.4, None],
        [None, None, "last", None, None, None],
    ]


def test_a_rule_that_cannot_be_read_is_not_dropped(convert):
    run = convert(RULES.replace("10:30", "noonish").replace("0.4,,", "0.4,,3").replace("last,no", "last,yes"))
    assert run.refuses("'noonish'", "differs from an earlier row of S1", "has no booked room")


def test_cancelled_cases_are_pointed_out(convert):
    run = convert("Case,Minutes,Status\nA,60,Booked\nB,30,Cancelled\n")
    assert run.each("id") == ["A", "B"]
    assert "cancelled, but still on the list: case B" in run.said
