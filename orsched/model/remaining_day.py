"""What is left of a day under way, as a day of its own. Solvers plan this, and so never meet a fact.

Cases that have started become later openings of their rooms, and absences of the pools that they still hold.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from orsched.model import metrics
from orsched.model.case import Case
from orsched.model.constraints import RESOURCE, SURGEON, Pool, barred_blocks, bars
from orsched.model.day import Day
from orsched.model.facilities import Room
from orsched.model.periods import Absence, Block
from orsched.model.plan import Plan, Slot
from orsched.model.timing import Timetable
from orsched.model.urgency import minutes_late, urgent_cases

Record = TypeVar("Record")


@dataclass(frozen=True)
class RemainingDay(Day):
    """Any plan of it costs `paid` less than the same plan with the facts does on the whole day."""

    pools_away: Mapping[tuple[str, str], tuple[Absence, ...]] = field(default_factory=dict)  # type: ignore[misc]
    paid: float = 0
    # The whole day's, since two cases that a fact was booked between are not back to back.
    leaders: Mapping[str, str] = field(default_factory=dict)


def remaining_day(day: Day, allowed: Plan) -> RemainingDay:
    """Each rule that may give way does so just enough to allow these slots, one for each case that has yet to start."""
    timetable, slots = Timetable(day), allowed.slot_by_id
    gone = {pool: _gone_from(day, pool, allowed) for pool in day.constraints.pools}
    away = {(pool.kind, pool.name): _absences(day, timetable, pool, gone[pool]) for pool in gone}
    kept_on = {pool for pool, time in gone.items() if time > pool.gone_from}
    surgeons = (day.surgeon(name) for kind, name in away if kind == SURGEON)
    return _unchecked(
        RemainingDay,
        day,
        rooms=tuple(_room(day, room, allowed) for room in day.rooms),
        cases=tuple(_after_patient(day, _case(day, case, slots[case.id], kept_on), allowed) for case in day.to_come),
        surgeons=tuple(derived(one, away=away[SURGEON, one.name]) for one in surgeons),
        resources=tuple(derived(one, away=away[RESOURCE, one.name]) for one in day.resources),
        now=None,
        pools_away=away,
        paid=paid(day),
        leaders={case_id: leader.id for case_id, leader in day.constraints.leaders.items()},
    )


def paid(day: Day) -> float:
    """The cost of the cases that have started, which no plan can lower."""
    return metrics.cost(day, Plan(tuple(day.facts.values())))


def with_facts(day: Day, plan: Plan) -> Plan:
    return Plan((*day.facts.values(), *without_facts(day, plan).slots))


def without_facts(day: Day, plan: Plan) -> Plan:
    return Plan(tuple(slot for slot in plan.slots if slot.id not in day.facts))


def best_alone(day: Day) -> Plan:
    """Each case that has yet to start, where it would best keep its rules if only the facts were in its way."""
    timetable, slots = Timetable(day), list[Slot]()
    due = {name: case for case in day.to_come if (name := _room_of_patient(day, case))}

    def first_fit(case: Case, room: str) -> int:
        first = due.get(room, case)
        return timetable.first_fit(case, room, 0 if first is case else first_fit(first, room) + first.duration)

    groups = {bundle[0].id: bundle for bundle in map(day.constraints.bundle, day.to_come)}
    for cases in groups.values():
        offers = []
        for room in day.constraints.rooms[cases[0].id]:
            starts = [first_fit(case, room.name) for case in cases]
            own = [Slot(case.id, room.name, at, at + case.duration) for case, at in zip(cases, starts, strict=True)]
            offers.append((shortfall(day, own), sum(starts), own))
            if not offers[-1][0]:
                break
        slots += min(offers, key=lambda offer: offer[:2])[2]
    return Plan(tuple(slots))


class Shortfall(NamedTuple):
    """How far some slots miss the rules that give way, the gravest first. Less is better."""

    closed: int  # minutes in rooms that have closed for good
    urgent: tuple[int, ...]  # minutes past the latest start, for each urgent case in the order that they are due
    late: int  # minutes past any kind of last start
    misplaced: int  # cases

    def __bool__(self) -> bool:
        return bool(self.closed or self.late or self.misplaced)


def shortfall(day: Day, slots: Sequence[Slot]) -> Shortfall:
    closed = late = misplaced = 0
    for slot in slots:
        if slot.id not in day.facts:
            case, room = day.case_by_id[slot.id], day.room_by_name[slot.room]
            closed += max([0, *(slot.end - block.start for block in barred_blocks(case, room) if block.end is None)])
            late += int(max(0, slot.start - day.constraints.starts[slot.id][1]))
            misplaced += not _in_place(day, case, slot.room)
    plan = Plan(tuple(slots))
    urgent = tuple(minutes_late(case, plan) for case in urgent_cases(day) if case.id in plan.starts)
    return Shortfall(closed, urgent, late, misplaced)


def derived(item: Record, **changes: Any) -> Record:
    """As `replace`, but unchecked: the limits are for what users give, and facts must never be refused for them."""
    return _unchecked(type(item), item, **changes)


def _unchecked(kind: type[Record], item: Any, **changes: Any) -> Record:
    copy = object.__new__(kind)
    vars(copy).update({one.name: getattr(item, one.name) for one in fields(item)} | changes)
    return copy


def _in_place(day: Day, case: Case, room: str) -> bool:
    """Whether the facts still let it keep its position in that room, its list's one room, and its patient's room."""
    if _room_of_patient(day, case) not in (None, room):
        return False
    if any(day.case_by_id[slot.id].rank > case.rank for slot in day.facts_by_room.get(room, ())):
        return False
    mates = day.lists[case.surgeon] if case.surgeon and day.keeps_one_room(case.surgeon) else ()
    homes = {mate.actual.room for mate in mates if mate.actual}
    return not homes or room in homes


def _room_of_patient(day: Day, case: Case) -> str | None:
    """The room in which the case is due next, as it is back to back with the last one to have started there."""
    fact = day.facts.get(day.leaders.get(case.id, ""))
    return fact.room if fact and day.facts_by_room[fact.room][-1] == fact else None


def _after_patient(day: Day, case: Case, allowed: Plan) -> Case:
    """It waits for its patient's cases that have started, and is first in their room if it is due next there."""
    ends = [fact.end for fact in day.facts.values() if case.patient and day.case_by_id[fact.id].patient == case.patient]
    if not ends:
        return case
    slot = allowed.slot_by_id[case.id]
    leads = _room_of_patient(day, case) == slot.room and allowed.by_room[slot.room][0] == slot
    return derived(
        case, earliest=max(case.earliest or 0, *ends), position=case.position or ("first" if leads else None)
    )


