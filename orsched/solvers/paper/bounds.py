"""The paper's lower bounds, LB_M and LB_F.

Each finds, for every j, a time before which no plan can have finished j cases, and charges a weight for each such time.
The largest weight must go with the earliest time. The paper prints it the other way round, which is not a bound;
`as_printed` gives that form, to show it.

Turnover is added to every duration and to the closing time. Other rules are ignored, and every room is given the
longest hours: both can only lower the optimum, so the bounds hold on any day.
"""

import heapq
import math
from collections.abc import Iterable
from itertools import accumulate, islice

from orsched.model import Day
from orsched.model.metrics import tidy


def lower_bound(day: Day) -> float:
    """The larger of the two. They bound the weighted cost only, so it is 0 for the overtime objective."""
    return max(lb_m(day), lb_f(day)) if day.objective == "weighted" else 0


def lb_m(day: Day, as_printed: bool = False) -> float:
    """Shortest first, with each case split evenly over all the rooms."""
    lengths, closing = _relaxed(day)
    rooms = len(day.rooms)
    return tidy(_charge(day, (work - rooms * closing for work in accumulate(lengths)), as_printed) / rooms)


def lb_f(day: Day, as_printed: bool = False) -> float:
    """Room k takes every case but the k - 1 shortest, shortest first; the earliest ends of all the rooms count."""
    lengths, closing = _relaxed(day)
    ends = heapq.merge(*(accumulate(lengths[room:]) for room in range(len(day.rooms))))
    return tidy(_charge(day, (end - closing for end in islice(ends, len(lengths))), as_printed))


def _relaxed(day: Day) -> tuple[list[int], int]:
    """The lengths in rising order and the closing time, with the day's least turnover added to each."""
    turnover = min(map(day.turnover_after, day.cases), default=0)
    hours = max(room.close - room.open for room in day.rooms)
    return sorted(case.duration + turnover for case in day.cases), hours + turnover


def _charge(day: Day, rising_lateness: Iterable[int], as_printed: bool) -> float:
    weights = sorted((case.weight for case in day.cases), reverse=not as_printed)
    return math.fsum(weight * max(0, late) for weight, late in zip(weights, rising_lateness, strict=True))
