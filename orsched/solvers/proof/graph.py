"""The network of a problem, with what each arc stands for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from orsched.kernels.common.jit import Flags, Floats, Ints
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.proof.network import HEAD, KIND, NEXT, PLACE, START, TAIL, Kinds, Part, mark_arcs, write_arcs
from orsched.kernels.proof.pricing import Indices, Network, detours, lagrangian, new_paths
from orsched.solvers.encoding import Layout

_NO_INDICES = np.zeros(0, np.uint32)


@dataclass(frozen=True)
class Graph:
    """A moment is one surgeon at one time, numbered surgeon * `steps` + time. Only watched moments have a price."""

    problem: Problem
    network: Network
    node: Indices  # (A,) each arc's tail
    part: Indices  # (A,) its class of rooms
    start: Indices  # (A,)
    kind_of: Ints  # (N,)
    kind_case: Ints  # (K,) one case of each kind
    part_of: Ints  # (M,)
    horizon: Ints  # (C,)
    timed: bool
    watched: Ints

    @property
    def steps(self) -> int:
        return int(self.horizon.max())

    def only(self, kept: Flags | Ints) -> Graph:
        """The same graph with some of its arcs."""
        old, arcs = self.network, np.flatnonzero(kept) if kept.dtype == np.bool_ else kept
        node = self.node[arcs]
        gone = np.ones(len(self.node) + 1, np.bool_)
        gone[arcs] = False
        # A link to an arc that is gone passes on to the next one of the same node.
        following = np.arange(len(gone)) - np.cumsum(gone) + gone
        link = np.append(_same_node(following[:-1], node, self.node), len(arcs)).astype(np.uint32)
        busy = [edge[arcs] if len(edge) else edge for edge in (old.busy_from, old.busy_until)]
        network = Network(
            link[old.take[arcs]],
            link[old.skip[arcs]],
            old.kind[arcs],
            old.cost[arcs],
            *busy,
            link[old.source],
            *old[-3:],
        )
        return replace(self, network=network, node=node, part=self.part[arcs], start=self.start[arcs])

    def busy(self, arcs: Ints | slice = slice(None)) -> tuple[Ints, Ints]:
        """The first moment that each arc's case covers, and the one after its last. Equal if it covers none."""
        case, start = self.kind_case, self.start[arcs].astype(np.int64)
        surgeon = np.append(self.problem.surgeon[case], NONE)[self.network.kind[arcs]]
        end = np.minimum(start + np.append(self.problem.duration[case], 0)[self.network.kind[arcs]], self.steps)
        counts = (surgeon != NONE) & (start < self.horizon[self.part[arcs]])
        return (surgeon * self.steps + start) * counts, (surgeon * self.steps + end) * counts

    def overused(self, arcs: Ints, use: Floats) -> Ints:
        """The moments at which this use of the arcs peaks above a surgeon's limit, worst first."""
        moments = len(self.problem.team) * self.steps
        begun, ended = (np.bincount(edge, use, moments + 1) for edge in self.busy(arcs))
        over = np.cumsum(begun - ended)[:-1] - np.repeat(self.problem.team, self.steps)
        peaks = np.flatnonzero((over > 1e-4) & (over > np.roll(over, 1) + 1e-9) & (over >= np.roll(over, -1) - 1e-9))
        return peaks[np.argsort(-over[peaks], kind="stable")]

    def watching(self, moments: Ints) -> Graph:
        """The same graph with a price for each of these moments, which are sorted."""
        busy = [np.searchsorted(moments, edge).astype(np.uint32) for edge in self.busy()]
        capacity = self.problem.team[moments // self.steps].astype(np.float64)
        network = self.network._replace(busy_from=busy[0], busy_until=busy[1], capacity=capacity)
        return replace(self, network=network, watched=moments)

    def floors(self, prices: Floats) -> Floats:
        """For each arc, a lower bound on the cost of any plan that takes it."""
        paths, detour = new_paths(self.network), np.empty(len(self.start))
        bound = lagrangian(self.network, paths, prices)
        detours(self.network, paths, detour)
        return bound + detour

    def layout(self, arcs: Ints) -> Layout:
        """Start a case on each arc, in the room of its class that was last to be ready for it, or else the first.

        Cases that no arc does are left without a room.
        """
        room, start = np.full(len(self.kind_of), NONE), np.zeros(len(self.kind_of), np.int64)
        ready = self.problem.opens.copy()
        waiting: list[list[int]] = [[] for _ in range(len(self.kind_case) + 1)]
        for case, kind in enumerate(self.kind_of.tolist()):
            waiting[kind].append(case)
        for arc in arcs[np.argsort(self.start[arcs], kind="stable")]:
            if cases := waiting[self.network.kind[arc]]:
                case, rooms, time = cases.pop(), np.flatnonzero(self.part_of == self.part[arc]), int(self.start[arc])
                free = rooms[ready[rooms] <= time]
                room[case] = free[ready[free].argmax()] if len(free) else rooms[ready[rooms].argmin()]
                start[case] = max(time, ready[room[case]])
                ready[room[case]] = start[case] + self.problem.length[case]
        return Layout(room, start)


def size(problem: Problem, beyond_close: int) -> int:
    """How many arcs a timed graph would have, roughly. Other graphs have fewer."""
    rooms = np.unique(problem.twin)
    width = _horizons(problem, beyond_close)[rooms] - problem.opens[rooms]
    return int((width * (problem.allowed[:, rooms].sum(axis=0) + 3)).sum())


def build(problem: Problem, beyond_close: int, timed: bool = False, merge_kinds: bool = True) -> Graph:
    """The graph whose horizon is at least `beyond_close` steps after each room's closing time."""
    kind_of, kinds = _kinds(problem, timed, merge_kinds)
    rooms, part_of, room_counts = np.unique(problem.twin, return_inverse=True, return_counts=True)
    horizons, layers = _horizons(problem, beyond_close)[rooms], 3 if problem.ranked else 1
    sources, arc_blocks, cost_blocks = [0], [], []
    for room, horizon in zip(rooms.tolist(), horizons.tolist(), strict=True):
        takes = problem.allowed[:, room]
        turnover = int((problem.length - problem.duration)[takes].min()) if takes.any() else 0
        unruly = problem.pinned | (problem.weighted & (problem.release > problem.closes[room] + turnover))
        part = Part(room, sources[-1], horizon, turnover, timed or bool(unruly[takes].any()), timed)
        width = horizon - int(problem.opens[room])
        used = np.zeros((layers, width, 3, len(kinds.case)), np.bool_)
        mark_arcs(problem, kinds, part, np.zeros(width, np.bool_), used)
        most = 2 * (np.count_nonzero(used) + layers * width + len(kind_of))
        arcs, cost = np.empty((most, 6), np.int32), np.empty(most)
        count = write_arcs(problem, kinds, part, used, arcs, cost)
        arc_blocks.append(arcs[:count])
        cost_blocks.append(cost[:count])
        sources.append(sources[-1] + layers * width + 2)

    arcs = np.concatenate(arc_blocks)
    tail, places = arcs[:, TAIL].astype(np.int64), 3 * len(kind_of) + 2
    order, source = tail * places + arcs[:, PLACE], np.array(sources[:-1])
    head = arcs[:, HEAD].astype(np.int64)
    network = Network(
        take=_same_node(np.searchsorted(order, head * places + arcs[:, NEXT]), tail, head),
        skip=_same_node(np.arange(1, len(arcs) + 1), tail, tail),
        kind=np.where(arcs[:, KIND] == NONE, len(kinds.case), arcs[:, KIND]).astype(np.uint32),
        cost=np.concatenate(cost_blocks),
        busy_from=_NO_INDICES,
        busy_until=_NO_INDICES,
        source=_same_node(np.searchsorted(tail, source), tail, source),
        rooms=room_counts.astype(np.float64),
        demand=kinds.count.astype(np.float64),
        capacity=np.zeros(0),
    )
    arc_part = np.repeat(np.arange(len(rooms), dtype=np.uint32), [len(block) for block in arc_blocks])
    node, start, watched = tail.astype(np.uint32), arcs[:, START].astype(np.uint32), np.zeros(0, np.int64)
    return Graph(problem, network, node, arc_part, start, kind_of, kinds.case, part_of, horizons, timed, watched)


def _same_node(arcs: Ints, node: np.ndarray, wanted: np.ndarray) -> Indices:
    """Each of `arcs` if it leaves the wanted node, else the end."""
    return np.where(np.append(node, NONE)[arcs] == wanted, arcs, len(node)).astype(np.uint32)


def _horizons(problem: Problem, beyond_close: int) -> Ints:
    """Past every release, and late enough that whatever follows is wholly overtime."""
    turnover = (problem.length - problem.duration).max()
    return np.maximum(problem.closes + turnover + beyond_close, problem.release.max()) + 1


def alike_cases(problem: Problem, with_surgeons: bool) -> tuple[Ints, Ints, Ints]:
    """The first case of each kind, each case's kind, and each kind's size."""
    weight = problem.weight * problem.weighted
    traits = [problem.duration, problem.length, weight, problem.release, problem.pinned, problem.rank]
    table = np.column_stack([*traits, problem.surgeon * with_surgeons, np.packbits(problem.allowed, axis=1)])
    return np.unique(table, axis=0, return_index=True, return_inverse=True, return_counts=True)[1:]


def _kinds(problem: Problem, timed: bool, merge: bool) -> tuple[Ints, Kinds]:
    cases = np.arange(len(problem.length))
    case, kind_of, count = alike_cases(problem, timed) if merge else (cases, cases, np.ones_like(cases))
    on_time = np.lexsort((-problem.length[case], problem.release[case]))
    late = np.argsort(-problem.weight[case] / problem.length[case], kind="stable")
    return kind_of, Kinds(case, count, np.array([on_time, late, late]))
