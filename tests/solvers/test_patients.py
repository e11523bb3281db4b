"""A patient's cases never overlap and keep their order, and those booked back to back stay together."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations, product

import pytest

from orsched import Actual, Case, Day, InputError, Pin, Plan, Room, Slot, solve
from orsched.analysis.risk.simulation import simulate
from orsched.model import metrics
from orsched.model.assumptions import Assumptions
from orsched.model.check import missed, violations
from orsched.model.timing import retimed
from orsched.planning.repair import repaired
from orsched.solvers import paper
from orsched.solvers.dispatch import RULES
from orsched.solvers.encoding import Encoding
from orsched.solvers.proof import cp_sat
from orsched.solvers.proof.interval_model import IntervalModel

ROOMS = (Room("OR 1", 480, 960), Room("OR 2", 480, 960))
EXCISION = Case("A", 240, surgeon="Skin", booked_room="OR 1", booked_start=480, patient="P")
FLAP = Case("B", 360, surgeon="Plastics", booked_room="OR 1", booked_start=720, patient="P")
APART = replace(FLAP, booked_room="OR 2")
HERNIA = Case("C", 60, booked_room="OR 2", booked_start=480)


def plan_of(day, **places):
    return Plan(tuple(Slot(i, room, at, at + day.case_by_id[i].duration) for i, (room, at) in places.items()))


def seeded_day(seed, size=5, rooms=2, timed_rules=True):
    rng = random.Random(seed)
    names, cases = [f"R{at}" for at in range(rooms)], []

    def maybe(value, chance):
        return value if rng.random() < chance else None

    for number in range(size):
        cases.append(
            Case(
                f"C{number}",
                rng.randint(1, 8),
                rng.randint(0, 4),
                surgeon=maybe(f"S{rng.randrange(1 + size // 3)}", 0.5),
                earliest=maybe(rng.randint(0, 8), 0.2),
                rooms=maybe((rng.choice(names),), 0.1 * timed_rules),
                position=maybe(rng.choice(("first", "last")), 0.15 * timed_rules),
                latest=maybe(rng.randint(2, 14), 0.1 * timed_rules),
                pin=Pin(start=maybe(rng.randint(0, 14), 0.1 * timed_rules)),
                booked_room=maybe(rng.choice(names), 0.7),
                patient=maybe(f"P{rng.randrange(1 + size // 3)}", 0.8),
            )
        )
    hours = [Room(name, 0, rng.randint(3, 5) * size // rooms) for name in names]
    objective = rng.choice(("weighted", "overtime"))
    return Day(hours, cases, objective=objective, turnover=rng.randint(0, 2), one_room=rng.random() < 0.2)


def optimum(day):
    """Over every order of starts and choice of rooms, each case as early as those before it allow."""
    best = math.inf
    for order in permutations(day.cases):
        if any(
            one.patient and one.patient == two.patient and one.id > two.id
            for at, one in enumerate(order)
            for two in order[at:]
        ):
            continue
        for rooms in product(day.rooms, repeat=len(order)):
            free, slots = {}, []
            for case, room in zip(order, rooms, strict=True):
                held = [name for name in (case.surgeon, case.patient) if name]
                start = max(case.earliest or 0, case.pinned_start or 0, *(free.get(n, 0) for n in (room.name, *held)))
                slots.append(Slot(case.id, room.name, start, end := start + case.duration))
                free |= dict.fromkeys(held, end) | {room.name: end + day.turnover}
            if (cost := metrics.cost(day, plan := Plan(tuple(slots)))) < best and not violations(day, plan):
                best = cost
    return best


@pytest.mark.parametrize("seed", range(45))
def test_the_search_its_proof_and_cp_sat_agree_with_enumeration(seed):
    day = seeded_day(seed)
    if (best := optimum(day)) == math.inf:
        with pytest.raises(InputError):
            solve(day, iterations=5, threads=1)
        return
    result = solve(day, iterations=30, threads=1)
    assert result.lower_bound <= result.cost == best
    encoding = Encoding(day)
    exact = encoding.plan(cp_sat.run(IntervalModel(encoding.instance, math.inf), 5, lambda: False).solution)
    assert (violations(day, exact), metrics.cost(day, exact)) == ([], best)


@pytest.mark.parametrize("seed", range(5))
def test_every_method_and_the_repair_give_a_sound_plan_of_a_larger_day(seed):
    day = seeded_day(seed, size=30, rooms=4, timed_rules=False)
    for method in RULES:
        assert not violations(day, solve(day, method, prove=False).plan)
    for aim in ("least-cost", "practical"):
        result = solve(day, iterations=1, threads=1, prove=False, aim=aim)
        assert not any(violations(day, one.plan) for one in (result, *result.ladder))
    careless = solve(
        replace(day, cases=[replace(case, patient=None) for case in day.cases]), "longest-first", prove=False
    ).plan
    assert violations(day, careless)
    assert not violations(day, repaired(day, careless))


@pytest.mark.parametrize("method", ["memetic", *RULES])
def test_one_patient_is_not_in_two_rooms_at_once(method):
    result = solve(Day(ROOMS, (HERNIA, FLAP, EXCISION), objective="overtime"), method)
    assert result.plan.lists()[result.plan.slot_by_id["A"].room][-2:] == ["A", "B"]
    assert result.cost >= 120


@pytest.mark.parametrize("aim", ["least-cost", "practical"])
def test_a_reconstruction_in_another_room_waits_for_its_excision(aim):
    plan = solve(Day(ROOMS, (APART, EXCISION, HERNIA), objective="overtime"), aim=aim, iterations=5).plan
    assert plan.slot_by_id["B"].start >= plan.slot_by_id["A"].end


@pytest.mark.parametrize("method", ["paper", "ga"])
def test_the_papers_methods_refuse_and_name_the_cases(method):
    day = Day(ROOMS, (EXCISION, FLAP))
    with pytest.raises(InputError, match=r"cannot honour patients with several cases \(cases A and B\)\."):
        solve(day, method)
    assert not paper.obstacles(paper.stripped(day))


@pytest.mark.parametrize(
    ("later", "places", "message"),
    [
        (APART, {"A": ("OR 1", 480), "B": ("OR 2", 719)}, "Case B starts at 11:59, but must wait for case A"),
        (APART, {"A": ("OR 1", 900), "B": ("OR 2", 540)}, "Case B starts at 09:00, but must wait for case A"),
        (FLAP, {"A": ("OR 1", 480), "B": ("OR 2", 720)}, "must stay together, but are in OR 1 and OR 2."),
        (FLAP, {"A": ("OR 1", 480), "C": ("OR 1", 720), "B": ("OR 1", 780)}, "but have case C between them."),
    ],
)
def test_the_rule_check_says_what_is_wrong(later, places, message):
    day = Day(ROOMS, (EXCISION, later, HERNIA))
    (fault,) = violations(day, plan_of(day, **{"C": ("OR 2", 480)} | places))
    assert message in fault.message


def test_back_to_back_is_one_room_with_no_case_and_no_long_pause_between():
    def leaders(*others):
        return Day(ROOMS, (EXCISION, *others)).leaders

    assert leaders(FLAP) == leaders(replace(FLAP, booked_start=765, booked_room="or 1")) == {"B": "A"}
    assert not leaders(APART)
    assert not leaders(replace(FLAP, booked_start=766))
    assert not leaders(replace(FLAP, booked_start=740), Case("C", 20, booked_room="OR 1", booked_start=720))


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ({"pin": Pin("OR 1")}, {"rooms": ("OR 2",)}, "Cases A and B .* no room that takes them all"),
        ({}, {"position": "first"}, "Cases A and B .* case B must be first"),
        ({}, {"pin": Pin(start=600)}, r"Case B \(pinned to 10:00\) must follow case A .* before 12:00"),
        ({"earliest": 600}, {"latest": 720, "booked_room": None}, "cannot start before 14:00"),
    ],
)
def test_contradictions_name_the_cases(first, second, message):
    with pytest.raises(InputError, match=message):
        solve(Day(ROOMS, (replace(EXCISION, **first), replace(FLAP, **second))))


@pytest.mark.parametrize("method", ["memetic", *RULES])
def test_under_way_the_second_case_is_next_in_the_room_where_the_first_really_is(method):
    begun = replace(EXCISION, actual=Actual("OR 2", 500, expected_end=760))
    day = Day(ROOMS, (replace(HERNIA, rooms=("OR 2",), weight=9), begun, FLAP), now=600)
    result = solve(day, method)
    assert (result.plan.lists(), result.warnings) == ({"OR 2": ["A", "B", "C"]}, ())


def test_what_has_happened_stands_and_a_pair_that_it_parted_is_told_of():
    first = Day(ROOMS, (EXCISION, replace(FLAP, actual=Actual("OR 2", 480, expected_end=800))), now=500)
    assert solve(first).plan.starts["A"] == 800
    done, cut_in = replace(EXCISION, actual=Actual("OR 1", 480, 700)), replace(HERNIA, actual=Actual("OR 1", 710))
    parted = Day(ROOMS, (done, FLAP, cut_in), now=720)
    assert [fault.cases[-2:] for fault in missed(parted, solve(parted).plan)] == [("A", "B")]


@pytest.mark.parametrize("seed", range(40))
def test_any_day_under_way_is_planned_and_retimed_soundly(seed):
    rng, day = random.Random(seed), seeded_day(seed, size=9, rooms=3, timed_rules=False)
    plan, now = solve(day, "list-order", prove=False).plan, rng.randint(1, 10)
    begun = {s.id: Actual(s.room, s.start, s.end if s.end <= now else None) for s in plan.slots if s.start < now}
    cases = [
        replace(case, actual=begun.get(case.id), pin=Pin(start=rng.randint(0, 20) if rng.random() < 0.2 else None))
        for case in day.cases
    ]
    live = replace(day, cases=cases, now=now)
    assert not violations(live, retimed(live, plan))
    for method in ("memetic", "longest-first"):
        slots = solve(live, method, iterations=2 if method == "memetic" else None, prove=False).plan.slot_by_id
        assert all(
            slots[one.id].end <= slots[two.id].start
            for own in live.patients
            for one, two in pairwise(own)
            if not two.actual
        )


@pytest.mark.parametrize("actual", [None, Actual("OR 1", 480)])
def test_in_a_simulation_a_delay_passes_to_the_patients_next_case(actual):
    def late(patient):
        cases = (replace(EXCISION, cv=0.4, actual=actual), replace(APART, duration=240, cv=0, patient=patient))
        day = Day(ROOMS, cases, now=actual and 500)
        end = day.facts["A"].end if actual else 720
        plan = Plan((Slot("A", "OR 1", 480, end), Slot("B", "OR 2", end, end + 240)))
        return simulate(day, plan, Assumptions()).rooms[1].expected_overtime

    assert late("P") > 20 + late(None)


def test_a_patient_is_no_resource_to_chart():
    day = Day(ROOMS, (EXCISION, APART))
    assert metrics.resource_use(day, plan_of(day, A=("OR 1", 480), B=("OR 2", 720))) == {}
