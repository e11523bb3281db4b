"""Whether samples differ by more than chance: a permutation test on ranks, which assumes no shape of distribution."""

from collections.abc import Sequence

import numpy as np

LEVEL = 0.05
_SHUFFLES = 2000


def differ(*samples: Sequence[float]) -> bool:
    """True if under one shuffle in twenty sets the samples' mean ranks as far apart as they are."""
    pooled, sizes = np.concatenate(samples), np.array([len(sample) for sample in samples])
    ordered = np.sort(pooled)
    ranks = (np.searchsorted(ordered, pooled, "left") + np.searchsorted(ordered, pooled, "right")) / 2
    shuffled = np.random.default_rng(0).permuted(np.tile(ranks, (_SHUFFLES, 1)), axis=1)
    sums = np.add.reduceat(np.vstack([ranks, shuffled]), np.cumsum(sizes) - sizes, axis=1)
    spread = (sums**2 / sizes).sum(axis=1)
    return bool(np.mean(spread >= spread[0] * (1 - 1e-12)) < LEVEL)
