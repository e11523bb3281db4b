"""Compiling or loading the kernels before a run's clock starts, by running each on a tiny day."""

import math
import threading
from functools import cache

from orsched.model import Case, Day
from orsched.model.setup import alike_rooms
from orsched.solvers import paper
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Request, Watch

_lock = threading.Lock()


def load_kernels(method: str, prove: bool = True) -> None:
    with _lock:
        if method == "memetic":
            _load_search()
        if method in ("paper", "ga"):
            _load_paper()
        if prove:
            _load_proof()


def _day(surgeon: str | None) -> Day:
    return Day(alike_rooms(2, 0, 5), tuple(Case(str(length), length, surgeon=surgeon) for length in (3, 4, 5)))


@cache
def _load_paper() -> None:
    paper.run(_day(None), Settings("paper", iterations=1).resolved(), Watch())


@cache
def _load_search() -> None:
    from orsched.solvers.memetic.search import run

    run(_day("A"), Settings(population=2, pc=1, pm=1, iterations=1), Watch(), Request(threads=1, prove=False))


@cache
def _load_proof() -> None:
    from orsched.solvers.encoding import Encoding
    from orsched.solvers.proof.building import build
    from orsched.solvers.proof.ledger import Ledger, completed
    from orsched.solvers.proof.prices import by_ascent, by_columns, by_the_minute
    from orsched.solvers.proof.subsets import grow_subsets

    problem = Encoding(_day("A")).problem
    priced = completed(by_the_minute(completed(build(problem, 1)))).within(math.inf)
    completed(by_ascent(priced, priced.prices + 1, lambda bound: math.inf))
    completed(by_columns(priced, lambda bound: math.inf))
    completed(grow_subsets(problem, problem.weight, Ledger(whole_costs=True, cost=100)))
