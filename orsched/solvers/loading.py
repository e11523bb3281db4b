"""Loading the kernels before a run's clock starts, by running each on a tiny day."""

import math
import threading
from collections.abc import Callable

from orsched.kernels.common.cache import mark_complete
from orsched.model import Case, Day
from orsched.model.setup import alike_rooms
from orsched.solvers import paper
from orsched.solvers.compiler import COMPILER
from orsched.solvers.settings import Settings
from orsched.solvers.watch import SearchOptions, Watch

_lock = threading.Lock()
_loaded: set[str] = set()


def packages(method: str, prove: bool = True, practical: bool = False) -> list[str]:
    """The packages of kernels that a run needs."""
    own = {"memetic": ["search"], "paper": ["paper"], "ga": ["paper"]}.get(method, [])
    return own + ["proof"] * prove + ["risk"] * practical


def load_kernels(method: str, prove: bool = True, practical: bool = False) -> None:
    load(*packages(method, prove, practical))


def load(*wanted: str) -> None:
    """Load these packages of kernels. Any that need compiling are compiled side by side, in child processes."""
    COMPILER.wait(*wanted)
    for package in wanted:
        load_here(package)


def load_here(package: str) -> None:
    """Compiles in this process whatever the cache lacks."""
    with _lock:
        if package not in _loaded:
            LOADERS[package]()
            mark_complete(package)
            _loaded.add(package)


def _day(surgeon: str | None = "A") -> Day:
    return Day(alike_rooms(2, 0, 5), tuple(Case(str(length), length, surgeon=surgeon) for length in (3, 4, 5)))


def _load_paper() -> None:
    paper.run(_day(None), Settings("paper", iterations=1).resolved(), Watch())


def _load_search() -> None:
    from orsched.solvers.memetic.search import run

    run(_day(), Settings(population=4, pc=1, pm=1, iterations=1), Watch(), SearchOptions(threads=1, prove=False))


def _load_proof() -> None:
    from orsched.solvers.encoding import Encoding
    from orsched.solvers.proof.bounds import Bounds, completed
    from orsched.solvers.proof.building import build
    from orsched.solvers.proof.enumeration import climb
    from orsched.solvers.proof.prices import by_ascent, by_columns, by_the_minute
    from orsched.solvers.proof.time_indexed import TimeIndexed

    instance = Encoding(_day()).instance
    priced = completed(by_the_minute(completed(build(instance, 1)))).within(math.inf)
    completed(by_ascent(priced, priced.prices + 1, lambda bound: math.inf))
    completed(by_columns(priced, lambda bound: math.inf))
    list(climb(TimeIndexed(instance, 1), Bounds(True, 9), lambda solution: None))


def _load_risk() -> None:
    import numpy as np

    from orsched.kernels.risk.replay import replay
    from orsched.solvers.encoding import Encoding

    replay(Encoding(_day()).instance, np.zeros(3, np.int64), np.arange(3.0), np.zeros(3), np.ones((3, 1), np.float32))


def _load_weeks() -> None:
    from orsched.model.horizon import Horizon, Session, WaitingCase
    from orsched.solvers.weeks.encoding import HorizonEncoding
    from orsched.solvers.weeks.evolution import evolve

    cases = tuple(WaitingCase(str(length), length, left_cost=9) for length in (3, 4, 5))
    encoding = HorizonEncoding(Horizon((Session("OR 1", "2027-01-11", 0, 8),), cases))
    evolve(encoding, Settings(iterations=1).resolved(), Watch(), 1, encoding.booking())


# In the order of compiling. The search takes longest, and the others are done beside it, the quickest first.
LOADERS: dict[str, Callable[[], None]] = {
    "search": _load_search,
    "risk": _load_risk,
    "paper": _load_paper,
    "proof": _load_proof,
    "weeks": _load_weeks,
}
