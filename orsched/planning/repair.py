"""The booking with as little changed as it takes to keep the rules."""

from collections import Counter
from dataclasses import replace

from orsched.model import Day, Plan
from orsched.model.booking import Booking
from orsched.model.check import violations
from orsched.model.timing import closed_up, timed
from orsched.planning.places import cheapest_places

# Past this many, placing cases one at a time is slower and worse than a search.
_MOST_TO_PLACE = 40


def must_move(day: Day, booking: Booking) -> list[str]:
    """Booked cases that no sound plan can leave in their room."""
    usable = day.constraints.rooms
    return [slot.id for slot in booking.as_booked.slots if all(room.name != slot.room for room in usable[slot.id])]


def repaired(day: Day, booking: Booking) -> Plan | None:
    """Lift out the cases that break a rule, close the gaps, and put each where it costs least. None if that fails."""
    lifted = _misplaced(day, booking.plan)
    while len(lifted) <= _MOST_TO_PLACE:
        kept = Plan(tuple(slot for slot in booking.plan.slots if slot.id not in lifted))
        partial = _without(day, lifted)
        # With prep or beds, timing afresh can spoil a plan that is sound as it stands.
        plan = timed(partial, kept.lists(), kept.starts) if violations(partial, kept) else closed_up(partial, kept)
        if not (broken := violations(partial, plan)):
            return _put_down(day, plan, lifted)
        culprits = [day.case_by_id[case_id] for case_id in broken[0].cases]
        lifted.add(max(culprits, key=lambda case: case.position is not None).id)
    return None


def _misplaced(day: Day, plan: Plan) -> set[str]:
    """Cases in a room that they cannot use, or away from most of a list that must stay in one room."""
    usable = day.constraints.rooms
    lifted = {slot.id for slot in plan.slots if all(room.name != slot.room for room in usable[slot.id])}
    for name, cases in day.lists.items():
        rooms = {case.id: plan.slot_by_id[case.id].room for case in cases if case.id not in lifted}
        if rooms and day.keeps_one_room(name):
            home = Counter(rooms.values()).most_common(1)[0][0]
            lifted |= {case_id for case_id, room in rooms.items() if room != home}
    return lifted


def _put_down(day: Day, plan: Plan, lifted: set[str]) -> Plan | None:
    waiting = [case for case in day.cases if case.id in lifted]
    waiting.sort(key=lambda case: (case.pinned_start is None, day.constraints.starts[case.id][1], -case.duration))
    while waiting:
        case = waiting.pop(0)
        places = cheapest_places(_without(day, {other.id for other in waiting}), plan, case, most=1)
        if not places:
            return None
        plan = places[0].plan
    return plan


def _without(day: Day, ids: set[str]) -> Day:
    return replace(day, cases=tuple(case for case in day.cases if case.id not in ids))
