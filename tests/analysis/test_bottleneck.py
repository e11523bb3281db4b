from orsched import Case, InputError
from orsched.analysis.tables import bottleneck_rows
from orsched.analysis.what_if.bottleneck import find_bottlenecks
from orsched.model.assumptions import Assumptions
from orsched.model.facilities import Resource
from orsched.model.setup import Setup, StandingNeed, alike_rooms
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
