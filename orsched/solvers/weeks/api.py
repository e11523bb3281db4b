"""`allocate`: search, time the dates, and check the allocation."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace

from orsched.model import InputError
from orsched.model.errors import shown
from orsched.model.fields import as_flag
from orsched.model.horizon import Allocation, Horizon
from orsched.model.horizon.check import violations
from orsched.model.metrics import tidy
from orsched.resources import cores
from orsched.solvers.loading import load
from orsched.solvers.result import Progress
from orsched.solvers.settings import Settings
from orsched.solvers.watch import SearchOptions, Watch
from orsched.solvers.weeks.result import AllocationResult
from orsched.solvers.weeks.timing import DayFor, Timer

_SEARCH_SHARE = 0.65  # of the time limit, where the dates are timed in the rest


def allocate(
    horizon: Horizon,
    *,
    population: int | None = None,
    pc: float | None = None,
    pm: float | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    timed: bool = True,
    start: Allocation | None = None,
    day_for: DayFor | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> AllocationResult:
    """Give each case a session, or leave it waiting. Raises `InputError` if the required cases cannot all be placed.

    The settings, `threads`, `progress` and `stop` are as for `solve`. The time limit covers timing the dates.

    Args:
        timed: Plan each date with the day's solver. Where a date has no plan, the allocation changes.
        start: An allocation to start from, which may lack cases or have others. If it is sound for this horizon and
            its dates can be timed, the result costs no more.
        day_for: From a date and its cases, the `Day` to time them in. By default it is made from the sessions.
    """
    if not isinstance(horizon, Horizon):
        raise InputError(f"The horizon must be a `Horizon`, as from `Horizon.from_dict`, not {shown(horizon)}.")
    if not isinstance(start, Allocation | None):
        raise InputError(f"The start must be an `Allocation`, not {shown(start)}.")
    settings = Settings("memetic", population, pc, pm, iterations, time_limit, seed).resolved()
    threads = SearchOptions(threads=threads).threads or cores()
    if as_flag(timed, "timed") and not day_for:
        _require_resources(horizon)
    if not horizon.cases:
        return AllocationResult(horizon, Allocation(()), days={} if timed else None)
    load("weeks", *["search"] * timed)
    watch = Watch(settings.time_limit, stop, progress)
    timer = Timer(horizon, settings.seed, watch, stop, threads, day_for) if timed else None
    result = _run(horizon, settings, watch, threads, start, timer)

    if broken := violations(horizon, result.allocation):
        raise AssertionError(f"The search gave an allocation that breaks a rule. {broken[0].message}")
    cost, slack = result.cost, 1e-6 + 1e-9 * result.cost
    if result.lower_bound > cost + slack:
        raise AssertionError(f"The lower bound {result.lower_bound} is above a sound allocation's cost of {cost}.")
    bound = cost if result.lower_bound >= cost - slack else tidy(result.lower_bound)
    return replace(result, lower_bound=bound, seconds=watch.seconds, history=tuple(watch.history))


def _run(
    horizon: Horizon, settings: Settings, watch: Watch, threads: int, start: Allocation | None, timer: Timer | None
) -> AllocationResult:
    # Numba takes a while to import, and reading a horizon does not need it.
    from orsched.solvers.weeks.encoding import HorizonEncoding
    from orsched.solvers.weeks.evolution import evolve
    from orsched.solvers.weeks.refusal import require_options, require_placed
    from orsched.solvers.weeks.retiming import Retiming, pinned_elsewhere

    whole = encoding = HorizonEncoding(horizon)
    if timer and any(case.pinned_room for case in horizon.cases):
        encoding = whole.without(pinned_elsewhere(whole))
    require_options(encoding)
    first = encoding.solution(start) if start else encoding.booking()
    best, bound, reason = evolve(encoding, settings, watch, threads, first, _SEARCH_SHARE if timer else 1, whole)
    require_placed(encoding, best, {}, hurried=reason in ("time", "stopped"))
    days, warnings = None, list(_unknown_wards(horizon))
    if timer:
        retiming = Retiming(encoding, timer, settings.seed)
        best, days = retiming.run(best)
        warnings += [f"Case {case_id}: {why}" for case_id, why in retiming.reasons.items()]
        reason = "done" if retiming.reasons and reason == "proven" else reason
    allocation = encoding.allocation(best.session)
    return AllocationResult(horizon, allocation, bound, days, stop_reason=reason, warnings=tuple(warnings))


def _require_resources(horizon: Horizon) -> None:
    """Now, and not after the search."""
    known = {resource.name for resource in horizon.resources}
    for case in horizon.cases:
        if unknown := [name for name in case.needs if name not in known]:
            raise InputError(f"Case {case.id} needs {unknown[0]}, which is not among the horizon's resources.")


def _unknown_wards(horizon: Horizon) -> Iterator[str]:
    known = {ward.name for ward in horizon.wards}
    for name in dict.fromkeys(case.ward for case in horizon.cases if known and case.ward and case.nights):
        if name not in known:
            yield f"{name} is not among the horizon's wards, so its beds have no limit."
