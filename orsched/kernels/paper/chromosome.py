"""The chromosome: N case numbers, then M - 1 sorted partition symbols that say where each room's list ends."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Floats, Ints, inlined, kernel
from orsched.kernels.common.rng import State, below

Genes = NDArray[np.int16]


class PaperDay(NamedTuple):
    """A day of alike rooms that open at time 0. Each array has one entry for each case.

    A case's turnover is added to both its length and its due time. Its lateness stays the same, and the paper's
    formulas apply as they are.
    """

    length: Ints
    due: Ints
    weight: Floats
    ratio: Floats  # weight / length
    rooms: int
    overtime_only: bool


@inlined
def room_end(day: PaperDay, genes: Genes, room: int) -> int:
    """The position after the room's last case."""
    cases = len(day.length)
    return int(genes[cases + room]) if room < day.rooms - 1 else cases


@kernel
def cost(day: PaperDay, genes: Genes) -> float:
    """The objective's value for one chromosome."""
    total, start = 0.0, 0
    for room in range(day.rooms):
        end, time, late = room_end(day, genes, room), 0, 0
        weighted = 0.0
        for at in range(start, end):
            case = genes[at]
            time += day.length[case]
            late = max(0, time - day.due[case])
            weighted += day.weight[case] * late
        total += late if day.overtime_only else weighted
        start = end
    return total


@inlined
def randomise(day: PaperDay, genes: Genes, state: State) -> None:
    """Overwrite `genes` with a random order, and partition symbols as if each case had drawn its room by lot."""
    cases = len(day.length)
    genes[:] = 0
    for case in range(cases):
        at = below(state, case + 1)
        genes[case] = genes[at]
        genes[at] = case
        room = below(state, day.rooms)
        if room < day.rooms - 1:
            genes[cases + room] += 1
    for at in range(cases + 1, len(genes)):
        genes[at] += genes[at - 1]


@inlined
def copy(source: Genes, target: Genes) -> None:
    for at in range(len(source)):
        target[at] = source[at]
