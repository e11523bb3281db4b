"""What the two annealing searches share."""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, inlined

TOLERANCE = 1e-7
BLOCK = 64  # moves between two falls in temperature


class Cooling(NamedTuple):
    """One search's length, its first and last temperature, and its least prices. A price that proves too low rises."""

    moves: int
    hot: float
    cold: float
    cost_price: float  # for one step of cost. At 0 the penalties alone count; else it rises only where there are some
    miss_price: float  # for one step of a start that is too late, or for one change too many
    overuse_price: float  # for one step of a pool's overuse
    period: int = 1000  # moves between two reviews of the prices
    rise: float = 1.15
    fall: float = 0.98


class Best(NamedTuple):
    """The best solution that a search has met, and its faults, cost and price of penalties, compared in that order."""

    room: Ints
    start: Ints
    score: Floats
    control: Floats  # (1,) a cost that is good enough. Another thread may raise it, to infinity to end the search


@inlined
def beats(best: Best, faults: float, cost: float, penalties: float) -> bool:
    if faults != best.score[0]:
        return faults < best.score[0]
    if abs(cost - best.score[1]) > TOLERANCE:
        return cost < best.score[1]
    return penalties < best.score[2] - TOLERANCE


@inlined
def must_end(best: Best) -> bool:
    return best.control[0] == np.inf or (best.score[0] == 0 and best.score[1] <= best.control[0])


@inlined
def chill(cooling: Cooling) -> float:
    return (cooling.cold / cooling.hot) ** (BLOCK / max(cooling.moves, BLOCK))
