"""Shortest paths through the network at given prices: the Lagrangian bound, new columns, and arcs to rule out.

A price rewards doing a case of each kind. Any prices give a valid bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Floats, Ints, inlined, kernel

Indices = NDArray[np.uint32]
_ROUNDING = 5e-16  # of the prices' total, for each term of a sum


class Network(NamedTuple):
    """A arcs, K kinds, C classes of rooms. A path takes or skips each arc that it meets.

    Both lead to a later arc, or to A, the end. Indices are unsigned, which spares Numba a test for negative ones.
    """

    take: Indices  # (A,)
    skip: Indices  # (A,)
    kind: Indices  # (A,) K on an arc that holds no case
    cost: Floats  # (A,)
    source: Indices  # (C,)
    rooms: Floats  # (C,)
    demand: Floats  # (K,)


class Paths(NamedTuple):
    reward: Floats  # (K + 1,)
    onward: Floats  # (A + 1,) the cheapest way on from each arc
    before: Floats  # (A + 1,) the cheapest way to each arc, less its class's cheapest path
    arrival: Ints  # (A + 1,) the last arc taken on that way
    use: Floats  # (A,) a running tally of the cheapest paths


def new_paths(network: Network) -> Paths:
    arcs = len(network.cost)
    reward = np.zeros(len(network.demand) + 1)
    return Paths(reward, np.zeros(arcs + 1), np.zeros(arcs + 1), np.zeros(arcs + 1, np.int64), np.zeros(arcs))


@inlined
def _arc_price(network: Network, paths: Paths, arc: int) -> float:
    return network.cost[arc] - paths.reward[network.kind[arc]]


@kernel
def lagrangian(network: Network, paths: Paths, prices: Floats) -> float:
    """The bound that these prices give. Fills `paths.onward`."""
    kinds, bound, magnitude = len(network.demand), 0.0, 0.0
    for kind in range(kinds):
        paths.reward[kind] = prices[kind]
        bound += prices[kind] * network.demand[kind]
        magnitude += abs(prices[kind]) * network.demand[kind]
    arcs, onward = len(network.cost), 0.0
    for back in range(arcs):
        arc = np.uint32(arcs - 1 - back)
        skipped = onward if network.skip[arc] < arcs else 0.0
        onward = min(skipped, _arc_price(network, paths, arc) + paths.onward[network.take[arc]])  # type: ignore[arg-type]
        paths.onward[arc] = onward
    for part in range(len(network.source)):
        bound += network.rooms[part] * paths.onward[network.source[part]]
    # Where the bound is flat, prices can drift until the sums' rounding errors would pass for a gain.
    return bound - _ROUNDING * (kinds + 10) * magnitude


@inlined
def _next_taken(network: Network, paths: Paths, arc: int) -> int:
    """The first arc that the cheapest way on from `arc` takes, or A."""
    while arc < len(network.cost) and paths.onward[arc] == paths.onward[network.skip[arc]]:
        arc = network.skip[arc]
    return arc


@kernel
def subgradient(network: Network, paths: Paths, slope: Floats, tally: float) -> None:
    """After `lagrangian`: write to `slope` how far the cheapest paths leave each kind undone, and tally their use."""
    kinds = len(network.demand)
    for kind in range(kinds):
        slope[kind] = network.demand[kind]
    for part in range(len(network.source)):
        arc = _next_taken(network, paths, network.source[part])
        while arc < len(network.cost):
            paths.use[arc] += tally * network.rooms[part]
            if network.kind[arc] < kinds:
                slope[network.kind[arc]] -= network.rooms[part]
            arc = _next_taken(network, paths, network.take[arc])


@kernel
def detours(network: Network, paths: Paths, detour: Floats) -> None:
    """After `lagrangian`: write to `detour` how far above the bound any plan that takes each arc must be."""
    for arc in range(len(paths.before)):
        paths.before[arc], paths.arrival[arc] = np.inf, -1
    for source in network.source:
        paths.before[source] = -paths.onward[source]
    for arc in range(len(network.cost)):
        take, skip = network.take[arc], network.skip[arc]
        price = paths.before[arc] + _arc_price(network, paths, arc)
        detour[arc] = price + paths.onward[take]
        if price < paths.before[take]:
            paths.before[take], paths.arrival[take] = price, arc
        if paths.before[arc] < paths.before[skip]:
            paths.before[skip], paths.arrival[skip] = paths.before[arc], paths.arrival[arc]


@kernel
def least_in_group(values: Floats, group: Indices, least: Ints) -> None:
    """Write to `least` the index of the least finite value in each group, or -1."""
    for at in range(len(least)):
        least[at] = -1
    for at in range(len(values)):
        if values[at] < (np.inf if least[group[at]] < 0 else values[least[group[at]]]):
            least[group[at]] = at


@kernel
def trace(network: Network, paths: Paths, through: Ints, arcs: Ints, first: Ints) -> int:
    """After `detours`: the cheapest path through each given arc, as arcs[first[i]:first[i + 1]] in no order.

    Returns how many of the paths fit in `arcs`.
    """
    count = 0
    for at in range(len(through)):
        earlier = through[at]
        while earlier >= 0 and count < len(arcs):
            arcs[count] = earlier
            count += 1
            earlier = paths.arrival[earlier]
        later = _next_taken(network, paths, network.take[through[at]])
        while later < len(network.cost) and count < len(arcs):
            arcs[count] = later
            count += 1
            later = _next_taken(network, paths, network.take[later])
        if count == len(arcs):
            return at
        first[at + 1] = count
    return len(through)
