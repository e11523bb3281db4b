"""Easier problems whose best plan costs no more than the real one's."""

import numpy as np

from orsched.kernels.common.jit import Ints
from orsched.kernels.common.problem import NONE, Problem
from orsched.solvers.encoding import assemble

_BY_CASE = ("duration", "length", "weight", "release", "pinned", "rank", "surgeon", "together", "allowed")


def _changed(problem: Problem, **fields: object) -> Problem:
    return assemble(**problem._asdict() | fields)


def overload_cost(problem: Problem) -> float:
    """The work that cannot fit in the rooms' hours, however it is cut up, at the least weight."""
    last_turnovers = np.sort(problem.length - problem.duration)[-len(problem.opens) :].sum()
    overload = problem.length.sum() - last_turnovers - (problem.closes - problem.opens).sum()
    return float(max(0, overload) * problem.weight.min())


def some_cases(problem: Problem, cases: Ints) -> Problem:
    return _changed(problem, **{name: getattr(problem, name)[cases] for name in _BY_CASE})


def any_room(problem: Problem) -> Problem:
    """Every room takes every case, in any order, at any time from its release."""
    no_pins, no_ranks = np.zeros_like(problem.pinned), np.ones_like(problem.rank)
    return _changed(problem, allowed=np.ones_like(problem.allowed), pinned=no_pins, rank=no_ranks)


def coarser(problem: Problem, factor: int) -> Problem:
    """Times in steps `factor` times as long, each rounded in the plan's favour. Cases shorter than a step go."""
    duration = problem.duration // factor
    coarse = _changed(
        problem,
        duration=duration,
        length=problem.length // factor,
        release=problem.release // factor,
        pinned=np.zeros_like(problem.pinned),
        opens=problem.opens // factor,
        closes=-(-problem.closes // factor),
    )
    return some_cases(coarse, np.flatnonzero(duration))


def merged_lists(problem: Problem) -> Problem:
    """Each one-room list as a single case, with the list's least weight and longest turnover.

    Putting a room's lists one after another, in the order in which they end, ends none of them later, once
    releases and ranks are dropped.
    """
    fields = {name: getattr(problem, name).copy() for name in _BY_CASE}
    kept = np.ones(len(problem.length), np.bool_)
    for cases in np.split(problem.list_cases, problem.list_start[1:-1]):
        if problem.together[cases[0]]:
            first, length = cases[0], problem.length[cases].sum()
            kept[cases[1:]] = False
            fields["duration"][first] = length - (problem.length - problem.duration)[cases].max()
            fields["length"][first], fields["weight"][first] = length, problem.weight[cases].min()
    fields |= {"release": 0 * problem.release, "pinned": problem.pinned & False, "rank": np.ones_like(problem.rank)}
    fields |= {"surgeon": np.full_like(problem.surgeon, NONE), "together": problem.together & False}
    return _changed(problem, **{name: values[kept] for name, values in fields.items()})


def surgeons_alone(problem: Problem) -> Problem:
    """Each of a surgeon's teams as a room of its own, with no turnover and the longest hours of the real rooms.

    Under the overtime objective, that counts the minutes of surgery after the last room closes.
    """
    lists = some_cases(problem, problem.list_cases)
    surgeon_of_team = np.repeat(np.arange(len(lists.team)), lists.team)
    close = np.where(lists.allowed, lists.closes, 0).max(axis=1)
    release = np.maximum(lists.release, np.where(lists.allowed, lists.opens, close.max()).min(axis=1))
    closes = np.maximum.reduceat(close, lists.list_start[:-1])
    return _changed(
        lists,
        length=lists.duration,
        release=np.minimum(release, closes[lists.surgeon]),
        pinned=np.zeros_like(lists.pinned),
        rank=np.ones_like(lists.rank),
        allowed=lists.surgeon[:, None] == surgeon_of_team,
        opens=np.zeros_like(surgeon_of_team),
        closes=closes[surgeon_of_team],
    )


def can_run_late(alone: Problem) -> bool:
    """Whether any surgeon of `surgeons_alone` might end late. The last case starts by the time the teams are even."""
    firsts = alone.list_start[:-1]
    ends = np.maximum.reduceat(alone.release, firsts) + np.add.reduceat(alone.duration, firsts) / alone.team
    ends += np.maximum.reduceat(alone.duration, firsts) * (1 - 1 / alone.team)
    return bool((ends > alone.closes[np.cumsum(alone.team) - 1]).any())
