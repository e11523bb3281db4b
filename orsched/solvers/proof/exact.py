"""The exact step: ever longer attempts by CP-SAT to find a cheaper solution, or to show that there is none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from orsched.kernels.common.instance import Instance, Solution
from orsched.solvers.proof.bounds import Bounds, Steps
from orsched.solvers.proof.time_indexed import TimeIndexed

if TYPE_CHECKING:
    from orsched.solvers.proof.interval_model import IntervalModel
    from orsched.solvers.proof.start_model import StartModel

    Model = IntervalModel | StartModel

FEW_CASES = 12  # CP-SAT settles such a day at once
_MOST_CHOICES = 4000  # of a case and a class of rooms, in the interval model
_MOST_TERMS = 150_000  # in the model of starts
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

    def by_intervals(self, effort: float, from_below: bool = False) -> Steps[None]:
        """With no feasible solution yet, it looks for any."""
        if choices(self.instance) <= _MOST_CHOICES:
            yield from self._attempts(self._interval_model, effort, from_below)

    def by_starts(self, relaxation: TimeIndexed, effort: float) -> Steps[None]:
        """For as long as the ceiling is so near the relaxation's bound that few starts are left."""
        cases = self.instance.cases
        terms = float((cases.length * (1 + cases.demand_count)).mean()) / 2

        def start_model(ceiling: float) -> "StartModel | None":
            if not self.bounds.whole_costs or len(relaxation.open_options(ceiling)[1]) * terms > _MOST_TERMS:
                return None
            from orsched.solvers.proof.start_model import StartModel

            return StartModel(relaxation, ceiling)

        yield from self._attempts(start_model, effort, from_below=True)

    def _interval_model(self, ceiling: float) -> "IntervalModel":
        from orsched.solvers.proof.interval_model import IntervalModel

        return IntervalModel(self.instance, ceiling)

    def _attempts(self, model_for: "Callable[[float], Model | None]", effort: float, from_below: bool) -> Steps[None]:
        """The ceiling is just below the best cost; or else just above the bound, where it prunes most, and climbs."""
        bounds, stride = self.bounds, 0
        while True:
            yield effort
            ceiling = self._ceiling()
            ceiling = min(ceiling, bounds.bound + stride) if from_below and bounds.whole_costs else ceiling
            model = model_for(ceiling)
            if model is None and not stride:
                return
            if model is None:
                stride //= 2
                continue
            from orsched.solvers.proof import cp_sat

            answer = cp_sat.run(model, effort, self.halted)
            above = ceiling + 1 if bounds.whole_costs else math.nextafter(ceiling, math.inf)
            bounds.raise_bound(min(answer.bound, above))
            if answer.solution:
                self.offer(answer.solution)
            if answer.bound == math.inf:
                stride = 2 * stride + 1
            elif answer.finished:
                return
            else:
                stride, effort = stride // 2, _GROWTH * effort

    def _ceiling(self) -> float:
        ceiling = self.bounds.just_below(self.bounds.cost)
        return math.floor(ceiling) if self.bounds.whole_costs and ceiling < math.inf else ceiling
