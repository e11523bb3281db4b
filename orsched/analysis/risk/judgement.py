"""The plan for uncertainty, set against the ordinary one."""

import math
from dataclasses import dataclass

import numpy as np

from orsched.analysis.risk.simulation import Risk
from orsched.model.words import number
from orsched.planning.sentences import COST_NAMES


@dataclass(frozen=True)
class Judgement:
    """Two plans on the same draws, none of which the search has seen."""

    ordinary: Risk
    robust: Risk

    @property
    def saving(self) -> float:
        return self.ordinary.expected_cost - self.robust.expected_cost

    @property
    def gain(self) -> float:
        return self.saving / self.ordinary.expected_cost if self.ordinary.expected_cost else 0

    @property
    def margin(self) -> float:
        """Half the width of the saving's 95% confidence interval."""
        differences = self.ordinary.costs - self.robust.costs
        return 1.96 * float(differences.std(ddof=1, dtype=np.float64)) / math.sqrt(len(differences))

    @property
    def verdict(self) -> str:
        cost = COST_NAMES[self.ordinary.day.objective].lower()
        runs = f"on {self.ordinary.assumptions.runs:,} fresh runs"
        if self.saving <= self.margin:
            return f"The search found no plan with clearly less expected {cost} {runs}. Keep the ordinary plan."
        return (
            f"The plan for uncertainty has {self.gain:.1%} less expected {cost} {runs}: "
            f"{number(round(self.robust.expected_cost, 1))} against {number(round(self.ordinary.expected_cost, 1))}, "
            f"give or take {number(round(self.margin, 1))}."
        )
