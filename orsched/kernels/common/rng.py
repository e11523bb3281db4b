"""Random numbers with explicit state (xorshift64), so that results do not depend on which thread runs a kernel."""

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import inlined

State = NDArray[np.uint64]
# Quantiles of the exponential distribution: a look-up in place of a logarithm for each move.
_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)


def new_state(*seeds: int) -> State:
    """An independent stream for each sequence of non-negative seeds."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64) | np.uint64(1)


@inlined
def _bits(state: State) -> np.uint64:
    bits = state[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state[0] = bits
    return bits


@inlined
def below(state: State, limit: int) -> int:
    """A whole number from 0 to limit - 1."""
    return np.int64(((_bits(state) >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(state: State) -> float:
    """A number above 0 and below 1."""
    return (np.int64(_bits(state) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def luck(rng: State) -> float:
    """How many temperatures a move may lose and still be taken."""
    return _LUCK[below(rng, len(_LUCK))]
