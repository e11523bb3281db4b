"""Taking back each move of a plan that does not save its price."""

from collections.abc import Iterator

from orsched.kernels.common.rng import new_state
from orsched.model import Plan
from orsched.model.prices import Prices
from orsched.model.timing import timed
from orsched.solvers.memetic.local_search import Individual, by_score
from orsched.solvers.memetic.penalties import told_starts
from orsched.solvers.memetic.practical import Preferences

# Each move takes a timing and a simulation of the whole day. Past this many moves times cases, that is too slow.
_MOST_TIMED = 10_000


def pruned(preferences: Preferences, plan: Plan, prices: Prices) -> Plan:
    """The search also moves cases to make the day tidier. Nobody is called for that."""
    search = preferences.change_search(prices)

    def judged(one: Plan) -> Individual:
        return search.finish(preferences.solution(one), new_state(0))

    best, budget, tried = judged(plan), _MOST_TIMED // len(plan.slots), set[str]()
    while budget and (waiting := [case_id for case_id in preferences.moved(plan) if case_id not in tried]):
        tried.add(waiting[0])
        budget -= 1
        trial = min(map(judged, _put_back(preferences, plan, waiting[0])), key=by_score)
        if not trial.score.faults and trial.score.cost <= best.score.cost:
            fewer = preferences.plan(trial.solution)
            if len(preferences.moved(fewer)) < len(preferences.moved(plan)):
                best, plan, tried = trial, fewer, set()
    return plan


def _put_back(preferences: Preferences, plan: Plan, case_id: str) -> Iterator[Plan]:
    """With the case after the last one before it that stayed. Its room's cases keep their starts, or get their old ones."""
    day, reference = preferences.encoding.day, preferences.reference_plan
    room, moved = reference.slot_by_id[case_id].room, set(preferences.moved(plan))
    lists, order = plan.lists(without=case_id), reference.lists()[room]
    own = lists.setdefault(room, [])
    before = [own.index(other) for other in order[: order.index(case_id)] if other not in moved]
    own.insert(max(before, default=-1) + 1, case_id)
    pairs = zip(day.cases, told_starts(day, preferences.options), strict=True)
    told = {case.id: start for case, start in pairs if start is not None}
    floors = {other: start if other == case_id else min(start, plan.starts[other]) for other, start in told.items()}
    turns = {other: start for other, start in plan.starts.items() if other != case_id}
    yield timed(day, lists, turns, floors)
    if told:
        yield timed(
            day, lists, turns, floors | {other: told[other] for other in order if other in told and other in own}
        )
