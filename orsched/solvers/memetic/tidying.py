"""Among plans of the least cost, the one that a planner would choose.

Each round runs two searches. A strict one hardly lets the cost rise. A roaming one first lets the cost go, to find
what the planner would like, and then raises its price until it is back. Only plans at the least cost are kept.
"""

from functools import partial

from orsched.kernels.common.rng import new_state
from orsched.kernels.search.annealing import Cooling
from orsched.model import Day, Plan
from orsched.solvers.instances import typical_weight
from orsched.solvers.memetic.local_search import by_score
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.practical import Preferences
from orsched.solvers.memetic.thread_pool import ThreadPool, halt
from orsched.solvers.watch import Watch

# First and last temperature, and the least price of a step of cost and of overuse, as shares of the dearest penalty.
_STRICT, _ROAMING, _LAST = (0.3, 0.05, 3.0, 0.1), (0.2, 0.15, 0.03, 0.05), (0.02, 0.0001, 3.0, 1.0)
_ROUNDS = ((_STRICT, _ROAMING), (_STRICT, _ROAMING), (_STRICT, _ROAMING), (_LAST, _ROAMING))
_MOST_MOVES = 400_000
_PRICE_CHANGES = 1000  # in one search
_SECONDS_AFTER_STOP = 0.03


def full_effort(day: Day) -> int:
    """How many moves the whole step makes when there is time. With only durations to go by, it needs few."""
    cases, labelled = len(day.cases), any(case.surgeon or case.booked_room or case.specialty for case in day.cases)
    return 2 * len(_ROUNDS) * min(_MOST_MOVES, cases * min(1000, 40 * cases) // (1 if labelled else 10))


def tidy(preferences: Preferences, found: Plan, pool: ThreadPool, pacing: Pacing, watch: Watch, seed: int) -> Plan:
    """Improve on the search's plan. Every other roaming search starts from the booking, where there is one."""
    stopped = watch.interruption() == "stopped"
    seconds = _SECONDS_AFTER_STOP if stopped else max(pacing.seconds_for_tidying, 0.01)
    search, given, deadline = preferences.tidying_search, preferences.given(found), watch.seconds + seconds

    def poll() -> None:
        if watch.seconds > deadline or (not stopped and watch.interruption() == "stopped"):
            halt(search.control)

    prices, unit = search.penalties.prices, typical_weight(search.instance)
    dearest = max(prices.further_room, prices.moved + prices.changed, 10 * unit / preferences.encoding.minutes)
    moves = pacing.tidying_moves(seconds) // (2 * len(_ROUNDS))
    best = min((search.finish(solution, new_state(seed)) for solution in given), key=by_score)
    for number, searches in enumerate(_ROUNDS):
        tasks = []
        for at, shares in enumerate(searches):
            hot, cold, step, overuse = (share * dearest for share in shares)
            cooling = Cooling(
                moves,
                hot,
                cold,
                cost_price=step / unit,
                miss_price=3 * dearest,
                overuse_price=overuse,
                period=10 + moves // _PRICE_CHANGES,
                rise=1.05,
                fall=0.95,
            )
            start = given[-1] if len(given) > 1 and shares is _ROAMING and number % 2 == 0 else best.solution
            tasks.append(partial(search.anneal_rooms, start, cooling, new_state(seed, number, at, 1), best))
        best = min([best, *pool.run(tasks, poll)], key=by_score)
        poll()
        if search.halted:
            break
    return preferences.chosen(best, judged=False)
