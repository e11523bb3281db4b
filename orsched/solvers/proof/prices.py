"""Three ways to better prices, each dearer and more exact than the last. Any prices give a valid bound."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orsched.kernels.common.instance import Solution
from orsched.kernels.common.jit import Floats, Ints
from orsched.kernels.proof.ascent import BOUND, ascend, new_ascent
from orsched.kernels.proof.pricing import Paths, detours, lagrangian, least_in_group, new_paths, trace
from orsched.solvers.instances import typical_weight
from orsched.solvers.proof.bounds import Steps
from orsched.solvers.proof.graph import Graph
from orsched.solvers.proof.master import Master

_WORK_PER_STEP = 4_000_000  # arcs priced between pauses
_EVALUATIONS_PER_KIND = 25
_SMOOTHING = (0.8, 0.4, 0.0)  # the share of the best prices so far, tried in turn until a column is found
_MOST_NEW_COLUMNS = 300
# Told the bound so far, it gives the bound above which there is no need to go on.
Aim = Callable[[float], float]


@dataclass
class Priced:
    """A graph with the best prices so far, their bound, and roughly how much each arc is used at them."""

    graph: Graph
    prices: Floats
    bound: float
    use: Floats

    def only(self, kept: np.ndarray) -> "Priced":
        return Priced(self.graph.only(kept), self.prices, self.bound, self.use[kept])

    def within(self, ceiling: float) -> "Priced":
        """Without the arcs that no plan costing `ceiling` or less can take."""
        return self.only(self.graph.floors(self.prices) <= ceiling)

    @property
    def lengths(self) -> Floats:
        return self.graph.instance.cases.length[self.graph.kind_case].astype(np.float64)

    def solution(self) -> Solution:
        """Each case on the arc that is used most."""
        network = self.graph.network
        arcs = np.flatnonzero((network.kind < len(network.demand)) & (self.use > 0))
        arcs = arcs[np.lexsort((-self.use[arcs], network.kind[arcs]))]
        kind = network.kind[arcs]
        return self.graph.solution(arcs[np.arange(len(arcs)) - np.searchsorted(kind, kind) < network.demand[kind]])


def priced_at(graph: Graph, prices: Floats) -> Priced:
    paths = new_paths(graph.network)
    return Priced(graph, prices, lagrangian(graph.network, paths, prices), paths.use)


def by_the_minute(graph: Graph) -> Steps[Priced]:
    """One price for each step of a room's time. On a day that is simply too full, that is often best."""
    paths = new_paths(graph.network)
    best = Priced(graph, np.zeros(len(graph.kind_case)), 0.0, paths.use)
    weight = graph.instance.cases.weight
    for rate in weight[weight > 0].min(initial=max(1.0, weight.max())) * 2.0 ** np.arange(40):
        bound = lagrangian(graph.network, paths, rate * best.lengths)
        yield None
        if bound <= best.bound:
            break
        best.prices, best.bound = rate * best.lengths, bound
    return best


def by_ascent(priced: Priced, scale: Floats, aim: Aim) -> Steps[None]:
    """Improve `priced` until it passes `aim(bound)`, stalls, or has had its evaluations."""
    network, evaluations = priced.graph.network, _EVALUATIONS_PER_KIND * (len(scale) + 10)
    paths = new_paths(network)
    ascent = new_ascent(network, paths, priced.prices, scale)
    chunk = min(evaluations, 1 + _WORK_PER_STEP // (len(network.cost) + len(scale) ** 2))
    for _ in range(0, evaluations, chunk):
        going = ascend(network, paths, ascent, aim(priced.bound), chunk)
        priced.prices, priced.bound, priced.use = ascent.best, max(priced.bound, ascent.state[BOUND]), paths.use
        yield None
        if not going or priced.bound > aim(priced.bound):
            break


def by_columns(priced: Priced, aim: Aim) -> Steps[None]:
    """Column generation from the prices so far, until the bound passes `aim(bound)` or is the linear program's."""
    if priced.bound > aim(priced.bound):
        return
    master = Master(priced.graph)
    width = 0.05 * typical_weight(priced.graph.instance) * priced.lengths
    master.box(priced.prices, width)
    _add_columns(master, priced, priced.prices)
    while priced.bound <= aim(priced.bound) and (yield from master.solve()):
        priced.use, centre = master.arc_use(), priced.prices
        blends = (share * centre + (1 - share) * master.prices() for share in _SMOOTHING)
        open_gap = master.value > priced.bound + 1e-9 * max(1, priced.bound)
        if not (open_gap and any(_add_columns(master, priced, prices) for prices in blends)):
            if not master.boxed or width.max() > 1e12:
                return
            width = 3 * width
            master.box(priced.prices, width)


def _add_columns(master: Master, priced: Priced, prices: Floats) -> int:
    """Offer the master the cheapest path through each kind and each class, and keep the prices if they are better."""
    graph, paths = priced.graph, new_paths(priced.graph.network)
    bound = lagrangian(graph.network, paths, prices)
    if bound > priced.bound:
        priced.prices, priced.bound = prices, bound
    through = _cheapest_arcs(graph, paths)
    arcs, first = np.empty(len(through) * 200 + 10_000, np.int64), np.zeros(len(through) + 1, np.int64)
    count = trace(graph.network, paths, through, arcs, first)
    return master.add(arcs[: first[count]], first[: count + 1])


def _cheapest_arcs(graph: Graph, paths: Paths) -> Ints:
    network, detour = graph.network, np.empty(len(graph.start))
    detours(network, paths, detour)
    for_kind, for_part = np.empty(len(network.demand) + 1, np.int64), np.empty(len(network.source), np.int64)
    least_in_group(detour, network.kind, for_kind)
    least_in_group(detour, graph.part, for_part)
    through = np.union1d(for_kind[:-1], for_part)
    through = through[through >= 0]
    return through[np.argsort(detour[through], kind="stable")[:_MOST_NEW_COLUMNS]]
