"""Exports of past cases: what happened is never taken for what was booked, nor the reverse."""

import pytest

from orsched.cli import main
from orsched.intake.account import CANCELLED
from orsched.intake.choices import Choices, UnsettledError
from orsched.intake.grids.files import open_file
from orsched.intake.past import IMPOSSIBLE, NO_ACTUAL, read_past
from orsched.model.words import clock

# Booked start and minutes, then the time in and the minutes in the room.
CASES = [(480, 60, 487, 71), (570, 90, 583, 82), (690, 45, 692, 58), (780, 120, 799, 143), (930, 30, 961, 27)]
CELLS = {
    "booked": lambda at, booked, start, took: booked,
    "at": lambda at, booked, start, took: clock(at),
    "until": lambda at, booked, start, took: clock(at + booked),
    "took": lambda at, booked, start, took: took,
    "hours": lambda at, booked, start, took: f"{took // 60}:{took % 60:02}",
    "in": lambda at, booked, start, took: clock(start),
    "out": lambda at, booked, start, took: clock(start + took),
    "stamp in": lambda at, booked, start, took: f"14/01/2026 {clock(start)}",
    "stamp out": lambda at, booked, start, took: f"14/01/2026 {clock(start + took)}",
    "cut": lambda at, booked, start, took: clock(start + 11),
    "closed": lambda at, booked, start, took: clock(start + took - 7),
    "operating": lambda at, booked, start, took: took - 18,
}


def read(text, **choices):
    return read_past(open_file(text.encode()), Choices(**choices))


def export(columns):
    rows = [["Hernia", *(CELLS[kind](*case) for kind in columns.values())] for case in CASES]
    return "\n".join(";".join(map(str, row)) for row in [["Procedure", *columns], *rows])


@pytest.mark.parametrize(
    "columns",
    [
        {"Planned minutes": "booked", "Actual minutes": "took"},
        {"Operatieduur": "took", "Geplande operatieduur": "booked"},
        {"Duration": "booked", "Actual duration": "took"},
        {"Durée prévue": "booked", "Durée réelle": "hours"},
        {"Soll-Dauer": "booked", "Schnitt-Naht-Zeit": "operating", "Einschleusung": "in", "Ausschleusung": "out"},
        {"Duración prevista": "booked", "Entrada": "stamp in", "Salida": "stamp out"},
        {"Booked Time (min)": "booked", "OR Schedule": "at", "Wheels In": "in", "Start Time": "cut"}
        | {"End Time": "closed", "Wheels Out": "out"},
        {"Scheduled start": "at", "Scheduled end": "until", "Actual start": "in", "Actual end": "out"},
        {"Start": "at", "End": "until", "Duration": "booked", "Actual start": "in", "Actual end": "out"},
        {"Start": "at", "End": "until", "Actual minutes": "took"},
        {"Duration": "booked", "In room": "in", "Out of room": "out"},
        {"Duration": "took"},
        {"Start": "in", "End": "out"},
        {"Duration": "took", "Time in": "in", "Time out": "out"},
        {"Surgery duration": "operating", "Wheels in": "in", "Wheels out": "out"},
        {"Surgery time (min)": "operating", "Room time (min)": "took"},
    ],
    ids=", ".join,
)
def test_each_shape_gives_the_time_in_the_room_and_only_a_true_booking(columns):
    cases, kinds = read(export(columns)).cases, set(columns.values())
    assert [case.minutes for case in cases] == [took for *_, took in CASES]
    assert [case.booked for case in cases] == [case[1] if kinds & {"booked", "until"} else None for case in CASES]
    assert [case.booked_start for case in cases] == [case[0] if "at" in kinds else None for case in CASES]
    assert [case.start for case in cases] == [case[2] if kinds & {"in", "stamp in"} else None for case in CASES]
    assert {case.date for case in cases} == {"2026-01-14" if "stamp in" in kinds else None}


