"""Annealing over one list of all the cases, each started as soon as its room and its surgeon are free.

A delay passes from room to room through the surgeon here, so this search suits days on which surgeons are scarce.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.room_search import LUCK, Best, Cooling, beats, keep

_BLOCK = 64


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


@inlined
def time_queue(problem: Problem, queue: Queue) -> tuple[float, float, float]:
    """Start each case in turn. Returns the faults (missed pins, ranks out of order), the cost and the sum of ends."""
    for room in range(len(queue.ready)):
        queue.ready[room], queue.late[room], queue.rank[room] = problem.opens[room], 0, 0
    queue.free[:] = 0
    faults, cost, idle = 0, 0.0, 0
    for case in queue.order:
        room, surgeon = queue.room[case], problem.surgeon[case]
        start = max(queue.ready[room], problem.release[case])
        if surgeon != NONE:
            first = problem.list_start[surgeon]
            start = max(start, queue.free[first])
            # The teams are sorted by when they are free. The last one free by the start takes the case.
            at, last, end = first, first + problem.team[surgeon] - 1, start + problem.duration[case]
            while at < last and queue.free[at + 1] <= start:
                at += 1
            while at < last and queue.free[at + 1] < end:
                queue.free[at] = queue.free[at + 1]
                at += 1
            queue.free[at] = end
        late = max(0, start + problem.duration[case] - problem.closes[room])
        cost += problem.weight[case] * (late if problem.weighted else late - queue.late[room])
        faults += (start - problem.release[case]) * problem.pinned[case] + (problem.rank[case] < queue.rank[room])
        idle += start - queue.ready[room]
        queue.start[case], queue.ready[room] = start, start + problem.length[case]
        queue.late[room], queue.rank[room] = late, problem.rank[case]
    return float(faults), cost, float(idle)


@hot
def anneal_list(problem: Problem, queue: Queue, cooling: Cooling, best: Best, control: Floats, rng: State) -> None:
    """Improve `best` from a queue. With no moves, this just times the queue."""
    cases = len(queue.order)
    value, heat = np.inf, cooling.hot
    chill = (cooling.cold / cooling.hot) ** (_BLOCK / max(cooling.moves, _BLOCK))
    origin = target = room = other_room = 0
    swapped = False
    for move in range(cooling.moves + 1):
        if move:
            origin, kind = below(rng, cases), below(rng, 100)
            case = queue.order[origin]
            target = below(rng, cases) if kind % 2 else min(max(0, origin + below(rng, 21) - 10), cases - 1)
            if kind < 20 and problem.surgeon[case] != NONE:
                surgeon = problem.surgeon[case]
                first, beyond = problem.list_start[surgeon], problem.list_start[surgeon + 1]
                mate, target = problem.list_cases[first + below(rng, beyond - first)], 0
                while queue.order[target] != mate:
                    target += 1
            other = queue.order[target]
            room, other_room = queue.room[case], queue.room[other]
            swapped = kind < 50
            if swapped:
                queue.order[origin], queue.order[target] = other, case
                free = not (problem.together[case] or problem.together[other])
                if kind % 8 and free and problem.allowed[case, other_room] and problem.allowed[other, room]:
                    queue.room[case], queue.room[other] = other_room, room
            else:
                target = origin if kind < 60 else target
                _shift(queue.order, origin, target)
                if kind < 85 and not problem.together[case]:
                    queue.room[case] = problem.choices[case, below(rng, problem.choice_count[case])]
        faults, cost, idle = time_queue(problem, queue)
        new_value = cost + cooling.fault_price * faults + cooling.clash_price * idle
        if new_value <= value + heat * LUCK[below(rng, len(LUCK))]:
            value = new_value
            if beats(best, faults, cost, 0.0):
                keep(best, queue.room, queue.start, faults, cost, 0.0)
        elif swapped:
            queue.order[origin], queue.order[target] = queue.order[target], queue.order[origin]
            queue.room[queue.order[origin]], queue.room[queue.order[target]] = room, other_room
        else:
            _shift(queue.order, target, origin)
            queue.room[queue.order[origin]] = room
        if move % _BLOCK == 0:
            if control[0] == np.inf or (best.score[0] == 0 and best.score[1] <= control[0]):
                break
            heat *= chill
            time_queue(problem, queue)
            for place in range(1, cases):
                to = place
                while to > 0 and queue.start[queue.order[to - 1]] > queue.start[queue.order[place]]:
                    to -= 1
                _shift(queue.order, place, to)


@inlined
def _shift(order: Ints, origin: int, target: int) -> None:
    case = order[origin]
    for place in range(origin, target):
        order[place] = order[place + 1]
    for place in range(origin, target, -1):
        order[place] = order[place - 1]
    order[target] = case
