"""Partial plans that grow a case at a time, in the order in which the cases end.

Each room, and each unit of a pool, is then only ever added to. So all that matters of a partial plan is which cases it
has, what they cost, and when each unit is ready again. The time-indexed prices bound what the other cases will add.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.bits import highest_bit
from orsched.kernels.common.jit import Floats, Ints, Table, columns, inlined, kernel

LATE = 2**15 - 1  # no unit is ready later
Times = NDArray[np.int16]
_MOST_RIVALS = 2048
_TOP_BITS = np.uint64(0x8000_8000_8000_8000)

# A job is a case, or one unit's absence. It comes after the alike jobs in `after`, which is a set of bits.
JOB = columns("duration length demand_count after first_way end_way")
WAY = columns("row closes", "weight")  # a case in one class of rooms, or an absence in its pool
# A row is a pool or a class of rooms. From `paid_from` on, each unit costs `rate` a step until it is last ready.
ROW = columns("first_unit end_unit paid_from", "rate")
# `left` is the set of jobs still to place. The last one placed took `way`, and no other may end before its `end`.
PLAN = columns("left parent way end", "cost bound")


class Jobs(NamedTuple):
    """J jobs, their W ways, R rows and H steps of prices. Step H stands for all later ones."""

    jobs: Table  # (J,) JOB
    demands: Table  # (J, D) DEMAND
    ways: Table  # (W,) WAY
    rows: Table  # (R,) ROW
    allowed: Ints  # (W, H + 1) the first start from then on that is in the window, or LATE
    price: Floats  # (W, H + 1) a start's cost, and the price of all that it holds
    least: Floats  # (W, H + 1) the least `price` from then on
    worth: Floats  # (R, H + 1) what a unit that is ready then will cost, less what it can earn


class Layer(NamedTuple):
    """Room for P partial plans. A row's units are in the order in which they are ready."""

    plans: Table  # (P,) PLAN
    ready: Times  # (P, U), U a multiple of 4


class Scratch(NamedTuple):
    cheapest: Floats  # (2, J) what each job adds to the bound of the parent, and of the child
    wanted: Ints  # (R,) the first time at which a job that is left could use each row


@kernel
def extend(
    jobs: Jobs, parents: Layer, first: int, end: int, children: Layer, count: int, ceiling: float, scratch: Scratch
) -> tuple[int, int]:
    """Add to the `count` children those of the parents from `first` until `end` whose bound is within the ceiling.

    Stops at a parent whose children do not fit. Returns the next parent, and the new count.
    """
    for parent in range(first, end):
        plan, ready, before = parents.plans[parent], parents.ready[parent], count
        bound, left = plan.cost + _look_ahead(jobs, plan.left, plan.end, ready, scratch, 0), plan.left
        # Most children fail because all other jobs must end after theirs. So learn how late that may be.
        in_time, too_late = plan.end, LATE
        while left:
            number = highest_bit(np.uint64(left))
            left ^= 1 << number
            job, slack = jobs.jobs[number], ceiling - bound + scratch.cheapest[0, number]
            soonest = max(_pools_ready(jobs, number, ready), plan.end - job.duration)
            for way in range(job.first_way, job.first_way if job.after & plan.left else job.end_way):
                own = jobs.ways[way]
                start = _allowed(jobs, way, max(soonest, ready[jobs.rows[own.row].first_unit]))
                while start < LATE:
                    ends, at = start + job.duration, min(start, jobs.price.shape[1] - 1)
                    if ends >= too_late or jobs.least[way, at] > slack:
                        break
                    if count == len(children.plans):
                        return parent, before
                    lost, later = _waits(jobs, number, own.row, start, ready, slack - jobs.least[way, at])
                    if jobs.price[way, at] + lost <= slack:
                        child, after = children.plans[count], children.ready[count]
                        _copy(ready, after)
                        if ends > in_time:
                            if plan.cost + _look_ahead(jobs, plan.left, ends, after, scratch, 1) > ceiling:
                                too_late = ends
                                break
                            in_time = ends
                        _place(jobs, number, own.row, start, after)
                        child.left, child.parent, child.way, child.end = plan.left ^ 1 << number, parent, way, ends
                        child.cost = plan.cost + own.weight * max(0, ends - own.closes)
                        child.bound = child.cost + _look_ahead(jobs, child.left, ends, after, scratch, 1)
                        count += child.bound <= ceiling
                    start = _allowed(jobs, way, later)
    return end, count


@inlined
def _copy(source: Times, target: Times) -> None:
    for unit in range(len(source)):
        target[unit] = source[unit]


@inlined
def _allowed(jobs: Jobs, way: int, start: int) -> int:
    return max(start, jobs.allowed[way, min(start, jobs.allowed.shape[1] - 1)])


@inlined
def _pools_ready(jobs: Jobs, number: int, ready: Times) -> int:
    start = 0
    for at in range(jobs.jobs[number].demand_count):
        demand = jobs.demands[number, at]
        start = max(start, ready[jobs.rows[demand.pool].first_unit] - demand.begin)
    return start


