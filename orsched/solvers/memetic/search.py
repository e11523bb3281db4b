"""Method `memetic` from end to end: the least cost with its proof, the best of its ties, and the practical plan."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.jit import Ints
from orsched.model import Day, metrics
from orsched.model.check import violations
from orsched.resources import cores
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import groups, part, with_pins_booked
from orsched.solvers.memetic import tidying
from orsched.solvers.memetic.evolution import Evolution
from orsched.solvers.memetic.island import Island
from orsched.solvers.memetic.local_search import LocalSearch
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.penalties import change_penalties
from orsched.solvers.memetic.practical import Preferences
from orsched.solvers.memetic.practical_run import practical_plan
from orsched.solvers.memetic.thread_pool import ThreadPool, new_control
from orsched.solvers.proof.bounds import Bounds
from orsched.solvers.proof.relaxations import overload_cost
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, SearchOptions, Watch

_BRISK = 300  # cases; a larger day cannot begin its practical search and still answer Stop at once
_LESS_TIDYING = 4  # times, for the least-cost plan that only stands beside a practical one
_MOST_ISLANDS = 12
_LEAST_COST_SHARE = {True: 0.5, False: 0.15}  # of a practical plan's time at most, with and without a proof
_LEAST_SHARE, _SHARE_PER_CASE = 0.1, 0.004  # a small day does not wait long for a proof that it was not asked for


def run(day: Day, settings: Settings, watch: Watch, options: SearchOptions) -> Outcome:
    with closing(ThreadPool(options.threads or cores())) as pool:
        practical = options.aim == "practical"
        by_size = max(_LEAST_SHARE, _SHARE_PER_CASE * len(day.cases))
        share = min(_LEAST_COST_SHARE[options.prove], by_size) if practical else 1
        pacing = Pacing(watch, pool.threads, share, tidying.full_effort(day) // (_LESS_TIDYING if practical else 1))
        ties = Preferences(day, replace(options, aim="least-cost", ladder=False))
        found = _least_cost(day, settings, watch, options, pool, pacing)
        plan = tidying.tidy(ties, found.plan, pool, pacing, watch, settings.seed)
        least = found._replace(plan=plan, proven=found.proven or metrics.cost(day, plan) <= found.lower_bound)
        if not practical or violations(day, plan) or (watch.interruption() == "stopped" and len(day.cases) > _BRISK):
            return least
        history, watch.history = tuple(watch.history), []
        found = practical_plan(day, plan, settings, watch, options, pool)
        plan = found.plan
        if metrics.cost(day, plan) < metrics.cost(day, least.plan):
            least = least._replace(plan=plan)
        return found._replace(lower_bound=least.lower_bound, least_cost=least._replace(history=history))


def _least_cost(
    day: Day, settings: Settings, watch: Watch, options: SearchOptions, pool: ThreadPool, pacing: Pacing
) -> Outcome:
    encoding = Encoding(day)
    instance = with_pins_booked(encoding.instance)
    given = [encoding.solution(plan) for plan in (options.start, options.near) if plan]
    if not options.near and ((booking := encoding.booking()).room != NONE).any():
        given.append(booking)
    whole = [np.arange(len(day.cases))]
    parts = [part(instance, cases) for cases in (_merged(groups(instance)) if options.max_changes is None else whole)]
    islands = []
    for own in parts:
        search = LocalSearch(own.instance, change_penalties(encoding, options, own), new_control())
        bounds = Bounds(encoding.whole_costs)
        bounds.raise_bound(overload_cost(own.instance))
        islands.append(Island(search, settings, [own.taken_from(solution) for solution in given], bounds))

    reason = Evolution(islands, settings, watch, pool, pacing).run(encoding.cost_step, options.prove)
    solution = Solution(np.empty_like(whole[0]), np.empty_like(whole[0]))
    for own, island in zip(parts, islands, strict=True):
        own.put_into(solution, island.best.solution)
    bound = sum(island.bounds.bound for island in islands) * encoding.cost_step
    return Outcome(encoding.plan(solution), reason, bound, all(island.solved for island in islands))


def _merged(found: list[Ints]) -> list[Ints]:
    """Each island has its overhead, so of very many groups the small ones share one."""
    found = sorted(found, key=len, reverse=True)
    rest = found[_MOST_ISLANDS - 1 :]
    return found[: _MOST_ISLANDS - 1] + ([np.sort(np.concatenate(rest))] if rest else [])
