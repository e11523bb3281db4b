"""The figures of a plan."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from orsched.model.constraints import PATIENT, SURGEON, Pool
from orsched.model.day import Day, Room
from orsched.model.plan import Plan, Slot


@dataclass(frozen=True)
class RoomFigures:
    """One room's day. Operating, turnover and idle time count regular hours only. An unused room has no start.

    Minutes in which it is `blocked` for every case are not regular hours.
    """

    room: Room
    cases: int
    start: int | None
    finish: int | None
    overtime: int
    operating: int
    turnover: int
    blocked: int = 0

    @property
    def hours(self) -> int:
        return self.room.close - self.room.open - self.blocked

    @property
    def idle(self) -> int:
        return max(0, self.hours - self.operating - self.turnover)

    @property
    def utilisation(self) -> float:
        return self.operating / max(1, self.hours)

    @property
    def utilisation_with_turnover(self) -> float:
        return (self.operating + self.turnover) / max(1, self.hours)


@dataclass(frozen=True)
class Figures:
    """`cost` is the day's objective: either `weighted_cost` or `overtime`."""

    cost: float
    weighted_cost: float
    overtime: int
    late_rooms: int
    last_finish: int | None
    utilisation: float
    utilisation_with_turnover: float
    rooms: tuple[RoomFigures, ...]


def lateness(day: Day, slot: Slot) -> int:
    """Minutes from the room's closing time to the case's end."""
    return max(0, slot.end - day.room_by_name[slot.room].close)


def weighted_cost(day: Day, plan: Plan) -> float:
    total = math.fsum(day.case_by_id[slot.id].weight * lateness(day, slot) for slot in plan.slots)
    return tidy(total)


def overtime(day: Day, plan: Plan) -> int:
    return sum(max(lateness(day, slot) for slot in slots) for slots in plan.by_room.values())


def cost(day: Day, plan: Plan) -> float:
    return weighted_cost(day, plan) if day.objective == "weighted" else overtime(day, plan)


def tidy(value: float) -> float:
    """228.8 rather than 228.79999999999998, and an int where it is whole."""
    rounded = round(float(value), 9)
    return int(rounded) if rounded.is_integer() else rounded


def figures(day: Day, plan: Plan) -> Figures:
    rooms = tuple(_room_figures(day, room, plan.by_room.get(room.name, [])) for room in day.rooms)
    hours = max(1, sum(room.hours for room in rooms))
    return Figures(
        cost=cost(day, plan),
        weighted_cost=weighted_cost(day, plan),
        overtime=overtime(day, plan),
        late_rooms=sum(room.overtime > 0 for room in rooms),
        last_finish=max((slot.end for slot in plan.slots), default=None),
        utilisation=sum(room.operating for room in rooms) / hours,
        utilisation_with_turnover=sum(room.operating + room.turnover for room in rooms) / hours,
        rooms=rooms,
    )


def turnovers(day: Day, slots: list[Slot]) -> list[tuple[int, int]]:
    """The start and end of each turnover in one room's list. None follows the last case."""
    ready = [slot.end + day.turnover_after(day.case_by_id[slot.id]) for slot in slots]
    spans = [(slot.end, min(end, after.start)) for slot, end, after in zip(slots, ready, slots[1:], strict=False)]
    return [(start, end) for start, end in spans if end > start]


def _room_figures(day: Day, room: Room, slots: list[Slot]) -> RoomFigures:
    regular = _regular_hours(room)

    def in_hours(start: int, end: int) -> int:
        return sum(max(0, min(end, until) - max(start, since)) for since, until in regular)

    return RoomFigures(
        room=room,
        cases=len(slots),
        start=slots[0].start if slots else None,
        finish=max((slot.end for slot in slots), default=None),
        overtime=max((lateness(day, slot) for slot in slots), default=0),
        operating=sum(in_hours(slot.start, slot.end) for slot in slots),
        turnover=sum(in_hours(start, end) for start, end in turnovers(day, slots)),
        blocked=room.close - room.open - in_hours(room.open, room.close),
    )


def _regular_hours(room: Room) -> list[tuple[int, int]]:
    """From opening to closing, around the blocks that are for nobody."""
    spans, since = [], room.open
    for start, until in sorted((block.start, block.until) for block in room.blocks if not block.kept_for):
        spans.append((since, min(start, room.close)))
        since = int(min(max(since, until), room.close))
    return [(start, end) for start, end in (*spans, (since, room.close)) if end > start]


class Use(NamedTuple):
    """A stretch of time in which a pool has the same `capacity`, and the same `cases` hold it."""

    start: int
    end: int
    capacity: int
    cases: tuple[str, ...]

    @property
    def full(self) -> bool:
        return len(self.cases) >= self.capacity


def resource_use(day: Day, plan: Plan) -> dict[Pool, list[Use]]:
    """For each resource and the recovery beds, over one span: from the first opening to the last closing or use."""
    starts = plan.starts
    holds = {
        pool: sorted((starts[case.id] + begin, starts[case.id] + end, case.id) for case, (_, begin, end) in users)
        for pool, users in day.constraints.users.items()
        if pool.kind not in (SURGEON, PATIENT)
    }
    times = [time for room in day.rooms for time in (room.open, room.close)]
    times += [time for held in holds.values() for begin, end, _ in held for time in (begin, end)]
    return {pool: _uses(pool, held, min(times), max(times)) for pool, held in holds.items()}


def _uses(pool: Pool, held: list[tuple[int, int, str]], first: int, last: int) -> list[Use]:
    changes = {time for time, _ in pool.levels if first < time < last}
    changes |= {time for begin, end, _ in held for time in (begin, end)}
    uses, running, waiting = [], list[tuple[int, int, str]](), held[::-1]
    for start, end in pairwise(sorted({first, last} | changes)):
        while waiting and waiting[-1][0] == start:
            running.append(waiting.pop())
        running = [hold for hold in running if hold[1] > start]
        capacity = next(units for time, units in reversed(pool.levels) if time <= start)
        uses.append(Use(start, end, capacity, tuple(case_id for *_, case_id in running)))
    return uses


def changed_cases(before: Plan, after: Plan) -> list[str]:
    """The fewest cases to pick up and put down to turn `before` into `after`, in `after`'s order.

    A case counts if it changes room, or place in its room's order. One that only slides in time does not,
    nor does one that is in just one of the plans.
    """
    stayed: set[str] = set()
    for room, slots in after.by_room.items():
        place = {slot.id: at for at, slot in enumerate(before.by_room.get(room, []))}
        ids = list(place)
        stayed.update(ids[at] for at in _longest_rising([place[slot.id] for slot in slots if slot.id in place]))
    return [slot.id for slot in after.slots if slot.id in before.slot_by_id and slot.id not in stayed]


def _longest_rising(values: list[int]) -> list[int]:
    runs: list[list[int]] = []
    for value in values:
        at = bisect_left(runs, value, key=lambda run: run[-1])
        runs[at : at + 1] = [[*(runs[at - 1] if at else []), value]]
    return runs[-1] if runs else []
