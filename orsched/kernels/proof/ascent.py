"""Shor's r-algorithm: a subgradient ascent that stretches space along the kinks it crosses.

It brings the prices of the kinds close to their best in far less time than the master takes from a cold start.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, inlined, kernel, summing
from orsched.kernels.proof.pricing import Network, Paths, lagrangian, subgradient

BOUND, STRIDE, TALLY = range(3)
_DILATION = 5.0
_GROW = 1.2
_RECENCY = 1.015  # how much more each evaluation counts in the tally of paths than the one before


class Ascent(NamedTuple):
    best: Floats  # the best prices so far
    prices: Floats
    slope: Floats
    basis: Floats  # (K, K) each row is one axis of the stretched space
    work: Floats  # (3, K)
    state: Floats  # the bound at `best`, and the length of a step


def new_ascent(network: Network, paths: Paths, prices: Floats, scale: Floats) -> Ascent:
    """`scale` is how far each kind's price may well have to move."""
    bound, slope = lagrangian(network, paths, prices), np.zeros_like(prices)
    subgradient(network, paths, slope, 1.0)
    return Ascent(
        prices.copy(), prices.copy(), slope, np.diag(scale), np.zeros((3, len(scale))), np.array([bound, 1, 1])
    )


@kernel
def ascend(network: Network, paths: Paths, ascent: Ascent, goal: float, evaluations: int) -> bool:
    """Move `ascent` on, raising its bound towards `goal`. Returns False once the steps are too small to matter."""
    best, prices, slope, basis, work, state = ascent
    kinds, axis, direction, turn = len(basis), work[0], work[1], work[2]
    while evaluations > 0 and state[BOUND] < goal:
        if not _stretched(basis, slope, axis, direction):
            return False
        for kind in range(kinds):
            turn[kind] = -slope[kind]
        steps, rising, moved = 0, 1.0, 0.0
        while rising > 0 and steps < 50:
            for kind in range(kinds):
                prices[kind] += state[STRIDE] * direction[kind]
                moved += abs(state[STRIDE] * direction[kind])
            bound = lagrangian(network, paths, prices)
            subgradient(network, paths, slope, state[TALLY])
            state[TALLY] = min(state[TALLY] * _RECENCY, 1e200)
            if bound > state[BOUND]:
                state[BOUND] = bound
                for kind in range(kinds):
                    best[kind] = prices[kind]
            steps, rising = steps + 1, _dot(direction, slope, kinds)
            if steps % 3 == 0:
                state[STRIDE] *= _GROW
        evaluations -= steps
        for kind in range(kinds):
            turn[kind] += slope[kind]
        if moved < 1e-3 or not _stretched(basis, turn, axis, direction):
            return False
        for row in range(kinds):
            factor = (1 / _DILATION - 1) * axis[row]
            for kind in range(kinds):
                basis[row, kind] += factor * direction[kind]
    return True


@inlined
def _stretched(basis: Floats, vector: Floats, axis: Floats, direction: Floats) -> bool:
    """Write a vector's unit form in the stretched space to `axis`, and its way back to `direction`."""
    kinds = len(basis)
    for row in range(kinds):
        axis[row] = _dot(basis[row], vector, kinds)
    norm = np.sqrt(_dot(axis, axis, kinds))
    if norm < 1e-100:
        return False
    for kind in range(kinds):
        direction[kind] = 0.0
    for row in range(kinds):
        axis[row] /= norm
        share = axis[row]
        for kind in range(kinds):
            direction[kind] += share * basis[row, kind]
    return True


@summing
def _dot(one: Floats, two: Floats, count: int) -> float:
    total = 0.0
    for at in range(count):
        total += one[at] * two[at]
    return total
