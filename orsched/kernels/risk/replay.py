"""The timing in its many-draws form: a solution replayed with drawn durations, many runs side by side.

Each room and each pool serves in the planned order, and a case takes whichever unit is free. An absence takes its turn
like a case: what was planned before it runs on, and what was planned after it waits. A patient who finds no recovery
bed, or whatever else is needed after the case, stays in the room.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import Floats, Ints, Table, columns, inlined, ints, kernel, table

Times = NDArray[np.float32]  # 32 bits, so that a vector register holds twice the runs

_LEAVES, _GOES_AWAY, _STARTS = range(3)  # at equal times, in this order
_EVENT = columns("what subject room", "time floor")


class _Runs(NamedTuple):
    """For each of R runs."""

    drawn: Times  # (N, R)
    ends: Times  # (N, R)
    ready: Times  # (M, R)
    free: Times  # (units, R) when each unit is next free; a pool's are in rising order
    hold: Times  # (3, R) scratch


def replay(instance: Instance, room: Ints, start: Floats, floor: Floats, drawn: Times) -> Times:
    """When each case leaves its room, as (N, R) like `drawn`. It is planned for `start`, and waits for `floor`."""
    cases, demands, absences, blocks = instance.cases, instance.demands, instance.absences, instance.blocks
    during = (demands.pool != NONE) & (demands.begin < cases.duration[:, None])
    after = np.flatnonzero(((demands.pool != NONE) & ~during).any(axis=1))
    waited_for = instance.barred & (blocks.room == room[:, None]) & (blocks.end <= start[:, None])
    floor = np.maximum(np.maximum(floor, cases.release), (blocks.end * waited_for).max(axis=1, initial=0))
    events = table(
        _EVENT,
        len(after) + len(absences) + len(cases),
        what=np.repeat([_LEAVES, _GOES_AWAY, _STARTS], [len(after), len(absences), len(cases)]),
        subject=np.concatenate([after, np.arange(len(absences)), np.arange(len(cases))]),
        room=np.concatenate([room[after], 0 * absences.pool, room]),
        time=np.concatenate(
            [(start + cases.duration)[after], absences.begin, start + (demands.begin * during).max(axis=1)]
        ),
    )
    events.floor[-len(cases) :] = floor
    first_unit, count = ints(np.cumsum([0, *instance.pools.capacity])), drawn.shape[1]
    ready = np.repeat(instance.rooms.opens.astype(np.float32)[:, None], count, axis=1)
    free, hold = np.full((first_unit[-1], count), -np.inf, np.float32), np.zeros((3, count), np.float32)
    runs = _Runs(np.ascontiguousarray(drawn, np.float32), np.empty(drawn.shape, np.float32), ready, free, hold)
    _play(cases, demands, absences, events[np.argsort(events.time, kind="stable")], first_unit, runs)
    return runs.ends


def costs(instance: Instance, room: Ints, ends: Times) -> Floats:
    """Each run's cost."""
    closes = instance.rooms.closes[room].astype(np.float32)[:, None]
    if instance.weighted:
        return np.einsum("i,ij", instance.cases.weight, (ends - closes).clip(0))
    # A room's cases end in the same order in every run, so the first run shows which is its last.
    latest_first = np.argsort(-ends[:, 0])
    last = latest_first[np.unique(room[latest_first], return_index=True)[1]]
    return (ends[last] - closes[last]).clip(0).sum(axis=0, dtype=np.float64)


def lognormal(mean: Floats, cv: Floats, normal: Times) -> Times:
    """(N, R) durations of that mean and coefficient of variation, from standard normal draws."""
    sigma = np.sqrt(np.log1p(cv**2)).astype(np.float32)[:, None]
    return mean.astype(np.float32)[:, None] * np.exp(sigma * normal - sigma**2 / 2)


@kernel
def _play(cases: Table, demands: Table, absences: Table, events: Table, first_unit: Ints, runs: _Runs) -> None:
    """Take the events in turn, and fill in `runs.ends`. What is needed within a case stretches with it."""
    begin, since, until = runs.hold[0], runs.hold[1], runs.hold[2]
    for event in events:
        if event.what == _GOES_AWAY:
            absence = absences[event.subject]
            for run in range(len(begin)):
                since[run], until[run] = absence.begin, absence.end
            for _ in range(absence.units):
                _take(runs.free, first_unit[absence.pool], first_unit[absence.pool + 1], since, until)
            continue
        case, leaving = cases[event.subject], event.what == _LEAVES
        drawn, end, ready, floor = (
            runs.drawn[event.subject],
            runs.ends[event.subject],
            runs.ready[event.room],
            _f(event.floor),
        )
        for run in range(len(begin)):
            begin[run] = end[run] - drawn[run] if leaving else _later(ready[run], floor)
        for taking in range(2):
            for at in range(case.demand_count):
                demand = demands[event.subject, at]
                if (demand.begin >= case.duration) != leaving:
                    continue
                first, lead = runs.free[first_unit[demand.pool]], _f(demand.begin / case.duration)
                if not taking:
                    for run in range(len(begin)):
                        begin[run] = _later(begin[run], first[run] - lead * drawn[run])
                    continue
                share, beyond = _f(min(1.0, demand.end / case.duration)), _f(max(0, demand.end - case.duration))
                for run in range(len(begin)):
                    since[run] = begin[run] + lead * drawn[run] + _f(0.01)
                    until[run] = begin[run] + share * drawn[run] + beyond
                _take(runs.free, first_unit[demand.pool], first_unit[demand.pool + 1], since, until)
        turnover = _f(case.length - case.duration)
        for run in range(len(begin)):
            end[run] = begin[run] + drawn[run]
            ready[run] = end[run] + turnover


@inlined
def _take(free: Times, first: int, end: int, since: Times, until: Times) -> None:
    """Take the unit that was freed last by `since`, or else the first to be free, and keep the units in order."""
    for unit in range(first, end - 1):
        own, following = free[unit], free[unit + 1]
        for run in range(len(since)):
            booked = _later(own[run], until[run])
            shifted = following[run] if following[run] < booked else booked
            own[run] = own[run] if following[run] <= since[run] else shifted
    own = free[end - 1]
    for run in range(len(since)):
        own[run] = _later(own[run], until[run])


@inlined
def _later(one: Any, two: Any) -> Any:
    return one if one > two else two


@inlined
def _f(value: float) -> Any:
    """A plain number would widen every run to 64 bits."""
    return np.float32(value)
