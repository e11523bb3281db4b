"""A priced time-indexed relaxation as the tables from which partial plans are grown."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import DEMAND, Instance, reach
from orsched.kernels.common.jit import Floats, Ints, Table, ints, table
from orsched.kernels.proof.partial_plans import JOB, LATE, ROW, WAY, Jobs
from orsched.solvers.instances import free_units
from orsched.solvers.proof.time_indexed import TimeIndexed

_MOST_JOBS = 62  # a set of them is one integer


class _Job(NamedTuple):
    duration: int
    length: int
    demands: list[tuple[int, int, int]]
    after: int
    ways: list[tuple[tuple[int, int, float], Floats]]  # each with its price at each start


def job_tables(relaxation: TimeIndexed) -> Jobs | None:
    """The cases come first, in their order. None if the day is too large for the tables."""
    instance, horizon = relaxation.instance, relaxation.horizon
    if len(instance.cases) > _MOST_JOBS or horizon + 2 * reach(instance).sum() >= LATE:
        return None
    relaxation.evaluate(relaxation.prices, 1.0)
    pivots = _pivots(instance)
    own = [*_cases(relaxation, pivots), *_absences(relaxation, pivots)]
    if len(own) > _MOST_JOBS:
        return None
    jobs = table(JOB, len(own), end_way=np.cumsum([len(job.ways) for job in own]))
    demands = table(DEMAND, (len(own), instance.demands.shape[1]))
    jobs.first_way[1:] = jobs.end_way[:-1]
    for row, held, job in zip(jobs, demands, own, strict=True):
        row.duration, row.length, row.after, row.demand_count = job.duration, job.length, job.after, len(job.demands)
        held[: len(job.demands)] = job.demands
    ways, prices = zip(*(way for job in own for way in job.ways), strict=True)
    price = np.array(prices)
    allowed = ints(_least_from(np.where(price < math.inf, np.arange(horizon + 1), LATE)))
    rows, worth = _rows(relaxation)
    return Jobs(
        jobs, demands, np.array([*ways], WAY).view(np.recarray), rows, allowed, price, _least_from(price), worth
    )


def _pivots(instance: Instance) -> Ints:
    """For each pool, the step at which most of its users hold it, counted from their ends.

    Those users hold each unit in the order in which they end. The demands of the few others are dropped.
    """
    pivots, duration = [], instance.cases.duration[:, None]
    for pool in range(len(instance.pools)):
        own = instance.demands.pool == pool
        begin, end = (instance.demands.begin - duration)[own], (instance.demands.end - duration)[own]
        pivots.append(begin[((begin <= begin[:, None]) & (begin[:, None] < end)).sum(axis=1).argmax()])
    return ints(pivots)


def _cases(relaxation: TimeIndexed, pivots: Ints) -> Iterator[_Job]:
    instance, starts, charge = relaxation.instance, relaxation.starts, relaxation.spread.charge
    times = np.arange(relaxation.horizon + 1)
    for case, kind in enumerate(relaxation.kind_of.tolist()):
        own, ways = instance.cases[case], []
        demands = instance.demands[case, : own.demand_count].tolist()
        demands = [(pool, begin, end) for pool, begin, end in demands if begin <= own.duration + pivots[pool] < end]
        runs = starts.runs[starts.kinds.first_run[kind] : starts.kinds.end_run[kind]]
        for row in np.unique(runs.row).tolist():
            price = np.full(len(times), math.inf)
            for _, first, end, option in runs[runs.row == row].tolist():
                price[first:end] = starts.cost[option : option + end - first]
            for held, begin, end in [(row, 0, own.length), *demands]:
                price += charge[held, times + end] - charge[held, times + begin]
            closes = instance.rooms.closes[relaxation.class_room[row - len(instance.pools)]]
            ways.append(((row, closes, own.weight * instance.weighted), price))
        after = sum(1 << alike for alike in np.flatnonzero(relaxation.kind_of[:case] == kind).tolist())
        yield _Job(own.duration, own.length, demands, after, ways)


def _absences(relaxation: TimeIndexed, pivots: Ints) -> Iterator[_Job]:
    """Each has one start. It "ends" when a case would that gave the unit back just in time."""
    instance, horizon, charge = relaxation.instance, relaxation.horizon, relaxation.spread.charge
    for pool, free in enumerate(free_units(instance, horizon + 1)):
        for level in range(instance.pools.capacity[pool]):
            for begin, end in np.flatnonzero(np.diff(np.r_[False, free <= level, False])).reshape(-1, 2).tolist():
                price = np.where(np.arange(horizon + 1) == begin, charge[pool, end] - charge[pool, begin], math.inf)
                length = LATE if end > horizon else end - begin
                yield _Job(-1 - pivots[pool], length, [], 0, [((pool, 0, 0), price)])


def _rows(relaxation: TimeIndexed) -> tuple[Table, Floats]:
    instance, charge = relaxation.instance, relaxation.spread.charge[:, : relaxation.horizon + 1]
    pools, units = len(instance.pools), np.concatenate([instance.pools.capacity, relaxation.room_counts])
    rows = table(ROW, len(units), paid_from=LATE)
    # The rooms' units come first, as they tell two partial plans apart soonest.
    order = np.roll(np.arange(len(units)), -pools)
    rows.end_unit[order] = np.cumsum(units[order])
    rows.first_unit = rows.end_unit - units
    worth = charge - charge[:, -1:]
    if not instance.weighted:
        rows.paid_from[pools:], rows.rate[pools:] = relaxation.paid_from, 1
        worth[pools:] = _least_from(relaxation.finishing_costs()) + charge[pools:]
    return rows, worth


def _least_from(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.minimum.accumulate(values[:, ::-1], axis=1)[:, ::-1])
