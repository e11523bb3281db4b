"""Each price alone, with certain durations: a little under and a little over the point at which it tips the plan."""

from dataclasses import replace

import pytest

from orsched import Case, Day, Pin, Prices, Room, solve
from orsched.generated.days import hospital_day
from orsched.model.booking import booked_plan
from orsched.model.setup import alike_rooms

ONE_ROOM, TWO_ROOMS = alike_rooms(1, 480, 600), alike_rooms(2, 480, 600)


def overtimes(rooms, cases, name, *prices, **rules):
    day, free = Day(rooms, cases, objective="overtime", **rules), Prices().scaled(0)
    return [
        solve(day, aim="practical", prices=replace(free, **{name: price}), cv=0, iterations=3, prove=False).cost
        for price in prices
    ]


def test_a_moved_case():
    # A fills OR 1, so B runs 30 minutes over. One move ends that.
    cases = [Case("A", 120, booked_room="OR 1"), Case("B", 30, booked_room="OR 1")]
    assert overtimes(TWO_ROOMS, cases, "moved_case", 25, 35) == [0, 30]


def test_a_reordered_case():
    # A cannot start until 08:40, so B ends 20 minutes over. Put first, B fills that gap.
    cases = [Case("A", 60, earliest=520, booked_room="OR 1"), Case("B", 40, booked_room="OR 1")]
    assert overtimes(ONE_ROOM, cases, "reordered_case", 15, 25) == [0, 20]


def test_a_later_start():
    # Going last spares A's 30 minutes of turnover. It pays for an hour and a quarter, so the price is even at 24.
    cases = [Case("A", 60, turnover=30, booked_room="OR 1", booked_start=480), Case("B", 60)]
    assert overtimes(ONE_ROOM, cases, "later_start", 22, 26) == [0, 30]


def test_an_earlier_start():
    # Booked for 09:00, A ends an hour over. Each minute earlier saves one, so the price is even at 60 an hour.
    cases = [Case("A", 120, booked_room="OR 1", booked_start=540)]
    assert overtimes(ONE_ROOM, cases, "earlier_start", 55, 65, early_by=0) == [0, 60]


def test_a_further_room():
    # S operates for 150 minutes, which is 30 over in OR 1. OR 2 is open for that long, but cannot take A.
    rooms = [Room("OR 1", 480, 600), Room("OR 2", 480, 630)]
    cases = [Case("A", 120, surgeon="S", rooms=("OR 1",)), Case("B", 30, surgeon="S")]
    assert overtimes(rooms, cases, "further_room", 25, 35) == [0, 30]


def test_a_waiting_surgeon():
    # A, X, B ends on time, and S waits for an hour. A, B, X spares the wait, but adds B's 30 minutes of turnover.
    cases = [Case("A", 30, surgeon="S", pin=Pin(start=480)), Case("X", 60), Case("B", 30, surgeon="S", turnover=30)]
    assert overtimes(ONE_ROOM, cases, "surgeon_waiting", 25, 35) == [0, 30]


def test_a_change_of_specialty():
    # Eyes, bones, eyes ends on time with two changes. Eyes, eyes, bones has one, but adds B's 30 minutes of turnover.
    cases = [
        Case("A", 30, specialty="Eyes", position="first"),
        Case("X", 60, specialty="Bones"),
        Case("B", 30, specialty="Eyes", turnover=30),
    ]
    assert overtimes(ONE_ROOM, cases, "specialty_change", 25, 35) == [0, 30]


def test_a_very_late_room():
    # Both rooms are full. With C and D in OR 1, it ends 2 h late: 120 + 4p. With one in each, and B's turnover, they
    # end 1 h and 1.5 h late: 150 + 3.25p. Those are even at p = 40.
    cases = [
        Case("A", 120, pin=Pin("OR 1", 480)),
        Case("B", 120, pin=Pin("OR 2", 480), turnover=30),
        Case("C", 60),
        Case("D", 60),
    ]
    assert overtimes(TWO_ROOMS, cases, "late_room", 35, 45) == [120, 150]


def test_a_long_case_begun_late():
    # Last, L begins at 12:00, an hour past the middle of the day, and ends 60 over. Sooner, its turnover adds 30.
    cases = [Case("X", 120), Case("Y", 120), Case("L", 180, turnover=30)]
    assert overtimes(alike_rooms(1, 480, 840), cases, "long_case_late", 25, 35) == [60, 90]


def test_an_urgent_case_kept_waiting():
    # Second, U waits for an hour and ends on time. First, its turnover puts X 30 minutes over.
    cases = [Case("X", 60), Case("U", 60, turnover=30, latest=900)]
    assert overtimes(ONE_ROOM, cases, "urgent_waiting", 25, 35) == [0, 30]


@pytest.mark.parametrize("resources", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_sound_booking_with_room_to_spare_comes_back_unchanged(seed, resources):
    day = hospital_day(4, seed=seed, load=0.7, resources=resources)
    day = replace(day, rooms=[replace(room, close=room.close + 300) for room in day.rooms])
    booking = booked_plan(day)
    assert not booking.broken and not booking.figures.overtime
    assert solve(day, aim="practical", iterations=2).plan == booking.plan


def test_cases_wait_for_their_booked_times():
    cases = [
        Case("A", 60, surgeon="S", specialty="Eyes", booked_room="OR 1", booked_start=505),
        Case("B", 45, surgeon="S", specialty="Bones", booked_room="OR 2", booked_start=780),
    ]
    day = Day(alike_rooms(2, 480, 960), cases)
    result = solve(day, aim="practical", iterations=2)
    assert result.plan == booked_plan(day).plan and result.to_dict()["changes"] == []
