"""A day's rules compiled into pools, demands and windows. Whatever makes or times a plan reads only these.

A surgeon, a C-arm and the recovery beds are each a pool: a capacity over time. A case has a demand on each pool that
it holds, and a window in each room that can take it. A patient with several cases is a pool too, which they hold in
turn.

On a day under way a case that has started holds its pools for as long as it really took, and the others' windows open
after it. A latest start may then be out of reach, so it closes no room.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from orsched.model.case import Case
from orsched.model.day_data import DayData
from orsched.model.facilities import Room
from orsched.model.periods import Absence, Block

SURGEON, RESOURCE, BEDS, PATIENT = "surgeon", "resource", "beds", "patient"


@dataclass(frozen=True, eq=False)
class Pool:
    """`kind` tells apart pools of one name: SURGEON, RESOURCE, BEDS, PATIENT, or that of a further rule."""

    kind: str
    name: str
    capacity: int
    away: tuple[Absence, ...] = ()

    @cached_property
    def levels(self) -> list[tuple[int, int]]:
        """(time, units there from then on), from time 0."""
        times = sorted({0, *(time for period in self.away for time in (period.start, period.end) if time)})
        gone = (sum(p.units or self.capacity for p in self.away if p.overlaps(time, time + 1)) for time in times)
        return [(time, max(0, self.capacity - units)) for time, units in zip(times, gone, strict=True)]

    @cached_property
    def gone_from(self) -> float:
        """The time from which there is never a unit again."""
        gone = math.inf
        for time, units in self.levels:
            gone = math.inf if units else min(gone, time)
        return gone

    @property
    def label(self) -> str:
        """As in 'waits for the C-arm'."""
        labels = {SURGEON: self.name, BEDS: "a recovery bed", PATIENT: "the patient's other case"}
        return labels.get(self.kind, f"the {self.name}")


class Demand(NamedTuple):
    """One unit of a pool, held from `begin` until `end`, both in minutes from the case's start."""

    pool: Pool
    begin: int
    end: int


class Window(NamedTuple):
    """When a case may start in a room. It must also run clear of the `barred` blocks, which are in order of start."""

    earliest: int
    latest: float
    barred: tuple[Block, ...]


