"""Square-root fitness, the roulette wheel, and the population's figures."""

import math

from orsched.kernels.common.jit import Floats, inlined, kernel

_SAME_COST = 1e-12  # relative; sums of decimal weights differ in their last digits with the order of the terms


@inlined
def fitness(cost: float, worst: float) -> float:
    return math.sqrt(worst - cost)


@kernel
def build_wheel(costs: Floats, wheel: Floats) -> None:
    """Fill `wheel` with each individual's upper edge, rising to 1. Equal costs give equal slices."""
    worst, total = 0.0, 0.0
    for cost in costs:
        worst = max(worst, cost)
    for at in range(len(costs)):
        total += fitness(costs[at], worst)
        wheel[at] = total
    for at in range(len(costs)):
        wheel[at] = wheel[at] / total if total > 0 else (at + 1) / len(costs)


@inlined
def spin(wheel: Floats, pointer: float) -> int:
    """The first individual whose upper edge is above the pointer, a number between 0 and 1."""
    low, left = 0, len(wheel)
    while left > 1:
        half = left // 2
        low += half if wheel[low + half - 1] <= pointer else 0
        left -= half
    return low


@inlined
def cheapest(costs: Floats) -> int:
    best = 0
    for at in range(len(costs)):
        if costs[at] < costs[best]:
            best = at
    return best


@inlined
def summary(costs: Floats) -> tuple[float, float, float]:
    """The best cost, the mean cost, and the share of the individuals that have the best cost."""
    best, total, equal = costs[cheapest(costs)], 0.0, 0
    for cost in costs:
        total += cost
        equal += 1 if cost <= best * (1 + _SAME_COST) else 0
    return best, total / len(costs), equal / len(costs)
