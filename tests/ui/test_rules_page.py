from dataclasses import replace

import pytest

from orsched import Case, Day, InputError, Pin, Room, Surgeon
from orsched.application.commands import set_room_count, set_usual_time
from orsched.generated.samples import SAMPLES, load_sample
from orsched.intake.documents import open_setup, save_setup
from orsched.model.facilities import Resource
from orsched.model.periods import Absence, Block
from orsched.model.setup import Setup, alike_rooms
from orsched.planning.work import Work
from orsched.ui.rules import other_days, resources, rows
from tests.ui.sessions import commit, keep_all, receive, session_on

CASES = (Case("A", 60, surgeon="Ortho 1", specialty="Ortho", pin=Pin("OR 1")), Case("B", 600, surgeon="Eyes 1"))
WORK = Work.of(Day(alike_rooms(2, 480, 960), CASES, (Surgeon("Away today", 2),)))
TABLES = {
    "rooms": (rows.room_rows, rows.with_room_rows),
    "surgeons": (rows.surgeon_rows, rows.with_surgeon_rows),
    "cases": (rows.case_rows, rows.with_case_rows),
    "blocks": (rows.block_rows, rows.with_block_rows),
    "resources": (resources.resource_rows, resources.with_resource_rows),
}


def edited(table, at, cells):
    rows_of, with_rows = TABLES[table]
    return with_rows(WORK, [row | (cells if number == at else {}) for number, row in enumerate(rows_of(WORK))])


@pytest.mark.parametrize("sample", SAMPLES)
def test_an_untouched_table_changes_nothing(sample):
    work = Work.of(load_sample(sample))
    for rows_of, with_rows in TABLES.values():
        assert with_rows(work, rows_of(work)) == work


def test_a_room_is_renamed_with_its_pins_and_given_hours_and_specialties():
    work = edited("rooms", 0, {"Room": "Main", "Closing time": "18:30", "Takes only": ["Ortho"]})
    assert work.day.rooms[0] == Room("Main", 480, 1110, ("Ortho",))
    assert work.cases[0].pin == Pin("Main")


def test_a_closed_room_stays_in_the_set_up():
    work = edited("rooms", 1, {"Open": False})
    assert (len(work.day.rooms), len(work.setup.rooms)) == (1, 2)


def test_a_surgeons_rules_join_those_of_absent_surgeons():
    work = edited("surgeons", 0, {"Arrival": "9:30", "Rooms at once": 2, "List in one room": "No"})
    assert work.setup.surgeons == (Surgeon("Away today", 2), Surgeon("Eyes 1", 2, 570, False))


def test_a_cases_rules_are_set_and_lifted():
    cells = {"Position": "Last", "Not before": "10:00", "Only in": ["OR 2"], "Pinned room": None}
    assert edited("cases", 0, cells).cases[0] == replace(
        CASES[0], position="last", earliest=600, rooms=("OR 2",), pin=None
    )


@pytest.mark.parametrize(
    ("typed", "away"),
    [
        ("12:00-13:00; from 17:00", (Absence(720, 780), Absence(1020))),
        ("From 9:30 to 10:00,14:00 \u2013 15:00 (2)", (Absence(570, 600), Absence(840, 900, 2))),
        ("until 10:00 and 16:00-", (Absence(0, 600), Absence(960))),
        ("23:00-01:00+1", (Absence(1380, 1500),)),
    ],
)
def test_absences_are_typed_as_clock_times(typed, away):
    work = edited("surgeons", 0, {"Away": typed})
    assert work.day.surgeon("Eyes 1").away == away
    assert rows.with_surgeon_rows(work, rows.surgeon_rows(work)) == work


def test_a_cases_needs_are_set_and_an_assistant_gets_a_row_of_rules():
    cells = {"Start by": "11:00", "Needs": ["Laser"], "Assistants": ["Helper"], "Prep": 10, "Recovery": 45}
    work = edited("cases", 0, cells)
    assert work.cases[0] == replace(
        CASES[0], latest=660, needs=("Laser",), assistants=("Helper",), prep=10, recovery=45
    )
    assert {"Surgeon": "Helper", "Operating": "50 min"}.items() <= rows.surgeon_rows(work)[1].items()


