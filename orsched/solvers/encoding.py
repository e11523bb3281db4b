"""Between a `Day` and the arrays that kernels work on."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Flags, Ints
from orsched.kernels.common.problem import NONE, Problem
from orsched.model import Day, Plan, Slot

_FINEST_WEIGHT_STEP = 10**6


class Layout(NamedTuple):
    """A plan in arrays: each case's room and start. Starts that clash still give an order."""

    room: Ints
    start: Ints


class Encoding:
    """Times are divided by their common divisor, and weights by theirs.

    Every plan that starts its cases as early as it can then costs a whole number of `cost_step`, so a bound may be
    rounded up. Weights with no common divisor make `whole_costs` false.
    """

    def __init__(self, day: Day) -> None:
        self.day = day
        self._room_index = {room.name: at for at, room in enumerate(day.rooms)}
        self._origin = min(room.open for room in day.rooms)
        duration = _ints([case.duration for case in day.cases])
        length = duration + _ints([day.turnover_after(case) for case in day.cases])
        release = _ints([max(day.release(case), case.pinned_start or 0, self._origin) for case in day.cases])
        opens, closes = _ints([room.open for room in day.rooms]), _ints([room.close for room in day.rooms])
        release, opens, closes = release - self._origin, opens - self._origin, closes - self._origin
        self.minutes = int(np.gcd.reduce(np.concatenate([duration, length, release, opens, closes])))

        weighted = day.objective == "weighted"
        weights = [case.weight if weighted else 1 for case in day.cases]
        divisor = _common_divisor(weights)
        self.whole_costs = divisor is not None
        weight_step = float(divisor or min(weight for weight in weights if weight))
        weight = np.array(weights, dtype=np.float64) / weight_step
        self.cost_step = weight_step * self.minutes

        shared = [name for name, cases in day.lists.items() if len(cases) > 1]
        surgeon_index: dict[str | None, int] = {name: at for at, name in enumerate(shared)}
        self.problem = assemble(
            duration=duration // self.minutes,
            length=length // self.minutes,
            weight=weight.round() if self.whole_costs else weight,
            release=release // self.minutes,
            pinned=np.array([case.pinned_start is not None for case in day.cases]),
            rank=_ints([case.rank for case in day.cases]),
            surgeon=_ints([surgeon_index.get(case.surgeon, NONE) for case in day.cases]),
            together=np.array([c.surgeon in surgeon_index and day.keeps_one_room(c.surgeon or "") for c in day.cases]),
            allowed=self._allowed(),
            opens=opens // self.minutes,
            closes=closes // self.minutes,
            team=_ints([day.surgeon(name).rooms_at_once for name in shared]),
            weighted=weighted,
        )

    def _allowed(self) -> Flags:
        usable = self.day.constraints.rooms
        allowed = np.zeros((len(self.day.cases), len(self.day.rooms)), dtype=np.bool_)
        for row, case in zip(allowed, self.day.cases, strict=True):
            row[[self._room_index[room.name] for room in usable[case.id]]] = True
        return allowed

    def plan(self, layout: Layout) -> Plan:
        starts = (layout.start * self.minutes + self._origin).tolist()
        placed = zip(self.day.cases, layout.room.tolist(), starts, strict=True)
        return Plan(tuple(Slot(c.id, self.day.rooms[room].name, at, at + c.duration) for c, room, at in placed))

    def layout(self, plan: Plan) -> Layout:
        """The room is NONE for a case that the plan lacks, or has in a room that the day lacks."""
        slots = [plan.slot_by_id.get(case.id) for case in self.day.cases]
        return Layout(
            _ints([self._room_index.get(slot.room, NONE) if slot else NONE for slot in slots]),
            _ints([max(0, slot.start - self._origin) // self.minutes if slot else 0 for slot in slots]),
        )

    def booking(self) -> Layout:
        """Where the list has the cases today. Those with no booked start keep the list's order."""
        slots = (Slot(case.id, case.booked_room or "", case.booked_start or 0, 0) for case in self.day.cases)
        return self.layout(Plan(tuple(slots)))


def assemble(**given: object) -> Problem:
    """A problem from its defining fields; the rest are derived here."""
    problem = Problem(**dict.fromkeys(Problem._fields) | given)  # type: ignore[arg-type]
    allowed, surgeon = np.ascontiguousarray(problem.allowed), problem.surgeon
    first_alike: dict[tuple[int, int, bytes], int] = {}
    traits = zip(problem.opens.tolist(), problem.closes.tolist(), map(np.ndarray.tobytes, allowed.T), strict=True)
    by_surgeon = np.argsort(surgeon, kind="stable")[np.count_nonzero(surgeon == NONE) :]
    list_start = _ints(np.searchsorted(surgeon[by_surgeon], np.arange(len(problem.team) + 1)))
    return problem._replace(
        team=np.minimum(problem.team, np.diff(list_start)),
        allowed=allowed,
        choices=_ints(np.argsort(~allowed, axis=1, kind="stable")),
        choice_count=_ints(allowed.sum(axis=1)),
        twin=_ints([first_alike.setdefault(trait, room) for room, trait in enumerate(traits)]),
        list_start=list_start,
        list_cases=_ints(by_surgeon),
        ranked=bool((problem.rank != 1).any()),
        grouped=bool(problem.together.any()),
    )


def _ints(values: object) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int64)


def _common_divisor(weights: list[float]) -> Fraction | None:
    """The largest fraction of which every weight is a whole multiple, if there is a usable one."""
    exact = {weight: Fraction(weight).limit_denominator(_FINEST_WEIGHT_STEP) for weight in set(weights)}
    denominator = math.lcm(*(fraction.denominator for fraction in exact.values()))
    if denominator > _FINEST_WEIGHT_STEP or any(not math.isclose(f, w, rel_tol=1e-15) for w, f in exact.items()):
        return None
    return Fraction(math.gcd(*(int(fraction * denominator) for fraction in exact.values())) or 1, denominator)


def typical_weight(problem: Problem) -> float:
    """A low weight, since it is the light cases that end up late. It sets the scale of temperatures and prices."""
    weights = np.sort(problem.weight[problem.weight > 0])
    return float(weights[len(weights) // 8]) if len(weights) else 1.0
