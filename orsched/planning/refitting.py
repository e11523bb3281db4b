"""Bringing a plan up to date with changed cases, with as little else changed as that takes."""

from collections.abc import Mapping
from dataclasses import replace

from orsched.model import InputError, Plan, Slot
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.model.timing import retimed
from orsched.model.urgency import urgent_first
from orsched.planning.live.forecast import caught_up
from orsched.planning.repair import cut_to, repaired
from orsched.planning.work import Work

Wanted = Mapping[str, tuple[str, int | None]]  # by case id, a room and perhaps a start


def refitted(work: Work, wanted: Wanted) -> Work:
    """With its plan made sound for its present day, or left out of date if that fails.

    The `wanted` cases go to their places if the rules allow, and other new ones where they cost least. The rest keep
    their rooms and their order. They start later only where they must, and never earlier.
    """
    day = work.day
    if work.plan is None or (work.plan_fits and not wanted):
        return work
    try:
        require_consistent(day)
    except InputError:
        return work
    free = {case.id for case in day.to_come}
    wanted = {key: place for key, place in wanted.items() if key in free and place[0] in day.room_by_name}
    others = [slot for slot in cut_to(day, work.plan).slots if slot.id not in wanted]
    rooms = {case_id: room for case_id, (room, _) in wanted.items()}
    timed = [Slot(case_id, room, start, start) for case_id, (room, start) in wanted.items() if start is not None]
    # Of two cases at one time, the one that was there before goes first.
    order = Plan((*others, *(Slot(slot.id, slot.room, slot.start + 1, slot.end) for slot in timed)))
    trial = retimed(day, order, {slot.id: slot.start for slot in (*others, *timed)})
    placed = replace(day, cases=tuple(case for case in day.cases if case.id in trial.slot_by_id))
    # If the wanted times break a rule, those cases give way, and not the ones that were there.
    plan = repaired(day, Plan(tuple(others)) if violations(placed, trial) else trial, keep_times=True, rooms=rooms)
    if plan is None or violations(day, plan):
        return work
    return work.with_plan(caught_up(work, urgent_first(day, plan)) if day.under_way else plan)
