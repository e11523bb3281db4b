from dataclasses import replace

import pytest

from orsched import Case, Day, InputError, Pin, Room, Surgeon
from orsched.generated.samples import SAMPLES, load_sample
from orsched.intake.documents import save_setup
from orsched.model.setup import Setup, alike_rooms
from orsched.planning.work import Work
from orsched.ui.rules import rows

CASES = (Case("A", 60, surgeon="Ortho 1", specialty="Ortho", pin=Pin("OR 1")), Case("B", 600, surgeon="Eyes 1"))
WORK = Work.of(Day(alike_rooms(2, 480, 960), CASES, (Surgeon("Away today", 2),)))
TABLES = {
    "rooms": (rows.room_rows, rows.with_room_rows),
    "surgeons": (rows.surgeon_rows, rows.with_surgeon_rows),
    "cases": (rows.case_rows, rows.with_case_rows),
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
    ("table", "cells", "cause"),
    [
        ("rooms", {"Room": "OR 2"}, "repeated: OR 2"),
        ("rooms", {"Room": " "}, "OR 1 needs a name"),
        ("rooms", {"Closing time": "7"}, "must be after the opening time"),
        ("surgeons", {"Arrival": "late"}, "Eyes 1, arrival: 'late' is not a time"),
        ("cases", {"Pinned start": "25:99"}, "Case A, pinned start"),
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
