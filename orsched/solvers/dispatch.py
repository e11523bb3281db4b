"""Dispatch rules: take the cases in a fixed order, and give each the room where it ends least late.

Cases with a pinned start take their rooms first, and the others fit around them. Of those, the ones that must start by
some time go first. A case waits for its turn until its patient's case before has a place.
"""

import math
from collections.abc import Callable
from itertools import pairwise

from orsched.model import Case, Day, Plan, Room, Slot
from orsched.model.timing import Timetable, in_turn

RULES: dict[str, Callable[[Case], float]] = {
    "list-order": lambda case: 0,
    "longest-first": lambda case: -case.duration,
    "weight-duration": lambda case: -case.weight / case.duration,
}


def dispatch(day: Day, rule: str) -> Plan:
    """The plan may break a pin, a position or a latest start, where the rule's order leaves no way round."""
    rooms, usable, slots = _Rooms(day), dict(day.constraints.rooms), []

    def order(case: Case) -> tuple[float, ...]:
        if case.id not in rooms.pins:
            return (1, day.constraints.tier(case), rooms.latest[case.id], RULES[rule](case))
        return (0, len(usable[case.id]) > 1, rooms.pins[case.id])

    keys = {case.id: (*order(case), at) for at, case in enumerate(day.cases)}
    turns = in_turn(day, keys) | {case_id: keys[case_id] for case_id in rooms.pins}
    for case in sorted(day.cases, key=lambda case: turns[case.id]):
        room, start = rooms.best_place(case, usable[case.id])
        slots.append(rooms.place(case, room.name, start))
        usable |= {other.id: [room] for other in day.constraints.bundle(case)}
    return Plan(tuple(slots))


def _pins(day: Day) -> dict[str, int]:
    """The pinned starts, and those that put a patient's cases back to back with a pinned one."""
    pins = {case.id: case.pinned_start for case in day.cases if case.pinned_start is not None}
    steps = [(one, day.case_by_id[case_id]) for case_id, one in day.constraints.leaders.items()]
    for one, two in steps:
        if one.id in pins:
            pins.setdefault(two.id, max(pins[one.id] + _length(day, one), day.constraints.starts[two.id][0]))
    for one, two in reversed(steps):
        if two.id in pins:
            pins.setdefault(one.id, max(0, pins[two.id] - _length(day, one)))
    return pins


def _length(day: Day, case: Case) -> int:
    return case.duration + day.turnover_after(case)


class _Rooms:
    """The rooms as they fill: each has its pinned cases, and a time from which it takes the next of the others."""

    def __init__(self, day: Day) -> None:
        self._day, self._timetable = day, Timetable(day)
        self._ready = {room.name: room.open for room in day.rooms}
        self._pinned: dict[str, list[Slot]] = {room.name: [] for room in day.rooms}
        self._rank = dict.fromkeys(self._ready, 0)
        self.pins = _pins(day)
        self.latest = {case_id: last for case_id, (_, last) in day.constraints.starts.items()} | self.pins
        for one, two in (pair for cases in day.patients for pair in reversed([*pairwise(cases)])):
            self.latest[one.id] = min(self.latest[one.id], self.latest[two.id] - one.duration)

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
        start = self.pins.get(case.id, start)
        slot = Slot(case.id, room, start, start + case.duration)
        self._timetable.book(case, start)
        if case.id not in self.pins:
            self._ready[room], self._rank[room] = slot.end + self._day.turnover_after(case), case.rank
        else:
            self._pinned[room].append(slot)
        return slot

    def _way_round(self, case: Case, room: Room) -> tuple[int, bool]:
        """The first start that is clear of the room's pinned cases, and whether it breaks a rule."""
        day, blocked, latest = self._day, [], self._day.constraints.window(case, room).latest
        latest, chain = min(latest, self.latest[case.id]), day.constraints.chain(case)
        length = sum(_length(day, one) for one in chain[chain.index(case) :])
        for slot in self._pinned[room.name]:
            other = day.case_by_id[slot.id]
            fits_until = self.pins[day.constraints.chain(other)[0].id] - length
            blocked.append((-1 if case.rank > other.rank else fits_until, slot.end + day.turnover_after(other)))
            if case.rank < other.rank:
                latest = min(latest, fits_until)
        start = self._timetable.first_fit(case, room.name, max(self._ready[room.name], self.pins.get(case.id, 0)))
        for after, until in sorted(blocked):
            if after < start < until:
                start = self._timetable.first_fit(case, room.name, until)
        return start, start > latest or case.rank < self._rank[room.name]
