"""Changes by hand, which answer at once.

Each gives new work and a sentence on what it did. One that would break a rule raises `InputError`, saying which rule,
so the plan is sound after every edit.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from orsched.model import Case, Day, InputError, Pin, Plan, metrics
from orsched.model.check import violations
from orsched.model.conflicts import overloads, require_consistent
from orsched.model.timing import closed_up
from orsched.planning.places import Place, cheapest_places, timings
from orsched.planning.sentences import difference_text, pin_text, place_text
from orsched.planning.work import Work

_REPLAN = "Re-plan to fit it in."


class Edit(NamedTuple):
    """`label` names the edit for undo; `message` says what came of it."""

    work: Work
    label: str
    message: str


def place_names(work: Work, case_id: str, room: str) -> list[str]:
    """A name for each place that the case could take in the room. A name's index is the `place` of `move`."""
    others = _plan(work).lists(without=case_id).get(room, [])
    return ["First", *(f"After case {other}" for other in others)]


def move(work: Work, case_id: str, room: str, place: int | None = None) -> Edit:
    """Put the case in the room after `place` of its other cases, or where it costs least there."""
    plan, case = _plan(work), _case(work.cases, case_id)
    refusal = f"Case {case_id} cannot go there."
    if room not in work.day.room_by_name:
        raise InputError(f"{refusal} {room} is not an open room.")
    places = range(len(place_names(work, case_id, room)))
    if place is not None and place not in places:
        raise InputError(f"{refusal} {room} has no such place.")
    if case.pinned_room not in (None, room):
        raise InputError(f"{refusal} It is pinned to {pin_text(work.day, case)}. Unpin it first.")
    moved = _relocated(work.day, plan, case, [room], place)
    moved = moved or _least_wrong(work.day, plan, case, room, places if place is None else [place])
    if broken := violations(work.day, moved):
        faults = " ".join(fault.message for fault in broken[:3])
        raise InputError(f"Case {case_id} cannot go there, as the plan would break a rule: {faults}")
    done = f"Moved case {case_id} to {room}, {place_text(work.day, moved, case_id)}"
    return _adjusted(work, work, moved, f"Move case {case_id}", done)


def pin(work: Work, case_id: str, room: str | None = None, start: int | None = None) -> Edit:
    """Fix the case's room, start or both, moving it there if need be.

    A pin that the rules allow but this plan has no space for is kept, and leaves the plan out of date.
    """
    if room is None and start is None:
        raise InputError(f"Choose a room, a start or both for the pin of case {case_id}.")
    case = replace(_case(work.cases, case_id), pin=Pin(room, start))
    pinned = _with_case(work, case)
    require_consistent(day := pinned.day)
    label, done = f"Pin case {case_id}", f"Pinned case {case_id} to {pin_text(day, case)}"
    if not work.plan_fits:
        return Edit(pinned, label, f"{done}.")
    plan = _plan(work)
    if not violations(day, plan):
        return _adjusted(work, pinned, plan, label, done)
    here = plan.slot_by_id[case_id].room
    if moved := _relocated(day, plan, case, [here]) or _relocated(day, plan, case):
        name = moved.slot_by_id[case_id].room
        return _adjusted(work, pinned, moved, label, done if room or name == here else f"{done}, in {name}")
    return Edit(pinned, label, f"{done}, but other cases must move for that. {_REPLAN}")


def unpin(work: Work, case_id: str) -> Edit:
    """The case stays where it is until the next edit or re-plan."""
    freed = _with_case(work, replace(_case(work.cases, case_id), pin=None))
    label, done = f"Unpin case {case_id}", f"Unpinned case {case_id}"
    if work.result and work.plan_fits:
        return _adjusted(work, freed, work.result.plan, label, done)
    return Edit(freed, label, f"{done}.")


def take_off(work: Work, case_id: str) -> Edit:
    """Take the case off the day and close the gap. It stays listed, in `taken_off`."""
    case = _case(work.cases, case_id)
    order = [other.id for other in _in_list_order(work.cases, work.taken_off, work.list_order)]
    rest = tuple(other for other in work.cases if other is not case)
    shorter = replace(work, cases=rest, taken_off=(*work.taken_off, case), list_order=tuple(order))
    label, done = f"Take off case {case_id}", f"Took case {case_id} off the day"
    if not work.plan_fits:
        return Edit(shorter, label, f"{done}.")
    return _adjusted(work, shorter, closed_up(shorter.day, _without(_plan(work), case_id)), label, done)


def put_back(work: Work, case_id: str, room: str | None = None) -> Edit:
    """Return a case that was taken off, to its cheapest place in that room or in any."""
    case = _case(work.taken_off, case_id)
    return _fitted_in(work, case, room, f"Put back case {case_id}", f"Put case {case_id} back")


