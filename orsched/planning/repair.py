"""Making a plan or a booking keep the rules, with as little changed as that takes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from orsched.model import Day, Plan
from orsched.model.booking import Booking
from orsched.model.check import violations
from orsched.model.timing import closed_up, in_turn, retimed, timed
from orsched.planning.places import cheapest_places

# Past this many, placing cases one at a time is slower and worse than a search.
_MOST_TO_PLACE = 40


def must_move(day: Day, booking: Booking) -> list[str]:
    """Booked cases that no sound plan can leave in their room."""
    usable = day.constraints.rooms
    return [slot.id for slot in booking.as_booked.slots if all(room.name != slot.room for room in usable[slot.id])]


def repaired(day: Day, plan: Plan, keep_times: bool = False, rooms: Mapping[str, str] | None = None) -> Plan | None:
    """A sound plan made from any plan, which may lack cases of the day or have others. None if that fails.

    Cases keep their rooms and order. Those that break a rule there, and those that the plan lacks, go where they cost
    least: in the room that `rooms` has for them if they can. Gaps close, unless it is to `keep_times`.
    """
    plan = cut_to(day, plan)
    lifted = (_misplaced(day, plan) | (day.case_by_id.keys() - plan.slot_by_id.keys())) - day.facts.keys()
    while len(lifted) <= _MOST_TO_PLACE:
        lifted |= {one.id for case_id in lifted for one in day.constraints.chain(day.case_by_id[case_id])}
        kept, partial = Plan(tuple(slot for slot in plan.slots if slot.id not in lifted)), _without(day, lifted)
        if keep_times:
            kept = retimed(partial, kept, kept.starts)
        else:  # with prep or beds, timing afresh can spoil a plan that is sound as it stands
            kept = timed(partial, kept.lists(), kept.starts) if violations(partial, kept) else closed_up(partial, kept)
        if not (broken := violations(partial, kept)):
            return _put_down(day, kept, lifted, rooms or {})
        culprits = [day.case_by_id[case_id] for case_id in broken[0].cases if case_id not in day.facts]
        lifted.add(max(culprits, key=lambda case: case.position is not None).id)
    return None


def cut_to(day: Day, plan: Plan) -> Plan:
    """Without the slots of cases and rooms that the day lacks."""
    return Plan(tuple(slot for slot in plan.slots if slot.id in day.case_by_id and slot.room in day.room_by_name))


def _misplaced(day: Day, plan: Plan) -> set[str]:
    """Cases in a room that they cannot use, or away from most of a list that must stay in one room."""
    usable = day.constraints.rooms
    lifted = {slot.id for slot in plan.slots if all(room.name != slot.room for room in usable[slot.id])}
    for name, cases in day.lists.items():
        rooms = {case.id: plan.slot_by_id[case.id].room for case in cases if case.id in plan.starts.keys() - lifted}
        if rooms and day.keeps_one_room(name):
            home = Counter(rooms.values()).most_common(1)[0][0]
            lifted |= {case_id for case_id, room in rooms.items() if room != home}
    return lifted


def _put_down(day: Day, plan: Plan, lifted: set[str], rooms: Mapping[str, str]) -> Plan | None:
    waiting = [case for case in day.cases if case.id in lifted]
    last = day.constraints.starts
    turns = in_turn(day, {c.id: (last[c.id][1], -c.duration, at) for at, c in enumerate(waiting)})
    waiting.sort(key=lambda case: (case.pinned_start is None, turns[case.id]))
    while waiting:
        case = waiting.pop(0)
        partial = _without(day, {other.id for other in waiting})
        usable = [room.name for room in day.constraints.rooms[case.id]]  # the cases still waiting may narrow these
        places = cheapest_places(partial, plan, case, 1, [rooms[case.id]]) if rooms.get(case.id) in usable else []
        if not (places := places or cheapest_places(partial, plan, case, 1, usable)):
            return None
        plan = places[0].plan
    return plan


def _without(day: Day, ids: set[str]) -> Day:
    return replace(day, cases=tuple(case for case in day.cases if case.id not in ids))
