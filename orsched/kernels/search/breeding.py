"""Crossover that passes on whole rooms, and the distance between two plans."""

from orsched.kernels.common.jit import Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below


@inlined
def _count_shared(one: Ints, two: Ints, shared: Ints) -> None:
    shared[:] = 0
    for case in range(len(one)):
        shared[one[case], two[case]] += 1


@hot
def align(problem: Problem, one: Ints, two: Ints, shared: Ints, renamed: Ints) -> int:
    """Rename alike rooms of `two` after the rooms of `one` that they most resemble.

    Writes the new room of each case to `renamed`, and returns how many cases are then in another room than in `one`.
    `shared` is (M + 1, M) scratch.
    """
    rooms = len(problem.twin)
    _count_shared(one, two, shared)
    match = shared[rooms]
    match[:] = NONE
    for room in range(rooms):
        best = NONE
        for other in range(rooms):
            alike = problem.twin[other] == problem.twin[room] and match[other] == NONE
            if alike and (best == NONE or shared[room, other] > shared[room, best]):
                best = other
        match[best] = room
    apart = 0
    for case in range(len(one)):
        renamed[case] = match[two[case]]
        apart += renamed[case] != one[case]
    return apart


@hot
def cross(problem: Problem, giver: Ints, room: Ints, start: Ints, giver_start: Ints, links: Ints, rng: State) -> None:
    """Replace up to half of a plan's rooms by the giver's. Cases that thereby lose their place get the room NONE.

    The rooms are chosen to be those between which the parents trade the most cases, so that few are lost.
    `links` is (M,) scratch.
    """
    rooms = len(problem.twin)
    links[:] = 0
    chosen = below(rng, rooms)
    for _ in range(1 + below(rng, max(1, rooms // 2))):
        links[chosen] = NONE
        for case in range(len(room)):
            other = room[case] if giver[case] == chosen else giver[case] if room[case] == chosen else chosen
            links[other] += links[other] != NONE
        strongest = NONE
        for other in range(rooms):
            strength = 8 * links[other] + below(rng, 8)
            if links[other] != NONE and strength > strongest:
                strongest, chosen = strength, other
    for case in range(len(room)):
        if links[giver[case]] == NONE:
            room[case], start[case] = giver[case], giver_start[case]
        elif links[room[case]] == NONE:
            room[case] = NONE
