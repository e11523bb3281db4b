"""The network of a problem, with what each arc stands for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from orsched.kernels.common.jit import Flags, Floats, Ints
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.proof.pricing import Indices, Network, detours, lagrangian, new_paths
from orsched.solvers.encoding import Layout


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

    def only(self, kept: Flags) -> Graph:
        """The same graph with some of its arcs."""
        old, arcs = self.network, np.flatnonzero(kept)
        node = self.node[arcs]
        # A link to an arc that is gone passes on to the next one of the same node.
        following: Ints = np.cumsum(kept) - kept
        link = np.append(same_node(following, node, self.node), len(arcs)).astype(np.uint32)
        network = old._replace(
            take=link[old.take[arcs]],
            skip=link[old.skip[arcs]],
            kind=old.kind[arcs],
            cost=old.cost[arcs],
            busy_from=old.busy_from[arcs] if len(self.watched) else old.busy_from,
            busy_until=old.busy_until[arcs] if len(self.watched) else old.busy_until,
            source=link[old.source],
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
        """The moments at which this use of the arcs peaks above a surgeon's limit."""
        moments = len(self.problem.team) * self.steps
        begun, ended = (np.bincount(edge, use, moments + 1) for edge in self.busy(arcs))
        over = np.cumsum(begun - ended)[:-1] - np.repeat(self.problem.team, self.steps)
        return np.flatnonzero((over > 1e-4) & (over > np.roll(over, 1) + 1e-9) & (over >= np.roll(over, -1) - 1e-9))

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


def same_node(arcs: Ints, node: np.ndarray, wanted: np.ndarray) -> Indices:
    """Each of `arcs` if it leaves the wanted node, else the end."""
    return np.where(np.append(node, NONE)[arcs] == wanted, arcs, len(node)).astype(np.uint32)