@inlined
def _held(jobs: Jobs, number: int, own_row: int, at: int) -> tuple[int, int, int]:
    """A job's demands, and at -1 its way: the row, and from and until when after its start."""
    if at < 0:
        return own_row, 0, jobs.jobs[number].length
    demand = jobs.demands[number, at]
    return demand.pool, demand.begin, demand.end


@inlined
def _best_fit(jobs: Jobs, row: int, time: int, ready: Times) -> int:
    """Of the units that are ready by then, the last. That leaves the others most free."""
    unit = jobs.rows[row].first_unit
    while unit + 1 < jobs.rows[row].end_unit and ready[unit + 1] <= time:
        unit += 1
    return unit


@inlined
def _waits(jobs: Jobs, number: int, own_row: int, start: int, ready: Times, slack: float) -> tuple[float, int]:
    """What the time is worth for which the job's units wait for it; and the next start that is worth trying.

    That start takes another unit, and so leaves an earlier one to a job that ends later.
    """
    lost, for_good, later, last = 0.0, 0.0, LATE, jobs.worth.shape[1] - 1
    for at in range(-1, jobs.jobs[number].demand_count):
        row, begin, _ = _held(jobs, number, own_row, at)
        unit = _best_fit(jobs, row, start + begin, ready)
        idle = jobs.worth[row, min(start + begin, last)] - jobs.worth[row, min(ready[unit], last)]
        lost += idle
        if unit + 1 < jobs.rows[row].end_unit and ready[unit + 1] < LATE:
            later = min(later, ready[unit + 1] - begin)
        else:
            for_good += idle
            if for_good > slack:
                return lost, LATE
    return lost, later


@inlined
def _place(jobs: Jobs, number: int, own_row: int, start: int, ready: Times) -> None:
    for at in range(-1, jobs.jobs[number].demand_count):
        row, begin, end = _held(jobs, number, own_row, at)
        unit, until = _best_fit(jobs, row, start + begin, ready), min(start + end, LATE)
        while unit + 1 < jobs.rows[row].end_unit and ready[unit + 1] < until:
            ready[unit] = ready[unit + 1]
            unit += 1
        ready[unit] = until


@inlined
def _look_ahead(jobs: Jobs, left: int, end: int, ready: Times, scratch: Scratch, side: int) -> float:
    """A bound on what the jobs that are left will add. Units count as ready only once such a job could use them."""
    wanted, last, total = scratch.wanted, jobs.least.shape[1] - 1, 0.0
    for row in range(len(wanted)):
        wanted[row] = LATE
    while left:
        number = highest_bit(np.uint64(left))
        left ^= 1 << number
        job, cheapest, first = jobs.jobs[number], np.inf, LATE
        soonest = max(_pools_ready(jobs, number, ready), end - job.duration)
        for way in range(job.first_way, job.end_way):
            row = jobs.ways[way].row
            start = _allowed(jobs, way, max(soonest, ready[jobs.rows[row].first_unit]))
            cheapest, first = min(cheapest, jobs.least[way, min(start, last)]), min(first, start)
            wanted[row] = min(wanted[row], start)
        for at in range(job.demand_count):
            demand = jobs.demands[number, at]
            wanted[demand.pool] = min(wanted[demand.pool], first + demand.begin)
        scratch.cheapest[side, number] = cheapest
        total += cheapest
    for row in range(len(wanted)):
        own = jobs.rows[row]
        floor = min(wanted[row], own.paid_from)
        for unit in range(own.first_unit, own.end_unit):
            ready[unit] = time = max(ready[unit], floor)
            if wanted[row] == LATE:
                total += own.rate * (time - own.paid_from)
            else:
                total += jobs.worth[row, min(time, last)] + own.rate * max(0, time - last)
    return total


@kernel
def keep_undominated(
    plans: Table, words: NDArray[np.uint64], order: Ints, kept_plans: Table, kept_words: NDArray[np.uint64], count: int
) -> int:
    """Add to the `count` kept plans those for which none has the same jobs at no more cost, with no unit ready later.

    `order` sorts them by their jobs and then by bound. `words` holds four of the ready times each. Returns the count.
    """
    group = count
    while group and kept_plans[group - 1].left == kept_plans[count - 1].left:
        group -= 1
    for index in order:
        plan = plans[index]
        if count and kept_plans[count - 1].left != plan.left:
            group = count
        head, dominated = words[index, 0] | _TOP_BITS, False
        for rival in range(count - 1, max(group, count - _MOST_RIVALS) - 1, -1):
            in_time = (head - kept_words[rival, 0]) & _TOP_BITS
            if in_time == _TOP_BITS:
                for word in range(1, words.shape[1]):
                    in_time &= (words[index, word] | _TOP_BITS) - kept_words[rival, word]
                if in_time == _TOP_BITS and kept_plans[rival].cost <= plan.cost and kept_plans[rival].end <= plan.end:
                    dominated = True
                    break
        if not dominated:
            kept_plans[count] = plan
            for word in range(words.shape[1]):
                kept_words[count, word] = words[index, word]
            count += 1
    return count
