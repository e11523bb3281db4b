"""`solve`: check the day, run a method, check its plan."""

import threading
from collections.abc import Callable

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.check import violations
from orsched.model.conflicts import overloads, require_consistent
from orsched.model.words import count, listing
from orsched.solvers import paper
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.loading import load_kernels
from orsched.solvers.result import Progress, Result
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, Request, Watch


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
    request = Request(start, near, max_changes, threads, prove)
    if max_changes is not None and method != "memetic":
        raise InputError(f"Method {method} cannot limit the number of changes. Use memetic.")
    require_consistent(day)
    if method in ("paper", "ga"):
        paper.require_in_scope(day, method)
    warnings = tuple(overloads(day))
    load_kernels(method, prove)

    watch = Watch(settings.time_limit, stop, progress)
    outcome = _run(day, settings, watch, request) if day.cases else Outcome(Plan(()), "done")
    _require_sound(day, outcome.plan, settings, request)
    cost = metrics.cost(day, outcome.plan)
    if outcome.lower_bound > cost + 1e-6 * max(1, cost):
        raise AssertionError(f"The lower bound {outcome.lower_bound} is above a sound plan's cost of {cost}.")
    bound = cost if outcome.proven else min(cost, metrics.tidy(outcome.lower_bound))
    return Result(day, outcome.plan, bound, method, watch.seconds, outcome.stop_reason, tuple(watch.history), warnings)


def _run(day: Day, settings: Settings, watch: Watch, request: Request) -> Outcome:
    # Numba takes a while to import, and reading a list does not need it.
    if settings.method == "memetic":
        from orsched.solvers.memetic.search import run

        return run(day, settings, watch, request)
    if settings.method in RULES:
        outcome = Outcome(dispatch(day, settings.method), "done", paper.lower_bound(day))
    else:
        outcome = paper.run(day, settings, watch)
    if not request.prove or violations(day, outcome.plan):
        return outcome
    from orsched.solvers.proof.prover import with_bound

    return with_bound(day, outcome, watch)


def _require_sound(day: Day, plan: Plan, settings: Settings, request: Request) -> None:
    """Only pinned starts and a limit on changes can leave a method with no sound plan."""
    if broken := violations(day, plan):
        advice = "Free or move a pin." if settings.method == "memetic" else "Method memetic may find one."
        named = {case_id for violation in broken for case_id in violation.cases}
        others = [case.id for case in day.cases if case.id not in named and (case.pin or case.position)]
        rivals = f" Other pinned, first or last cases: {listing(others)}." if others else ""
        raise InputError(
            f"No plan was found that keeps every rule. In the nearest one: {broken[0].message}{rivals} {advice}"
        )
    if request.near and request.max_changes is not None:
        changed = metrics.changed_cases(request.near, plan)
        if len(changed) > request.max_changes:
            raise InputError(
                f"No plan was found that keeps the rules with at most {count(request.max_changes, 'change')}. "
                f"The nearest changes {count(len(changed), 'case')}: {listing(changed)}."
            )
