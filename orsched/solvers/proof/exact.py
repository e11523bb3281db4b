"""The exact step: ever longer attempts by CP-SAT to find a cheaper solution, or to show that there is none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from orsched.kernels.common.instance import Instance, Solution
from orsched.solvers.proof.bounds import IDLE, Bounds, Steps
from orsched.solvers.proof.time_indexed import TimeIndexed

if TYPE_CHECKING:
    from orsched.solvers.proof.interval_model import IntervalModel
    from orsched.solvers.proof.start_model import StartModel

FEW_CASES = 12  # CP-SAT settles such a day at once
_MOST_CHOICES = 4000  # of a case and a class of rooms, in the interval model
_MOST_TERMS = 150_000  # in the model of starts
_STEPS_PER_EFFORT = 300  # an attempt waits so many steps for each deterministic second, so that steps can count time
_GROWTH = 3


def choices(instance: Instance) -> int:
    return int(instance.allowed[:, np.unique(instance.rooms.twin)].sum())


def rooms_are_no_choice(instance: Instance) -> bool:
    """Then only the order is open, and there CP-SAT is far stronger than annealing."""
    return len(instance.pools) > 0 and instance.allowed.sum() <= 1.3 * len(instance.cases)


@dataclass
class Exact:
    """`offer` takes the solutions that are found. `halted` says that the run is over."""

    instance: Instance
    bounds: Bounds
    offer: Callable[[Solution], None]
    halted: Callable[[], object]

    def by_intervals(self, effort: float) -> Steps[None]:
        """Below the best cost. With no feasible solution yet, it looks for any."""
        while choices(self.instance) <= _MOST_CHOICES:
            from orsched.solvers.proof.interval_model import IntervalModel

            ceiling = self._ceiling()
            yield from self._attempt(IntervalModel(self.instance, ceiling), ceiling, effort, self.halted)
            effort *= _GROWTH

    def from_below(self, effort: float) -> Steps[None]:
        """Just above the bound, where the narrow windows prune most. Each refusal doubles the stride."""
        stride = 0
        while choices(self.instance) <= _MOST_CHOICES and self.bounds.whole_costs:
            from orsched.solvers.proof.interval_model import IntervalModel

            ceiling = min(self.bounds.bound + stride, self._ceiling())
            yield from self._attempt(IntervalModel(self.instance, ceiling), ceiling, effort, self.halted)
            stride, effort = (
                (2 * stride + 1, effort) if self.bounds.bound > ceiling else (stride // 2, _GROWTH * effort)
            )

    def by_starts(self, relaxation: TimeIndexed, effort: float) -> Steps[None]:
        """Below the best cost, once that is so near the relaxation's bound that few starts are left."""
        cases, tried = self.instance.cases, math.inf
        terms = float((cases.length * (1 + cases.demand_count)).mean()) / 2
        while self.bounds.whole_costs:
            ceiling = self._ceiling()
            if ceiling >= tried or len(relaxation.open_options(ceiling)[1]) * terms > _MOST_TERMS:
                tried = ceiling
                yield IDLE
                continue
            from orsched.solvers.proof.start_model import StartModel

            def outdated(ceiling: float = ceiling) -> object:
                return self.halted() or self._ceiling() < ceiling

            settled = yield from self._attempt(StartModel(relaxation, ceiling), ceiling, effort, outdated)
            tried = ceiling if settled else tried
            effort *= 1 if self._ceiling() < ceiling else _GROWTH

    def _ceiling(self) -> float:
        ceiling = self.bounds.just_below(self.bounds.cost)
        return math.floor(ceiling) if self.bounds.whole_costs and ceiling < math.inf else ceiling

    def _attempt(
        self, model: "IntervalModel | StartModel", ceiling: float, effort: float, must_stop: Callable[[], object]
    ) -> Steps[bool]:
        """Returns whether the model was solved to the end."""
        from orsched.solvers.proof import cp_sat

        for _ in range(int(_STEPS_PER_EFFORT * effort)):
            yield None
        answer = cp_sat.run(model, effort, must_stop)
        above = ceiling + 1 if self.bounds.whole_costs else math.nextafter(ceiling, math.inf)
        self.bounds.raise_bound(min(answer.bound, above))
        if answer.solution:
            self.offer(answer.solution)
        yield None
        return answer.effort < effort and not must_stop()
