"""What a solver reports while it runs, and what it returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from orsched.model import Day, Plan, metrics
from orsched.model.booking import booked_plan, changes_to_booking
from orsched.model.words import number

STOP_REASONS = {
    "proven": "the plan was proven best",
    "time": "the time limit was reached",
    "iterations": "the iteration limit was reached",
    "converged": "over 95% of the population had the best cost",
    "settled": "the search had stopped finding gains",
    "stopped": "it was asked to stop",
    "done": "the plan needed no search",
}


@dataclass(frozen=True, slots=True)
class Progress:
    """One iteration. `convergence` is the share of the population that has the best cost.

    Where `aim` is practical, the costs are expected cost plus prices, and `lower_bound` is negative.
    """

    iteration: int
    seconds: float
    best: float
    mean: float
    convergence: float
    lower_bound: float = 0
    aim: str = "least-cost"


def gap_text(cost: float, lower_bound: float) -> str:
    """How far a cost is above its lower bound. It rounds up, so that 'at most' stays true."""
    if lower_bound >= cost:
        return "No plan can do better"
    if lower_bound <= 0:
        return "Not proven: a better plan may exist"
    percent = math.ceil(round(1000 * (cost / lower_bound - 1), 6)) / 10
    return f"At most {max(percent, 0.1):,g}% above the best possible"


class Rung(NamedTuple):
    """The best plan found in which that many cases leave their booked room, or their place in its order."""

    moves: int
    plan: Plan


@dataclass(frozen=True)
class Result:
    """A plan that keeps every rule of `day`. No plan for that day costs less than `lower_bound`.

    The plan is proven best only where its `cost` equals that bound; `status` and `verdict` say so. `history` has an
    entry for each iteration. A practical plan carries the result of least cost that was found on the way, as
    `least_cost`, and for a booked day its `ladder` of plans with fewer and more moves, itself among them.
    A `provisional` plan was made while the solver was compiling; `solve` never gives one.
    """

    day: Day = field(repr=False)
    plan: Plan = field(repr=False)
    lower_bound: float = 0
    method: str = "memetic"
    seconds: float = 0
    stop_reason: str = "done"
    history: tuple[Progress, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    aim: str = "least-cost"
    least_cost: Result | None = field(default=None, repr=False)
    provisional: bool = False
    ladder: tuple[Rung, ...] = field(default=(), repr=False)

    @property
    def cost(self) -> float:
        return metrics.cost(self.day, self.plan)

    @property
    def overtime_minutes(self) -> int:
        return metrics.overtime(self.day, self.plan)

    @property
    def status(self) -> str:
        return "optimal" if self.lower_bound >= self.cost else "feasible"

    @property
    def verdict(self) -> str:
        """The distance from the lower bound, in plain words."""
        if self.aim == "practical" and self.status != "optimal":
            return self._yardstick()
        return gap_text(self.cost, self.lower_bound)

    def _yardstick(self) -> str:
        """What the practical plan gives up. That is exact only if some plan of this day is known to reach the bound."""
        day, least, above = self.day, self.least_cost, self.cost - self.lower_bound
        hedge = "" if least and least.day == day and least.cost <= self.lower_bound else "at most "
        if day.objective == "weighted":
            return f"The tightest plan's weighted cost is {hedge}{number(math.ceil(round(100 * above, 6)) / 100)} lower"
        return f"The tightest plan has {hedge}{day.span_text(math.ceil(above))} less overtime"

    def to_dict(self) -> dict[str, Any]:
        booked = any(case.booked_room or case.booked_start is not None for case in self.day.cases)
        return {
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "status": self.status,
            "overtime_minutes": self.overtime_minutes,
            **({"provisional": True} if self.provisional else {}),
            **self.plan.to_dict(),
            **({"changes": self._changes()} if booked else {}),
            **({"warnings": list(self.warnings)} if self.warnings else {}),
        }

    def _changes(self) -> list[dict[str, Any]]:
        found = changes_to_booking(self.day, self.plan, booked_plan(self.day))
        cases = {change.case.id: change.case for change in found if change.before}
        return [
            {"id": slot.id, "room": slot.room, "start": slot.start}
            | {"booked_room": case.booked_room, "booked_start": case.booked_start}
            for slot in self.plan.slots
            if (case := cases.get(slot.id))
        ]
