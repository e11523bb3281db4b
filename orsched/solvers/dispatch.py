"""Dispatch rules: take the cases in a fixed order, and give each the room where it ends least late."""

from collections.abc import Callable

from orsched.model import Case, Day, Plan
from orsched.model.conflicts import usable_rooms
from orsched.model.timing import Timekeeper

RULES: dict[str, Callable[[Case], float]] = {
    "list-order": lambda case: 0,
    "longest-first": lambda case: -case.duration,
    "weight-duration": lambda case: -case.weight / case.duration,
}


def dispatch(day: Day, rule: str) -> Plan:
    usable, clock, slots = usable_rooms(day), Timekeeper(day), []
    for case in sorted(day.cases, key=lambda case: (case.rank, case.pinned_start is None, RULES[rule](case))):
        room = min(usable[case.id], key=lambda room: clock.start(case, room.name) - room.close)
        slots.append(clock.place(case, room.name))
        if case.surgeon and day.keeps_one_room(case.surgeon):
            usable |= {other.id: [room] for other in day.lists[case.surgeon]}
    return Plan(tuple(slots))
