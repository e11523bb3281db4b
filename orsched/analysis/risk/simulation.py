"""Run a plan many times with drawn durations."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orsched.analysis.risk.assumptions import Assumptions
from orsched.analysis.risk.draws import judging_draws
from orsched.kernels.risk.arrays import Rules, Times, layout_of, rules_of
from orsched.kernels.risk.timeline import run
from orsched.model import Day, Plan, Room
from orsched.model.words import count


@dataclass(frozen=True)
class RoomRisk:
    """`finish_90` is the time by which the room has finished in nine runs of ten. An unused room has no finish."""

    name: str
    overrun_probability: float = 0
    expected_overtime: float = 0
    planned_finish: int | None = None
    finish_90: float | None = None


@dataclass(frozen=True)
class Risk:
    """`costs` holds the day's objective in each run."""

    day: Day = field(repr=False)
    plan: Plan = field(repr=False)
    assumptions: Assumptions
    rooms: tuple[RoomRisk, ...]
    any_late_probability: float
    costs: Times = field(repr=False, compare=False)

    @property
    def expected_cost(self) -> float:
        return float(self.costs.mean(dtype=np.float64))

    @property
    def expected_overtime(self) -> float:
        return sum(room.expected_overtime for room in self.rooms)

    @property
    def expected_late_rooms(self) -> float:
        return sum(room.overrun_probability for room in self.rooms)

    @property
    def method(self) -> str:
        own = sum(case.cv is not None for case in self.day.cases)
        variation = f"{self.assumptions.cv:g}" + (f", or the list's own for {count(own, 'case')}" if own else "")
        return (
            f"{self.assumptions.runs:,} runs with lognormal durations: the listed mean, and a coefficient of variation "
            f"of {variation}. Each room and each surgeon keeps the planned order. {self.assumptions.start_rule}"
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self.assumptions),
            "expected_cost": round(self.expected_cost, 2),
            "expected_overtime": round(self.expected_overtime, 2),
            "any_late_probability": self.any_late_probability,
            "rooms": [dict(vars(room)) for room in self.rooms],
        }


def simulate(day: Day, plan: Plan, assumptions: Assumptions) -> Risk:
    """Every room and every surgeon keeps the plan's order, so a delay passes on through both."""
    rules, layout = held_rules(rules_of(day), day, plan, assumptions), layout_of(day, plan)
    number = {case.id: at for at, case in enumerate(day.cases)}
    last_cases = [number[slots[-1].id] for slots in plan.by_room.values()]
    finish_parts, cost_parts = [], []
    for draws in judging_draws(day, assumptions):
        ends, costs = run(rules, layout, draws)
        finish_parts.append(ends[:, last_cases].transpose(1, 0, 2).reshape(len(last_cases), costs.size))
        cost_parts.append(costs.ravel())
    finishes = dict(zip(plan.by_room, np.hstack(finish_parts)[:, : assumptions.runs], strict=True))
    late = [finish > day.room_by_name[name].close for name, finish in finishes.items()]
    rooms = tuple(
        _room_risk(room, plan, finishes[room.name]) if room.name in finishes else RoomRisk(room.name)
        for room in day.rooms
    )
    any_late = float(np.any(late, axis=0).mean())
    return Risk(day, plan, assumptions, rooms, any_late, np.concatenate(cost_parts)[: assumptions.runs])


def held_rules(rules: Rules, day: Day, plan: Plan, assumptions: Assumptions) -> Rules:
    """The day's rules; without early starts, each case is also held back until its planned time."""
    if assumptions.early_starts:
        return rules
    return rules._replace(release=np.array([plan.slot_by_id[case.id].start for case in day.cases], np.float32))


def _room_risk(room: Room, plan: Plan, finish: Times) -> RoomRisk:
    return RoomRisk(
        room.name,
        overrun_probability=float((finish > room.close).mean()),
        expected_overtime=round(float(np.maximum(finish - room.close, 0).mean(dtype=np.float64)), 3),
        planned_finish=plan.by_room[room.name][-1].end,
        finish_90=round(float(np.quantile(finish, 0.9)), 1),
    )
