"""Commands that move or resize a case, from the board or the case's panel. Each gives a sound plan, or names the rule.

A time is held by pinning the start. That pin gives way to a later move of the case itself, and to nothing else.
"""

from dataclasses import replace

from orsched.model import Case, Day, InputError, Pin, Plan, Slot
from orsched.model.changes import place_text
from orsched.model.check import violations
from orsched.model.fields import as_whole
from orsched.planning.adjusting import Edit, adjusted, find_case, plan_to_adjust, require_sound, with_extra
from orsched.planning.places import closed_rooms
from orsched.planning.rearranging import least_wrong, relocations, resized, swapped, without
from orsched.planning.sentences import pin_text
from orsched.planning.work import Work


def place_names(work: Work, case_id: str, room: str) -> list[str]:
    """A name for each place that the case could take in the room. A name's index is the `place` of `move`."""
    others = plan_to_adjust(work).lists(without=case_id).get(room, [])
    return ["First", *(f"After case {other}" for other in others)]


def move(work: Work, case_id: str, room: str, place: int | None = None) -> Edit:
    """Put a case, even one taken off, in the room: after `place` of its other cases, or where it costs least."""
    plan, after = plan_to_adjust(work), picked_up(work, case_id)
    day, case = after.day, after.day.case_by_id[case_id]
    _require_room(day, plan, case, room)
    places = range(len(place_names(work, case_id, room)))
    if place is not None:
        places = range(as_whole(place, f"The place in {room}", 0, places[-1]), place + 1)
    moved = next(iter(relocations(day, plan, case, [room], place)), None) or least_wrong(day, plan, case, room, places)
    require_sound(day, moved, f"Case {case_id} cannot go there")
    if moved == plan and after is work:
        return Edit(work, "", f"Case {case_id} stays where it is.")
    return _moved(work, after, moved, case_id, f"{place_text(day, moved, case_id)}{_unpinned_text(work, case_id)}")


def hold(work: Work, case_id: str, room: str, start: int) -> Edit:
    """Put a case in the room at that time, and pin its start. Only cases that start later give way to it."""
    plan, free = plan_to_adjust(work), picked_up(work, case_id)
    _require_room(free.day, plan, free.day.case_by_id[case_id], room)
    listed = find_case(free.cases, case_id)
    after = free.with_case(replace(listed, pin=Pin(listed.pinned_room, start)))
    day, case, rest = after.day, after.day.case_by_id[case_id], without(plan, case_id)
    earlier = [slot for slot in rest.slots if slot.start < start]
    place = sum(slot.room == room for slot in earlier)
    for moved in relocations(day, plan, case, [room], place):
        if all(moved.starts[slot.id] <= slot.start for slot in earlier):
            return _moved(work, after, moved, case_id, f"pinned at {day.time_text(start)}")
    refusal = f"Case {case_id} cannot start at {day.time_text(start)} in {room}"
    forced = Plan((*rest.slots, Slot(case_id, room, start, start + case.duration)))
    unyielding = {case_id, *(slot.id for slot in earlier)}
    faults = [fault for fault in violations(day, forced) if unyielding.issuperset(fault.cases)]
    faults = faults or violations(day, least_wrong(day, plan, case, room, [place])) or violations(day, forced)
    raise InputError(" ".join([f"{refusal}.", *(fault.message for fault in faults[:2])]))


def swap(work: Work, case_id: str, other_id: str) -> Edit:
    """Give two cases of the plan each other's places."""
    plan, other = plan_to_adjust(work), find_case(work.day.cases, other_id)
    after = picked_up(work, find_case(work.cases, case_id).id)
    day, refusal = after.day, f"Cases {case_id} and {other_id} cannot swap"
    if other.pinned_start is not None:
        raise InputError(f"{refusal}. Case {other_id} is pinned to {pin_text(day, other)}. Unpin it first.")
    for one, two in ((case_id, other_id), (other_id, case_id)):
        room = plan.slot_by_id[two].room
        if reason := closed_rooms(day, plan, day.case_by_id[one]).get(room):
            raise InputError(f"{refusal}, as case {one} cannot go in {room}. {reason}")
    require_sound(day, moved := swapped(day, plan, case_id, other_id), refusal)
    done = f"Swapped cases {case_id} and {other_id}{_unpinned_text(work, case_id)}"
    after = after.holding(after.by_hand | {case_id, other_id})
    return replace(
        adjusted(work, after, moved, f"Swap cases {case_id} and {other_id}", done), moved=(case_id, other_id)
    )


def set_duration(work: Work, case_id: str, duration: int | None) -> Edit:
    """The case keeps its place, and its start if it still fits there. None takes back an overruled duration."""
    case = find_case(work.cases, case_id)
    after = work.with_case(case.as_booked() if duration is None else work.setup.lasting(case, duration))
    day, label = after.day, f"Change the duration of case {case_id}"
    duration = day.case_by_id[case_id].duration
    done = f"Case {case_id} now takes {day.span_text(duration)}"
    if not work.plan_fits:
        return Edit(after, label, f"{done}.")
    plan = plan_to_adjust(work)
    moved = resized(work.day, day, plan, case_id)
    require_sound(day, moved, f"Case {case_id} cannot take {day.span_text(duration)} there")
    if moved.starts[case_id] != plan.starts[case_id]:
        done += f", and must wait until {day.time_text(moved.starts[case_id])}"
    return adjusted(work, after, moved, label, done)


def picked_up(work: Work, case_id: str) -> Work:
    """The work with the case on the day's list, and its start not pinned."""
    case = find_case(work.case_by_id.values(), case_id)
    case = replace(case, pin=Pin(case.pinned_room))
    return work.with_case(case) if case_id in work.day.case_by_id else with_extra(work, case)


def _require_room(day: Day, plan: Plan, case: Case, room: str) -> None:
    if room not in day.room_by_name:
        raise InputError(f"Case {case.id} cannot go there. {room} is not an open room.")
    if reason := closed_rooms(day, plan, case).get(room):
        raise InputError(f"Case {case.id} cannot go in {room}. {reason}")


def _moved(work: Work, after: Work, plan: Plan, case_id: str, where: str) -> Edit:
    room, after = plan.slot_by_id[case_id].room, after.holding(after.by_hand | {case_id})
    if case_id in work.day.case_by_id:
        label, done = f"Move case {case_id}", f"Moved case {case_id} to {room}, {where}"
    else:
        label, done = f"Put back case {case_id}", f"Put case {case_id} back in {room}, {where}"
    return replace(adjusted(work, after, plan, label, done), moved=(case_id,))


def _unpinned_text(work: Work, case_id: str) -> str:
    pinned = find_case(work.case_by_id.values(), case_id).pinned_start
    return "" if pinned is None else f", and lifted its pin at {work.day.time_text(pinned)}"