def test_rows_that_teach_nothing_are_told_apart():
    past = read(
        "Case,Date,Room,Actual room,Status,Actual start,Actual end\n"
        "A,2026-01-14,OR 1,OR 2,Done,23:10,00:40\nB,2026-01-14,OR 1,,Cancelled,,\nC,2026-01-14,OR 1,,Done,14:05,\n"
        "D,2026-01-14,OR 1,,Done,14:05,13:55\nE,2026-01-14,OR 1,,Done,14:05,soon\n"
    )
    assert [(case.id, case.room, case.start, case.end, case.minutes, case.fault) for case in past.cases] == [
        ("A", "OR 2", 1390, 1480, 90, None),
        ("C", "OR 1", 845, None, None, NO_ACTUAL),
        ("D", "OR 1", 845, 835, None, IMPOSSIBLE),
        ("E", "OR 1", 845, None, None, IMPOSSIBLE),
    ]
    assert past.skipped == {CANCELLED: 1}


def test_a_booking_alone_is_no_history_and_columns_can_be_chosen():
    with pytest.raises(UnsettledError, match="No actual minutes were found"):
        read(export({"Planned minutes": "booked", "Planned start": "at"}))
    past = read(export({"予定": "booked", "実績": "took"}), columns={"actual": "実績", "duration": "2"})
    assert [(case.booked, case.minutes) for case in past.cases] == [(case[1], case[3]) for case in CASES]


@pytest.mark.parametrize(
    ("header", "cells", "chosen", "marked"),
    [
        ("Priority", ["Elective", "Emergency", "Urgent"], False, [1]),
        ("Case type", ["Add on", "Non-emergency", "Non-elective"], False, [0, 2]),
        ("Add-on?", ["N", "Y", ""], False, [1]),
        ("Notfall", ["ja", "nein", "nein"], False, [0]),
        ("Emergency contact", ["yes", "no", "yes"], False, []),
        ("Notes", ["", "Ring the emergency number after surgery", ""], False, []),
        ("Late", ["0", "0", "1"], False, []),
        ("Late", ["0", "0", "1"], True, [2]),
    ],
)
def test_add_ons_and_emergencies_are_marked_by_a_class_or_a_flag(header, cells, chosen, marked):
    text = "\n".join([f"Procedure;Planned minutes;Actual minutes;{header}", *(f"Hernia;60;71;{one}" for one in cells)])
    past = read(text, columns={"add_on": header} if chosen else {})
    assert [at for at, case in enumerate(past.cases) if case.add_on] == marked
    assert past.columns.get("add_on") == (header if marked else None)
    assert not any(case.add_on for case in read(text, columns={"add_on": "0"}).cases)


def test_rounded_actual_minutes_are_no_booking():
    rows = [f"Hernia;08:07;{clock(487 + took)};{round(took / 15) * 15}" for took in range(41, 200, 13)]
    assert "duration" not in read("\n".join(["Procedure;Wheels in;Wheels out;Case minutes", *rows])).columns


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("In Room to Procedure Start (Minutes);In Room to Out of Room (Minutes)", "25;95"),
        ("Wheels in (s);Wheels out (s)", "1200;6900"),
        ("Actual hours;Actual minutes", "1;35"),
        ("Actual time", "08:02-09:37"),
    ],
)
def test_a_history_reads_lengths_as_a_list_does(header, row):
    assert [case.minutes for case in read(f"Procedure;{header}\nHernia;{row}").cases] == [95]


@pytest.mark.parametrize(
    ("cells", "sign"),
    [
        (lambda at: f"60;{61 + at if at < 40 else 'n/k'}", "only 40 of 100 cases"),
        (lambda at: f"600;{61 + at}", "of its booked time"),
        (lambda at: f"900;{901 + at}", "the usual case takes 15 h"),
    ],
)
def test_a_history_that_looks_misread_saves_nothing_until_accepted(cells, sign, tmp_path, capsys):
    rows = (f"Hernia;{cells(at)}" for at in range(100))
    (past := tmp_path / "past.csv").write_text("\n".join(["Procedure;Planned minutes;Actual minutes", *rows]))
    command = ["learn", str(past), "--out", str(out := tmp_path / "durations.json")]
    assert main(command) == 2 and sign in capsys.readouterr().err and not out.exists()
    assert main([*command, "--odd-reading", "accept"]) == 0 and out.exists()
