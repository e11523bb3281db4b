"""The time-indexed relaxation in whole numbers, as a CP-SAT model of the few starts that its prices leave open.

Alike cases and alike rooms are counted, not named, so it has none of the symmetry that slows the interval model down.
"""

import numpy as np
from ortools.sat.python import cp_model

from orsched.kernels.common.instance import NONE, Solution
from orsched.solvers.instances import share_out
from orsched.solvers.proof.time_indexed import TimeIndexed


class StartModel:
    """It holds every solution that costs at most `ceiling`. Its own may break a rank or a bundle, or cost more."""

    scale = 1.0

    def __init__(self, relaxation: TimeIndexed, ceiling: float) -> None:
        self._relaxation, self.model = relaxation, cp_model.CpModel()
        instance, kinds = relaxation.instance, relaxation.starts.kinds
        self._slack, options = relaxation.open_options(ceiling)
        self._kind, self._row, self._start = kind, row, start = relaxation.described(options)
        self._taken = [self.model.new_int_var(0, count, "") for count in kinds["count"][kind].tolist()]
        for number, count in enumerate(kinds["count"].tolist()):
            self.model.add(self._sum(np.flatnonzero(kind == number)) == count)

        # Each hold of a room or a pool: its option, its row of prices, and its times.
        demands = relaxation.starts.demands[kind]
        holder, at = np.nonzero(demands.pool != NONE)
        held = demands[holder, at]
        option, row = np.concatenate([np.arange(len(kind)), holder]), np.concatenate([row, held.pool])
        begin = np.concatenate([start, start[holder] + held.begin])
        end = np.concatenate([start + kinds.length[kind], start[holder] + held.end])
        costs = relaxation.starts.cost[options].astype(np.int64).tolist()
        self.objective = cp_model.LinearExpr.weighted_sum(self._taken, costs)
        for number in range(len(relaxation.capacity)):
            own, rooms = row == number, number - len(instance.pools)
            paid_from = relaxation.horizon if rooms < 0 or instance.weighted else relaxation.paid_from[rooms]
            self._limit(number, option[own], begin[own], end[own], int(paid_from))
        self.model.add(self.objective <= int(ceiling))
        self.model.minimize(self.objective)

    def _sum(self, options: np.ndarray) -> cp_model.LinearExprT:
        return cp_model.LinearExpr.sum([self._taken[option] for option in options.tolist()])

    def _limit(self, row: int, option: np.ndarray, begin: np.ndarray, end: np.ndarray, paid_from: int) -> None:
        """Keep the row's capacity at each step. From `paid_from` on, rooms are paid for until they are last in use."""
        relaxation, model = self._relaxation, self.model
        capacity, ends = relaxation.capacity[row].tolist(), set(end.tolist())
        supplied = not relaxation.instance.weighted and row >= len(relaxation.instance.pools)
        open_rooms: cp_model.LinearExprT = capacity[0]
        for time in range(min(relaxation.horizon, int(end.max(initial=0)))):
            running = option[(begin <= time) & (time < end)]
            if time >= paid_from:
                still_open = model.new_int_var(0, capacity[time], "")
                model.add(self._sum(running) <= still_open)
                model.add(still_open <= open_rooms)
                self.objective, open_rooms = self.objective + still_open, still_open
                continue
            # Each unit that stands idle adds its price to the bound.
            idle = capacity[time] if supplied else int(self._slack / max(relaxation.prices[row, time], 1e-9))
            peak = time + 1 in ends or time + 1 == len(capacity) or capacity[time + 1] > capacity[time]
            if len(running) and (peak or idle < capacity[time]):
                model.add_linear_constraint(self._sum(running), max(0, capacity[time] - idle), capacity[time])

    def solution(self, values: cp_model.CpSolver) -> Solution:
        relaxation = self._relaxation
        options = np.repeat(np.arange(len(self._taken)), [values.value(taken) for taken in self._taken])
        option = options[np.argsort(np.argsort(relaxation.kind_of, kind="stable"))]
        instance, start = relaxation.instance, self._start[option]
        classes = relaxation.class_room[self._row[option] - len(instance.pools)]
        return Solution(share_out(instance, instance.rooms.twin, classes, start), start)
