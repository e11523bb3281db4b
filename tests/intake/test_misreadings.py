"""Kinds of export that are easy to misread in silence: intervals, stages, people, void rows and odd days."""

import pytest

import orsched
from orsched.model.periods import Absence


def table(header, *rows):
    return "\n".join([f"Case;Room;{header}", *(f"C{at};OR {at};{row}" for at, row in enumerate(rows, 1))])


@pytest.mark.parametrize(
    ("header", "rows", "starts"),
    [
        # Intervals
        ("In Room to Procedure Start (Minutes);In Room to Out of Room (Minutes)", ["25;90", "20;135"], None),
        ("Sched Start to In Room (Minutes);In Room to Anes Start;In Room to Out of Room", ["7;4;90", "9;3;135"], None),
        ("in_room_to_incision_min;incision_to_closure_min;closure_to_out_room_min", ["25;50;15", "30;85;20"], None),
        ("Einschleusung bis Schnitt (min);Einschleusung bis Ausschleusung (min)", ["25;90", "20;135"], None),
        ("Entrée à sortie (min);Incision à fermeture (min)", ["90;50", "135;85"], None),
        ("PtInRoomToPtOutRoomMins;SurgeryStartToSurgeryStopMins", ["90;50", "135;85"], None),
        ("Wheels In - Wheels Out;Incision - Close", ["90;50", "135;85"], None),
        ("Start;Duration;Arrival to In Room (min)", ["08:00;90;45", "09:45;135;50"], [480, 585]),
        # Counted from an event
        ("Wheels in (s);Incision (s);Closure (s);Wheels out (s)", ["1200;2400;6000;6600", "900;2000;8000;9000"], None),
        ("In room (min from arrival);Duration", ["45;90", "50;135"], None),
        ("Anaesthesia start (min);Anaesthesia end (min)", ["10;100", "5;140"], None),
        # The room's times beat the operation's
        ("Incision;Closure;Wheels in;Wheels out", ["08:20;09:10;08:00;09:30", "10:05;11:45;09:45;12:00"], [480, 585]),
        ("Start;End;In room;Out of room", ["08:21;09:12;08:00;09:30", "10:07;11:44;09:45;12:00"], [480, 585]),
        (
            "Narkosebeginn;Schnitt;Naht;Ausschleusung",
            ["08:00;08:20;09:10;09:30", "09:45;10:05;11:45;12:00"],
            [480, 585],
        ),
        ("Surgery duration;Time in;Time out", ["52;08:00;09:30", "101;09:45;12:00"], [480, 585]),
        ("Schnitt-Naht-Zeit;Einschleusung;Ausschleusung", ["50;08:00;09:30", "100;09:45;12:00"], [480, 585]),
        (
            "Planned surgery start;Planned surgery end;Planned time in;Planned time out",
            ["08:20;09:10;08:00;09:30", "10:05;11:45;09:45;12:00"],
            [480, 585],
        ),
        # Hours beside minutes
        ("Est. Hrs;Est. Mins", ["1;30", "2;15"], None),
        ("duration_minutes;duration_hours", ["30.0;1.0", "15.0;2.0"], None),
        ("Duration hours;Additional minutes", ["1;30", "2;15"], None),
        ("Op time HH;Op time MM", ["1;30", "2;15"], None),
        ("Dauer Std;Min", ["1;30", "2;15"], None),
        ("Duration (h);Duration (min)", ["1.5;90", "2.25;135"], None),
        ("Duration (h);Duration (min)", ["1;90", "2;135"], None),
        ("Start hour;Start minute;Duration", ["8;0;90", "9;45;135"], [480, 585]),
        # Ranges
        ("Duration", ["8:00 AM - 9:30 AM", "9:45 AM - 12:00 PM"], [480, 585]),
        ("Durée", ["8h00 à 9h30", "9h45 à 12h00"], [480, 585]),
        ("Dauer", ["08:00 bis 09:30", "09:45 bis 12:00"], [480, 585]),
        ("Length", ["0800-0930", "0945-1200"], [480, 585]),
        ("Start - End", ["08:00 - 09:30", "09:45 - 12:00"], [480, 585]),
        # Planned beats actual
        ("started_at;ended_at;planned_at", ["08:22;09:52;08:00", "10:01;12:16;09:45"], [480, 585]),
        ("booked_for;started_at;finished_at", ["08:00;08:20;09:50", "09:45;10:00;12:15"], [480, 585]),
        ("Sched Time;In Room;Out Room", ["08:00;08:22;09:52", "09:45;10:01;12:16"], [480, 585]),
        ("Start;Actual start;Actual end", ["08:00;08:22;09:52", "09:45;10:01;12:16"], [480, 585]),
        ("Actual minutes;Scheduled start;Scheduled end", ["71;08:00;09:30", "163;09:45;12:00"], [480, 585]),
        ("Start;End;Wheels in;Wheels out", ["08:00;09:30;07:58;09:52", "09:45;12:00;;"], [480, 585]),
        ("Start;End;Wheels in;Wheels out", ["08:01;09:31;07:58;09:52", "09:47;12:02;;"], [481, 587]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_length_is_the_whole_time_in_the_room_and_the_start_is_the_booked_one(convert, header, rows, starts):
    run = convert(table(header, *rows))
    assert run.each("duration") == [90, 135] and run.each("booked_start") == (starts or [None, None])


def test_seconds_from_an_event_with_no_unit_are_asked_about(convert):
    text = table("casestart;caseend;opstart;opend", "0;5400;1668;4368", "0;8100;1721;7621", "0;3600;1090;3090")
    assert convert(text).refuses("look like seconds")
    run = convert(text, "--duration-unit", "seconds")
    assert run.each("duration") == [90, 135, 60] and run.each("booked_start") == [None] * 3


def test_shifted_headers_are_asked_about(convert):
    text = table("Planned duration;;Time waiting list;Time on register", ";200;41;41", ";95;12;12")
    assert convert(text).refuses("Planned duration", "empty")
    assert convert(text, "--column", "duration=4").each("duration") == [200, 95]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Contact No", ["5550100001", "5550100002"]),
        ("Tel. Nr.", ["0305550101", "0305550102"]),
        ("N° portable", ["0639980001", "0639980002"]),
        ("PatientCellNumber", ["5550100001", "5550100002"]),
        ("Insurance ID", ["X100", "X217"]),
        ("Reach no", ["+44 7700 900001", "+44 7700 900002"]),
    ],
)
def test_a_personal_number_is_no_case_id(convert, header, cells):
    assert convert(f"{header};Duration\n{cells[0]};60\n{cells[1]};90").each("id") == ["1", "2"]


@pytest.mark.parametrize(
    ("header", "marks", "surgeons"),
    [
        ("Surgeon NPI", ["11", "27", "11"], ["Vale (11)", "Vale (27)", "Moss"]),
        ("Operateur-Nr", ["11", "27", "30"], ["Vale (11)", "Vale (27)", "Moss"]),
        ("Consultant GMC code", ["C11", "C27", "C30"], ["Vale (C11)", "Vale (C27)", "Moss"]),
        ("Surgeon first name", ["A", "B", "A"], ["Vale (A)", "Vale (B)", "Moss"]),
        ("Surgeon ID", ["011", "11", "30"], ["Vale", "Vale", "Moss"]),
        ("Surgeon specialty code", ["100", "101", "110"], ["Vale", "Vale", "Moss"]),
    ],
)
def test_namesakes_are_told_apart(convert, header, marks, surgeons):
    marks[2] += "9" * (header == "Surgeon NPI")
    rows = [f"60;{name};{mark}" for name, mark in zip(["Vale", "Vale", "Moss"], marks, strict=True)]
    assert convert(table(f"Duration;Surgeon;{header}", *rows)).each("surgeon") == surgeons


def test_na_is_nobody_and_nothing(convert):
    text = "Duration;Room;Surgeon;Assistant;Anaesthetist;Equipment\n60;NA;NA;NA;NA;Not required\n90;1;Vale;Moss;Reed;NA"
    run = convert(text, "--capacity", "Reed=1")
    assert (run.each("booked_room"), run.each("surgeon")) == ([None, "1"], [None, "Vale"])
    assert (run.each("assistants"), run.each("needs")) == ([(), ("Moss",)], [(), ("Reed",)])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Scheduling Status", ["Scheduled", "Voided", "Rescheduled", "Patient No Show"]),
        ("appointment.status", ["booked", "entered-in-error", "noshow", "cancelled"]),
        ("Status", ["Rescheduled - confirmed", "DNA", "Did not attend", "Deleted"]),
        ("Zustand", ["geplant", "gelöscht", "verlegt", "nicht erschienen"]),
        ("Situation", ["Confirmée", "Supprimée", "Reprogrammée", "Non venu"]),
        ("IsDeleted", ["0", "1", "1", "1"]),
        ("No show?", ["", "Y", "Y", "Y"]),
        ("ACTIVE_IND", ["1", "0", "0", "0"]),
    ],
)
def test_void_rows_count_as_cancelled(convert, header, cells):
    text = table(f"Duration;Drain;{header}", *(f"60;Removed;{cell}" for cell in cells))
    assert convert(text, "--cancelled", "leave-out").each("id") == ["C1"]


