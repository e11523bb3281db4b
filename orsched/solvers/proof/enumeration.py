"""Small days by dynamic programming: every partial plan that no other dominates, and that the prices do not rule out.

It solves the time-indexed relaxation in whole numbers, so its own solutions may break a rank or a bundle.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.jit import Ints, table
from orsched.kernels.proof.partial_plans import LATE, PLAN, Jobs, Layer, Scratch, extend, keep_undominated
from orsched.solvers.instances import share_out
from orsched.solvers.proof.bounds import Bounds, Steps
from orsched.solvers.proof.job_tables import job_tables
from orsched.solvers.proof.time_indexed import TimeIndexed

_FIRST_WIDTH, _MOST_WIDTH = 5000, 300_000  # partial plans in one layer, in the first round and in any
_GROWTH = 3  # of the work, from one round to the next
_PARENTS_PER_STEP, _SIFTED_PER_STEP = 500, 10_000
_LEAST_ROOM = 8192  # for one layer's children


class Round(NamedTuple):
    """No solution costs less than `bound`. One that was found costs just that, in the relaxation."""

    bound: float
    solution: Solution | None
    width: int


def climb(relaxation: TimeIndexed, bounds: Bounds, offer: Callable[[Solution], None]) -> Steps[None]:
    """Rounds under a rising ceiling. A day on which the first one is already long is given up."""
    jobs = job_tables(relaxation)
    most, stride, width, unit = _FIRST_WIDTH, 0.0, 0, 1 if bounds.whole_costs else bounds.cost / 200
    while jobs and not bounds.proven:
        bound, ceiling = bounds.bound, min(bounds.bound + stride, bounds.just_below(bounds.cost))
        outcome = yield from search(relaxation, jobs, math.floor(ceiling) if bounds.whole_costs else ceiling, most)
        if outcome is None and stride < unit:
            return
        if outcome is None:
            stride /= 4
            continue
        if outcome.solution:
            bounds.raise_bound(outcome.bound)
            offer(outcome.solution)
            return
        bounds.raise_bound(outcome.bound + 1 if bounds.whole_costs else math.nextafter(outcome.bound, math.inf))
        growth = max(1.1, outcome.width / width) if width else _GROWTH**0.5
        rise = max(unit, bounds.bound - bound) * min(3, math.log(_GROWTH, growth))
        stride, width = max(unit * (not bounds.whole_costs), rise - bounds.whole_costs), outcome.width
        most = min(_MOST_WIDTH, max(2 * _FIRST_WIDTH, 4 * _GROWTH * width))


def search(relaxation: TimeIndexed, jobs: Jobs, ceiling: float, most: int) -> Steps[Round | None]:
    """All solutions within the ceiling, a layer for each job. None if a layer is wider than `most`."""
    rounding = 1e-6 + 1e-11 * len(jobs.jobs) * float(np.abs(jobs.worth).max(axis=1).sum())
    scratch = Scratch(np.zeros((2, len(jobs.jobs))), np.zeros(len(jobs.rows), np.int64))
    parents = _layer(1, -(-int(jobs.rows.end_unit.max()) // 4) * 4)
    parents.plans[0] = (1 << len(jobs.jobs)) - 1, NONE, NONE, -LATE, 0, 0
    trail, width = list[np.ndarray](), 1
    while len(trail) < len(jobs.jobs) and len(parents.plans):
        children, done, count = _layer(_LEAST_ROOM + 2 * len(parents.plans), parents.ready.shape[1]), 0, 0
        while done < len(parents.plans):
            end = min(len(parents.plans), done + _PARENTS_PER_STEP)
            done, count = extend(jobs, parents, done, end, children, count, ceiling + rounding, scratch)
            if done < end or done == len(parents.plans):
                children, count = yield from _sifted(children, count, len(children.plans) * (1 + (done < end)))
                if count > most:
                    return None
            yield None
        parents, width = Layer(children.plans[:count], children.ready[:count]), max(width, count)
        trail.append(np.array([parents.plans[name] for name in ("parent", "way", "end")], np.int32))
    if not len(parents.plans):
        return Round(ceiling, None, width)
    best = int(parents.plans.bound.argmin())
    return Round(float(parents.plans.bound[best]), _solution(relaxation, jobs, trail, best), width)


def _layer(size: int, units: int) -> Layer:
    return Layer(table(PLAN, size), np.zeros((size, units), np.int16))


def _sifted(layer: Layer, count: int, size: int) -> Steps[tuple[Layer, int]]:
    """A new layer of this `size`, with the undominated ones among the first `count` partial plans."""
    kept, order = _layer(size, layer.ready.shape[1]), np.lexsort((layer.plans.bound[:count], layer.plans.left[:count]))
    words, kept_words, count = layer.ready.view(np.uint64), kept.ready.view(np.uint64), 0
    for first in range(0, len(order), _SIFTED_PER_STEP):
        if first:
            yield None
        count = keep_undominated(
            layer.plans, words, order[first : first + _SIFTED_PER_STEP], kept.plans, kept_words, count
        )
    return kept, count


def _solution(relaxation: TimeIndexed, jobs: Jobs, trail: list[np.ndarray], plan: int) -> Solution:
    instance = relaxation.instance
    row, start = np.zeros((2, len(jobs.jobs)), np.int64)
    for layer in reversed(trail):
        plan, way, end = layer[:, plan].tolist()
        job = np.searchsorted(jobs.jobs.end_way, way, "right")
        row[job], start[job] = jobs.ways.row[way], end - jobs.jobs.duration[job]
    classes: Ints = relaxation.class_room[row[: len(instance.cases)] - len(instance.pools)]
    start = start[: len(instance.cases)]
    return Solution(share_out(instance, instance.rooms.twin, classes, start), start)
