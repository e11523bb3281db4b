"""The relaxation in which each surgeon's day packs its own cases, and sessions sell their minutes at a price.

Sessions that cost something would then be opened in part. So on a date that `Cover` tables, whole sessions must also
be opened for all the minutes that its surgeons take.
"""

import numpy as np

from orsched.kernels.common.jit import inlined, kernel
from orsched.kernels.weeks.knapsack import Cover, Pricing, pack, profit_on, put_item, take, unpack
from orsched.kernels.weeks.problem import UNLIMITED, Problem
from orsched.kernels.weeks.state import session_cost


@inlined
def _list_items(problem: Problem, pricing: Pricing, surgeon: int, date: int, count: int) -> tuple[int, int]:
    """Add the surgeon's cases that pay in their cheapest session. Returns the new count, and their steps."""
    steps = 0
    for case in range(problem.surgeons[surgeon].start, problem.surgeons[surgeon].stop):
        profit, own = profit_on(problem, pricing, case, date), problem.cases[case]
        if profit > 0:
            cheapest, price = 0, np.inf
            for session in range(problem.first_session[date], problem.first_session[date + 1]):
                if problem.allowed[case, session] and pricing.prices[session] < price:
                    cheapest, price = session, pricing.prices[session]
            if profit > price * own.load:
                put_item(pricing, count, case, cheapest, own.duration, profit - price * own.load)
                steps += pricing.items[count].size
                count += 1
    return count, steps


@inlined
def _sale(problem: Problem, pricing: Pricing, session: int) -> tuple[int, float]:
    """The load that an open session would sell, and its profit. Unlimited overtime is never priced above its cost."""
    price, most = pricing.prices[session], problem.capacity[session]
    load = most if price > problem.overtime and most != UNLIMITED else problem.sessions[session].length
    return load, price * load - session_cost(problem, session, load)


@inlined
def _steps_held(problem: Problem, pricing: Pricing, session: int) -> int:
    return problem.capacity[session] // pricing.step


@inlined
def _add_surgeon(cover: Cover, surgeon: int, profits: np.ndarray, steps: int, before: int, after: int) -> None:
    """Extend the surgeons' most profit for each total of steps, from totals up to `before` to those up to `after`."""
    old, new, share = cover.value[0], cover.value[1], cover.share[surgeon]
    for total in range(after + 1):
        best, chosen = -np.inf, 0
        for own in range(max(0, total - before), min(steps, total) + 1):
            if old[total - own] + profits[own] > best:
                best, chosen = old[total - own] + profits[own], own
        new[total], share[total] = best, chosen
    for total in range(after + 1):
        old[total] = new[total]


@inlined
def _open_sessions(problem: Problem, pricing: Pricing, cover: Cover, date: int, most: int) -> tuple[int, float]:
    """The total of steps that is best for surgeons and sessions together, and their profit."""
    first, stop, sales = problem.first_session[date], problem.first_session[date + 1], cover.value[2]
    for total in range(most + 1):
        sales[total] = -np.inf if total else 0
    for session in range(first, stop):
        held, profit = _steps_held(problem, pricing, session), _sale(problem, pricing, session)[1]
        for total in range(most, -1, -1):
            opened = sales[max(0, total - held)] + profit
            cover.opened[session, total] = opened > sales[total]
            sales[total] = max(sales[total], opened)
    best = 0
    for total in range(most + 1):
        if cover.value[0, total] + sales[total] > cover.value[0, best] + sales[best]:
            best = total
    left = best
    for session in range(stop - 1, first - 1, -1):
        if cover.opened[session, left]:
            pricing.use[session] -= _sale(problem, pricing, session)[0]
            left = max(0, left - _steps_held(problem, pricing, session))
    return best, cover.value[0, best] + sales[best]


@kernel
def price_surgeon_days(problem: Problem, pricing: Pricing, cover: Cover) -> float:
    """The most profit of all surgeons' days and sessions. It adds to `use`, less the load that each session sells.

    A surgeon's day that is too long for the tables takes every case that pays.
    """
    total, surgeons = 0.0, len(problem.surgeons)
    for date in range(len(cover.steps)):
        tabled, stop, reach = cover.steps[date], 0, 0
        cover.value[0, 0] = 0
        for surgeon in range(surgeons):
            start = cover.first_item[surgeon] = stop
            stop, wanted = _list_items(problem, pricing, surgeon, date, start)
            if stop == start:
                continue
            steps = min(wanted, problem.capacity[problem.day_row[surgeon, date]] // pricing.step, tabled or wanted)
            if not tabled and (steps == wanted or steps >= pricing.taken.shape[1]):
                for at in range(start, stop):
                    take(problem, pricing, pricing.items[at])
                    total += pricing.items[at].profit
                continue
            profits = pricing.profit[pack(pricing, start, stop, steps)]
            if tabled:
                _add_surgeon(cover, surgeon, profits, steps, reach, min(tabled, reach + steps))
                reach = min(tabled, reach + steps)
            else:
                total += profits[steps]
                unpack(problem, pricing, start, stop, steps)
        cover.first_item[surgeons] = stop
        reach, profit = _open_sessions(problem, pricing, cover, date, reach)
        total += profit
        for surgeon in range(surgeons - 1 if tabled else -1, -1, -1):
            start, stop = cover.first_item[surgeon], cover.first_item[surgeon + 1]
            if stop > start:
                unpack(problem, pricing, start, stop, cover.share[surgeon, reach])
                reach -= cover.share[surgeon, reach]
    return total