class Constraints:
    """Get it as `day.constraints`. `demands`, `starts` and `rooms` are by case id, and `ready` by room.

    `previous` gives a case the one of its patient that must end before it starts. `leaders` gives it the one that it
    comes straight after in one room, where neither has started.
    """

    def __init__(self, day: DayData) -> None:
        self._day = day

        def pool(kind: str, name: str, capacity: int, away: tuple[Absence, ...] = ()) -> Pool:
            return Pool(kind, name, capacity, day.pools_away.get((kind, name), away))

        names = dict.fromkeys(name for case in day.cases for name in case.surgeons)
        surgeons = [pool(SURGEON, one.name, one.rooms_at_once, one.away) for one in map(day.surgeon, names)]
        resources = [pool(RESOURCE, one.name, one.capacity, one.away) for one in day.resources]
        beds = [] if day.recovery_beds is None else [pool(BEDS, "Recovery beds", day.recovery_beds)]
        self.pools = (*surgeons, *resources, *beds)
        # A patient's pool is named after a case, so that no message can name the patient.
        patients = {pool(PATIENT, cases[0].id, 1): cases for cases in day.patients}
        self.pools += tuple(patients)
        patient = {case.id: [own] for own, cases in patients.items() for case in cases}
        self.previous = {two.id: one for cases in day.patients for one, two in pairwise(cases)}
        self.leaders = {
            case_id: one
            for case_id, one in self.previous.items()
            if day.leaders.get(case_id) == one.id and not one.actual
        }
        named = {(pool.kind, pool.name): pool for pool in self.pools}
        turnover = {resource.name: resource.turnover for resource in day.resources}

        def demands(case: Case) -> tuple[Demand, ...]:
            length = fact.end - fact.start if (fact := day.facts.get(case.id)) else case.duration
            operating = case.surgeons if case.prep + case.wrap_up < length else ()
            return (
                *(Demand(pool, 0, length) for pool in patient.get(case.id, ())),
                *(Demand(named[SURGEON, name], case.prep, length - case.wrap_up) for name in operating),
                *(Demand(named[RESOURCE, name], 0, length + turnover[name]) for name in case.needs),
                *(Demand(pool, length, length + case.recovery) for pool in beds if case.recovery),
            )

        self.demands = {case.id: demands(case) for case in day.cases}
        self.ready = {room.name: max(room.open, day.present) for room in day.rooms}
        for fact in day.facts.values():
            self.ready[fact.room] = max(self.ready[fact.room], fact.end + day.turnover_after(day.case_by_id[fact.id]))
        self.starts = {case.id: self._starts(case) for case in day.cases}

    def _starts(self, case: Case) -> tuple[int, float]:
        """The first and last start in any room. A case must be done with a pool by the time that it goes for good."""
        if case.actual:
            return case.actual.start, case.actual.start
        last = [case.latest, case.pinned_start, *(pool.gone_from - end for pool, _, end in self.demands[case.id])]
        latest = min((time for time in last if time is not None), default=math.inf)
        return max(self._day.release(case), case.pinned_start or 0, self._day.present), latest

    def window(self, case: Case, room: Room) -> Window:
        earliest, latest = self.starts[case.id]
        if case.actual:
            return Window(earliest, latest, ())
        earliest = max(earliest, self.ready.get(room.name, room.open))
        if not room.blocks:
            return Window(earliest, latest, ())
        barred = sorted(barred_blocks(case, room), key=lambda block: block.start)
        latest = min([latest, *(block.start - case.duration for block in barred if block.end is None)])
        return Window(earliest, latest, tuple(block for block in barred if block.end is not None))

    def own_rooms(self, case: Case) -> list[Room]:
        """The eligible rooms that its pin leaves, and in which its window is not empty."""
        if case.actual:
            return [self._day.room_by_name[case.actual.room]]
        rooms, (earliest, latest), closing = self._day.eligible_rooms(case), self.starts[case.id], self._closing
        if case.pinned_room:
            rooms = [room for room in rooms if room.name == case.pinned_room]
        if self._day.under_way:
            return rooms
        if latest < math.inf:
            rooms = [room for room in rooms if room.open <= latest] if earliest <= latest else []
        return [r for r in rooms if r.name not in closing or _is_open(self.window(case, r))] if closing else rooms

    @cached_property
    def _closing(self) -> set[str]:
        """The rooms with a block that never ends."""
        return {room.name for room in self._day.rooms if any(block.end is None for block in room.blocks)}

    @cached_property
    def rooms(self) -> dict[str, list[Room]]:
        """Each case's own rooms, less those that the rest of its bundle cannot use."""
        day = self._day
        usable = {case.id: self.own_rooms(case) for case in day.cases}
        for cases in self.bundles:
            shared = set.intersection(*({room.name for room in usable[case.id]} for case in cases))
            usable |= {case.id: [room for room in day.rooms if room.name in shared] for case in cases}
        return usable

    @cached_property
    def bundles(self) -> list[list[Case]]:
        """The sets of cases to come that must share a room: one-room lists, and a patient's cases back to back."""
        day = self._day
        lists = ([c for c in cases if not c.actual] for name, cases in day.lists.items() if day.keeps_one_room(name))
        bundles = [cases for cases in lists if cases]
        for case_id, leader in self.leaders.items():
            pair = [leader, day.case_by_id[case_id]]
            linked = [cases for cases in bundles if any(case in cases for case in pair)]
            merged = {case.id: case for cases in (*linked, pair) for case in cases}
            bundles = [*(cases for cases in bundles if cases not in linked), list(merged.values())]
        return bundles

    def bundle(self, case: Case) -> list[Case]:
        """The case, and those that must share its room."""
        return self._bundle_of.get(case.id, [case])

    @cached_property
    def _bundle_of(self) -> dict[str, list[Case]]:
        return {case.id: cases for cases in self.bundles for case in cases}

    def chain(self, case: Case) -> list[Case]:
        """The case and those that stay back to back with it, in their order."""
        chain = [case]
        while leader := self.leaders.get(chain[0].id):
            chain.insert(0, leader)
        while follower := self._followers.get(chain[-1].id):
            chain.append(follower)
        return chain

    def tier(self, case: Case) -> float:
        """Its rank, to sort a room's list by. A chain of several ranks ends the cases of its first rank."""
        chain = self.chain(case)
        return chain[0].rank + 0.5 * (chain[-1].rank > chain[0].rank)

    @cached_property
    def _followers(self) -> dict[str, Case]:
        return {leader.id: self._day.case_by_id[case_id] for case_id, leader in self.leaders.items()}

    @cached_property
    def users(self) -> dict[Pool, list[tuple[Case, Demand]]]:
        """For each pool, the cases that hold it."""
        users: dict[Pool, list[tuple[Case, Demand]]] = {pool: [] for pool in self.pools}
        for case in self._day.cases:
            for demand in self.demands[case.id]:
                users[demand.pool].append((case, demand))
        return users


def bars(block: Block, case: Case) -> bool:
    return case.specialty not in block.kept_for and case.surgeon not in block.kept_for


def barred_blocks(case: Case, room: Room) -> list[Block]:
    return [block for block in room.blocks if bars(block, case)]


def _is_open(window: Window) -> bool:
    return window.earliest <= window.latest
