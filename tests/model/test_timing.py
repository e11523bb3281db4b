"""First fit, against the rule check tried at every minute."""

import random
from dataclasses import replace

import pytest

from orsched import Block, Case, Day, Plan, Resource, Room, Slot
from orsched.model.check import violations
from orsched.model.timing import Timetable, closed_up, earliest_plan, waits
from tests.solvers.tiny import RULES, tiny_day

UNORDERED = [rule for rule in RULES if rule not in ("positions", "pinned starts", "one room")]


@pytest.mark.parametrize("seed", range(8))
def test_first_fit_finds_the_first_start_that_the_check_accepts(seed):
    rng, compared = random.Random(seed), 0
    for day in (tiny_day(rng.random(), UNORDERED, grid=1) for _ in range(10)):
        placed, timetable, ready = [], Timetable(day), {}
        for case in (case for case in day.cases if day.constraints.rooms[case.id]):
            room = rng.choice(day.constraints.rooms[case.id])
            part = replace(day, cases=(*(day.case_by_id[slot.id] for slot in placed), case))
            slots = (Slot(case.id, room.name, at, at + case.duration) for at in range(ready.get(room.name, 0), 120))
            first = next((slot for slot in slots if not violations(part, Plan((*placed, slot)))), None)
            start = timetable.first_fit(case, room.name, ready.get(room.name, 0))
            assert first.start == start if first else start > day.constraints.window(case, room).latest
            if first:
                timetable.book(case, start)
                placed.append(first)
                ready[room.name] = first.end + day.turnover_after(case)
                compared += 1
    assert compared > 15


def test_waits_name_their_cause_and_closing_up_keeps_them():
    rooms = Room("X", 480, 960), Room("Y", 480, 960, blocks=[Block(630, 660)])
    cases = Case("A", 60, needs=["C-arm"]), Case("B", 60, needs=["C-arm"]), Case("C", 30)
    day = Day(rooms, cases, resources=[Resource("C-arm", turnover=15)])
    plan = earliest_plan(day, [("A", "X"), ("B", "Y"), ("C", "Y")])
    # B has the C-arm 15 minutes after A ends at 09:00. It ends at 10:15, too late for C to beat the block.
    found = waits(day, plan)
    assert (found["B"].cause.label, found["B"].until, found["C"]) == ("the C-arm", 555, (Block(630, 660), 660))
    loose = Plan(tuple(replace(slot, start=slot.start + 300, end=slot.end + 300) for slot in plan.slots))
    assert closed_up(day, loose) == plan and "A" not in found
