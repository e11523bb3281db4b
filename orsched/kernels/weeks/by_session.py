"""The relaxation in which each session packs its own cases, and surgeons' minutes and beds only have prices."""

from orsched.kernels.common.jit import inlined, kernel
from orsched.kernels.weeks.knapsack import Pricing, pack, profit_on, put_item, take, unpack
from orsched.kernels.weeks.problem import UNLIMITED, Problem
from orsched.kernels.weeks.state import session_cost


@inlined
def _price_session(problem: Problem, pricing: Pricing, session: int, start: int) -> float:
    """The session's most profit from the items before `start`."""
    items, own, step = pricing.items, problem.sessions[session], pricing.step
    stop, total, longest, paying, gain = start, 0, 0, 0, 0.0
    for at in range(start):
        case, profit = items[at].case, items[at].profit
        if problem.allowed[case, session]:
            load = problem.cases[case].load
            put_item(pricing, stop, case, session, load, profit)
            stop, total, longest = stop + 1, total + load, max(longest, load)
            if profit > problem.overtime * load:
                paying, gain = paying + load, gain + profit
    most = problem.capacity[session]
    if most == UNLIMITED:
        # Further past its length than one case, a session holds just the cases that pay for their own overtime.
        most = own.length + longest
        if paying > most:
            gain = max(0.0, gain - session_cost(problem, session, paying))
            for at in range(start, stop if gain else start):
                if items[at].profit > problem.overtime * items[at].size * step:
                    take(problem, pricing, items[at])
            return gain
    steps, best, chosen = min(most, total) // step, 0.0, 0
    profits = pricing.profit[pack(pricing, start, stop, steps)]
    for size in range(min(steps, own.length // step), steps + 1):
        gain = profits[size] - session_cost(problem, session, size * step)
        if gain > best:
            best, chosen = gain, size
    unpack(problem, pricing, start, stop, chosen)
    return best


@kernel
def price_sessions(problem: Problem, pricing: Pricing) -> float:
    """The most profit of all sessions. It adds to `use`."""
    total = 0.0
    for date in range(len(problem.first_session) - 2):
        count = 0
        for case in range(len(problem.cases)):
            profit = profit_on(problem, pricing, case, date)
            if profit > 0:
                put_item(pricing, count, case, 0, 0, profit)
                count += 1
        for session in range(problem.first_session[date], problem.first_session[date + 1]):
            total += _price_session(problem, pricing, session, count)
    return total
