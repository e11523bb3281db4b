"""The network of an instance, with what each arc stands for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from orsched.kernels.common.instance import NONE, Instance, Solution
from orsched.kernels.common.jit import Flags, Floats, Ints
from orsched.kernels.proof.pricing import Indices, Network, detours, lagrangian, new_paths


@dataclass(frozen=True)
class Graph:
    instance: Instance
    network: Network
    node: Indices  # (A,) each arc's tail
    part: Indices  # (A,) its class of rooms
    start: Indices  # (A,)
    kind_of: Ints  # (N,)
    kind_case: Ints  # (K,) one case of each kind
    part_of: Ints  # (M,)
    horizon: Ints  # (C,)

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
            source=link[old.source],
        )
        return replace(self, network=network, node=node, part=self.part[arcs], start=self.start[arcs])

    def floors(self, prices: Floats) -> Floats:
        """For each arc, a lower bound on the cost of any plan that takes it."""
        paths, detour = new_paths(self.network), np.empty(len(self.start))
        bound = lagrangian(self.network, paths, prices)
        detours(self.network, paths, detour)
        return bound + detour

    def solution(self, arcs: Ints) -> Solution:
        """Start a case on each arc, in the room of its class that was last to be ready for it, or else the first.

        Cases that no arc does are left without a room.
        """
        room, start = np.full(len(self.kind_of), NONE), np.zeros(len(self.kind_of), np.int64)
        ready = self.instance.rooms.opens.copy()
        waiting: list[list[int]] = [[] for _ in range(len(self.kind_case) + 1)]
        for case, kind in enumerate(self.kind_of.tolist()):
            waiting[kind].append(case)
        for arc in arcs[np.argsort(self.start[arcs], kind="stable")]:
            if cases := waiting[self.network.kind[arc]]:
                case, rooms, time = cases.pop(), np.flatnonzero(self.part_of == self.part[arc]), int(self.start[arc])
                free = rooms[ready[rooms] <= time]
                room[case] = free[ready[free].argmax()] if len(free) else rooms[ready[rooms].argmin()]
                start[case] = max(time, ready[room[case]])
                ready[room[case]] = start[case] + self.instance.cases.length[case]
        return Solution(room, start)


def same_node(arcs: Ints, node: np.ndarray, wanted: np.ndarray) -> Indices:
    """Each of `arcs` if it leaves the wanted node, else the end."""
    return np.where(np.append(node, NONE)[arcs] == wanted, arcs, len(node)).astype(np.uint32)
