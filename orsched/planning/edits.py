"""Commands that pin, take off and add cases.

Each gives new work and a sentence on what it did. One that would break a rule raises `InputError`, saying which rule,
so the plan is sound after every edit.
"""

from dataclasses import replace
from itertools import count

from orsched.model import Case, InputError, Pin
from orsched.model.changes import place_text
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.planning.adjusting import (
    Edit,
    adjusted,
    find_case,
    plan_to_adjust,
    require_new_id,
    with_extra,
)
from orsched.planning.places import cheapest_places
from orsched.planning.rearranging import closed_without, relocations
from orsched.planning.repair import repaired
from orsched.planning.sentences import Expect, landing_text, pin_text
from orsched.planning.work import Work

_REPLAN = "Re-plan to fit it in."


def pin(work: Work, case_id: str, room: str | None = None, start: int | None = None) -> Edit:
    """Fix the case's room, start or both, moving it there if need be.

    A pin that the rules allow but this plan has no space for is kept, and leaves the plan out of date.
    """
    if room is None and start is None:
        raise InputError(f"Choose a room, a start or both for the pin of case {case_id}.")
    case = replace(find_case(work.cases, case_id), pin=Pin(room, start))
    pinned = work.with_case(case)
    require_consistent(day := pinned.day)
    label, done = f"Pin case {case_id}", f"Pinned case {case_id} to {pin_text(day, case)}"
    if not work.plan_fits:
        return Edit(pinned, label, f"{done}.")
    plan = plan_to_adjust(work)
    if not violations(day, plan):
        return adjusted(work, pinned, plan, label, done)
    here = plan.slot_by_id[case_id].room
    if found := relocations(day, plan, case, [here]) or relocations(day, plan, case):
        name = found[0].slot_by_id[case_id].room
        return adjusted(work, pinned, found[0], label, done if room or name == here else f"{done}, in {name}")
    return Edit(pinned, label, f"{done}, but other cases must move for that. {_REPLAN}")


def unpin(work: Work, case_id: str) -> Edit:
    """The case stays where it is until it is moved or the day is re-planned."""
    freed = work.with_case(replace(find_case(work.cases, case_id), pin=None))
    label, done = f"Unpin case {case_id}", f"Unpinned case {case_id}"
    if work.result and work.plan_fits:
        return adjusted(work, freed, work.result.plan, label, done)
    return Edit(freed, label, f"{done}.")


def take_off(work: Work, case_id: str) -> Edit:
    """Take the case off the day and close the gap. It stays listed, in `taken_off`."""
    shorter = work.deciding(taken_off=work.decisions.taken_off | {find_case(work.cases, case_id).id})
    label, done = f"Take off case {case_id}", f"Took case {case_id} off the day"
    if not work.plan_fits:
        return Edit(shorter, label, f"{done}.")
    plan = closed_without(work.day, plan_to_adjust(work), case_id)
    if violations(shorter.day, plan):  # it was booked between a patient's cases, which are now back to back
        plan = repaired(shorter.day, plan, keep_times=True) or plan
    return adjusted(work, shorter, plan, label, done)


def put_back(work: Work, case_id: str, room: str | None = None) -> Edit:
    """Return a case that was taken off, to its cheapest place in that room or in any."""
    case = find_case(work.taken_off, case_id)
    return _fitted_in(work, case, room, f"Put back case {case_id}", f"Put case {case_id} back")


def add_case(work: Work, case: Case, room: str | None = None) -> Edit:
    """Add a case, at its cheapest place in that room or in any."""
    require_new_id(work, case)
    return _fitted_in(work, case, room, f"Add case {case.id}", f"Added case {case.id}")


def places_for(work: Work, case: Case, most: int = 5, expect: Expect | None = None) -> dict[str, str]:
    """By room, best first, a sentence on the place where an add-on or a case that was taken off costs least there."""
    day, plan = with_extra(work, case).day, plan_to_adjust(work)
    places = cheapest_places(day, plan, case, most)
    return {place.room: landing_text(work.day, plan, day, place.plan, case.id, expect) for place in places}


def new_case_id(work: Work) -> str:
    return next(name for number in count(1) if (name := f"Add-on {number}") not in work.case_by_id)


def _fitted_in(work: Work, case: Case, room: str | None, label: str, done: str) -> Edit:
    longer = with_extra(work, case)
    if not work.plan_fits:
        return Edit(longer, label, f"{done}.")
    places = cheapest_places(longer.day, plan_to_adjust(work), case, 1, None if room is None else [room])
    if places:
        where = f"{places[0].room}, {place_text(longer.day, places[0].plan, case.id)}"
        return adjusted(work, longer, places[0].plan, label, f"{done} in {where}")
    if room is not None:
        raise InputError(f"No place in {room} can take case {case.id} without breaking a rule.")
    return Edit(longer, label, f"{done}, but other cases must move for it. {_REPLAN}")
