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
    """The `day` has the cases that were moved by hand pinned. `start` and `seen` are for `SearchOptions`."""

    day: Day
    start: Plan | None = None
    seen: Plan | None = None


def still_plan(work: Work, refused: str | None = None) -> Held:
    """The plan as a whole holds only through changes to the cases. New rules, prices or settings ask for a new plan."""
    day, solved = work.day, work.decisions.solved
    if solved is None or solved.result.provisional or work.on_papers_model:
        return Held(day)
    old = solved.result.plan
    new = (case for case in day.cases if case.id not in old.slot_by_id)
    fitted = refitted(work, {case.id: (case.booked_room, case.booked_start) for case in new if case.booked_room})
    plan = cut_to(day, old) if refused else fitted.plan if fitted.plan_fits else None
    same_rules = replace(solved.result.day, cases=()) == replace(day, cases=())
    same_request = solved.settings == work.settings and solved.pricing in (None, work.pricing)
    seen = plan if refused or (same_rules and same_request) else None
    day = _pinned(work, plan, work.by_hand - {refused})
    return Held(day, plan if day is not work.day or refused else seen, seen)


def _pinned(work: Work, plan: Plan | None, ids: frozenset[str]) -> Day:
    """At their places in the plan; or just in their rooms, if the plan cannot be fitted or a pin is in their way."""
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
