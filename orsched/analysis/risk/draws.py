"""Lognormal durations whose mean is the listed one, as arrays [block, case, lane]."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from orsched.analysis.risk.assumptions import Assumptions
from orsched.kernels.risk.arrays import LANES, Times
from orsched.model import Day

_JUDGING, _SEARCHING = 0, 1  # separate streams, so that no plan is judged on the draws that it was fitted to
_BLOCKS_AT_ONCE = 32


def judging_draws(day: Day, assumptions: Assumptions) -> Iterator[Times]:
    """Independent draws for at least `assumptions.runs` runs, in parts. Every plan of the day gets the same."""
    random = np.random.default_rng([assumptions.seed, _JUDGING])
    blocks = -(-assumptions.runs // LANES)
    for done in range(0, blocks, _BLOCKS_AT_ONCE):
        shape = min(_BLOCKS_AT_ONCE, blocks - done), len(day.cases), LANES
        yield _lognormal(day, assumptions, random.standard_normal(shape, np.float32))


def searching_draws(day: Day, assumptions: Assumptions, blocks: int) -> Times:
    """A block of the listed durations, then `blocks` Latin hypercubes: each covers every case's range evenly."""
    random = np.random.default_rng([assumptions.seed, _SEARCHING])
    runs = blocks * LANES
    quantiles = np.array([NormalDist().inv_cdf((run + 0.5) / runs) for run in range(runs)], np.float32)
    normal = np.repeat(quantiles.reshape(LANES, 1, blocks).T, len(day.cases), axis=1)
    drawn = _lognormal(day, assumptions, random.permuted(random.permuted(normal, axis=0), axis=2))
    return np.ascontiguousarray(np.concatenate([np.broadcast_to(_listed(day), drawn[:1].shape), drawn]))


def _lognormal(day: Day, assumptions: Assumptions, normal: Times) -> Times:
    cv = np.array([assumptions.cv_of(case) for case in day.cases], np.float32)[:, None]
    sigma = np.sqrt(np.log1p(cv**2))
    return _listed(day) * np.exp(sigma * normal - sigma**2 / 2)


def _listed(day: Day) -> Times:
    return np.array([case.duration for case in day.cases], np.float32)[:, None]
