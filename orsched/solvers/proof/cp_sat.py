"""Running CP-SAT on one of our models. Importing OR-Tools takes most of a second, so callers import this late."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

from ortools.sat.python import cp_model

from orsched.kernels.common.instance import Solution
from orsched.solvers.proof.interval_model import IntervalModel
from orsched.solvers.proof.start_model import StartModel

_POLL_SECONDS = 0.005
# The interval model lives on propagation. The other lives on its linear program, and its presolve gains nothing.
_PARAMETERS = {
    IntervalModel: {"linearization_level": 0},
    StartModel: {
        "linearization_level": 2,
        "cp_model_probing_level": 0,
        "max_presolve_iterations": 1,
        "symmetry_level": 0,
    },
}


class Answer(NamedTuple):
    """`bound` is infinite where the model has no solution. It is `finished` if more effort would change nothing."""

    solution: Solution | None
    bound: float
    finished: bool


def run(model: IntervalModel | StartModel, effort: float, must_stop: Callable[[], object]) -> Answer:
    """On one core, for `effort` deterministic seconds. Unless it is stopped, the answer is the same each time."""
    solver, done = cp_model.CpSolver(), threading.Event()
    shared = {"num_workers": 1, "max_deterministic_time": effort, "catch_sigint_signal": False}
    for name, value in (shared | {"absolute_gap_limit": 0} | _PARAMETERS[type(model)]).items():
        setattr(solver.parameters, name, value)

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            if must_stop():
                solver.stop_search()

    threading.Thread(target=watch, name="orsched-cp-sat").start()
    try:
        status = solver.solve(model.model)
    finally:
        done.set()
    if status == cp_model.MODEL_INVALID:  # its numbers are too large
        return Answer(None, 0, True)
    solution = model.solution(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    bound = math.inf if status == cp_model.INFEASIBLE else max(0, solver.best_objective_bound) / model.scale
    return Answer(solution, bound, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))
