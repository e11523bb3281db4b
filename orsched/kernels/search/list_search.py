"""Annealing over one list of all the cases, each started as soon as its room and its surgeon are free.

A delay passes from room to room through the surgeon here, so this search suits days on which surgeons are scarce.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.annealing import BLOCK, Best, Cooling, beats, chill, keep, luck, must_end
from orsched.kernels.search.moves import list_mate

_NEARBY = 10
_IDLE_SHARE = 0.2  # what a room's idle step weighs, in last temperatures; it gives plateaus a slope


class Queue(NamedTuple):
    order: Ints  # (N,)
    room: Ints  # (N,)
    start: Ints  # (N,) written by `time_queue`
    ready: Ints  # (M,) when each room is next free
    late: Ints  # (M,)
    rank: Ints  # (M,) of each room's latest case
    free: Ints  # like Problem.list_cases; the first `team` values of a list say when each of its teams is free


def new_queue(problem: Problem, order: Ints, room: Ints) -> Queue:
    ready, late, rank = np.zeros((3, len(problem.opens)), np.int64)
    return Queue(order.copy(), room.copy(), np.zeros_like(order), ready, late, rank, np.zeros_like(problem.list_cases))


@hot
def time_queue(problem: Problem, queue: Queue) -> tuple[float, float, float]:
    """Start each case in turn. Returns the faults (missed pins, ranks out of order), the cost and the idle time."""
    return _time_queue(problem, queue)


@inlined
def _time_queue(problem: Problem, queue: Queue) -> tuple[float, float, float]:
    for at in range(len(queue.ready)):
        queue.ready[at], queue.late[at], queue.rank[at] = problem.opens[at], 0, 0
    for at in range(len(queue.free)):
        queue.free[at] = 0
    faults, cost, idle = 0, 0.0, 0
    for place in range(len(queue.order)):
        case = np.uint32(queue.order[place])  # unsigned, which spares Numba a test for negative indices
        room, ready = np.uint32(queue.room[case]), queue.ready[np.uint32(queue.room[case])]
        start = max(ready, problem.release[case])
        if problem.surgeon[case] != NONE:
            start = _take_team(problem, queue, np.uint32(problem.surgeon[case]), start, problem.duration[case])
        queue.start[case], queue.ready[room] = start, start + problem.length[case]
        idle += start - ready
        late = start + problem.duration[case] - problem.closes[room]
        if late > 0:
            cost += problem.weight[case] * (late if problem.weighted else late - queue.late[room])
            queue.late[room] = late
        if problem.pinned[case]:
            faults += start - problem.release[case]
        if problem.ranked:
            faults += problem.rank[case] < queue.rank[room]
            queue.rank[room] = problem.rank[case]
    return float(faults), cost, float(idle)


@inlined
def _take_team(problem: Problem, queue: Queue, surgeon: np.uint32, start: int, duration: int) -> int:
    """The start once a team is free. Teams are sorted by when they are free; the last one free by then is taken."""
    first = np.uint32(problem.list_start[surgeon])
    start = max(start, queue.free[first])
    at, last, end = np.int64(first), first + problem.team[surgeon] - 1, start + duration
    if at == last:
        queue.free[first] = end
        return start
    while at < last and queue.free[at + 1] <= start:
        at += 1
    while at < last and queue.free[at + 1] < end:
        queue.free[at] = queue.free[at + 1]
        at += 1
    queue.free[at] = end
    return start


@hot
def anneal_list(problem: Problem, queue: Queue, cooling: Cooling, best: Best, control: Floats, rng: State) -> None:
    """Improve `best` from a queue."""
    heat, factor, value = cooling.hot, chill(cooling), np.inf
    for move in range(cooling.moves + 1):
        origin = below(rng, len(queue.order))
        target = _target(problem, queue, origin, rng) if move else origin
        case, other = queue.order[origin], queue.order[target]
        room, other_room, swaps = queue.room[case], queue.room[other], below(rng, 2) == 0
        if swaps:
            queue.order[origin], queue.order[target] = other, case
            movable = not (problem.together[case] or problem.together[other]) and below(rng, 8) > 0
            if movable and problem.allowed[case, other_room] and problem.allowed[other, room]:
                queue.room[case], queue.room[other] = other_room, room
        elif move:
            target = target if below(rng, 5) else origin
            _shift(queue.order, origin, target)
            if below(rng, 3) and not problem.together[case]:
                queue.room[case] = problem.choices[case, below(rng, problem.choice_count[case])]

        faults, cost, idle = _time_queue(problem, queue)
        new_value = cost + cooling.fault_price * faults + _IDLE_SHARE * cooling.cold * idle
        if new_value <= value + heat * luck(rng):
            value = new_value
            if beats(best, faults, cost, 0.0):
                keep(best, queue.room, queue.start, faults, cost, 0.0)
        else:
            queue.room[other], queue.room[case] = other_room, room
            if swaps:
                queue.order[origin], queue.order[target] = case, other
            else:
                _shift(queue.order, target, origin)
        if move % BLOCK == 0:
            if must_end(best, control):
                break
            heat *= factor
            time_queue(problem, queue)
            _sort_by_start(queue)


@inlined
def _target(problem: Problem, queue: Queue, origin: int, rng: State) -> int:
    """Another place in the list: of a case of the same surgeon, or near in time, or any."""
    kind, case = below(rng, 5), queue.order[origin]
    if kind == 0 and problem.surgeon[case] != NONE:
        mate, place = list_mate(problem, case, rng), 0
        while queue.order[place] != mate:
            place += 1
        return place
    if kind <= 2:
        return min(max(0, origin + below(rng, 2 * _NEARBY + 1) - _NEARBY), len(queue.order) - 1)
    return below(rng, len(queue.order))


@inlined
def _sort_by_start(queue: Queue) -> None:
    for place in range(1, len(queue.order)):
        target = place
        while target > 0 and queue.start[queue.order[target - 1]] > queue.start[queue.order[place]]:
            target -= 1
        _shift(queue.order, place, target)


@inlined
def _shift(order: Ints, origin: int, target: int) -> None:
    case = order[origin]
    for place in range(origin, target):
        order[place] = order[place + 1]
    for place in range(origin, target, -1):
        order[place] = order[place - 1]
    order[target] = case
