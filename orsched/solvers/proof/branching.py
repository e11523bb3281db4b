"""Branch and bound on the graph that ignores pools. A branch keeps some of one case's arcs and drops the rest."""

import heapq
import itertools
import math

import numpy as np

from orsched.kernels.common.jit import Flags, Floats, Ints
from orsched.solvers.instances import alike_cases, typical_weight
from orsched.solvers.proof.bounds import Bounds, Steps
from orsched.solvers.proof.prices import Priced, by_ascent

_MOST_ARCS_HELD = 4_000_000


def branch_and_bound(root: Priced, bounds: Bounds, same_cases: bool) -> Steps[bool]:
    """Raise the bound to the graph's cheapest set of paths. Each kind of the graph must be a single case.

    `same_cases` says that the graph's cases are the day's own, so that its plans are worth passing on.
    Returns whether that cheapest set goes past the horizon, where the graph undercharges.
    """
    instance = root.graph.instance
    alike = alike_cases(instance)[1]
    scale = 2 * typical_weight(instance) * np.sqrt(root.lengths / root.lengths.mean())
    cheapest, past_horizon, held, order = math.inf, False, 0, itertools.count()
    queue: list[tuple[float, int, Priced]] = []

    def ceiling(_: float = 0) -> float:
        return bounds.just_below(min(bounds.cost, cheapest))

    children = [root]
    while held < _MOST_ARCS_HELD:
        for child in children:
            yield from by_ascent(child, scale, ceiling)
            if child.bound <= ceiling():
                # Among equal bounds the newest goes first, which dives towards a plan.
                level = math.ceil(child.bound - 0.01) if bounds.whole_costs else child.bound
                heapq.heappush(queue, (level, -next(order), child))
                held += len(child.use)
        bounds.raise_bound(min([cheapest, *(node.bound for *_, node in queue)]))
        if not queue:
            return past_horizon
        node = heapq.heappop(queue)[-1]
        held -= len(node.use)
        node = node.within(ceiling())
        children = [node.only(kept) for kept in _split(node, alike)]
        whole = not children and (cost := _cost_if_whole(node)) < cheapest
        if whole:
            cheapest, node.use = cost, np.ones_like(node.use)
            past_horizon = bool((node.graph.start >= node.graph.horizon[node.graph.part]).any())
        if same_cases and (whole or children):
            bounds.hints["leaf" if whole else "branch"] = node.solution
    return False


def _split(node: Priced, alike: Ints) -> list[Flags]:
    """The arcs to keep on each side of the most telling question; nothing once each case has one arc at most."""
    graph, network = node.graph, node.graph.network
    kinds, kind = len(network.demand), network.kind.astype(np.int64)
    if not np.bincount(kind, minlength=kinds)[:kinds].all():
        return []
    use = node.use / max(node.use.max(), 1e-300) + 1e-9
    share = use / np.bincount(kind, use)[kind]
    length = node.lengths * typical_weight(graph.instance)

    # A question is a value for each arc, how much a doubt about it matters, and whether it sorts alike cases.
    questions: list[tuple[Floats, Floats | float, bool]] = [(graph.start.astype(np.float64), 0.01, False)]
    if graph.instance.weighted:
        questions += [(np.sign(network.cost), 10 * length, True), (network.cost, 1.0, True)]
    if (parts := len(network.source)) > 1:
        by_part = np.bincount(kind * parts + graph.part, share, (kinds + 1) * parts).reshape(-1, parts)
        questions.append(((graph.part != by_part.argmax(axis=1)[kind]) * 1.0, 0.1 * length, False))
    questions.append((np.arange(len(kind), dtype=np.float64), 1e-12, False))

    most, sides = 0.0, []
    for value, importance, sorts_alike in questions:
        mean = np.bincount(kind, share * value, kinds + 1)
        low = value <= mean[kind]
        divides = (np.bincount(kind, low, kinds + 1) > 0) & (np.bincount(kind, ~low, kinds + 1) > 0)
        doubt = (np.bincount(kind, share * np.abs(value - mean[kind]), kinds + 1) * divides)[:kinds] * importance
        if doubt[case := int(doubt.argmax())] > most:
            bound_too = np.append(alike == alike[case], False)[kind] if sorts_alike else kind == case
            low = value <= mean[case]
            most, sides = doubt[case], [~(bound_too & (kind >= case)) | ~low, ~(bound_too & (kind <= case)) | low]
            sides = sides if share[low & (kind == case)].sum() > 0.5 else sides[::-1]
    return sides


def _cost_if_whole(node: Priced) -> float:
    """What the one arc left to each case costs at the least, if every case has one and they can form paths."""
    network = node.graph.network
    doing = network.kind < len(network.demand)
    if np.count_nonzero(doing) != len(network.demand) or len(np.unique(network.kind[doing])) != len(network.demand):
        return math.inf
    return max(node.bound, float(network.cost[doing].sum()))
