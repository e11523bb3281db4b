"""A network in which each path is one room's day.

Alike rooms share a part of the network. A node is a time at which the room is ready (with one layer of times for
each rank), and an arc is a case that starts then. Past a horizon, time stands still: a chain offers each remaining
case as if it started at the horizon. So every real day of a room has a path that costs no more.

A *timed* network has every case at every time, and arcs that wait. Otherwise surgeons are ignored, and one order is
enough: the cases that end on time by release and length, then any one case, then the late ones by weight/length.
For the overtime objective, all cases but the last go by release and length.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Flags, Floats, Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem

# The columns of an arc. KIND is NONE on an arc that holds no case. A node's arcs are sorted by PLACE, and an arc may
# be followed only by those whose PLACE is at least its NEXT. That keeps the order, and a case from coming twice.
TAIL, HEAD, KIND, START, PLACE, NEXT = range(6)
ON_TIME, ANY, LATE = range(3)
Arcs = NDArray[np.int32]


class Kinds(NamedTuple):
    """Cases that cannot be told apart may be one kind."""

    case: Ints  # (K,) one case of each kind
    size: Ints  # (K,)
    order: Ints  # (3, K) the kinds in their order for each phase


class Part(NamedTuple):
    """What one class of alike rooms needs to lay out its part of the network."""

    room: int
    horizon: int
    least_turnover: int
    any_order: bool
    timed: bool


@hot
def mark_arcs(problem: Problem, kinds: Kinds, part: Part, reached: Flags, used: Flags) -> None:
    """Set used[layer, t, phase, i] where the phase's i-th kind may follow once the room is ready t after opening."""
    opens, width = problem.opens[part.room], len(reached)
    due = problem.closes[part.room] + part.least_turnover - opens
    reached[0] = True
    for layer in range(len(used)):
        for phase in range(3):
            for at in range(len(kinds.case)):
                kind = kinds.order[phase, at]
                case = kinds.case[kind]
                if (problem.ranked and problem.rank[case] != layer) or not problem.allowed[case, part.room]:
                    continue
                release = problem.release[case] - opens
                saves_turnover = problem.length[case] - problem.duration[case] > part.least_turnover
                for _ in range(kinds.size[kind]):
                    for time in range(width - 1, -1, -1):
                        ready = max(time, release) + problem.length[case]
                        if part.any_order:
                            missed = problem.pinned[case] and time > release
                            fits = phase == ANY and not missed and not (part.timed and time < release)
                        elif problem.weighted:
                            fits = reached[time] and phase == (
                                ON_TIME if ready <= due else ANY if time <= due else LATE
                            )
                        else:
                            fits = reached[time] and (phase == ON_TIME or (phase == ANY and saves_turnover))
                        if fits:
                            used[layer, time, phase, at] = True
                            reached[min(ready, width - 1)] |= ready < width


@hot
def write_arcs(problem: Problem, kinds: Kinds, part: Part, used: Flags, arcs: Arcs, cost: Floats) -> int:
    """Write the part's arcs in order of tail and place, and return how many there are."""
    layers, width, _, kind_count = used.shape
    opens, close = problem.opens[part.room], problem.closes[part.room]
    chain, beyond = layers * width, 3 * kind_count
    sink = chain + 1
    count = 0
    for layer in range(layers):
        for step in range(width):
            tail, time = layer * width + step, opens + step
            paid = _overtime(problem, part, time)
            for phase in range(3):
                for at in range(kind_count):
                    if not used[layer, step, phase, at]:
                        continue
                    kind, place = kinds.order[phase, at], phase * kind_count + at
                    case = kinds.case[kind]
                    start = max(time, problem.release[case])
                    ready, late = start + problem.length[case], max(0, start + problem.duration[case] - close)
                    head = tail + ready - time if ready < part.horizon else chain
                    follows = 0 if phase == ANY or head == chain else place + (kinds.size[kind] == 1)
                    price = problem.weight[case] * late if problem.weighted else _overtime(problem, part, ready) - paid
                    if problem.weighted or part.any_order or phase == ON_TIME:
                        count = _write(arcs, cost, count, (tail, head, kind, start, place, follows), price)
                    if not problem.weighted and phase == ANY and late - paid < price:
                        count = _write(arcs, cost, count, (tail, sink, kind, start, place, 0), late - paid)
            if part.timed:
                head, price = tail + 1 if step + 1 < width else chain, _overtime(problem, part, time + 1) - paid
                count = _write(arcs, cost, count, (tail, head, NONE, time, beyond, 0), price)
            if layer + 1 < layers:
                count = _write(arcs, cost, count, (tail, tail + width, NONE, time, beyond, 0), 0.0)

    place = 0
    for kind in kinds.order[LATE]:
        case = kinds.case[kind]
        if problem.allowed[case, part.room] and not problem.pinned[case]:
            late = part.horizon + problem.duration[case] - close
            price = problem.weight[case] * late if problem.weighted else problem.length[case]
            for _ in range(kinds.size[kind]):
                count = _write(arcs, cost, count, (chain, chain, kind, part.horizon, place, place + 1), price)
                place += 1
    for kind in range(0 if problem.weighted else kind_count):
        case = kinds.case[kind]
        as_last = problem.duration[case] + part.least_turnover
        if problem.allowed[case, part.room] and not problem.pinned[case] and as_last < problem.length[case]:
            count = _write(arcs, cost, count, (chain, sink, kind, part.horizon + 1, place, 0), as_last)
    return count


@inlined
def _overtime(problem: Problem, part: Part, ready: int) -> float:
    """The overtime paid by the time the room is ready. A last case with a longer turnover has its own, cheaper arc."""
    return 0.0 if problem.weighted else max(0.0, ready - part.least_turnover - problem.closes[part.room])


@inlined
def _write(arcs: Arcs, cost: Floats, count: int, arc: tuple[int, ...], price: float) -> int:
    for column in range(len(arc)):
        arcs[count, column] = arc[column]
    cost[count] = price
    return count + 1
