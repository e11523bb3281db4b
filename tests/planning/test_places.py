from dataclasses import replace

import pytest

from orsched import Case, Pin, Plan
from orsched.model import metrics
from orsched.model.check import violations
from orsched.model.timing import timed
from orsched.planning.places import cheapest_places, timings
from tests.planning.works import random_work, small_day, tiny_works


@pytest.mark.parametrize("seed", range(80))
def test_retiming_a_sound_plan_keeps_it_sound_and_delays_nothing(seed):
    work = random_work(seed)
    assert not violations(work.day, work.plan)
    plan = timed(work.day, work.plan.lists(), work.plan.starts)
    assert not violations(work.day, plan)
    assert plan.lists() == work.plan.lists()
    assert all(slot.start <= work.plan.slot_by_id[slot.id].start for slot in plan.slots)


def test_a_case_makes_way_for_its_surgeons_pinned_start():
    day = small_day(A={"surgeon": "S"}, D={"surgeon": "S", "pin": Pin(start=540)})
    assert timed(day, {"OR 1": "A", "OR 2": "D"}, {}).starts == {"D": 540, "A": 630}


@pytest.mark.parametrize("seed", range(12))
def test_the_pruned_search_does_as_well_as_timing_every_place(seed):
    for at in range(10 * seed, 10 * seed + 10):
        case = Case("new", 30 + at, 3, [None, "S1", "S2"][at % 3], position=[None, None, "first", "last"][at % 4])
        compare_with_every_place(random_work(at), case)
    for work in tiny_works(seed, 20):
        compare_with_every_place(work, replace(work.cases[0], id="new"))


def compare_with_every_place(work, case):
    day, before = replace(work.day, cases=(*work.cases, case)), work.result.cost
    cheapest = []
    for room in day.room_by_name:
        places = range(len(work.plan.by_room.get(room, [])) + 1)
        trials = [trial for place in places for trial in timings(day, work.plan, case, room, place)]
        if costs := [metrics.cost(day, trial) for trial in trials if not violations(day, trial)]:
            cheapest.append(min(costs) - before)
    found = cheapest_places(day, work.plan, case, most=2)
    assert len(found) >= len(cheapest[:2])
    assert all(place.added_cost <= cost + 1e-6 for place, cost in zip(found, sorted(cheapest), strict=False))
    for place in found:
        assert not violations(day, place.plan)
        assert metrics.cost(day, place.plan) == pytest.approx(before + place.added_cost)
        assert place.plan.by_room[place.room][place.place].id == "new"


def test_on_a_tie_the_room_with_the_most_time_left_comes_first():
    day = small_day()
    day = replace(day, cases=day.cases[2:])
    places = cheapest_places(day, Plan(timed(day, {"OR 1": "D"}, {}).slots), day.case_by_id["C"])
    assert [(place.room, place.place, place.delayed) for place in places] == [("OR 2", 0, 0), ("OR 1", 1, 0)]
