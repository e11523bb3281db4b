"""Raising a Lagrangian bound by averaged subgradients, with Polyak's step."""

from collections.abc import Callable

import numpy as np

from orsched.kernels.common.jit import Floats

_FIRST_STRIDE, _LEAST_STRIDE, _MOST_STRIDE = 0.1, 1e-3, 2.0
_MEMORY = 0.3  # the share of the newest subgradient in the direction, at most
_PATIENCE = 30  # steps with no gain, before the stride shortens
_WORTH_RESTARTING = 0.02  # the share of the gap that the last descent of the stride must have closed


class Ascent:
    """`evaluate` gives the bound at some prices, and a subgradient. All are valid, so the ascent can end at any step.

    A price stays between 0 and `most`. `scale` makes their units alike.
    """

    def __init__(
        self, evaluate: Callable[[Floats], tuple[float, Floats]], prices: Floats, most: Floats, scale: Floats
    ) -> None:
        self._evaluate, self._most, self._scale = evaluate, most, scale
        self.prices = np.minimum(prices, most)
        self.bound, self._direction = evaluate(self.prices)
        self._stride, self._failures, self._bound_at_restart = _FIRST_STRIDE, 0, self.bound
        self.converged = False

    def step(self, target: float) -> None:
        """Towards a value that no bound can pass, along an average of the subgradients."""
        free = np.where(self._direction > 0, self.prices < self._most, self.prices > 0) * self._scale
        move = self._direction * free
        length = move @ self._direction
        if length < 1e-12 or self._stride < _LEAST_STRIDE or target <= self.bound:
            self._restart(target)
            return
        self.prices = (self.prices + self._stride * (target - self.bound) / length * move).clip(0, self._most)
        bound, slope = self._evaluate(self.prices)
        if bound > self.bound + 1e-9 * abs(target):
            self.bound, self._failures = bound, 0
            if slope @ move > 0:
                self._stride = min(_MOST_STRIDE, 1.1 * self._stride)
        elif self._failures < _PATIENCE:
            self._failures += 1
        else:
            self._stride, self._failures = 0.66 * self._stride, 0
        change = slope - self._direction
        shortest = -float(move @ change) / max(1e-12, float((change * free) @ change))
        self._direction += min(_MEMORY, max(_MEMORY / 10, shortest)) * change

    def _restart(self, target: float) -> None:
        """Short strides can stall on a ridge, far from the top."""
        gap = target - self.bound
        self.converged = gap <= 0 or self.bound - self._bound_at_restart <= _WORTH_RESTARTING * gap
        self._stride, self._bound_at_restart = _MOST_STRIDE / 4, self.bound
        self._direction = self._evaluate(self.prices)[1]
