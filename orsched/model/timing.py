"""Start times by first fit: the one timing in plain Python, for edits, the booking and the dispatch rules.

It never refuses. A case that cannot keep its latest start, or outlasts a shift, is left for the rule check to report.
Cases that have started stand, whatever is asked.
"""

import heapq
import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from orsched.model.case import Case
from orsched.model.constraints import Pool
from orsched.model.day import Day
from orsched.model.patients import LONGEST_PAUSE
from orsched.model.periods import Block
from orsched.model.plan import Plan, Slot


class Wait(NamedTuple):
    """What keeps a case from starting, and the first start that it allows."""

    cause: Pool | Block
    until: int


class Timetable:
    """How many units of each pool are free at each time, as cases are booked.

    On a day under way the facts are booked from the outset, and the last unit of a pool stays on past its shift.
    """

    def __init__(self, day: Day, slots: Iterable[Slot] = ()) -> None:
        self._day, self._constraints = day, day.constraints
        self._steps: dict[Pool, tuple[list[int], list[int]]] = {}
        self._starts: dict[str, int] = {}  # of the booked cases that have yet to start
        for fact in day.facts.values():
            self._add(day.case_by_id[fact.id], fact.start, -1)
        for slot in slots:
            self.book(day.case_by_id[slot.id], slot.start)

    def first_fit(self, case: Case, room: str, ready: int = 0) -> int:
        """The first start, from `ready` on, that the case's window in the room and all its pools allow."""
        if case.actual:
            return case.actual.start
        start = max(ready, self._constraints.window(case, self._day.room_by_name[room]).earliest)
        while wait := self.wait(case, room, start):
            start = wait.until
        return start

    def wait(self, case: Case, room: str, start: int) -> Wait | None:
        """A block, a full pool or the patient's case before, that is in the way of this start."""
        previous = self._constraints.previous.get(case.id)
        if previous and start < (until := self._starts.get(previous.id, -previous.duration) + previous.duration):
            return Wait(self._constraints.demands[case.id][0].pool, until)
        if (place := self._day.room_by_name[room]).blocks:
            for block in self._constraints.window(case, place).barred:
                if block.overlaps(start, start + case.duration):
                    return Wait(block, int(block.until))
        for pool, begin, end in self._constraints.demands[case.id]:
            times, free = self.steps(pool)
            for at in range(bisect_right(times, start + end - 1) - 1, bisect_right(times, start + begin) - 2, -1):
                if free[at] < 1 and (times[at] < pool.gone_from or self._stays_on(pool)):
                    return Wait(pool, times[at + 1] - begin)
        return None

    def append(self, case: Case, room: str, ready: int) -> Slot:
        """Book the case at its first fit."""
        start = self.first_fit(case, room, ready)
        self.book(case, start)
        return self._day.facts.get(case.id) or Slot(case.id, room, start, start + case.duration)

    def wedged(self, case: Case, room: str, ready: int, followers: Sequence[Slot]) -> list[Slot] | None:
        """The slots of the case and of the room's cases that it goes before, none of which starts earlier for it.

        Whatever is booked stands, and nothing more stays booked. None if one of them would start too late, and did not
        already.
        """
        day, slots = self._day, []
        for one, floor in ((case, ready), *((day.case_by_id[slot.id], slot.start) for slot in followers)):
            slots.append(self.append(one, room, max(ready, floor)))
            ready = ready_after(day, slots[-1])
        in_time = True
        for slot, was in zip(slots, (-math.inf, *(slot.start for slot in followers)), strict=True):
            self.release(one := day.case_by_id[slot.id], slot.start)
            in_time &= not was <= self._constraints.window(one, day.room_by_name[room]).latest < slot.start
        return slots if in_time else None

    @contextmanager
    def without(self, slots: Sequence[Slot]) -> Iterator[None]:
        """Release these booked slots for a while."""
        for slot in slots:
            self.release(self._day.case_by_id[slot.id], slot.start)
        yield
        for slot in slots:
            self.book(self._day.case_by_id[slot.id], slot.start)

    def book(self, case: Case, start: int) -> None:
        if not case.actual:
            self._add(case, start, -1)
            self._starts[case.id] = start

    def release(self, case: Case, start: int) -> None:
        if not case.actual:
            self._add(case, start, 1)
            self._starts.pop(case.id, None)

    def steps(self, pool: Pool) -> tuple[list[int], list[int]]:
        """The times at which the pool's free units may change, and how many there are from each time on."""
        if pool not in self._steps:
            free = [1 if time >= pool.gone_from and self._stays_on(pool) else units for time, units in pool.levels]
            self._steps[pool] = [time for time, _ in pool.levels], free
        return self._steps[pool]

    def _stays_on(self, pool: Pool) -> bool:
        return self._day.under_way and pool.capacity > 0

    def _add(self, case: Case, start: int, units: int) -> None:
        for pool, begin, end in self._constraints.demands[case.id]:
            times, free = self.steps(pool)
            for at in range(_step_at(times, free, start + begin), _step_at(times, free, start + end)):
                free[at] += units


def _step_at(times: list[int], free: list[int], time: int) -> int:
    at = bisect_right(times, time)
    if times[at - 1] == time:
        return at - 1
    times.insert(at, time)
    free.insert(at, free[at - 1])
    return at


def ready_after(day: Day, slot: Slot) -> int:
    """When the slot's room can take its next case."""
    return slot.end + day.turnover_after(day.case_by_id[slot.id])


def ready_times(day: Day, room: str, slots: Sequence[Slot]) -> list[int]:
    """When the room is ready for each of its slots, and for one more."""
    return [day.room_by_name[room].open, *(ready_after(day, slot) for slot in slots)]


