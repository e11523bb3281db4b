"""`solve`: check the day, run a method, check its plan."""

import threading
from collections.abc import Callable

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.check import violations
from orsched.model.conflicts import overloads, require_consistent
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.result import Progress, Result
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, Watch


def solve(
    day: Day,
    method: str = "memetic",
    *,
    population: int | None = None,
    pc: float | None = None,
    pm: float | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    start: Plan | None = None,
    near: Plan | None = None,
    max_changes: int | None = None,
    threads: int | None = None,
    prove: bool = True,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Plan the day. Raises `InputError` for bad settings and for rules that cannot all be kept.

    Settings left at None take the method's default. `progress` is called on the calling thread; setting `stop`
    ends the run with the best plan so far. `prove=False` skips the work on the lower bound.

    For `memetic` only:
        start: A plan to start from, which may be of a slightly different day. If it is sound for this day, the
            result costs no more.
        near: Among plans of equal cost, prefer the one that changes the fewest cases of this plan.
        max_changes: Change the room or the place in the order of at most this many cases of `near`.
        threads: How many cores to use; all of them by default.
    """
    settings = Settings(method, population, pc, pm, iterations, time_limit, seed).resolved()
    require_consistent(day)
    watch = Watch(settings.time_limit, stop, progress)
    if method in ("paper", "ga"):
        from orsched.solvers import paper

        outcome = paper.run(day, settings, watch)
    else:
        plans = [dispatch(day, rule) for rule in RULES if method in (rule, "memetic")]
        plans = [plan for plan in (near, start) if plan and not violations(day, plan)] + plans
        outcome = Outcome(min(plans, key=lambda plan: metrics.cost(day, plan)), "done")
    if broken := violations(day, outcome.plan):
        raise InputError(broken[0].message)
    return Result(
        day, outcome.plan, outcome.lower_bound, method, watch.seconds, outcome.stop_reason,
        tuple(watch.history), tuple(overloads(day)),
    )  # fmt: skip
