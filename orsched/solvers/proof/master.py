"""The master linear program, on HiGHS: choose a mix of room days that does every case."""

import highspy
import numpy as np

from orsched.kernels.common.jit import Floats, Ints
from orsched.solvers.proof.graph import Graph
from orsched.solvers.proof.ledger import Steps

_INFINITY = highspy.kHighsInf
_PRIMAL, _DUAL = 4, 1
_PIVOTS_PER_STEP = 200
_MOST_STEPS = 200


class Master:
    """Rows are the kinds, the classes of rooms, and the watched moments.

    The first 2K columns buy or sell one case each. They keep the prices in a box, and the program solvable.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        network = graph.network
        self._kinds, self._parts = len(network.demand), len(network.source)
        self._highs = highspy.Highs()
        options = {"output_flag": False, "presolve": "off", "simplex_iteration_limit": _PIVOTS_PER_STEP}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        lower = np.concatenate([network.demand, np.full(self._parts, -_INFINITY)])
        self._add_rows(lower, np.concatenate([network.demand, network.rooms]), np.zeros((len(lower), 0)))
        for sign in (1, -1):
            self._add_columns(np.zeros(self._kinds), sign * np.eye(self._kinds))
        self._moments, self._arcs, self._owner = np.zeros((3, 0), np.int64)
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
        matrix = np.hstack([done[:, :-1], rooms, self._covered(arcs, owner, count, self._moments)], dtype=np.float64)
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

    def solve(self, after_rows: bool = False) -> Steps[bool]:
        """Returns whether HiGHS found the optimum."""
        self._highs.setOptionValue("simplex_strategy", _DUAL if after_rows else _PRIMAL)
        for _ in range(_MOST_STEPS):
            self._highs.run()
            yield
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
        charges = -self._duals[self._kinds + self._parts :][np.argsort(self._moments)]
        return np.concatenate([self._duals[: self._kinds], charges.clip(0)])

    def arc_use(self) -> Floats:
        return np.bincount(self._arcs, self._use[self._owner], len(self.graph.start)).astype(np.float64)

    def watch_surgeons(self) -> bool:
        """Add a row for each peak at which the solution overuses a surgeon. Returns whether there was any."""
        peaks = np.setdiff1d(self.graph.overused(self._arcs, self._use[self._owner]), self._moments)
        if len(peaks):
            self._moments = np.concatenate([self._moments, peaks])
            self.graph = self.graph.watching(np.sort(self._moments))
            capacity = self.graph.network.capacity[np.searchsorted(self.graph.watched, peaks)]
            covered = self._covered(self._arcs, self._owner, self._columns, peaks).T
            self._add_rows(np.full(len(peaks), -_INFINITY), capacity, covered)
        return len(peaks) > 0

    def _covered(self, arcs: Ints, owner: Ints, count: int, moments: Ints) -> Floats:
        """(count, moments): how many of each path's cases cover each moment."""
        if not len(moments):
            return np.zeros((count, 0))
        order, width = np.argsort(moments), len(moments) + 1
        begun, ended = (
            np.bincount(owner * width + np.searchsorted(moments[order], edge), minlength=count * width)
            for edge in self.graph.busy(arcs)
        )
        return np.cumsum((begun - ended).reshape(count, width), axis=1, dtype=np.float64)[:, np.argsort(order)]

    def _add_rows(self, lower: Floats, upper: Floats, matrix: Floats) -> None:
        rows, columns = np.nonzero(matrix)
        first = np.searchsorted(rows, np.arange(len(lower)))
        self._highs.addRows(
            len(lower), lower, upper, len(rows), first, columns + 2 * self._kinds, matrix[rows, columns]
        )

    def _add_columns(self, cost: Floats, matrix: Floats) -> None:
        columns, rows = np.nonzero(matrix)
        first, count = np.searchsorted(columns, np.arange(len(cost))), len(cost)
        lower, upper = np.zeros(count), np.full(count, _INFINITY)
        self._highs.addCols(count, cost, lower, upper, len(rows), first, rows, matrix[columns, rows])
