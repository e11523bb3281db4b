"""What a new solve keeps of the present plan."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from orsched.model import Day, InputError, Pin, Plan
from orsched.model.conflicts import require_consistent
from orsched.planning.refitting import refitted
from orsched.planning.repair import cut_to
from orsched.planning.work import Work


class Held(NamedTuple):
    """The `day` to solve, with the cases that were moved by hand pinned, and the `start` and `seen` of its search."""

    day: Day
    start: Plan | None = None
    seen: Plan | None = None


def still_plan(work: Work, refused: str | None = None) -> Held:
    """The day to solve, with the cases that were moved by hand held in place. `refused` is as for `find_plan`.

    The rest of the plan is kept too if only the cases have changed. New rules, prices or settings ask for a new plan.
    """
    day, solved = work.day, work.decisions.solved
    if solved is None or solved.result.provisional or work.on_papers_model:
        return Held(day)
    if refused:
        plan = cut_to(day, solved.result.plan)
        return Held(_pinned(work, plan, work.by_hand - {refused}), plan, plan)
    same_rules = replace(solved.result.day, cases=()) == replace(day, cases=())
    keeps_plan = same_rules and solved.settings == work.settings and solved.pricing in (None, work.pricing)
    if not (keeps_plan or work.by_hand):
        return Held(day)
    fitted = _fitted(work, solved.result.plan)
    pinned, seen = _pinned(work, fitted, work.by_hand), fitted if keeps_plan else None
    return Held(pinned, seen if pinned is day else fitted, seen)


def _fitted(work: Work, old: Plan) -> Plan | None:
    """The old plan made sound for the present day, with new cases where they are booked. None if that fails."""
    new = (case for case in work.day.cases if case.id not in old.slot_by_id)
    fitted = refitted(work, {case.id: (case.booked_room, case.booked_start) for case in new if case.booked_room})
    return fitted.plan if fitted.plan_fits else None


def _pinned(work: Work, plan: Plan | None, ids: frozenset[str]) -> Day:
    """The day with these cases pinned to their rooms, and to their starts in `plan` if the rules allow that too."""
    day, old = work.day, work.plan.slot_by_id if work.plan else {}
    usable = {key: {room.name for room in day.constraints.rooms[key]} for key in ids if key in day.case_by_id}
    rooms = {key: old[key].room for key in usable if old[key].room in usable[key]}
    if not rooms:
        return day
    slots = plan.slot_by_id if plan else {}
    starts = {key: slots[key].start for key in rooms if key in slots and slots[key].room == rooms[key]}
    for times in (starts, {}):
        pins = {key: Pin(room, times.get(key, day.case_by_id[key].pinned_start)) for key, room in rooms.items()}
        cases = (replace(case, pin=pins[case.id]) if case.id in pins else case for case in day.cases)
        with suppress(InputError):
            require_consistent(pinned := replace(day, cases=tuple(cases)))
            return pinned
    return day
