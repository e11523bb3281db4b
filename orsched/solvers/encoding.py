"""Between a `Day`'s constraints and the arrays that kernels work on."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

import numpy as np

from orsched.kernels.common.instance import ABSENCE, BLOCK, CASE, DEMAND, NEVER, NONE, POOL, ROOM, Solution
from orsched.kernels.common.jit import Flags, Table, ints, table
from orsched.model import Block, Day, Plan, Slot
from orsched.model.constraints import bars
from orsched.model.patients import LONGEST_PAUSE
from orsched.solvers.instances import assemble

_FINEST_WEIGHT_STEP = 10**6
# Every column that counts time. All of them are divided by their common divisor, which is the day's grid.
_TIMES = ("duration", "length", "release", "deadline", "begin", "end", "opens", "closes")


class Encoding:
    """Times count from the first opening, in steps of `minutes`. Weights are divided by their common divisor.

    Every plan that starts its cases as early as it can then costs a whole number of `cost_step`, so a bound may be
    rounded up. Weights with no common divisor make `whole_costs` false. The grid also holds the further `times`.
    """

    def __init__(self, day: Day, times: Iterable[int] = ()) -> None:
        self.day = day
        self._room_index = {room.name: at for at, room in enumerate(day.rooms)}
        self._origin = min(room.open for room in day.rooms)
        opens, closes = ([self._since(getattr(room, edge)) for room in day.rooms] for edge in ("open", "close"))
        blocks, barred = self._blocks()
        tables = {
            "cases": self._cases(),
            "demands": self._demands(),
            "rooms": table(ROOM, len(day.rooms), opens=opens, closes=closes),
            "blocks": blocks,
            "absences": self._absences(),
        }
        timed = [rows[name] for rows in tables.values() for name in rows.dtype.names if name in _TIMES]
        given = np.concatenate([ints([self._since(time) for time in times]), *(column.ravel() for column in timed)])
        self.minutes = int(np.gcd.reduce(given[given < NEVER]))
        for column in timed:
            column[column < NEVER] //= self.minutes
        tables["cases"].pause = LONGEST_PAUSE // self.minutes

        weighted = day.objective == "weighted"
        weights = [case.weight if weighted else 1 for case in day.cases]
        divisor = _common_divisor(weights)
        self.whole_costs = divisor is not None
        weight_step = float(divisor or max(min(filter(None, weights)), max(weights) / _FINEST_WEIGHT_STEP, 1e-100))
        weight = np.array(weights, dtype=np.float64) / weight_step
        tables["cases"].weight = weight.round() if self.whole_costs else weight
        self.cost_step = weight_step * self.minutes

        pools = table(POOL, len(day.constraints.pools), capacity=[pool.capacity for pool in day.constraints.pools])
        self.instance = assemble(**tables, allowed=self._allowed(), barred=barred, pools=pools, weighted=weighted)

    def _since(self, time: float) -> int:
        return NEVER if time == math.inf else max(0, int(time) - self._origin)

    def _cases(self) -> Table:
        day, starts = self.day, self.day.constraints.starts
        bundles = {case.id: at for at, cases in enumerate(day.constraints.bundles) for case in cases}
        number = {case.id: at for at, case in enumerate(day.cases)}
        leaders = {case_id: number[one.id] for case_id, one in day.constraints.leaders.items()}
        previous = {
            case_id: number[one.id] for case_id, one in day.constraints.previous.items() if case_id not in leaders
        }
        return table(
            CASE,
            len(day.cases),
            duration=[case.duration for case in day.cases],
            length=[case.duration + day.turnover_after(case) for case in day.cases],
            release=[self._since(starts[case.id][0]) for case in day.cases],
            deadline=[self._since(starts[case.id][1]) for case in day.cases],
            rank=[case.rank for case in day.cases],
            bundle=[bundles.get(case.id, NONE) for case in day.cases],
            previous=[previous.get(case.id, NONE) for case in day.cases],
            leader=[leaders.get(case.id, NONE) for case in day.cases],
        )

    def _demands(self) -> Table:
        constraints = self.day.constraints
        number = {pool: at for at, pool in enumerate(constraints.pools)}
        rows = [[(number[pool], begin, end) for pool, begin, end in own] for own in constraints.demands.values()]
        width = max([1, *map(len, rows)])
        demands = table(DEMAND, (len(rows), width))
        if rows:
            demands[:] = [row + [(NONE, 0, 0)] * (width - len(row)) for row in rows]
        return demands

    def _absences(self) -> Table:
        """Once a pool is gone for good, its cases' deadlines say so. Their lateness then gives a search a slope."""
        rows = [
            (number, self._since(begin), self._since(end), pool.capacity - units)
            for number, pool in enumerate(self.day.constraints.pools)
            for (begin, units), (end, _) in pairwise([*pool.levels, (math.inf, 0)])
            if units < pool.capacity and begin < pool.gone_from and end > self._origin
        ]
        return np.array(rows, ABSENCE).view(np.recarray)

    def _blocks(self) -> tuple[Table, Flags]:
        day = self.day
        kept = [(at, block) for at, room in enumerate(day.rooms) for block in sorted(room.blocks, key=_start)]
        kept = [(at, block) for at, block in kept if block.until > self._origin]
        barred = np.zeros((len(day.cases), len(kept)), np.bool_)
        verdicts: dict[tuple[str, ...], list[bool]] = {}
        for column, (_, block) in enumerate(kept):
            if block.kept_for not in verdicts:
                verdicts[block.kept_for] = [bars(block, case) for case in day.cases]
            barred[:, column] = verdicts[block.kept_for]
        rows = [(at, self._since(block.start), self._since(block.until)) for at, block in kept]
        return np.array(rows, BLOCK).view(np.recarray), barred

    def _allowed(self) -> Flags:
        usable = self.day.constraints.rooms
        allowed = np.zeros((len(self.day.cases), len(self.day.rooms)), dtype=np.bool_)
        for row, case in zip(allowed, self.day.cases, strict=True):
            row[[self._room_index[room.name] for room in usable[case.id]]] = True
        return allowed

    def steps(self, time: float) -> float:
        """A time of day on the grid, unrounded."""
        return (time - self._origin) / self.minutes

    def time(self, steps: float) -> float:
        return steps * self.minutes + self._origin

    def plan(self, solution: Solution) -> Plan:
        starts = (solution.start * self.minutes + self._origin).tolist()
        placed = zip(self.day.cases, solution.room.tolist(), starts, strict=True)
        return Plan(tuple(Slot(c.id, self.day.rooms[room].name, at, at + c.duration) for c, room, at in placed))

    def solution(self, plan: Plan) -> Solution:
        """The room is NONE for a case that the plan lacks, or has in a room that the day lacks.

        Starts are rounded down to the grid, which keeps a feasible plan feasible.
        """
        slots = [plan.slot_by_id.get(case.id) for case in self.day.cases]
        return Solution(
            ints([self._room_index.get(slot.room, NONE) if slot else NONE for slot in slots]),
            ints([self._since(slot.start) // self.minutes if slot else 0 for slot in slots]),
        )

    def booking(self) -> Solution:
        """Where the list has the cases today. Those with no booked start keep the list's order."""
        slots = (Slot(case.id, case.booked_room or "", case.booked_start or 0, 0) for case in self.day.cases)
        return self.solution(Plan(tuple(slots)))


def _start(block: Block) -> int:
    return block.start


def _common_divisor(weights: list[float]) -> Fraction | None:
    """The largest fraction of which every weight is a whole multiple, if there is a usable one."""
    exact = {weight: Fraction(weight).limit_denominator(_FINEST_WEIGHT_STEP) for weight in set(weights)}
    denominator = math.lcm(*(fraction.denominator for fraction in exact.values()))
    if denominator > _FINEST_WEIGHT_STEP or any(not math.isclose(f, w, rel_tol=1e-15) for w, f in exact.items()):
        return None
    return Fraction(math.gcd(*(int(fraction * denominator) for fraction in exact.values())) or 1, denominator)
