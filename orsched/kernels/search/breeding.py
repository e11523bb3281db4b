"""Crossover that passes on whole rooms, and the distance between two plans."""

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.jit import Ints, kernel
from orsched.kernels.common.rng import State, below


@kernel
def align(twin: Ints, one: Ints, two: Ints, shared: Ints, renamed: Ints) -> int:
    """Rename alike rooms of `two` after the rooms of `one` that they most resemble. Both hold each case's room.

    Writes the new room of each case to `renamed`, and returns how many cases are then in another room than in `one`.
    `shared` is (M + 1, M) zeros, used as scratch.
    """
    rooms = len(twin)
    for case in range(len(one)):
        shared[one[case], two[case]] += 1
    match = shared[rooms]  # each room's new number, plus one
    for room in range(rooms):
        best = NONE
        for other in range(rooms):
            alike = twin[other] == twin[room] and match[other] == 0
            if alike and (best == NONE or shared[room, other] > shared[room, best]):
                best = other
        match[best] = room + 1
    apart = 0
    for case in range(len(one)):
        renamed[case] = match[two[case]] - 1
        apart += renamed[case] != one[case]
    return apart


@kernel
def cross(giver: Solution, child: Solution, chosen: int, links: Ints, rng: State) -> None:
    """Replace up to half of the child's rooms by the giver's. Cases that thereby lose their place get the room NONE.

    After the `chosen` room come those between which the parents trade the most cases, so that few are lost.
    `links` is (M,) zeros, used as scratch.
    """
    rooms, room, given = len(links), child.room, giver.room
    for _ in range(1 + below(rng, max(1, rooms // 2))):
        links[chosen] = NONE
        for case in range(len(room)):
            other = room[case] if given[case] == chosen else given[case] if room[case] == chosen else chosen
            links[other] += links[other] != NONE
        strongest = NONE
        for other in range(rooms):
            strength = 8 * links[other] + below(rng, 8)
            if links[other] != NONE and strength > strongest:
                strongest, chosen = strength, other
    for case in range(len(room)):
        if links[given[case]] == NONE:
            room[case], child.start[case] = given[case], giver.start[case]
        elif links[room[case]] == NONE:
            room[case] = NONE
