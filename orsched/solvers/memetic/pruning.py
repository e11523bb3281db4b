"""Taking back each move and each earlier start that does not save its price."""

from collections.abc import Iterator

from orsched.kernels.common.rng import new_state
from orsched.model import Plan
from orsched.model.check import violations
from orsched.model.prices import Prices
from orsched.model.timing import timed
from orsched.solvers.memetic.local_search import Individual, by_score
from orsched.solvers.memetic.penalties import told_starts
from orsched.solvers.memetic.practical import Preferences

# Each move takes a timing and a simulation of the whole day. Past this many moves times cases, that is too slow.
_MOST_TIMED = 10_000
_MOST_IN_THE_WAY = 3
_CALL_MINUTES = 1  # that each earlier start must save, unless shifts are free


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


def without_idle_shifts(preferences: Preferences, plan: Plan) -> Plan:
    """In each room, the cases that were brought forward get their booked starts back, unless that costs too much."""
    day, told = preferences.encoding.day, _told(preferences)
    price = _CALL_MINUTES * preferences.minute * bool(preferences.options.prices.later_start)
    moved, rooms = set(preferences.moved(plan)), list(plan.by_room)[: _MOST_TIMED // len(plan.slots)]
    for room in rooms if price else ():
        early = {slot.id: told[slot.id] for slot in plan.by_room[room] if slot.start < told.get(slot.id, 0)}
        early = {case_id: start for case_id, start in early.items() if case_id not in moved}
        if not early:
            continue
        trial = timed(day, plan.lists(), plan.starts, plan.starts | early)
        before, after = (preferences.expected_cost(preferences.solution(one)) for one in (plan, trial))
        only_those = trial.starts == plan.starts | early
        if only_those and after - before < price * len(early) and not violations(day, trial):
            plan = trial
    return plan


def with_case_back(preferences: Preferences, plan: Plan, case_id: str) -> Plan:
    """With a case that is now pinned in its old place. If moved cases are in its way, they go back too."""
    day = preferences.encoding.day

    def faults_and_cost(one: Plan) -> tuple[int, float]:
        return len(violations(day, one)), preferences.expected_cost(preferences.solution(one))

    if case_id in preferences.reference_plan.slot_by_id:
        plan = min(reversed(list(_put_back(preferences, plan, case_id))), key=lambda one: len(violations(day, one)))
    for _ in range(_MOST_IN_THE_WAY):
        if violations(day, plan):
            trials = (one for other in preferences.moved(plan) for one in _put_back(preferences, plan, other))
            plan = min(trials, key=faults_and_cost, default=plan)
    return plan


def _put_back(preferences: Preferences, plan: Plan, case_id: str) -> Iterator[Plan]:
    """With the case after the last earlier one that stayed. Its room keeps its starts, or gets the old ones back."""
    day, reference = preferences.encoding.day, preferences.reference_plan
    room, moved = reference.slot_by_id[case_id].room, set(preferences.moved(plan))
    lists, order = plan.lists(without=case_id), reference.lists()[room]
    own = lists.setdefault(room, [])
    before = [own.index(other) for other in order[: order.index(case_id)] if other not in moved and other in own]
    own.insert(max(before, default=-1) + 1, case_id)
    told = _told(preferences)
    floors = {other: start if other == case_id else min(start, plan.starts[other]) for other, start in told.items()}
    turns = {other: start for other, start in plan.starts.items() if other != case_id}
    yield timed(day, lists, turns, floors)
    if told:
        yield timed(
            day, lists, turns, floors | {other: told[other] for other in order if other in told and other in own}
        )


def _told(preferences: Preferences) -> dict[str, int]:
    day = preferences.encoding.day
    pairs = zip(day.cases, told_starts(day, preferences.options), strict=True)
    return {case.id: start for case, start in pairs if start is not None}
