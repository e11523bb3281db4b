"""`solve`: check the day, run a method, check its plan."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.conflicts import overloads, require_consistent
from orsched.model.prices import USUAL_CV, Prices
from orsched.model.remaining_day import RemainingDay
from orsched.solvers import paper
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.loading import load_kernels
from orsched.solvers.refusal import require_feasible
from orsched.solvers.result import Progress, Result
from orsched.solvers.settings import Settings
from orsched.solvers.under_way import solve_under_way
from orsched.solvers.watch import Outcome, SearchOptions, Watch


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
    aim: str = "least-cost",
    prices: Prices | None = None,
    cv: float = USUAL_CV,
) -> Result:
    """Plan the day. Raises `InputError` for bad settings and for rules that cannot all be kept.

    Settings left at None take the method's default. `progress` is called on the calling thread; setting `stop`
    ends the run with the best plan so far. `prove=False` skips the work on the lower bound.

    On a day under way, what has happened stands. Rules that it puts out of reach give way, and are in `warnings`.

    For `memetic` only:
        start: A plan to start from, which may be of a slightly different day. If it is sound for this day, the
            result costs no more.
        near: Among plans of equal cost, prefer the one that changes the fewest cases of this plan.
        max_changes: Change the room or the place in the order of at most this many cases of `near`.
        threads: How many cores to use; all of them by default.
        aim: "practical" minimises the expected cost plus the `prices` of what a manager minds, such as changes to the
            booking or to `near`. With "least-cost", those only choose among plans of equal cost.
        cv: The coefficient of variation of the durations of the cases that have none of their own.
    """
    settings = Settings(method, population, pc, pm, iterations, time_limit, seed, aim).resolved()
    prices = Prices() if prices is None else prices
    ladder = near is None and not day.under_way
    options = SearchOptions(start, near, max_changes, threads, prove, aim, prices, Assumptions(cv), ladder)
    return solve_with(day, settings, options, progress, stop)


def solve_with(
    day: Day,
    settings: Settings,
    options: SearchOptions,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """As `solve`, for settings that are resolved. The plan has passed the rule check of the whole day."""
    method = settings.method
    if options.max_changes is not None and method != "memetic":
        raise InputError(f"Method {method} cannot limit the number of changes. Use memetic.")
    if options.aim == "practical" and method != "memetic":
        raise InputError(f"Method {method} cannot make the practical plan. Use memetic.")
    began = time.perf_counter()
    if not isinstance(day, RemainingDay):  # which is made to have a plan
        require_consistent(day)
    if method in ("paper", "ga"):
        paper.require_in_scope(day, method)
    checking = time.perf_counter() - began
    load_kernels(method, options.prove, practical=options.aim == "practical")
    if day.under_way:
        found = solve_under_way(
            day, settings, options, progress, partial(solve_with, stop=stop), partial(_nearest, stop)
        )
        for one in filter(None, (found, found.least_cost)):
            require_feasible(day, Outcome(one.plan, one.stop_reason), settings, SearchOptions())
        return found
    warnings = tuple(overloads(day))

    watch = Watch(settings.time_limit, stop, progress, spent=checking)
    outcome = _run(day, settings, watch, options) if day.cases else Outcome(Plan(()), "done")
    require_feasible(day, outcome, settings, options)

    def result(outcome: Outcome, aim: str) -> Result:
        least = result(outcome.least_cost or outcome, "least-cost") if aim == "practical" else None
        cost = metrics.cost(day, outcome.plan)
        if outcome.lower_bound > cost + 1e-6 * max(1, cost):
            raise AssertionError(f"The lower bound {outcome.lower_bound} is above a feasible plan's cost of {cost}.")
        bound = least.lower_bound if least else cost if outcome.proven else metrics.tidy(outcome.lower_bound)
        history = tuple(watch.history) if outcome.history is None else outcome.history
        found = Result(
            day, outcome.plan, min(cost, bound), method, watch.seconds, outcome.stop_reason, history, warnings, aim
        )
        return replace(found, least_cost=least, ladder=outcome.ladder)

    return result(outcome, options.aim)


def _nearest(stop: threading.Event | None, day: Day, settings: Settings, options: SearchOptions) -> Plan:
    return _run(day, settings, Watch(settings.time_limit, stop), options).plan


def _run(day: Day, settings: Settings, watch: Watch, options: SearchOptions) -> Outcome:
    # Numba takes a while to import, and reading a list does not need it.
    if settings.method == "memetic":
        from orsched.solvers.memetic.search import run

        return run(day, settings, watch, options)
    if settings.method in RULES:
        outcome = Outcome(dispatch(day, settings.method), "done", paper.lower_bound(day))
    else:
        outcome = paper.run(day, settings, watch)
    if not options.prove or violations(day, outcome.plan):
        return outcome
    from orsched.solvers.proof.prover import with_bound

    return with_bound(day, outcome, watch)
