"""The master linear program, on HiGHS: choose a mix of room days that does every case."""

import highspy
import numpy as np

from orsched.kernels.common.jit import Floats, Ints
from orsched.solvers.proof.bounds import Steps
from orsched.solvers.proof.graph import Graph

_INFINITY = highspy.kHighsInf
_PRIMAL = 4
_PIVOTS_PER_STEP = 200
_MOST_STEPS = 200


class Master:
    """Rows are the kinds and the classes of rooms.

    The first 2K columns buy or sell one case each. They keep the prices in a box, and the program solvable.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        network = graph.network
        self._kinds, self._parts = len(network.demand), len(network.source)
        self._highs = highspy.Highs()
        options = {
            "output_flag": False,
            "presolve": "off",
            "simplex_strategy": _PRIMAL,
            "simplex_iteration_limit": _PIVOTS_PER_STEP,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        lower = np.concatenate([network.demand, np.full(self._parts, -_INFINITY)])
        self._highs.addRows(len(lower), lower, np.concatenate([network.demand, network.rooms]), 0, [], [], [])
        for sign in (1, -1):
            self._add_columns(np.zeros(self._kinds), sign * np.eye(self._kinds))
        self._arcs, self._owner = np.zeros((2, 0), np.int64)
        self._duals, self._use = np.zeros(len(lower)), np.zeros(0)
        self._columns, self._known = 0, set[float]()
        self.value, self.boxed = np.inf, True

    def box(self, centre: Floats, width: Floats) -> None:
        costs = np.concatenate([centre + width, width - centre])
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def add(self, arcs: Ints, first: Ints) -> int:
        """Add those new paths arcs[first[i]:first[i + 1]] that could lower the cost. Returns how many."""
        network, count, width = self.graph.network, len(first) - 1, self._kinds + 1
        owner = np.repeat(np.arange(count), np.diff(first))
        cost = np.bincount(owner, network.cost[arcs], count)
        done = np.bincount(owner * width + network.kind[arcs], minlength=count * width).reshape(count, width)
        rooms = self.graph.part[arcs[first[:-1]], None] == np.arange(self._parts)
        matrix = np.hstack([done[:, :-1], rooms], dtype=np.float64)
        chosen = (np.einsum("ij,j", matrix, self._duals) > cost + 1e-6) | (self.value == np.inf)
        for at, fingerprint in enumerate(np.bincount(owner, np.round(np.sqrt(arcs + 0.5) * 2**30), count).tolist()):
            chosen[at] &= fingerprint not in self._known
            if chosen[at]:
                self._known.add(fingerprint)
        if chosen.any():
            self._add_columns(cost[chosen], matrix[chosen])
            self._arcs = np.concatenate([self._arcs, arcs[chosen[owner]]])
            self._owner = np.concatenate([self._owner, (self._columns - 1 + np.cumsum(chosen))[owner[chosen[owner]]]])
            self._columns += int(chosen.sum())
        return int(chosen.sum())

    def solve(self) -> Steps[bool]:
        """Returns whether HiGHS found the optimum."""
        for _ in range(_MOST_STEPS):
            self._highs.run()
            yield None
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = self._highs.getSolution()
        self.value, self._duals = self._highs.getObjectiveValue(), np.array(solution.row_dual)
        trades, self._use = np.split(np.array(solution.col_value), [2 * self._kinds])
        self.boxed = bool(trades.max() > 1e-7)
        return True

    def prices(self) -> Floats:
        return self._duals[: self._kinds]

    def arc_use(self) -> Floats:
        return np.bincount(self._arcs, self._use[self._owner], len(self.graph.start)).astype(np.float64)

    def _add_columns(self, cost: Floats, matrix: Floats) -> None:
        columns, rows = np.nonzero(matrix)
        first, count = np.searchsorted(columns, np.arange(len(cost))), len(cost)
        lower, upper = np.zeros(count), np.full(count, _INFINITY)
        self._highs.addCols(count, cost, lower, upper, len(rows), first, rows, matrix[columns, rows])