def timed(
    day: Day,
    lists: Mapping[str, Sequence[str]],
    turns: Mapping[str, float],
    not_before: Mapping[str, int] | None = None,
) -> Plan:
    """Start every case of the rooms' lists as early as its room's order and its pools allow.

    Where two rooms want one pool, the case with the lower turn has it first; a case with no turn queues when its room
    is ready. Pinned starts hold their pools from the outset, even where the cases before them push them later.
    A room waits until the patient's case before has its start, unless the rooms' orders forbid that.
    """
    timetable, floors = Timetable(day), not_before or {}
    if day.facts:
        lists = {room: [case_id for case_id in ids if case_id not in day.facts] for room, ids in lists.items()}
    held = set()
    for case in (day.case_by_id[case_id] for ids in lists.values() for case_id in ids):
        reachable = max(day.present, floors.get(case.id, 0)) if day.under_way else 0
        if case.pinned_start is not None and case.pinned_start >= reachable:
            timetable.book(case, case.pinned_start)
            held.add(case.id)
    queue: list[tuple[float, str, int, int]] = []

    def enqueue(room: str, place: int, ready: int) -> None:
        if place < len(lists[room]):
            case_id = lists[room][place]
            ready = max(ready, day.constraints.starts[case_id][0], floors.get(case_id, 0))
            heapq.heappush(queue, (turns.get(case_id, ready), room, place, ready))

    for room in lists:
        enqueue(room, 0, day.room_by_name[room].open)
    slots = list(day.facts.values())
    untimed, previous = {case_id for ids in lists.values() for case_id in ids}, day.constraints.previous
    waiting: dict[str, tuple[float, str, int, int]] = {}  # by the case that each waits for
    while queue or waiting:
        stuck = not queue
        entry = waiting.pop(next(iter(waiting))) if stuck else heapq.heappop(queue)
        _, room, place, start = entry
        case = day.case_by_id[lists[room][place]]
        if not stuck and case.id in previous and previous[case.id].id in untimed:
            waiting[previous[case.id].id] = entry
            continue
        untimed.discard(case.id)
        if case.id in waiting:
            heapq.heappush(queue, waiting.pop(case.id))
        if case.id in held and day.under_way:  # the facts may have put its pin out of reach
            timetable.release(case, case.pinned_start or 0)
        if case.pinned_start is None or day.under_way:
            start = timetable.first_fit(case, room, start)
            timetable.book(case, start)
        slots.append(Slot(case.id, room, start, start + case.duration))
        enqueue(room, place + 1, ready_after(day, slots[-1]))
    return Plan(tuple(slots))


def retimed(day: Day, plan: Plan, not_before: Mapping[str, int] | None = None) -> Plan:
    """The plan's rooms and order, timed afresh, with first cases first, last ones last, and each patient's in turn."""
    keys = {slot.id: (day.constraints.tier(day.case_by_id[slot.id]), at) for at, slot in enumerate(plan.slots)}
    order = in_turn(day, keys)
    lists = {
        room: sorted(ids, key=lambda case_id: (keys[case_id][0], order[case_id])) for room, ids in plan.lists().items()
    }
    return timed(day, lists, plan.starts, not_before)


def in_turn(day: Day, keys: Mapping[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
    """Distinct sort keys by id, changed to put each patient's cases in order, and a follower next to its leader."""
    turns = dict(keys)
    for case_id, previous in day.constraints.previous.items():
        if case_id in turns and previous.id in turns and not previous.actual:
            after = (*turns[previous.id], 0)
            turns[case_id] = after if case_id in day.constraints.leaders else max(after, turns[case_id])
    return turns


def earliest_plan(day: Day, order: Iterable[tuple[str, str]]) -> Plan:
    """Time each (case id, room) in turn."""
    lists: dict[str, list[str]] = {}
    turns: dict[str, float] = {}
    for case_id, room in order:
        lists.setdefault(room, []).append(case_id)
        turns[case_id] = len(turns)
    return timed(day, lists, turns)


def closed_up(day: Day, plan: Plan, not_before: Mapping[str, int] | None = None) -> Plan:
    """Start each case as early as it can while the others stand. No case starts later, so a sound plan stays sound."""
    timetable, floors = Timetable(day, plan.slots), not_before or {}
    while True:
        ready, slots = {room.name: room.open for room in day.rooms}, []
        for slot in plan.slots:
            case, floor = day.case_by_id[slot.id], max(ready[slot.room], floors.get(slot.id, 0))
            if slot.id in day.constraints.leaders and floor > ready[slot.room] + LONGEST_PAUSE:
                floor = ready[slot.room]  # its patient is in the room already
            start = slot.start
            if start > floor:
                timetable.release(case, start)
                start = min(start, timetable.first_fit(case, slot.room, floor))
                timetable.book(case, start)
            slots.append(slot if start == slot.start else Slot(slot.id, slot.room, start, start + case.duration))
            ready[slot.room] = ready_after(day, slots[-1])
        if tuple(slots) == plan.slots:
            return plan
        plan = Plan(tuple(slots))


def waits(day: Day, plan: Plan) -> dict[str, Wait]:
    """For each case that a pool or a block holds back once its room is ready, the last thing in its way."""
    timetable, found = Timetable(day, plan.slots), {}
    for room, slots in plan.by_room.items():
        for slot, ready in zip(slots, ready_times(day, room, slots), strict=False):
            if slot.start > max(ready, day.constraints.starts[slot.id][0]):
                with timetable.without([slot]):
                    if wait := timetable.wait(day.case_by_id[slot.id], room, slot.start - 1):
                        found[slot.id] = Wait(wait.cause, slot.start)
    return found
