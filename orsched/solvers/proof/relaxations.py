"""Easier problems whose best plan costs no more than the real one's."""

import numpy as np

from orsched.kernels.common.jit import Ints
from orsched.kernels.common.problem import NONE, Problem
from orsched.solvers.encoding import assemble

_BY_CASE = ("duration", "length", "weight", "release", "pinned", "rank", "surgeon", "together", "allowed")


def _changed(problem: Problem, **fields: object) -> Problem:
    return assemble(**problem._asdict() | fields)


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
