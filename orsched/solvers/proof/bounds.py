"""What the search and the proof tell each other."""

import math
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from orsched.kernels.common.instance import Solution
from orsched.kernels.search.blame import Guide

Value = TypeVar("Value")
# Work that pauses every few milliseconds, so that it can share a core, be stopped, and be counted without a clock.
# It may yield the seconds that its next step is expected to take, or IDLE.
Steps: TypeAlias = Generator[float | None, None, Value]
IDLE = -1.0  # there is nothing to do until a cheaper solution is found


def completed(steps: Steps[Value]) -> Value:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@dataclass
class Bounds:
    """`cost` is the best plan's, and `bound` the best lower bound, both in steps of cost.

    `hints` make solutions that are worth trying, the latest from each source. They may be partial, or break rules.
    `guide` shows the search where a solution falls short. An infinite `bound` shows that there is no feasible solution.
    """

    whole_costs: bool
    cost: float = math.inf
    bound: float = 0
    hints: dict[str, Callable[[], Solution]] = field(default_factory=dict)
    guide: Guide | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def proven(self) -> bool:
        return self.bound == math.inf or self.bound > self.just_below(self.cost)

    def just_below(self, cost: float) -> float:
        """A bound above this shows that nothing costs less than `cost`."""
        return cost - 1 + 2 * _rounding(cost) if self.whole_costs else cost * (1 - 1e-10) - 1e-9

    def lower_cost(self, cost: float) -> None:
        """Safe from any thread. The cost must never rise, since arcs are ruled out against it."""
        with self._lock:
            self.cost = min(self.cost, cost)

    def raise_bound(self, value: float) -> None:
        """Take a computed bound. One that holds only for plans cheaper than the best is good enough."""
        if value == math.inf or value > self.just_below(self.cost):
            value = self.cost
        elif self.whole_costs:
            value = math.ceil(value - _rounding(value))
        self.bound = max(self.bound, value)


def _rounding(value: float) -> float:
    """Far more than floating point can lose in one bound."""
    return min(1e-6 + 1e-11 * abs(value), 0.25)
