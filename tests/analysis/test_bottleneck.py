from dataclasses import replace

import pytest

from orsched import Case, InputError, Room, Surgeon
from orsched.analysis.tables import bottleneck_rows, grid_rows
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.bottleneck import find_bottlenecks
from orsched.analysis.what_if.grid import Cell, empty_grid, plan_grid
from orsched.analysis.what_if.overbooking import overbooked_surgeons
from orsched.analysis.what_if.staffing import Rates, recommendation
from orsched.model.assumptions import Assumptions
from orsched.model.facilities import Resource
from orsched.model.periods import Absence
from orsched.model.setup import Setup, StandingNeed, alike_rooms
from orsched.planning.work import Work
from orsched.solvers import Settings

BRIEF = Settings("longest-first")
ROOMS = alike_rooms(2, 480, 960)


def savings(found):
    return [(addition.name, found.saved(after)) for addition, after in found.ranking]


def test_the_resource_that_cases_wait_for_is_the_bottleneck():
    # With one C-arm the cases run one after the other: 600 minutes in a day of 480. Nobody needs the laser.
    resources = Resource("Nurse", 2), Resource("C-arm"), Resource("Laser")
    setup = Setup(ROOMS, resources=resources, standing_needs=(StandingNeed("Nurse"),))
    found = find_bottlenecks(
        setup, [Case(name, 300, needs=("C-arm",)) for name in "AB"], BRIEF, assumptions=Assumptions(cv=0)
    )
    assert savings(found) == [("C-arm", 120), ("Nurse", 0), ("OR 3", 0)]
    assert found.summary == "One more C-arm would save most: all 2 h of overtime (2 h less expected)."


def test_one_more_bed():
    # The second case may end only when the first leaves the bed, 90 minutes after closing.
    found = find_bottlenecks(Setup(ROOMS, recovery_beds=1), [Case(name, 480, recovery=90) for name in "AB"], BRIEF)
    assert savings(found) == [("Recovery beds", 90), ("OR 3", 0)]


def test_one_more_room_is_a_closed_one_where_there_is_one():
    setup = Setup(alike_rooms(["East", "West"], 480, 960), closed=("West",))
    assert savings(find_bottlenecks(setup, [Case(name, 300) for name in "AB"], BRIEF)) == [("West", 120)]


def test_a_day_with_no_overtime_has_no_bottleneck():
    found = find_bottlenecks(Setup(ROOMS), [Case("A", 60)], BRIEF)
    assert (found.tried, found.caveat) == ((), None)
    assert "nothing holds it back" in found.summary


def test_a_day_with_no_plan_is_told_what_would_give_it_one():
    cases = [Case(name, 60, needs=("Robot",), latest=480) for name in "AB"]
    found = find_bottlenecks(Setup(ROOMS, resources=(Resource("Robot"),)), cases, BRIEF)
    assert isinstance(found.before, InputError)
    assert found.summary == "The day has no plan, but has one with one more Robot."
    assert [row["Overtime left (min)"] for row in bottleneck_rows(found)] == [0, None]


# Main is the latest room and has most work, but one surgeon does it all. Only a twin of Eyes saves anything: 3 h.
LISTED = Work.new(
    [
        *(Case(name, 400, surgeon="General 1", rooms=("Main",)) for name in "AB"),
        *(Case(name, 210, specialty="Eyes", rooms=("Eyes",)) for name in "CD"),
    ],
    Setup((Room("Main", 480, 960), Room("Eyes", 480, 720, ("Eyes",))), objective="overtime"),
)


def test_one_more_room_is_a_twin_of_the_room_that_helps_most_and_can_be_adopted():
    found = find_bottlenecks(LISTED.setup, LISTED.cases, BRIEF)
    ((room, after),) = [(one, after) for one, after in found.ranking if one.kind == "room"]
    assert found.saved(after) == 180 and "One more room (OR 3, a twin of Eyes) would save most" in found.summary
    assert found.to_dict()["additions"][0]["twin_of"] == "Eyes"
    adopted = scenario_work(LISTED, after, room.setup)
    assert adopted.day.rooms[-1] == Room("OR 3", 480, 720, ("Eyes",)) and adopted.plan_fits
    assert [case.rooms for case in adopted.cases] == [("Main",)] * 2 + [("Eyes", "OR 3")] * 2


def test_a_twin_wins_over_a_closed_room_that_no_case_can_use():
    setup = Setup(alike_rooms(["East", "West"], 480, 960), closed=("West",))
    found = find_bottlenecks(setup, [Case(name, 300, rooms=("East",)) for name in "AB"], BRIEF)
    assert savings(found) == [("OR 3", 120)] and "a twin of East" in found.summary


def test_the_grid_adds_twins_too_and_keeps_them_when_it_widens():
    grid = plan_grid(empty_grid(LISTED.day, [2, 3], [960], LISTED.setup), BRIEF)
    assert [result.cost for result in grid.results("overtime").values()] == [500, 320]
    assert [row["New rooms"] for row in grid_rows(grid, Rates())] == [None, "OR 3 is a twin of Eyes"]
    assert recommendation(grid, Rates(overtime_multiple=10)).endswith("OR 3 is a twin of Eyes.")
    wider = plan_grid(replace(grid, room_counts=(2, 3, 4)), BRIEF)
    assert wider.twins[0] == ("OR 3", "Eyes") and wider.results("overtime")[Cell(4, 960)].cost == 320


def test_an_overbooked_surgeon_is_named_with_what_help_would_save():
    cases = [*(Case(name, 300, surgeon="General 1") for name in "AB"), Case("C", 60, surgeon="General 2")]
    found = find_bottlenecks(Setup(ROOMS), cases, BRIEF, assumptions=Assumptions(cv=0))
    assert savings(found) == [("General 1", 120), ("OR 3", 0)]
    assert found.summary.startswith(
        "General 1 is overbooked: the list needs 10 h, and there is time for 8 h. "
        "One more surgeon for the list of General 1 would save most: all 2 h"
    )


@pytest.mark.parametrize(
    ("rules", "minutes"),
    [
        ({}, []),
        ({"arrival": 540}, [(460, 420)]),
        ({"away": (Absence(600, 630),)}, [(460, 450)]),
        ({"one_room": True}, [(490, 480)]),
        ({"arrival": 540, "rooms_at_once": 2}, []),
    ],
)
def test_a_surgeons_time_heeds_their_rules(rules, minutes):
    setup = Setup(ROOMS, surgeons=(Surgeon("General 1", **rules),), turnover=30)
    found = overbooked_surgeons(setup.day([Case(name, 230, surgeon="General 1") for name in "AB"]))
    assert [(one.needed, one.available) for one in found] == minutes