def test_blocks_are_typed_and_a_bad_one_is_named():
    typed = [
        {"Room": "OR 2", "From": "8:00", "Until": "12:30", "Kept for": ["Ortho"]},
        {"Room": "OR 2", "From": "18:00"},
    ]
    assert rows.with_block_rows(WORK, typed).day.rooms[1].blocks == (Block(480, 750, ("Ortho",)), Block(1080))
    with pytest.raises(InputError, match=r"OR 2.* must end after it begins"):
        rows.with_block_rows(WORK, [typed[0] | {"Until": "7:00"}])


def test_a_resource_is_given_to_a_whole_specialty_or_to_every_case():
    typed = [
        {"Resource": "C-arm", "Capacity": 1, "Turnover": 15, "Specialties": ["Ortho"]},
        {"Resource": "Nurse", "Capacity": 3, "Away": "from 17:00 (2)", "Every case": True},
    ]
    work = resources.with_resource_rows(WORK, typed)
    assert work.day.resources == (Resource("C-arm", 1, 15), Resource("Nurse", 3, 0, (Absence(1020, None, 2),)))
    assert ([case.needs for case in work.day.cases], work.cases) == ([("C-arm", "Nurse"), ("Nurse",)], CASES)
    assert resources.with_resource_rows(work, resources.resource_rows(work)) == work
    with pytest.raises(InputError, match="C-arm needs a capacity"):
        resources.with_resource_rows(WORK, [typed[0] | {"Capacity": None}])


def test_a_need_with_no_capacity_is_named_and_has_a_row_to_give_it_one(open_page):
    work = edited("cases", 0, {"Needs": ["Laser"]})
    app, _ = open_page("rules", work)
    assert "Laser" in app.warning[0].value
    (row,) = resources.resource_rows(work)
    assert resources.with_resource_rows(work, [row]) == work
    assert resources.with_resource_rows(work, [row | {"Capacity": 2}]).day.cases[0].needs == ("Laser",)


def test_the_beds_are_limited_and_freed(open_page):
    app, session = open_page("rules", WORK)
    for beds in (None, 3, None):
        app.session_state["rules"] = "Resources"
        (app.number_input("recovery beds").set_value(beds) if beds != session.work.day.recovery_beds else app).run()
        assert (session.work.day.recovery_beds, list(app.exception)) == (beds, [])


def test_other_edits_leave_blocks_and_absences_as_they_are():
    work = Work.of(load_sample("shared_resources"))
    changed = set_usual_time(work, "close", "17:00").work
    changed = set_room_count(changed, 3).work
    changed = rows.with_room_rows(changed, [row | {"Opening time": "07:00"} for row in rows.room_rows(changed)])
    changed = rows.with_surgeon_rows(changed, [row | {"Arrival": "07:30"} for row in rows.surgeon_rows(changed)])
    assert [room.blocks for room in changed.setup.rooms] == [room.blocks for room in work.setup.rooms]
    assert all(changed.day.surgeon(one.name).away == one.away for one in work.setup.surgeons)


