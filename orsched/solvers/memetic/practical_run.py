"""The search for the practical plan, which follows that for the least cost."""

from dataclasses import replace

from orsched.kernels.common.instance import NONE
from orsched.kernels.common.rng import new_state
from orsched.model import Day, Plan, metrics
from orsched.model.case import equal_weights
from orsched.model.prices import Prices, share_at_stake
from orsched.solvers.memetic.evolution import PATIENCE, Evolution
from orsched.solvers.memetic.island import Island
from orsched.solvers.memetic.ladder import Ladder
from orsched.solvers.memetic.local_search import by_score
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.practical import Preferences
from orsched.solvers.memetic.pruning import pruned, with_case_back, without_idle_shifts
from orsched.solvers.memetic.thread_pool import ThreadPool
from orsched.solvers.proof.bounds import Bounds
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, SearchOptions, Watch

_PATIENCE_AFTER_LADDER = 1  # generations with no gain, where the ladder has done the work
_SEARCH_SHARE = 0.95  # of the time limit. The rest is for pruning


def practical_plan(
    day: Day, least_cost: Plan, settings: Settings, watch: Watch, options: SearchOptions, pool: ThreadPool
) -> Outcome:
    """Against a booking the ladder comes first: it shows how much is at stake, which sets the prices."""
    if equal_weights(day.cases):  # the weighted cost would then only reward putting the longest case last
        day = replace(day, objective="overtime")
    preferences, prices, ladder = Preferences(day, options), options.prices, None
    given = preferences.given(least_cost)
    if options.ladder and (preferences.reference.room != NONE).any():
        ladder = Ladder(preferences, settings.seed)
        ladder.climb(pool, watch)
        prices = prices.eased(share_at_stake(ladder.most_saved()))
    search = preferences.practical_search(prices)
    if ladder and ladder.best:
        rungs = (search.finish(rung.solution, new_state(0)) for rung in ladder.best.values())
        given.insert(0, min(rungs, key=by_score).solution)
    island = Island(search, settings, given, Bounds(False, bound=-1))
    evolution = Evolution([island], settings, watch, pool, Pacing(watch, pool.threads, _SEARCH_SHARE if ladder else 1))
    patience = _PATIENCE_AFTER_LADDER if ladder and ladder.suffices else PATIENCE
    reason = evolution.run(preferences.encoding.cost_step, prove=False, patience=patience)
    plan = preferences.chosen(island.best, True, prices)
    if ladder:
        plan = without_idle_shifts(preferences, pruned(preferences, plan, prices))
    if options.seen:
        plan = _held_still(preferences, options.seen, plan, prices)
    return Outcome(plan, reason, ladder=ladder.rungs(plan) if ladder else ())


def _held_still(preferences: Preferences, seen: Plan, found: Plan, prices: Prices) -> Plan:
    """The plan that she has seen stays, unless each case that `found` has elsewhere saves the full price of a move."""
    search, options = preferences.practical_search(prices), preferences.options
    if options.refused:
        seen = with_case_back(preferences, seen, options.refused)
    if options.ladder:
        seen = pruned(preferences, seen, prices.scaled(0))
    old, new = (search.finish(preferences.solution(plan), new_state(0)) for plan in (seen, found))
    price = options.prices.moved_case * preferences.minute * max(1, len(metrics.changed_cases(seen, found)))
    gives_way = old.score.faults or (not options.refused and old.score.cost - new.score.cost > price)
    return found if gives_way else preferences.plan(old.solution)
