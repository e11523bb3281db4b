"""The time-indexed relaxation: with a price on each step of each pool and class of rooms, cases start on their own.

Each case then takes its cheapest start, and any prices from zero up give a valid bound. A case that is spread over its
nearly cheapest starts gives a smooth slope to raise the prices by.
"""

from typing import NamedTuple

from orsched.kernels.common.jit import Floats, Table, columns, inlined, kernel, summing

# A kind of case has `count` cases, and can take the runs from `first_run` until `end_run`.
KIND = columns("count length demand_count first_run end_run")
# The starts from `first` until `end` in one class of rooms. They are the options from `option` on.
RUN = columns("row first end option")


class Starts(NamedTuple):
    """K kinds, O options, and R rows of prices over H steps: first the pools, then the classes of rooms."""

    kinds: Table  # (K,) KIND
    demands: Table  # (K, D) DEMAND
    runs: Table  # RUN
    cost: Floats  # (O,)


class Spread(NamedTuple):
    """W is H and the longest that a case holds anything, plus one."""

    charge: Floats  # (R, W) what each row's steps cost up to each time
    change: Floats  # (R, W) by how much each row's use rises at each time
    detour: Floats  # (O,) by how much each option is dearer than its kind's cheapest
    share: Floats  # (O,) how many cases take it
    pooled: Floats  # (2, W) scratch


@kernel
def spread_cases(starts: Starts, spread: Spread, softness: float) -> float:
    """At the prices in `spread.charge`, fill in the rest of `spread`. Returns what the cheapest starts cost in all.

    An option that is dearer by `softness` is taken e times less often.
    """
    charge, change, detour, share = spread.charge, spread.change, spread.detour, spread.share
    pools_price, pools_use, total = spread.pooled[0], spread.pooled[1], 0.0
    for number in range(len(starts.kinds)):
        kind, first, end = starts.kinds[number], len(pools_price), 0
        for at in range(kind.first_run, kind.end_run):
            first, end = min(first, starts.runs[at].first), max(end, starts.runs[at].end)
        for time in range(first, end):
            pools_price[time] = pools_use[time] = 0.0
        for at in range(kind.demand_count):
            demand = starts.demands[number, at]
            _add(pools_price[first:end], charge[demand.pool, first + demand.end :], 1.0)
            _add(pools_price[first:end], charge[demand.pool, first + demand.begin :], -1.0)

        for at in range(kind.first_run, kind.end_run):
            run = starts.runs[at]
            price, row = detour[run.option : run.option + run.end - run.first], charge[run.row, run.first :]
            own, pools, later = starts.cost[run.option :], pools_price[run.first :], row[kind.length :]
            for step in range(len(price)):
                price[step] = own[step] + pools[step] + later[step] - row[step]
        last = starts.runs[kind.end_run - 1]
        options = slice(starts.runs[kind.first_run].option, last.option + last.end - last.first)
        total += kind.count * _soften(detour[options], share[options], softness, kind.count)

        for at in range(kind.first_run, kind.end_run):
            run = starts.runs[at]
            taken = share[run.option : run.option + run.end - run.first]
            _add(pools_use[run.first : run.end], taken, 1.0)
            _add(change[run.row, run.first : run.end], taken, 1.0)
            _add(change[run.row, run.first + kind.length : run.end + kind.length], taken, -1.0)
        for at in range(kind.demand_count):
            demand = starts.demands[number, at]
            _add(change[demand.pool, first + demand.begin : end + demand.begin], pools_use[first:], 1.0)
            _add(change[demand.pool, first + demand.end : end + demand.end], pools_use[first:], -1.0)
    return total


@inlined
def _add(target: Floats, values: Floats, sign: float) -> None:
    for at in range(len(target)):
        target[at] += sign * values[at]


@summing
def _soften(price: Floats, share: Floats, softness: float, count: int) -> float:
    """Take the least price off all, and return it. Share `count` out by a power that is close to the exponential."""
    one = two = price[0]
    for at in range(len(price) >> 1):
        one, two = min(one, price[2 * at]), min(two, price[2 * at + 1])
    least, total, rate = min(one, two, price[len(price) - 1]), 0.0, 1 / (32 * softness)
    for at in range(len(price)):
        price[at] -= least
        root = max(0.0, 1 - rate * price[at])
        root *= root
        root *= root
        root *= root
        root *= root
        share[at] = root * root
        total += share[at]
    for at in range(len(price)):
        share[at] *= count / total
    return least
