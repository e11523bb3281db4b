"""Where a case can go in a plan, and what each place costs."""

import heapq
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from orsched.model import Case, Day, Plan, Room, Slot, metrics
from orsched.model.check import newly_late, violations
from orsched.model.timing import Timetable, ready_times, timed
from orsched.model.words import listing

# Added cost, added overtime, minutes that other cases lose, and the room's finish past closing. Less is better.
Rank = tuple[float, int, int, int]
# How many cases one search may time in all, in timing whole plans. Only large days reach it.
_MOST_TIMED = 8000
_TIMED, _WEDGE, _SHUFFLE = range(3)


@dataclass(frozen=True)
class Place:
    """`place` counts the room's cases that come before; `delayed` those of the whole plan that now start later."""

    room: str
    place: int
    start: int
    added_cost: float
    delayed: int
    plan: Plan = field(repr=False)


def cheapest_places(
    day: Day, plan: Plan, case: Case, most: int = 5, rooms: Collection[str] | None = None, place: int | None = None
) -> list[Place]:
    """The best place in each of the `most` best rooms, for the one case of the day that the plan lacks.

    No other case starts earlier for it. So what a place adds with its room on its own is the least that it can add,
    and places are tried in that order: first while the other rooms stand, which is quick, then with them giving way.
    `rooms` and `place` narrow the choice.
    """
    case, turn = day.case_by_id[case.id], count()
    alone, standing = Timetable(day), Timetable(day, plan.slots)
    queue: list[tuple[Rank, int, int, str, int, Sequence[Slot]]] = []

    def offer(stage: int, room: str, at: int, slots: Sequence[Slot] | None) -> None:
        if slots:
            heapq.heappush(queue, (_rank(day, plan, room, slots), stage, next(turn), room, at, slots))

    def wedged(timetable: Timetable, room: str, at: int) -> list[Slot] | None:
        return timetable.wedged(case, room, ready[room][at], plan.by_room.get(room, [])[at:])

    places = {room: ats for room, ats in open_places(day, plan, case).items() if rooms is None or room in rooms}
    ready = {room: ready_times(day, room, plan.by_room.get(room, [])) for room in places}
    for room, ats in places.items():
        for at in ats:
            offer(_WEDGE, room, at, wedged(alone, room, at) if place in (None, at) else None)
    found: dict[str, Place] = {}
    shuffles = max(1, _MOST_TIMED // (3 * len(day.cases)))
    while queue and len(found) < most:
        rank, stage, _, room, at, slots = heapq.heappop(queue)
        if room in found:
            continue
        if stage == _WEDGE:
            with standing.without(plan.by_room.get(room, [])[at:]):
                offer(_TIMED, room, at, wedged(standing, room, at))
            heapq.heappush(queue, (rank, _SHUFFLE, next(turn), room, at, slots))
        elif stage == _SHUFFLE and shuffles:
            shuffles -= 1
            for trial in timings(day, plan, case, room, at):
                offer(_TIMED, room, at, trial.slots)
        elif stage == _TIMED:
            trial = _with_slots(plan, slots)
            if not violations(day, trial) and not newly_late(day, trial, plan):
                found[room] = _place(plan, case, rank, room, at, trial)
    return list(found.values())


def open_places(day: Day, plan: Plan, case: Case) -> dict[str, range]:
    """For each room that can take the case, the places that the rules on order leave it."""
    return {room: _places_in(day, plan, case, room) for room in _rooms_for(day, plan, case)}


def closed_rooms(day: Day, plan: Plan, case: Case) -> dict[str, str]:
    """The rooms that cannot take this case of the day at any time, each with the reason as a sentence."""
    able, own = _rooms_for(day, plan, case), day.constraints.own_rooms(case)

    def reason(room: Room) -> str:
        if case.pinned_room not in (None, room.name):
            return f"It is pinned to {case.pinned_room}."
        if not room.takes(case.specialty):
            return f"The room does not take {case.specialty}."
        if room not in day.eligible_rooms(case):
            return f"It can only go in {listing(case.rooms or (), 4)}."
        if room in own and len(chain := day.constraints.chain(case)) > 1:
            return f"Cases {listing(one.id for one in chain)} are one patient's, and not all of them can go there."
        if room in own:
            return f"The list of {case.surgeon} must stay in one room."
        return "The room is not free for it in time."

    return {room.name: reason(room) for room in day.rooms if room.name not in able}


def timings(day: Day, plan: Plan, case: Case, room: str, place: int) -> Iterator[Plan]:
    """The plan with the case at that place, once for each way to share its pools: in turn, last of all, first of all.

    No other case starts earlier than it does now. The plans may break rules.
    """
    lists = plan.lists()
    lists.setdefault(room, []).insert(place, case.id)
    turns: list[dict[str, float]] = [{}]
    if day.constraints.pools:
        turns += [{case.id: math.inf}, *([{case.id: -math.inf}] if day.constraints.demands[case.id] else [])]
    for turn in turns:
        yield timed(day, lists, plan.starts | turn, plan.starts)


def _rank(day: Day, before: Plan, room: str, slots: Iterable[Slot]) -> Rank:
    """The added cost of giving these slots to their cases. They run on to the last case of each of their rooms."""
    weighted, delay, finish = 0.0, 0, dict[str, int]()
    for slot in slots:
        finish[slot.room] = slot.end
        if slot != (old := before.slot_by_id.get(slot.id)):
            later = metrics.lateness(day, slot) - (metrics.lateness(day, old) if old else 0)
            weighted += day.case_by_id[slot.id].weight * later
            delay += max(0, slot.start - old.start) if old else 0
    overtime = 0
    for name, end in finish.items():
        was = metrics.lateness(day, before.by_room[name][-1]) if name in before.by_room else 0
        overtime += max(0, end - day.room_by_name[name].close) - was
    cost = metrics.tidy(weighted) if day.objective == "weighted" else overtime
    return cost, overtime, delay, finish[room] - day.room_by_name[room].close


def _rooms_for(day: Day, plan: Plan, case: Case) -> list[str]:
    names = [room.name for room in day.constraints.rooms[case.id]]
    if case.surgeon and day.keeps_one_room(case.surgeon):
        mates = [other for other in day.lists[case.surgeon] if other is not case]
        homes = {plan.slot_by_id[other.id].room for other in mates if not other.actual}
        begun = {other.actual.room for other in mates if other.actual}.intersection(names)
        return [name for name in names if homes == {name} or (not homes and name in (begun or names))]
    return names


def _places_in(day: Day, plan: Plan, case: Case, room: str) -> range:
    """The places in the room's order after all started cases that keep first cases first and last ones last."""
    ranks = [-1 if slot.id in day.facts else day.case_by_id[slot.id].rank for slot in plan.by_room.get(room, [])]
    return range(sum(rank < case.rank for rank in ranks), sum(rank <= case.rank for rank in ranks) + 1)


def _with_slots(plan: Plan, slots: Iterable[Slot]) -> Plan:
    return Plan(tuple((plan.slot_by_id | {slot.id: slot for slot in slots}).values()))


def _place(before: Plan, case: Case, rank: Rank, room: str, place: int, plan: Plan) -> Place:
    delayed = sum(plan.slot_by_id[slot.id].start > slot.start for slot in before.slots)
    return Place(room, place, plan.slot_by_id[case.id].start, rank[0], delayed, plan)
