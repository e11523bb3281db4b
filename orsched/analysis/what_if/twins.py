"""A new room in a study is a twin of one that is open, so that cases that list their rooms can use it."""

import threading
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

from orsched.analysis.batch import run_batch
from orsched.analysis.what_if.trial import Trial, plan_trial
from orsched.model import Case, Day, Plan, Room
from orsched.solvers import Result, Settings

MOST_TRIED = 12


class Twin(NamedTuple):
    """A new room, and the one that it is a twin `of`."""

    name: str
    of: str

    def room(self, rooms: Sequence[Room]) -> Room:
        """With the same hours and specialties. Blocks are not copied, since they give away one room's time."""
        return replace(next(room for room in rooms if room.name == self.of), name=self.name, blocks=())

    def admitting(self, cases: Sequence[Case]) -> tuple[Case, ...]:
        """The cases that list its room list the twin too."""
        return tuple(
            replace(case, rooms=tuple(dict.fromkeys([*case.rooms, self.name])))
            if case.rooms and self.of in case.rooms
            else case
            for case in cases
        )

    def added_to(self, day: Day) -> Day:
        return replace(day, rooms=(*day.rooms, self.room(day.rooms)), cases=self.admitting(day.cases))


def rooms_to_twin(day: Day, plan: Plan | None = None, twins: Sequence[Twin] = ()) -> list[str]:
    """One room of each kind whose twins would differ: the latest in the plan first, then those with most work."""
    work: Counter[str] = Counter()
    listing: dict[str, set[str]] = {room.name: set() for room in day.rooms}
    for case in day.cases:
        for room in (rooms := day.eligible_rooms(case)):
            work[room.name] += case.duration // len(rooms)
            listing[room.name].add(case.id)

    def pressure(room: Room) -> tuple[int, int]:
        slots = plan.by_room.get(room.name, ()) if plan else ()
        return max([0, *(slot.end - room.close for slot in slots)]), work[room.name]

    kinds: dict[object, str] = {}
    original = dict(twins)
    for room in sorted(day.rooms, key=pressure, reverse=True):
        kinds.setdefault((room.hours, frozenset(listing[room.name])), original.get(room.name, room.name))
    return list(kinds.values())[:MOST_TRIED]


def best_twins(
    day: Day,
    names: Sequence[str],
    settings: Settings,
    *,
    made: Sequence[Twin] = (),
    executor: Executor | None = None,
    stop: threading.Event | None = None,
) -> tuple[Twin, ...]:
    """The twins already `made`, and one for each further name: of the room that then leaves the least overtime."""
    day, twins = replace(day, objective="overtime"), list(made)
    for twin in made:
        day = twin.added_to(day)
    best: Result | None = None
    for name in names[len(made) :]:
        plan = best.plan if best else None
        options = [Twin(name, room) for room in rooms_to_twin(day, plan, twins)]
        twin = options[0]
        if len(options) > 1 and (best is None or best.cost):
            trials = [Trial(one, one.added_to(day), settings, (plan,) if plan else ()) for one in options]
            answers = run_batch(plan_trial, trials, executor=executor, stop=stop)
            planned = [(one, answer) for one, answer in answers if isinstance(answer, Result)]
            twin, best = min(planned, key=lambda pair: pair[1].cost) if planned else (twin, best)
        twins.append(twin)
        day = twin.added_to(day)
    return tuple(twins)
