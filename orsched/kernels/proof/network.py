"""A network in which each path is one room's day.

Alike rooms share a part of the network. A node is a time at which the room is ready (with one layer of times for
each rank), and an arc is a case that starts then. Past a horizon, time stands still: a chain offers each remaining
case as if it started at the horizon. So every real day of a room has a path that costs no more.

Pools, blocks and deadlines other than fixed starts are ignored, and one order is then enough: the cases that end on
time by release and length, then any one case, then the late ones by weight/length. For the overtime objective, all
cases but the last go by release and length.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import Flags, Floats, Ints, inlined, kernel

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


class RoomClass(NamedTuple):
    """What one class of alike rooms needs to lay out its part of the network."""

    room: int
    horizon: int
    least_turnover: int
    any_order: bool


@kernel
def mark_arcs(instance: Instance, kinds: Kinds, part: RoomClass, reached: Flags, used: Flags) -> None:
    """Set used[layer, t, phase, i] where the phase's i-th kind may follow once the room is ready t after opening.

    `used` and the scratch `reached`, one flag for each t, come in all false.
    """
    opens, width = instance.rooms[part.room].opens, len(reached)
    due = instance.rooms[part.room].closes + part.least_turnover - opens
    reached[0] = True
    for layer in range(len(used)):
        for phase in range(3):
            for at in range(len(kinds.case)):
                kind = kinds.order[phase, at]
                case = kinds.case[kind]
                if (instance.ranked and instance.cases[case].rank != layer) or not instance.allowed[case, part.room]:
                    continue
                release = instance.cases[case].release - opens
                saves_turnover = instance.cases[case].length - instance.cases[case].duration > part.least_turnover
                for _ in range(kinds.size[kind]):
                    for time in range(width - 1, -1, -1):
                        ready = max(time, release) + instance.cases[case].length
                        if part.any_order:
                            missed = _is_fixed(instance, case) and time > release
                            fits = phase == ANY and not missed
                        elif instance.weighted:
                            fits = reached[time] and phase == (
                                ON_TIME if ready <= due else ANY if time <= due else LATE
                            )
                        else:
                            fits = reached[time] and (phase == ON_TIME or (phase == ANY and saves_turnover))
                        if fits:
                            used[layer, time, phase, at] = True
                            reached[min(ready, width - 1)] |= ready < width


@kernel
def write_arcs(instance: Instance, kinds: Kinds, part: RoomClass, used: Flags, arcs: Arcs, cost: Floats) -> int:
    """Write the arcs that `used` marks to `arcs` and `cost`, in order of tail and place. Returns their number."""
    layers, width, _, kind_count = used.shape
    opens, close = instance.rooms[part.room].opens, instance.rooms[part.room].closes
    chain, beyond = layers * width, 3 * kind_count
    sink = chain + 1
    count = 0
    for layer in range(layers):
        for step in range(width):
            tail, time = layer * width + step, opens + step
            paid = _overtime(instance, part, time)
            for phase in range(3):
                for at in range(kind_count):
                    if not used[layer, step, phase, at]:
                        continue
                    kind, place = kinds.order[phase, at], phase * kind_count + at
                    case = kinds.case[kind]
                    start = max(time, instance.cases[case].release)
                    ready, late = (
                        start + instance.cases[case].length,
                        max(0, start + instance.cases[case].duration - close),
                    )
                    head = tail + ready - time if ready < part.horizon else chain
                    follows = 0 if phase == ANY or head == chain else place + (kinds.size[kind] == 1)
                    price = (
                        instance.cases[case].weight * late
                        if instance.weighted
                        else _overtime(instance, part, ready) - paid
                    )
                    if instance.weighted or part.any_order or phase == ON_TIME:
                        count = _write(arcs, cost, count, (tail, head, kind, start, place, follows), price)
                    if not instance.weighted and phase == ANY and late - paid < price:
                        count = _write(arcs, cost, count, (tail, sink, kind, start, place, 0), late - paid)
            if layer + 1 < layers:
                count = _write(arcs, cost, count, (tail, tail + width, NONE, time, beyond, 0), 0.0)

    place = 0
    for kind in kinds.order[LATE]:
        case = kinds.case[kind]
        if instance.allowed[case, part.room] and not _is_fixed(instance, case):
            late = part.horizon + instance.cases[case].duration - close
            price = instance.cases[case].weight * late if instance.weighted else instance.cases[case].length
            for _ in range(kinds.size[kind]):
                count = _write(arcs, cost, count, (chain, chain, kind, part.horizon, place, place + 1), price)
                place += 1
    for kind in range(0 if instance.weighted else kind_count):
        case = kinds.case[kind]
        as_last = instance.cases[case].duration + part.least_turnover
        if (
            instance.allowed[case, part.room]
            and not _is_fixed(instance, case)
            and as_last < instance.cases[case].length
        ):
            count = _write(arcs, cost, count, (chain, sink, kind, part.horizon + 1, place, 0), as_last)
    return count


@inlined
def _is_fixed(instance: Instance, case: int) -> bool:
    return instance.cases[case].release == instance.cases[case].deadline


@inlined
def _overtime(instance: Instance, part: RoomClass, ready: int) -> float:
    """The overtime paid by the time the room is ready. A last case with a longer turnover has its own, cheaper arc."""
    return 0.0 if instance.weighted else max(0.0, ready - part.least_turnover - instance.rooms[part.room].closes)


@inlined
def _write(arcs: Arcs, cost: Floats, count: int, arc: tuple[int, ...], price: float) -> int:
    for column in range(len(arc)):
        arcs[count, column] = arc[column]
    cost[count] = price
    return count + 1