def test_repeated_rows_count_once_unless_they_may_be_a_session(convert):
    text = "Room;Start;Duration\n" + "1;08:00;60\n1;09:15;90\n" * 2
    assert convert(text).each("duration") == [60, 90] and "2 repeated rows" in convert(text).said
    assert len(convert(text, "--repeated", "keep").day.cases) == 4
    run = convert("Room;Start;Duration\n" + "1;08:00;30\n" * 3 + "1;08:00;45\n1;13:00;60")
    assert len(run.day.cases) == 5 and "repeat an earlier row were kept" in run.said
    assert "repeat" not in convert("Room;Duration\n" + "1;30\n" * 3).said


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Case Class", ["Elective", "Urgent", "Elective"]),
        ("Case Class", ["Level 4 - Elective", "Level 2 - Urgent (within 24 hours)", "Level 4 - Elective"]),
        ("Surgery Type", ["Planned admission", "Trauma", "Planned admission"]),
        ("Case Class", ["E", "B6", "E"]),
    ],
)
def test_urgency_is_found_under_any_header(convert, header, cells):
    text = table(f"Duration;{header}", *(f"60;{cell}" for cell in cells))
    assert convert(text, "--priority", f"{cells[1]}=3").each("weight") == [1, 3, 1]
    assert ("holds priorities" in convert(text).said) == ("Urgent" in cells[1])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Surgeon leaves", "14:00"),
        ("Surgeon available to", "2:00 PM"),
        ("surgeon_departure_time", "14:00"),
        ("Operateur verfügbar bis", "14:00"),
        ("Départ chirurgien", "14h00"),
        ("Surgeon available", "08:00-14:00"),
    ],
)
def test_a_surgeon_who_leaves_is_away(convert, header, cell):
    run = convert(table(f"Duration;Surgeon;{header}", f"60;Vale;{cell}", "60;Vale;"))
    assert run.day.surgeon("Vale").away == (Absence(840),) and run.day.surgeon("Vale").arrival in (None, 480)