def add_case(work: Work, case: Case, room: str | None = None) -> Edit:
    """Add a case, at its cheapest place in that room or in any."""
    if any(other.id == case.id for other in work.taken_off):
        raise InputError(f"Case {case.id} is among the cases taken off. Put it back, or give the new one another id.")
    return _fitted_in(work, case, room, f"Add case {case.id}", f"Added case {case.id}")


def places_for(work: Work, case: Case, most: int = 5) -> list[Place]:
    """Where an add-on, or a case that was taken off, costs least: the best place in each of the best rooms."""
    return cheapest_places(_with_extra(work, case).day, _plan(work), case, most)


def new_case_id(work: Work) -> str:
    taken = {case.id for case in (*work.cases, *work.taken_off)}
    return next(name for number in count(1) if (name := f"Add-on {number}") not in taken)


def _fitted_in(work: Work, case: Case, room: str | None, label: str, done: str) -> Edit:
    longer = _with_extra(work, case)
    if not work.plan_fits:
        return Edit(longer, label, f"{done}.")
    places = cheapest_places(longer.day, _plan(work), case, 1, None if room is None else [room])
    if places:
        where = f"{places[0].room}, {place_text(longer.day, places[0].plan, case.id)}"
        return _adjusted(work, longer, places[0].plan, label, f"{done} in {where}")
    if room is not None:
        raise InputError(f"No place in {room} can take case {case.id} without breaking a rule.")
    return Edit(longer, label, f"{done}, but other cases must move for it. {_REPLAN}")


def _with_extra(work: Work, case: Case) -> Work:
    if case.id in work.day.case_by_id:
        raise InputError(f"There is already a case {case.id}. Give the new one another id.")
    still_off = tuple(other for other in work.taken_off if other.id != case.id)
    cases = _in_list_order(work.cases, [case], work.list_order)
    longer = replace(work, cases=tuple(cases), taken_off=still_off, list_order=work.list_order if still_off else ())
    require_consistent(longer.day)
    return longer


def _in_list_order(cases: Sequence[Case], returning: Iterable[Case], order: Sequence[str]) -> list[Case]:
    """Each returning case goes before the first one that used to follow it. An untimed booking depends on the order."""
    merged, stood = list(cases), {case_id: at for at, case_id in enumerate(order)}
    for case in returning:
        followers = (at for at, other in enumerate(merged) if stood.get(other.id, -1) > stood.get(case.id, len(order)))
        merged.insert(next(followers, len(merged)), case)
    return merged


def _relocated(
    day: Day, plan: Plan, case: Case, rooms: list[str] | None = None, place: int | None = None
) -> Plan | None:
    """The best sound plan with the case in one of the rooms, with the gaps closed.

    Closing its gap first shows what each place really costs, but can give away time that the case needs again.
    """
    rest = _without(plan, case.id)
    bases = dict.fromkeys([closed_up(day, rest), rest])
    found = [closed_up(day, one.plan) for base in bases for one in cheapest_places(day, base, case, 1, rooms, place)]
    return min(found, key=lambda moved: (metrics.cost(day, moved), metrics.overtime(day, moved)), default=None)


def _least_wrong(day: Day, plan: Plan, case: Case, room: str, places: Iterable[int]) -> Plan:
    rest = closed_up(day, _without(plan, case.id))
    trials = (trial for place in places for trial in timings(day, rest, case, room, place))
    return min(trials, key=lambda trial: len(violations(day, trial)))


def _adjusted(before: Work, after: Work, plan: Plan, label: str, done: str) -> Edit:
    old, day = before.result, after.day
    assert old is not None
    if broken := violations(day, plan):
        raise InputError(broken[0].message)
    result = replace(old, day=day, plan=plan, lower_bound=after.known_bound(day), warnings=tuple(overloads(day)))
    work = replace(after, result=result, adjusted=before.adjusted or plan != old.plan)
    effect = "" if plan == old.plan else f": {difference_text(old.day, old.plan, day, plan)}"
    return Edit(work, label, f"{done}{effect}.")


def _plan(work: Work) -> Plan:
    if work.result is None:
        raise InputError("There is no plan to adjust yet. Solve first.")
    if work.on_papers_model:
        raise InputError("This plan is for the paper's model, not for your rules. Re-plan first.")
    if not work.plan_fits:
        raise InputError("The list or the rules have changed since this plan was made. Solve or re-plan first.")
    return work.result.plan


def _case(cases: Sequence[Case], case_id: str) -> Case:
    for case in cases:
        if case.id == case_id:
            return case
    raise InputError(f"Case {case_id} is no longer there.")


def _with_case(work: Work, case: Case) -> Work:
    return replace(work, cases=tuple(case if other.id == case.id else other for other in work.cases))


def _without(plan: Plan, case_id: str) -> Plan:
    return Plan(tuple(slot for slot in plan.slots if slot.id != case_id))
