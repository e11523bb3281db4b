"""Compiling or loading the kernels before a run's clock starts, by running each on a tiny day."""

import threading
from functools import cache

from orsched.model import Case, Day
from orsched.model.setup import alike_rooms
from orsched.solvers import paper
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Request, Watch

_lock = threading.Lock()
_ROOMS = alike_rooms(2, 0, 5)


def load_kernels(method: str, prove: bool = True) -> None:
    with _lock:
        if method == "memetic":
            _load_search()
        if method in ("paper", "ga"):
            _load_paper()
        if prove:
            _load_proof()


def _day(surgeon: str | None) -> Day:
    return Day(_ROOMS, tuple(Case(str(length), length, surgeon=surgeon) for length in (3, 4, 5)))


@cache
def _load_paper() -> None:
    paper.run(_day(None), Settings("paper", iterations=1).resolved(), Watch())


@cache
def _load_search() -> None:
    from orsched.solvers.memetic.search import run

    run(_day("A"), Settings(population=4, pc=1, pm=1, iterations=1), Watch(), Request(threads=1, prove=False))


@cache
def _load_proof() -> None:
    import numpy as np

    from orsched.solvers.encoding import Encoding, Layout
    from orsched.solvers.proof.ledger import Ledger
    from orsched.solvers.proof.prover import Prover

    # One surgeon does the three cases in turn. The cost is overstated, so that no bound ends the proof early.
    layout, ledger = Layout(np.array([0, 1, 0]), np.array([0, 3, 7])), Ledger(whole_costs=True, cost=100)
    Prover(Encoding(_day("A")).problem, layout, ledger).run(lambda steps: steps > 200, by_the_clock=False)
