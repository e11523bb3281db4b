"""A depth-first search through every plan of a few cases, under all the rules, in order of start time.

A state is one row of numbers. States that were met before at no greater cost are passed over.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Flags, Floats, Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem

MOST_CASES = 30
Row = NDArray[np.int32]
# A state holds the set of cases done, then these for each room, then when each team is free, then each list's room.
_READY, _LATE, _RANK = range(1, 4)
_NEVER = 1 << 40
DEPTH, FOUND = range(2)


class Walk(NamedTuple):
    """A search that can be resumed."""

    pools: Flags  # (P, M) sets of rooms
    confined: Ints  # (P,) for each, the set of cases that can go nowhere else
    states: Row  # (N + 1, W) one for each depth
    costs: Floats  # (N + 1,)
    choice: Ints  # (N + 1,) the latest case * M + room tried at each depth
    started: Ints  # (N + 1,) and its start
    gap_end: Ints  # (N + 1, M) no case need start in a room at or after this
    seen: Row  # (H, W)
    seen_cost: Floats  # (H,)
    room: Ints  # (N,) the best plan found
    start: Ints  # (N,)
    cursor: Ints  # the depth, which is -1 at the end, and how many plans were found


def new_walk(problem: Problem) -> Walk:
    cases, rooms = problem.allowed.shape
    width, remembered = 1 + 3 * rooms + len(problem.list_cases) + len(problem.team), 1 << min(cases + 5, 17)
    states = np.zeros((cases + 1, width), np.int32)
    states[0, _READY : 1 + 3 * rooms : 3] = problem.opens
    choice, started = np.full((2, cases + 1), NONE, np.int64)
    room, start = np.zeros((2, cases), np.int64)
    gap_end, seen = np.full((cases + 1, rooms), _NEVER, np.int64), np.zeros((remembered, width), np.int32)
    cursor = np.zeros(2, np.int64)
    pools = np.unique(np.vstack([problem.allowed, problem.allowed.any(axis=0)]), axis=0)
    confined = (problem.allowed <= pools[:, None]).all(axis=2) @ (1 << np.arange(cases))
    costs, seen_cost = np.zeros(cases + 1), np.zeros(remembered)
    return Walk(pools, confined, states, costs, choice, started, gap_end, seen, seen_cost, room, start, cursor)


@hot
def explore(problem: Problem, walk: Walk, ceiling: float, steps: int) -> None:
    """Go on for some steps, or until a plan that costs no more than `ceiling` is found."""
    cases, rooms = problem.allowed.shape
    depth = walk.cursor[DEPTH]
    while steps > 0 and depth >= 0:
        state = walk.states[depth]
        walk.choice[depth] += 1
        if walk.choice[depth] == cases * rooms:
            depth -= 1
            continue
        case, room = walk.choice[depth] // rooms, walk.choice[depth] % rooms
        start = _start(problem, state, case, room)
        if start >= walk.gap_end[depth, room] or _has_twin_before(problem, state, room):
            continue
        steps -= 1
        after = walk.states[depth + 1]
        cost = walk.costs[depth] + _place(problem, state, after, case, room, start)
        if cost + _overflow(problem, walk, after) > ceiling or _seen(walk, after, cost):
            continue
        walk.started[depth], walk.costs[depth + 1] = start, cost
        if depth + 1 == cases:
            for level in range(cases):
                case = walk.choice[level] // rooms
                walk.room[case], walk.start[case] = walk.choice[level] % rooms, walk.started[level]
            walk.cursor[FOUND] += 1
            break
        if cost + _still_to_pay(problem, after, walk.gap_end[depth + 1]) <= ceiling:
            depth += 1
            walk.choice[depth] = NONE
    walk.cursor[DEPTH] = depth


@inlined
def _teams_at(problem: Problem, surgeon: int) -> int:
    return 1 + 3 * len(problem.opens) + problem.list_start[surgeon]


@inlined
def _start(problem: Problem, state: Row, case: int, room: int) -> int:
    """When the case could start next in the room; _NEVER if it cannot."""
    if state[0] >> case & 1 or not problem.allowed[case, room] or problem.rank[case] < state[_RANK + 3 * room]:
        return _NEVER
    start, surgeon = max(state[_READY + 3 * room], problem.release[case]), problem.surgeon[case]
    if surgeon != NONE:
        list_room = state[len(state) - 1 - surgeon] - 1
        if list_room != NONE and list_room != room:
            return _NEVER
        start = max(start, state[_teams_at(problem, surgeon)])
    return _NEVER if problem.pinned[case] and start > problem.release[case] else start


@inlined
def _has_twin_before(problem: Problem, state: Row, room: int) -> bool:
    for other in range(room if problem.grouped else problem.twin[room], room):
        same = problem.twin[other] == problem.twin[room]
        for column in range(_READY, _RANK + 1):
            same &= state[column + 3 * other] == state[column + 3 * room]
        if same:
            return True
    return False


@inlined
def _place(problem: Problem, state: Row, after: Row, case: int, room: int, start: int) -> float:
    """Write the state after the case starts, and return what that adds to the cost. Nothing starts earlier later."""
    for column in range(len(state)):
        after[column] = state[column]
    after[0] |= 1 << case
    for other in range(len(problem.opens)):
        after[_READY + 3 * other] = max(state[_READY + 3 * other], start)
    for column in range(_teams_at(problem, 0), len(state) - len(problem.team)):
        after[column] = max(state[column], start)
    end, surgeon = start + problem.duration[case], problem.surgeon[case]
    if surgeon != NONE:
        at = _teams_at(problem, surgeon)
        while at + 1 < _teams_at(problem, surgeon) + problem.team[surgeon] and after[at + 1] < end:
            after[at] = after[at + 1]
            at += 1
        after[at] = end
        after[len(state) - 1 - surgeon] = room + 1 if problem.together[case] else 0
    late = max(0, end - problem.closes[room])
    after[_READY + 3 * room] = start + problem.length[case]
    after[_RANK + 3 * room] = problem.rank[case] * problem.ranked
    after[_LATE + 3 * room] = 0 if problem.weighted else late
    return problem.weight[case] * (late - state[_LATE + 3 * room])


@inlined
def _seen(walk: Walk, state: Row, cost: float) -> bool:
    code = 0
    for value in state:
        code = (code * 1000003 + int(value)) % 2147483647
    slot, same = code % len(walk.seen), True
    for column in range(len(state)):
        same &= walk.seen[slot, column] == state[column]
        walk.seen[slot, column] = state[column]
    if same and walk.seen_cost[slot] <= cost:
        return True
    walk.seen_cost[slot] = cost
    return False


@inlined
def _overflow(problem: Problem, walk: Walk, state: Row) -> float:
    """A lower bound on the rest of the cost, from work that is confined to a set of rooms and does not fit."""
    most = 0.0
    for pool in range(len(walk.pools)):
        waiting, lightest, spill, turnover = walk.confined[pool] & ~state[0], np.inf, 0, 0
        if waiting == 0:
            continue
        for case in range(len(problem.length)):
            if waiting >> case & 1:
                lightest, spill = min(lightest, problem.weight[case]), spill + problem.length[case]
                turnover = max(turnover, problem.length[case] - problem.duration[case])
        for room in range(len(problem.opens)):
            paid_until = problem.closes[room] + state[_LATE + 3 * room]
            spill -= max(0, paid_until + turnover - state[_READY + 3 * room]) * walk.pools[pool, room]
        most = max(most, lightest * spill)
    return most


@inlined
def _still_to_pay(problem: Problem, state: Row, gap_end: Ints) -> float:
    """A lower bound on the rest of the cost: from each case alone, and from each surgeon's load.

    Also notes in `gap_end` when an on-time case could be over in each room. A plan that leaves such a gap is no
    better than the one that fills it.
    """
    cases, rooms = problem.allowed.shape
    gap_end[:] = _NEVER
    alone, lightest, spill, latest = 0.0, np.inf, 0, 0
    for case in range(cases):
        if state[0] >> case & 1:
            continue
        least = _NEVER
        for room in range(rooms):
            start = _start(problem, state, case, room)
            if start < _NEVER:
                late = max(0, start + problem.duration[case] - problem.closes[room])
                least = min(least, late - state[_LATE + 3 * room])
                if late == 0 and not problem.ranked and not problem.together[case]:
                    gap_end[room] = min(gap_end[room], start + problem.length[case])
        if least == _NEVER:
            return np.inf
        alone = alone + problem.weight[case] * least if problem.weighted else max(alone, least)
        lightest = min(lightest, problem.weight[case])
    for room in range(rooms):
        latest = max(latest, problem.closes[room] + state[_LATE + 3 * room])
    for surgeon in range(len(problem.team)):
        work = 0
        for at in range(problem.list_start[surgeon], problem.list_start[surgeon + 1]):
            case = problem.list_cases[at]
            work += problem.duration[case] * (1 - (state[0] >> case & 1))
        if work:
            spill = max(spill, state[_teams_at(problem, surgeon)] + work // problem.team[surgeon] - latest)
    return max(alone, lightest * spill)