def _case(day: Day, case: Case, slot: Slot, kept_on: set[Pool]) -> Case:
    rooms = day.constraints.rooms[case.id]
    names = tuple(room.name for room in rooms if room.name == slot.room or _in_place(day, case, room.name))
    first, last = day.constraints.starts[case.id]
    if slot.start > last:
        earliest = None if case.pinned_start is None and case.earliest is None else first
        return derived(case, rooms=names, pin=None, earliest=earliest, latest=slot.start)
    # A pool that stays on for another case's sake is not there for this one.
    hurried = any(demand.pool in kept_on for demand in day.constraints.demands[case.id])
    return derived(case, rooms=names, latest=int(last) if hurried else case.latest)


def _room(day: Day, room: Room, allowed: Plan) -> Room:
    """Overtime that has been paid for moves the closing time. A room not ready by then is blocked until it is."""
    ready, close = day.constraints.ready[room.name], room.close
    if day.objective == "overtime":
        close = max([close, *(slot.end for slot in day.facts_by_room.get(room.name, ()))])
    blocks = [*_blocks(day, room, allowed, ready), *([Block(close - 1, ready)] if ready >= close else [])]
    return derived(room, open=min(ready, close - 1), close=close, blocks=tuple(blocks))


def _blocks(day: Day, room: Room, allowed: Plan, ready: int) -> Iterator[Block]:
    for block in room.blocks:
        if block.end is None:
            ends = (slot.end for slot in allowed.by_room.get(room.name, ()) if bars(block, day.case_by_id[slot.id]))
            yield derived(block, start=max([block.start, *ends]))
        elif block.end > ready:
            yield block


def _gone_from(day: Day, pool: Pool, allowed: Plan) -> float:
    users = day.constraints.users[pool]
    return max([pool.gone_from, *(allowed.starts[case.id] + demand.end for case, demand in users if not case.actual)])


def _absences(day: Day, timetable: Timetable, pool: Pool, gone_from: float) -> tuple[Absence, ...]:
    """Whatever is not free from now on."""
    times, free = timetable.steps(pool)
    steps = zip(pairwise([*times, None]), free, strict=True)
    taken = (
        Absence(max(begin or 0, day.present), end, pool.capacity - max(0, units))
        for (begin, end), units in steps
        if units < pool.capacity and (end is None or end > day.present)
    )
    return (*taken, *([Absence(int(gone_from))] if gone_from < math.inf else []))
