"""The peer: OR-Tools CP-SAT alone, with its whole portfolio of searches.

It gets `memetic`'s own interval model, with the same common divisors and merged rooms, and a dispatch plan as a hint.
"""

import math

from ortools.sat.python import cp_model

from orsched import Day, Plan
from orsched.model import metrics
from orsched.model.check import violations
from orsched.solvers.encoding import Encoding
from orsched.solvers.proof.interval_model import IntervalModel

WORKERS = 8  # its whole portfolio needs eight, whatever the number of cores


def cp_sat(day: Day, hint: Plan, seconds: float) -> tuple[Plan | None, float]:
    """The best plan found, and the lower bound. Building the model is not counted."""
    encoding, fallback = Encoding(day), None if violations(day, hint) else hint
    model = IntervalModel(
        encoding.instance, metrics.cost(day, hint) / encoding.cost_step + 0.5 if fallback else math.inf
    )
    model.hint(encoding.solution(hint))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    found = solver.solve(model.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound = max(0, solver.best_objective_bound) / model.scale * encoding.cost_step
    return encoding.plan(model.solution(solver)) if found else fallback, bound
