"""Days under way: the facts stand, the rest is planned, and the cost and the bound are the whole day's."""

import math
import random
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from orsched import Absence, Actual, Block, Case, Day, InputError, Pin, Plan, Resource, Room, Slot, Surgeon, solve
from orsched.analysis.risk.simulation import simulate
from orsched.model import metrics
from orsched.model.assumptions import Assumptions
from orsched.model.check import missed, violations
from orsched.model.conflicts import require_consistent
from orsched.model.timing import earliest_plan
from tests.solvers.tiny import RULES, tiny_day

ROOMS = (Room("OR 1", 480, 720), Room("OR 2", 480, 720))


def solved(day, **options):
    result = solve(day, iterations=3, **options)
    assert result.day == day and not violations(day, result.plan) and result.lower_bound <= result.cost
    return result


def begun(seed, rules=None):
    """A tiny day on which some cases have happened, with no regard for any rule."""
    day, rng = tiny_day(seed, rules), random.Random(seed)
    grid = math.gcd(*(case.duration for case in day.cases))
    now = grid * rng.randint(0, 14)

    def happened(case):
        start = rng.randint(0, now)
        end = rng.choice((None, start + rng.randint(1, max(1, now - start))))
        return replace(case, actual=Actual(rng.choice(day.rooms).name, start, end))

    return replace(day, now=now, cases=[happened(case) if rng.random() < 0.45 else case for case in day.cases])


def enumerated(day):
    """The least cost of the plans that the check passes with no rule missed, over every order and choice of rooms."""
    ids = [case.id for case in day.to_come]
    plans = {
        earliest_plan(day, zip(order, rooms, strict=True))
        for order in permutations(ids)
        for rooms in product(day.room_by_name, repeat=len(ids))
    }
    sound = (plan for plan in plans if not violations(day, plan) and not missed(day, plan))
    return min((metrics.cost(day, plan) for plan in sound), default=None)


def test_cost_and_bound_are_those_of_the_whole_day():
    compared = paid = 0
    for seed in range(120):
        day = begun(seed, set(random.Random(seed).sample(RULES, 10)) - {"prep", "beds"})
        if len(day.to_come) <= 3 and (best := enumerated(day)) is not None:
            result = solved(day)
            assert (result.cost, result.warnings) == (pytest.approx(best), ()), seed
            compared += 1
            paid += day.objective == "overtime" and any(metrics.lateness(day, slot) for slot in day.facts.values())
    assert compared > 40 and paid > 5


@pytest.mark.parametrize("options", [{}, {"aim": "practical"}, {"method": "list-order"}])
def test_no_fact_is_refused_or_moved(options):
    warned = 0
    for seed in range(200, 225):
        day = begun(seed)
        try:
            require_consistent(replace(day, cases=day.to_come))
        except InputError:
            continue  # a case has no room, whatever has happened
        result = solved(day, **options)
        for case in day.cases:
            slot = result.plan.slot_by_id[case.id]
            if actual := case.actual:
                assert (slot.room, slot.start) == (actual.room, actual.start)
                assert slot.end == actual.end if actual.end else slot.end > day.now
            else:
                assert slot.start >= day.now
        warned += bool(result.warnings)
        if day.cases:
            steady = simulate(day, result.plan, Assumptions(cv=0, runs=100, early_starts=False))
            assert steady.expected_cost >= result.cost - 0.01, seed
    assert warned > 3


def test_a_room_in_overtime_has_paid_for_it():
    # OR 1 ran to 780. B adds 60 after it, and 100 in OR 2, which has been idle since before closing.
    cases = [Case("A", 200, actual=Actual("OR 1", 480, 780)), Case("B", 60)]
    result = solved(Day(ROOMS, cases, objective="overtime", now=780))
    assert (result.cost, result.lower_bound, result.plan.slot_by_id["B"].room) == (120, 120, "OR 1")


def test_a_running_case_holds_its_surgeon_equipment_and_bed():
    running = Case("A", 120, surgeon="S", needs=["Arm"], recovery=100, actual=Actual("OR 1", 480))
    day = Day(ROOMS, [running], resources=[Resource("Arm", turnover=15)], recovery_beds=1, now=500)
    for needs, start in (({"surgeon": "S"}, 600), ({"needs": ["Arm"]}, 615), ({"recovery": 30}, 500), ({}, 500)):
        result = solved(replace(day, cases=[running, Case("B", 30, rooms=["OR 2"], **needs)]), method="list-order")
        assert result.plan.starts["B"] == start
    assert solved(replace(day, cases=[running, Case("B", 90, recovery=30)])).plan.starts["B"] >= 610


def test_an_overrun_case_gets_its_expected_remaining_time():
    def end(now, expected_end=None, cv=None):
        return (
            Day(ROOMS, [Case("A", 100, cv=cv, actual=Actual("OR 1", 480, None, expected_end))], now=now).facts["A"].end
        )

    sigma = math.sqrt(math.log(1.09))
    drawn = np.random.default_rng(0).lognormal(math.log(100) - sigma**2 / 2, sigma, 400_000)
    assert end(610) == pytest.approx(480 + drawn[drawn > 130].mean(), abs=1)
    assert (end(520), end(610, 700), end(610, 600)) == (580, 700, end(610))
    assert end(610, cv=0) == end(610, cv=1e-9) == 611 and end(40_000) > 40_000


