"""Run a plan many times with drawn durations."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orsched.analysis.risk.under_way import durations_so_far, still_open
from orsched.kernels.common.jit import Floats
from orsched.kernels.risk.replay import Times, costs, lognormal, replay
from orsched.model import Case, Day, Plan, Room, Slot, metrics
from orsched.model.assumptions import Assumptions
from orsched.model.words import count
from orsched.solvers.encoding import Encoding

_BATCH = 1024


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
    costs: Floats = field(repr=False, compare=False)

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
            f"of {variation}. Each room, surgeon and resource keeps the planned order. "
            + self.assumptions.start_rule(self.day)
            + " What has happened stands, and a running case lasts at least as long as it has run." * self.day.under_way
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
    """Every room, surgeon and resource keeps the plan's order, so a delay passes on through all of them."""
    open_day, open_plan = still_open(day, plan) if day.under_way else (day, plan)
    settled = Plan(tuple(slot for slot in plan.slots if slot.id not in open_plan.slot_by_id))
    finishes = {room: np.full(assumptions.runs, _finish(slots), np.float32) for room, slots in settled.by_room.items()}
    run_costs = np.full(assumptions.runs, float(metrics.cost(day, settled)))
    if open_day.cases:
        batches = draws(day, assumptions, open_day.cases)
        ends, open_costs = _runs(open_day, open_plan, assumptions.early_by(day), day.facts, batches)
        finishes |= {room: np.maximum(end, finishes.get(room, 0)) for room, end in ends.items()}
        run_costs += open_costs
    late = [finish > day.room_by_name[name].close for name, finish in finishes.items()]
    rooms = tuple(
        _room_risk(room, plan, finishes[room.name]) if room.name in finishes else RoomRisk(room.name)
        for room in day.rooms
    )
    return Risk(day, plan, assumptions, rooms, float(np.any(late, axis=0).mean()), run_costs.round(3))


def _runs(
    day: Day, plan: Plan, early_by: float, running: Collection[str], batches: Iterable[Times]
) -> tuple[dict[str, Times], Floats]:
    """Each used room's finish, and the cost, in each run."""
    encoding = Encoding(day, plan.starts.values())
    instance, room = encoding.instance, encoding.solution(plan).room
    start = np.array([encoding.steps(plan.starts[case.id]) for case in day.cases])
    floor = start - early_by / encoding.minutes
    turn = start - 0.5 * np.array([case.id in running for case in day.cases])  # ahead of an absence that begins now
    number = {case.id: at for at, case in enumerate(day.cases)}
    last_cases = [number[slots[-1].id] for slots in plan.by_room.values()]
    finish_parts, cost_parts = [], []
    for drawn in batches:
        ends = replay(instance, room, turn, floor, drawn / np.float32(encoding.minutes))
        finish_parts.append(ends[last_cases] * encoding.minutes + encoding.time(0))
        cost_parts.append(costs(instance, room, ends) * encoding.cost_step)
    # Sums of 32-bit fractions must not make a room late that ends on the dot.
    return dict(zip(plan.by_room, np.hstack(finish_parts).round(2), strict=True)), np.concatenate(cost_parts)


def draws(day: Day, assumptions: Assumptions, cases: Sequence[Case] | None = None) -> Iterator[Times]:
    """Durations as (cases, runs), a batch of runs at a time. Every plan of the day gets the same."""
    random = np.random.default_rng(assumptions.seed + 1)  # the solver's own draws have seed 0
    own = day.cases if cases is None else [day.case_by_id[case.id] for case in cases]
    mean, cv = np.array([(case.duration, assumptions.cv_of(case)) for case in own], np.float64).T
    for done in range(0, assumptions.runs, _BATCH):
        normal = random.standard_normal((len(mean), min(_BATCH, assumptions.runs - done)), np.float32)
        drawn = lognormal(mean, cv, normal)
        for at, case in enumerate(own):
            if case.actual:
                drawn[at] = durations_so_far(day, case, cv[at], normal[at])
        yield drawn


def _finish(slots: Iterable[Slot]) -> int:
    return max(slot.end for slot in slots)


def _room_risk(room: Room, plan: Plan, finish: Times) -> RoomRisk:
    return RoomRisk(
        room.name,
        overrun_probability=float((finish > room.close).mean()),
        expected_overtime=round(float(np.maximum(finish - room.close, 0).mean(dtype=np.float64)), 3),
        planned_finish=_finish(plan.by_room[room.name]),
        finish_90=round(float(np.quantile(finish, 0.9)), 1),
    )
