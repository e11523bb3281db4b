"""Dispatch rules: take the cases in a fixed order, and give each the room where it ends least late.

Cases with a pinned start take their rooms first, and the others fit around them.
"""

from collections import defaultdict
from collections.abc import Callable

from orsched.model import Case, Day, Plan, Slot
from orsched.model.conflicts import usable_rooms
from orsched.model.timing import Timekeeper

RULES: dict[str, Callable[[Case], float]] = {
    "list-order": lambda case: 0,
    "longest-first": lambda case: -case.duration,
    "weight-duration": lambda case: -case.weight / case.duration,
}


def dispatch(day: Day, rule: str) -> Plan:
    """The plan may break a pin or a position, where the rule's order leaves no way round."""
    usable, clock, pins, slots = usable_rooms(day), Timekeeper(day), _Pins(day), []

    def order(case: Case) -> tuple[float, ...]:
        if case.pinned_start is None:
            return (1, case.rank, RULES[rule](case))
        return (0, len(usable[case.id]) > 1, case.pinned_start)

    for case in sorted(day.cases, key=order):
        options = []
        for room in usable[case.id]:
            start, misfit = pins.way_round(case, room.name, clock.start(case, room.name))
            options.append((misfit, start - room.close, start, room))
        *_, start, room = min(options, key=lambda option: option[:2])
        slots.append(clock.place(case, room.name, start) if case.pinned_start is None else pins.add(case, room.name))
        if case.surgeon and day.keeps_one_room(case.surgeon):
            usable |= {other.id: [room] for other in day.lists[case.surgeon]}
    return Plan(tuple(slots))


class _Pins:
    """The cases with a pinned start that have been given a room."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._in_room: defaultdict[str, list[Slot]] = defaultdict(list)
        self._of_surgeon: defaultdict[str | None, list[Slot]] = defaultdict(list)

    def add(self, case: Case, room: str) -> Slot:
        slot = Slot(case.id, room, case.pinned_start or 0, (case.pinned_start or 0) + case.duration)
        self._in_room[room].append(slot)
        if case.surgeon:
            self._of_surgeon[case.surgeon].append(slot)
        return slot

    def way_round(self, case: Case, room: str, start: int) -> tuple[int, bool]:
        """The first start from `start` on that is clear of the pinned cases, and whether it breaks a rule."""
        day, blocked, latest = self._day, [], case.pinned_start
        for slot in self._in_room[room]:
            other = day.case_by_id[slot.id]
            fits_until = slot.start - case.duration - day.turnover_after(case)
            blocked.append((-1 if case.rank > other.rank else fits_until, slot.end + day.turnover_after(other)))
            if case.rank < other.rank:
                latest = fits_until if latest is None else min(latest, fits_until)
        if case.pinned_start is None:
            blocked += [(slot.start - case.duration, slot.end) for slot in self._of_surgeon[case.surgeon]]
        for after, until in sorted(blocked):
            if after < start < until:
                start = until
        return start, latest is not None and start > latest
