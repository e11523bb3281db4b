"""Solving a day under way: plan what is left of it, and put the facts back."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from orsched.model import Day, Plan
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings
from orsched.model.metrics import tidy
from orsched.model.remaining_day import RemainingDay, best_alone, remaining_day, shortfall, with_facts, without_facts
from orsched.model.timing import retimed
from orsched.model.urgency import urgent_first
from orsched.solvers.dispatch import dispatch
from orsched.solvers.result import Progress, Result
from orsched.solvers.settings import Settings
from orsched.solvers.watch import SearchOptions

_PROBE_SHARE, _PROBE_SECONDS = 0.3, 1.5

Report = Callable[[Progress], None]
Solver = Callable[[Day, Settings, SearchOptions, Report | None], Result]
Search = Callable[[Day, Settings, SearchOptions], Plan]


def solve_under_way(
    day: Day, settings: Settings, options: SearchOptions, progress: Report | None, solver: Solver, search: Search
) -> Result:
    """`solver` plans an ordinary day. `search` gives its nearest plan, even one that is late for a latest start."""
    began = time.perf_counter()
    start, near = (plan and without_facts(day, plan) for plan in (options.start, options.near))
    remaining = remaining_day(day, best_alone(day))
    options = replace(options, start=start, near=near)
    feasible = _feasible_start(day, remaining, settings, options, search)
    eased = bool(violations(remaining, feasible))
    if eased:
        remaining = remaining_day(day, feasible)
    if _hurried(remaining) and (start is None or violations(remaining, start)):
        options = replace(options, start=feasible)
    if settings.time_limit:
        settings = replace(settings, time_limit=max(settings.time_limit / 2, settings.time_limit - _since(began)))

    def whole(result: Result) -> Result:
        plan = with_facts(day, result.plan)
        return replace(
            result,
            day=day,
            plan=plan,
            lower_bound=tidy(remaining.paid + result.lower_bound * (not eased)),
            seconds=_since(began),
            history=tuple(map(shifted, result.history)),
            warnings=plan_warnings(day, plan),
            least_cost=result.least_cost and whole(result.least_cost),
        )

    def shifted(step: Progress) -> Progress:
        best, mean, bound = (remaining.paid + cost for cost in (step.best, step.mean, step.lower_bound * (not eased)))
        return replace(step, best=best, mean=mean, lower_bound=bound)

    if settings.method != "memetic" and violations(remaining, dispatch(remaining, settings.method)):
        return whole(Result(remaining, feasible, method=settings.method))
    found = solver(remaining, settings, options, progress and (lambda step: progress(shifted(step))))
    result = whole(found)
    # Sums of decimal weights may differ in their last digit.
    proven = found.status == "optimal" and not eased
    return replace(result, lower_bound=result.cost if proven else min(result.cost, result.lower_bound))


def _feasible_start(
    day: Day, remaining: RemainingDay, settings: Settings, options: SearchOptions, search: Search
) -> Plan:
    """A plan of the rest that keeps all its times, or else comes as near as was found.

    Cases that could each be on time may not all be. How far their rules then give way depends on this search, so the
    lower bound of such a day is only what has been paid.
    """
    memetic, ids = settings.method == "memetic", remaining.case_by_id.keys()
    given = [plan for plan in (options.start, options.near) if memetic and plan and plan.starts.keys() == ids]

    def best(plans: list[Plan]) -> Plan:
        sound = (plan for plan in plans if not violations(day, with_facts(day, plan)))
        found = min(
            sound, key=lambda plan: (bool(violations(remaining, plan)), shortfall(day, plan.slots)), default=None
        )
        return found or plans[-1]  # positions can leave a patient's cases no order

    def mended(plan: Plan) -> Plan:
        whole = retimed(day, plan)
        return without_facts(day, whole if violations(day, whole) else urgent_first(day, whole))

    given = [plan for plan in given if plan.by_room.keys() <= day.room_by_name.keys()]
    quick = dispatch(remaining, "longest-first" if memetic else settings.method)
    feasible = best([*given, *map(mended, given), quick, mended(quick)])
    if memetic and violations(remaining, feasible):
        seconds = settings.time_limit and min(_PROBE_SECONDS, _PROBE_SHARE * settings.time_limit)
        free = SearchOptions(start=feasible, threads=options.threads, prove=False)
        nearest = search(remaining, replace(settings, time_limit=seconds), free)
        feasible = best([feasible, nearest, mended(nearest)])
    return feasible


def _hurried(day: Day) -> bool:
    """Whether a search could end without a feasible plan."""
    closing = any(block.end is None for room in day.rooms for block in room.blocks)
    return closing or any(last < math.inf for _, last in day.constraints.starts.values())


def _since(began: float) -> float:
    return time.perf_counter() - began