def test_rules_out_of_reach_bind_as_far_as_they_can():
    cases = [
        Case("A", 100, surgeon="S", actual=Actual("OR 1", 480, 600)),
        Case("B", 30, surgeon="S"),
        Case("C", 60, weight=0, latest=540),
        Case("D", 200, weight=9, pin=Pin(start=590)),
    ]
    day = Day(ROOMS, cases, [Surgeon("S", one_room=True, away=[Absence(620)])], now=600)
    result = solved(day)
    assert result.plan.slot_by_id["B"].room == "OR 1" and sorted(result.plan.starts.values()) == [480, 600, 600, 660]
    assert result.plan.starts["C"] == 600  # it is urgent, so the pinned case gives way
    assert len(result.warnings) == 3 and any("after its latest start of 09:00" in text for text in result.warnings)
    assert result.lower_bound == 0  # each could start at 10:00, but not all of them


def test_a_room_that_is_blocked_for_good_is_left():
    rooms = (replace(ROOMS[0], blocks=[Block(600)]), ROOMS[1])
    result = solved(Day(rooms, [Case("A", 60, latest=500), Case("B", 60, latest=500)], now=600))
    assert result.plan.lists().keys() == {"OR 2"}


def test_the_check_takes_facts_as_they_are_and_refuses_their_change():
    facts = [Case(name, 60, surgeon="S", rooms=["OR 2"], actual=Actual("OR 1", 400, 500)) for name in "AB"]
    day = Day(ROOMS, [*facts, Case("C", 60, actual=Actual("OR 2", 480)), Case("D", 60)], turnover=10, now=600)
    slots = {name: Slot(name, "OR 1", 400, 500) for name in "AB"}
    slots |= {"C": Slot("C", "OR 2", 480, 601), "D": Slot("D", "OR 1", 600, 660)}
    assert not violations(day, Plan(tuple(slots.values())))
    for slot, words in (
        (Slot("A", "OR 2", 400, 500), "started in OR 1 at 06:40"),
        (Slot("A", "OR 1", 400, 460), "finished at 08:20"),
        (Slot("C", "OR 2", 480, 600), "still running"),
        (Slot("D", "OR 1", 599, 659), "but it is 10:00"),
        (Slot("D", "OR 2", 605, 665), "not ready until 10:11"),
    ):
        assert words in violations(day, Plan(tuple((slots | {slot.id: slot}).values())))[0].message


def test_the_papers_methods_name_it():
    with pytest.raises(InputError, match=r"a day under way \(from 10:00\)"):
        solve(Day(ROOMS, [Case("A", 60)], now=600), "paper")


@pytest.mark.parametrize(
    ("actual", "words"),
    [
        ({"room": "OR 9", "start": 480}, "started in OR 9, which is not an open room"),
        ({"room": "OR 1", "start": 480, "end": 470}, r"Case A: actual end \(07:50\) must be after its start"),
        ({"room": "OR 1"}, "Case A: actual has no 'start'"),
        ("OR 1", "Case A: actual must hold a room"),
    ],
)
def test_a_bad_record_is_named(actual, words):
    with pytest.raises(InputError, match=words):
        Day.from_dict(Day(ROOMS, [], now=500).to_dict() | {"cases": [{"id": "A", "duration": 5, "actual": actual}]})


def test_risk_lets_a_surgeon_work_elsewhere_during_a_running_cases_prep():
    cases = [Case("A", 240, surgeon="S", prep=60, actual=Actual("OR 1", 480)), Case("B", 30, surgeon="S")]
    day = Day(ROOMS, cases, now=490)
    plan = earliest_plan(day, [("B", "OR 2")])
    assert [room.finish_90 for room in simulate(day, plan, Assumptions(cv=0, runs=100)).rooms] == [720, 520]


def test_risk_draws_only_what_is_still_to_come():
    cases = [
        Case("A", 100, actual=Actual("OR 1", 480, 750)),
        Case("B", 200, surgeon="S", actual=Actual("OR 2", 500)),
        Case("C", 50, surgeon="S", cv=0, rooms=["OR 3"]),
    ]
    day = Day((*ROOMS, Room("OR 3", 480, 720)), cases, objective="overtime", now=760)
    plan = solved(day).plan
    risk = simulate(day, plan, Assumptions(runs=4000))
    done, running, waiting = risk.rooms
    assert (done.expected_overtime, done.finish_90) == (30, 750)
    assert running.expected_overtime == pytest.approx(plan.slot_by_id["B"].end - 720, abs=2.5)
    assert waiting.expected_overtime == pytest.approx(running.expected_overtime + 50, abs=0.1)
    assert risk.costs.min() >= 30 + 40 + 90 and risk.expected_cost == pytest.approx(risk.expected_overtime, abs=0.1)
    assert simulate(day, plan, Assumptions(cv=0, runs=100)).expected_cost == metrics.cost(day, plan)
