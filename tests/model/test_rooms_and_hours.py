from dataclasses import replace

import pytest

from orsched import Case, Pin, Room
from orsched.analysis.what_if.grid import Cell, empty_grid
from orsched.application.commands import set_room_count, set_usual_time
from orsched.generated.samples import load_sample
from orsched.intake.overrides import Overrides
from orsched.model.periods import Block
from orsched.model.rooms_and_hours import own_hours_text, room_ladder, with_hours, with_room_count
from orsched.model.setup import Setup, alike_rooms
from orsched.planning.work import Work

ALIKE = Setup(alike_rooms(["A", "B", "C", "D"], 480, 960))
BOOKED = [Case(name, minutes, booked_room=name) for name, minutes in (("A", 10), ("B", 30), ("C", 20), ("D", 400))]


def names(setup):
    return [room.name for room in setup.open_rooms]


def test_alike_rooms_close_from_the_last_and_new_ones_follow():
    assert room_ladder(ALIKE, [Case("1", 60)], 6) == ["A", "B", "C", "D", "OR 5", "OR 6"]
    assert room_ladder(Setup(alike_rooms(["or2"], 0, 9)), [], 2) == ["or2", "OR 3"]


def test_the_busiest_rooms_stay_open():
    assert names(with_room_count(ALIKE, BOOKED, 2)) == ["B", "D"]


def test_the_least_needed_room_closes_first_and_an_indispensable_one_last():
    rooms = Room("Half day", 480, 720), Room("Main", 480, 960), Room("Spare", 480, 960), Room("Pinned", 480, 500)
    cases = [Case("1", 900), Case("2", 5, pin=Pin("Pinned")), Case("3", 90, rooms=("Main", "Pinned"))]
    assert room_ladder(Setup(rooms), cases, 4) == ["Pinned", "Main", "Spare", "Half day"]


def test_a_room_that_is_blocked_for_the_cases_closes_first():
    rooms = Room("Kept", 480, 960, blocks=(Block(0, None, ("Eyes",)),)), *ALIKE.rooms[:2]
    assert names(with_room_count(Setup(rooms), [Case("1", 60)], 2)) == ["A", "B"]


@pytest.mark.parametrize("wanted", range(1, 7))
def test_closed_rooms_open_again_before_any_is_added(wanted):
    assert with_room_count(with_room_count(ALIKE, BOOKED, 1), BOOKED, wanted) == with_room_count(ALIKE, BOOKED, wanted)


def test_new_hours_leave_a_rooms_own_time_and_its_other_rules():
    kept = Room("Kept", 480, 960, ("Eyes",), (Block(600, 660),))
    setup = with_hours(Setup((kept, Room("Half", 480, 720), *ALIKE.rooms[:2]), closed=("B",)), 420, 900)
    assert setup.rooms == (replace(kept, open=420, close=900), Room("Half", 420, 720), *alike_rooms("AB", 420, 900))
    assert own_hours_text(setup.day(())) == "Other hours apply in Half."


@pytest.mark.parametrize("sample", ["general_hospital", "shared_resources"])
@pytest.mark.parametrize("rooms", [5, 12, 14])
def test_the_plan_page_what_if_and_the_command_line_make_the_same_day(sample, rooms):
    work = Work.of(load_sample(sample))
    work = set_room_count(work, 7).work
    plan_page = set_room_count(set_usual_time(work, "close", "15:00").work, rooms).work.setup
    if rooms <= len(work.setup.rooms):  # a study's new rooms are twins
        assert empty_grid(work.day, [rooms], [900], work.setup).setup_for(Cell(rooms, 900)) == plan_page
    assert Overrides(rooms).applied(with_hours(work.setup, closes=900), work.cases) == plan_page