def test_rules_that_are_kept_hold_for_tomorrows_list():
    session = session_on()
    receive(session, "monday.csv", b"Date,Case,Minutes,Room,Surgeon,Procedure\n2127-01-06,1,60,T1,S1,Hip\n")
    work = resources.with_resource_rows(session.work, [{"Resource": "C-arm", "Capacity": 2, "Procedures": ["Hip"]}])
    work = rows.with_block_rows(work, [{"Room": "T1", "From": "12:00", "Until": "12:30"}])
    work = rows.with_surgeon_rows(work, [rows.surgeon_rows(work)[0] | {"Away": "from 15:00"}])
    commit(session, work.deciding(setup=replace(work.setup, recovery_beds=4)), "Change the rules")
    keep_all(session)
    tuesday = b"Date,Case,Minutes,Room,Surgeon,Procedure\n2127-01-07,7,90,T1,S1,hip\n2127-01-07,8,30,T1,S2,Toe\n"
    receive(session, "tuesday.csv", tuesday)
    day = session.work.day
    assert (day.resources, day.recovery_beds) == ((Resource("C-arm", 2),), 4)
    assert [case.needs for case in day.cases] == [("C-arm",), ()]
    assert (day.rooms[0].blocks, day.surgeon("S1").away) == ((Block(720, 750),), (Absence(900),))
    assert open_setup(save_setup(session.work.setup)) == session.work.setup

    commit(session, resources.with_resource_rows(session.work, []), "Remove the C-arm")
    keep_all(session)
    receive(session, "wednesday.csv", b"Date,Case,Minutes,Room,Procedure\n2127-01-08,9,90,T1,Hip\n")
    assert (session.work.setup.resources, session.work.setup.standing_needs) == ((), ())


def test_weekly_rules_are_typed_and_read_back():
    typed = [
        {"Days": "tue, Thu", "Rule": "Block", "Of": "OR 1", "From": "12:00", "Until": "13:00", "Kept for": ["Ortho"]},
        {"Days": "Mon-Wed 2127-01-10", "Rule": "Absence", "Of": "Ortho 1", "From": "15:00"},
        {"Days": "Always", "Rule": "Room's hours", "Of": "Every room", "From": "7:30", "Until": "17:00"},
    ]
    hospital = other_days.with_calendar_rows(WORK.day, Setup(), typed)
    assert [rule.on for rule in hospital.calendar] == [
        ("Tuesday", "Thursday"),
        ("Monday", "Tuesday", "Wednesday", "2127-01-10"),
        (),
    ]
    assert other_days.with_calendar_rows(WORK.day, hospital, other_days.calendar_rows(WORK.day, hospital)) == hospital
    for cells, cause in [
        ({"Days": "Someday"}, "no weekday"),
        ({"Of": "Ortho 1"}, "no rule for"),
        ({"From": ""}, "a time"),
    ]:
        with pytest.raises(InputError, match=cause):
            other_days.with_calendar_rows(WORK.day, Setup(), [typed[0] | cells])


@pytest.mark.parametrize(
    ("table", "cells", "cause"),
    [
        ("rooms", {"Room": "OR 2"}, "repeated: OR 2"),
        ("rooms", {"Room": " "}, "OR 1 needs a name"),
        ("rooms", {"Closing time": "7"}, "must be after the opening time"),
        ("surgeons", {"Arrival": "late"}, "Eyes 1, arrival: 'late' is not a time"),
        ("cases", {"Pinned start": "25:99"}, "Case A, pinned start"),
        ("cases", {"Prep": 50, "Wrap-up": 10}, "leave no time to operate"),
        ("surgeons", {"Away": "12:00"}, "Eyes 1, away: '12:00' is not a period"),
        ("surgeons", {"Away": "12:00-lunch"}, "Eyes 1, away: 'lunch' is not a time"),
        ("surgeons", {"Away": "13:00-12:00"}, "must end after it begins"),
    ],
)
def test_a_bad_cell_is_named(table, cells, cause):
    with pytest.raises(InputError, match=cause):
        edited(table, 0, cells)


def test_the_days_rules_are_set_and_an_overloaded_surgeon_is_named(open_page):
    app, session = open_page("rules", WORK)
    app.radio("objective").set_value("overtime").run()
    app.toggle("one room").set_value(True).run()
    assert (session.work.day.objective, session.work.day.one_room) == ("overtime", True)
    assert "Eyes 1 has 10 h of cases" in app.text[0].value


def test_an_opened_set_up_applies_to_the_list_and_its_conflicts_show_at_once(open_page):
    setup = Setup(alike_rooms(["East", "West"], 450, 1020), turnover=20)
    app, session = open_page("rules", WORK)
    app.file_uploader[0].upload("set-up.json", save_setup(setup)).run()
    assert (session.work.setup, session.work.cases) == (setup, CASES)
    assert "Case A is pinned to OR 1" in app.error[0].value
