"""What the two relaxations share: the cases that pay to do on a date, and the best of them that fit."""

from typing import NamedTuple

from orsched.kernels.common.jit import Flags, Floats, Ints, Table, columns, inlined
from orsched.kernels.weeks.problem import Problem
from orsched.kernels.weeks.state import case_row

ITEM = columns("case session size", "profit")  # `size` is in steps


class Pricing(NamedTuple):
    """A price for each row, and buffers. A case's row holds what doing that case earns."""

    prices: Floats  # (rows,)
    use: Floats  # (rows,) what the cheapest choice at those prices uses of each
    step: int  # minutes, which divide every size
    items: Table  # (2 N,)
    taken: Flags  # (items, steps) whether an item is among the best that fit in so many steps
    profit: Floats  # (2, steps)


@inlined
def profit_on(problem: Problem, pricing: Pricing, case: int, date: int) -> float:
    """What the case earns on that date, less its cost there and the prices of its surgeon's minutes and its bed."""
    own, prices = problem.cases[case], pricing.prices
    profit = prices[case_row(problem, case)] - problem.cost[case, date]
    if profit > 0:
        profit -= own.duration * prices[problem.day_row[own.surgeon, date]]
        for night in range(own.nights):
            profit -= prices[own.bed + problem.sessions[problem.first_session[date]].night + night]
    return profit


@inlined
def put_item(pricing: Pricing, at: int, case: int, session: int, size: int, profit: float) -> None:
    item = pricing.items[at]
    item.case, item.session, item.size, item.profit = case, session, size // pricing.step, profit


@inlined
def take(problem: Problem, pricing: Pricing, item: Table) -> None:
    own, place, use = problem.cases[item.case], problem.sessions[item.session], pricing.use
    use[case_row(problem, item.case)] += 1
    use[item.session] += own.load
    use[problem.day_row[own.surgeon, place.date]] += own.duration
    for night in range(own.nights):
        use[own.bed + place.night + night] += 1


@inlined
def pack(pricing: Pricing, start: int, stop: int, steps: int) -> int:
    """Which row of `profit` now has the most profit of those items that fits in each number of steps, up to `steps`."""
    old, new = pricing.profit[0], pricing.profit[1]
    for room in range(steps + 1):
        old[room] = 0
    for at in range(start, stop):
        size, profit, taken = pricing.items[at].size, pricing.items[at].profit, pricing.taken[at]
        for room in range(min(size, steps + 1)):
            new[room], taken[room] = old[room], False
        without, after, flags = old[size:], new[size:], taken[size:]  # slices, so that the loop is vectorised
        for room in range(steps + 1 - size):
            flags[room] = old[room] + profit > without[room]
            after[room] = max(without[room], old[room] + profit)
        old, new = new, old
    return (stop - start) % 2


@inlined
def unpack(problem: Problem, pricing: Pricing, start: int, stop: int, steps: int) -> None:
    """Take the items that `pack` chose for so many steps."""
    for at in range(stop - 1, start - 1, -1):
        if pricing.taken[at, steps]:
            take(problem, pricing, pricing.items[at])
            steps -= pricing.items[at].size


class Cover(NamedTuple):
    """The tables by which a date's sessions are made to hold all of its surgeons' minutes."""

    steps: Ints  # (D,) the most that a date's surgeons and sessions allow; 0 where that is not tabled
    value: Floats  # (3, steps)
    share: Ints  # (surgeons, steps) how many of a total go to each surgeon, beside those before
    opened: Flags  # (S, steps)
    first_item: Ints  # (surgeons + 1,)
