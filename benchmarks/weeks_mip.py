"""A horizon as a compact integer program, with a variable for each case and session, for CP-SAT and HiGHS alone."""

import math
from collections import defaultdict
from typing import NamedTuple

import highspy
import numpy as np
from ortools.sat.python import cp_model

from orsched import Allocation, Horizon
from orsched.kernels.weeks.problem import UNLIMITED
from orsched.resources import cores
from orsched.solvers.weeks.encoding import HorizonEncoding


class Answer(NamedTuple):
    allocation: Allocation | None
    lower_bound: float


class Program:
    """Whole variables from 0 to `most`, and `rows` of (terms, least, most). Building it is not on the peers' clock."""

    def __init__(self, horizon: Horizon) -> None:
        self._encoding = encoding = HorizonEncoding(horizon)
        problem = encoding.problem
        self.costs: list[float] = []
        self.most: list[int] = []
        self.rows: list[tuple[dict[int, int], int, int]] = []
        self._placed: dict[int, tuple[int, int]] = {}
        uses: dict[int, dict[int, int]] = defaultdict(dict)
        rooms: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        opened = [self._variable(session.cost) for session in encoding.sessions]
        for at, case in enumerate(problem.cases):
            choices = {} if case.required else {self._variable(problem.cost[at, -1]): 1}
            for session in problem.options[case.start : case.stop].tolist():
                place = problem.sessions[session]
                placed = self._variable(problem.cost[at, place.date])
                self._placed[placed], choices[placed] = (at, session), 1
                uses[session][placed] = int(case.load)
                uses[problem.day_row[case.surgeon, place.date]][placed] = int(case.duration)
                for night in range(case.nights):
                    uses[case.bed + place.night + night][placed] = 1
                if problem.further_room:
                    own = rooms[case.surgeon, place.date]
                    if place.room not in own:
                        own[place.room] = self._variable(0)
                    self._at_most({placed: 1, own[place.room]: -1}, 0)
            self.rows.append((choices, 1, 1))
        for row, terms in uses.items():
            if row < encoding.waiting:
                most = min(int(problem.capacity[row]), sum(terms.values()))
                overtime = self._variable(problem.overtime, most)
                self._at_most(terms | {opened[row]: -most}, 0)
                self._at_most(terms | {overtime: -1}, int(problem.sessions[row].length))
            elif problem.capacity[row] < UNLIMITED:
                self._at_most(terms, int(problem.capacity[row]))
        for (surgeon, _), own in rooms.items():
            further = self._variable(problem.further_room, len(own))
            self._at_most(dict.fromkeys(own.values(), 1) | {further: -1}, int(problem.surgeons[surgeon].rooms_at_once))

    def _variable(self, cost: float, most: int = 1) -> int:
        self.costs.append(float(cost))
        self.most.append(most)
        return len(self.costs) - 1

    def _at_most(self, terms: dict[int, int], most: int) -> None:
        self.rows.append((terms, -UNLIMITED, most))

    def allocation(self, values: list[float]) -> Allocation:
        solution = np.full(len(self._encoding.cases), self._encoding.waiting)
        for variable, (case, session) in self._placed.items():
            if values[variable] > 0.5:
                solution[case] = session
        return self._encoding.allocation(solution)


def by_cp_sat(program: Program, seconds: float) -> Answer:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [model.new_int_var(0, most, "") for most in program.most]
    for terms, least, most in program.rows:
        total = cp_model.LinearExpr.weighted_sum([variables[at] for at in terms], list(terms.values()))
        model.add_linear_constraint(total, least, most)
    model.minimize(cp_model.LinearExpr.weighted_sum(variables, program.costs))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, cores()
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    allocation = program.allocation([solver.value(one) for one in variables]) if found else None
    return Answer(allocation, max(0, solver.best_objective_bound))


def by_highs(program: Program, seconds: float) -> Answer:
    highs, count = highspy.Highs(), len(program.costs)
    for name, value in {"output_flag": False, "time_limit": float(seconds), "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.addCols(count, program.costs, np.zeros(count), program.most, 0, [], [], [])
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    for terms, least, most in program.rows:
        highs.addRow(-math.inf if least == -UNLIMITED else least, most, len(terms), list(terms), list(terms.values()))
    highs.run()
    solution = highs.getSolution()
    allocation = program.allocation(list(solution.col_value)) if solution.value_valid else None
    return Answer(allocation, max(0, highs.getInfo().mip_dual_bound))