def test_a_surgeons_time_that_makes_no_rule_is_pointed_out(convert):
    run = convert(table("Duration;Surgeon;Surgeon leaves", "60;Vale;09:00", "60;Vale;11:00"))
    assert not run.day.surgeon("Vale").away and "Surgeon leaves were not taken" in run.said


@pytest.mark.parametrize(
    ("text", "sign", "explained_by"),
    [
        (table("Start;Duration", *(f"0{at}:10;60" for at in range(5))), "start at night", ["--open", "00:00"]),
        (table("Start;End", *(f"08:00;08:0{at}" for at in range(1, 5))), "usual case takes 2 min", None),
        (table("Time (min)", *["900"] * 4), "usual case takes 15 h", ["--duration-unit", "minutes"]),
        ("Room;Duration\n" + "1;240\n" * 10, "Room 1 holds 40 h", ["--rooms", "5"]),
        (
            table("Date;Duration", "2027-02-16;60", "2027-02-17;60", *["2027-W07-4;60"] * 4),
            "4 are skipped or have no readable date",
            None,
        ),
    ],
    ids=["night", "short", "long", "full", "discarded"],
)
def test_an_odd_reading_stops_until_it_is_accepted(convert, text, sign, explained_by):
    assert convert(text, "--date", "2027-02-16", rooms=None).refuses(sign, "--odd-reading accept")
    for options in filter(None, (["--odd-reading", "accept"], explained_by)):
        assert convert(text, "--date", "2027-02-16", *options, rooms=None).status == 0


@pytest.mark.parametrize("whole", [False, True])
def test_prep_that_is_split_where_the_anaesthetic_is_ready_counts_once(whole):
    stages = ["In Room to Anesthesia Ready", "Anesthesia Ready to Procedure Start", "Procedure Start to Procedure End"]
    headers = [f"{stage} (Minutes)" for stage in [*stages, *["In Room to Procedure Start"] * whole]]
    rows = [headers, ["10", "20", "60", "30"][: len(headers)], ["12", "15", "90", "27"][: len(headers)]]
    day = orsched.read_list("\n".join(map(",".join, rows)).encode(), rooms=1, notes=print)
    assert [(case.duration, case.prep) for case in day.cases] == [(90, 30), (117, 27)]


def test_a_compact_stamp_keeps_its_zone():
    content = b"Case,Start,End\n1,20270113T130000Z,20270113T140000Z\n"
    (case,) = orsched.read_list(content, rooms=1, time_zone="America/New_York", notes=print).cases
    assert (case.booked_start, case.duration) == (480, 60)
