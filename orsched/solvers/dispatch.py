"""Dispatch rules: take the cases in a fixed order, and give each the room where it ends least late.

Cases with a pinned start take their rooms first, and the others fit around them. Of those, the ones that must start by
some time go first.
"""

import math
from collections.abc import Callable

from orsched.model import Case, Day, Plan, Room, Slot
from orsched.model.timing import Timetable

RULES: dict[str, Callable[[Case], float]] = {
    "list-order": lambda case: 0,
    "longest-first": lambda case: -case.duration,
    "weight-duration": lambda case: -case.weight / case.duration,
}


def dispatch(day: Day, rule: str) -> Plan:
    """The plan may break a pin, a position or a latest start, where the rule's order leaves no way round."""
    rooms, usable, starts, slots = _Rooms(day), dict(day.constraints.rooms), day.constraints.starts, []

    def order(case: Case) -> tuple[float, ...]:
        if case.pinned_start is None:
            return (1, case.rank, starts[case.id][1], RULES[rule](case))
        return (0, len(usable[case.id]) > 1, case.pinned_start)

    for case in sorted(day.cases, key=order):
        room, start = rooms.best_place(case, usable[case.id])
        slots.append(rooms.place(case, room.name, start))
        if case.surgeon and day.keeps_one_room(case.surgeon):
            usable |= {other.id: [room] for other in day.lists[case.surgeon]}
    return Plan(tuple(slots))


class _Rooms:
    """The rooms as they fill: each has its pinned cases, and a time from which it takes the next of the others."""

    def __init__(self, day: Day) -> None:
        self._day, self._timetable = day, Timetable(day)
        self._ready = {room.name: room.open for room in day.rooms}
        self._pinned: dict[str, list[Slot]] = {room.name: [] for room in day.rooms}

    def best_place(self, case: Case, rooms: list[Room]) -> tuple[Room, int]:
        """Rooms are tried by how little late they could be, until none can beat the best."""
        soonest = self._day.constraints.starts[case.id][0]
        best: tuple[bool, float, int, int] = (True, math.inf, 0, 0)
        for hope, at in sorted((max(self._ready[r.name], soonest) - r.close, at) for at, r in enumerate(rooms)):
            if (False, hope, at) > best[:3]:
                break
            start, misfit = self._way_round(case, rooms[at])
            best = min(best, (misfit, start - rooms[at].close, at, start))
        return rooms[best[2]], best[3]

    def place(self, case: Case, room: str, start: int) -> Slot:
        start = start if case.pinned_start is None else case.pinned_start
        slot = Slot(case.id, room, start, start + case.duration)
        self._timetable.book(case, start)
        if case.pinned_start is None:
            self._ready[room] = slot.end + self._day.turnover_after(case)
        else:
            self._pinned[room].append(slot)
        return slot

    def _way_round(self, case: Case, room: Room) -> tuple[int, bool]:
        """The first start that is clear of the room's pinned cases, and whether it breaks a rule."""
        day, blocked, latest = self._day, [], self._day.constraints.window(case, room).latest
        for slot in self._pinned[room.name]:
            other = day.case_by_id[slot.id]
            fits_until = slot.start - case.duration - day.turnover_after(case)
            blocked.append((-1 if case.rank > other.rank else fits_until, slot.end + day.turnover_after(other)))
            if case.rank < other.rank:
                latest = min(latest, fits_until)
        start = self._timetable.first_fit(case, room.name, self._ready[room.name])
        for after, until in sorted(blocked):
            if after < start < until:
                start = self._timetable.first_fit(case, room.name, until)
        return start, start > latest
