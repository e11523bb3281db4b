"""The planner's preferences among plans: expected cost, and a price for each thing that she minds."""

from statistics import NormalDist

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import new_state
from orsched.kernels.risk.replay import costs, lognormal, replay
from orsched.model import Day, Plan
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import cost, part, with_columns
from orsched.solvers.memetic.local_search import Individual, LocalSearch, by_score
from orsched.solvers.memetic.penalties import priced_penalties, told_starts, variation
from orsched.solvers.memetic.thread_pool import new_control
from orsched.solvers.watch import SearchOptions

_RUNS = 1024


class Preferences:
    """The whole day, on a grid that holds the starts that patients were told."""

    def __init__(self, day: Day, options: SearchOptions) -> None:
        self.encoding = encoding = Encoding(day, (told for told in told_starts(day, options) if told is not None))
        self._options, self._whole = options, part(encoding.instance, np.arange(len(day.cases)))
        self.penalties = priced_penalties(encoding, options, self._whole)
        self.tidying_search = LocalSearch(self._whole.instance, self.penalties, new_control())
        self._reference = encoding.solution(options.near) if options.near else encoding.booking()

    def practical_search(self) -> LocalSearch:
        """Its moves go by an estimate for each room alone. Its individuals are ranked by a simulation of the day."""
        instance, random = self._whole.instance, np.random.default_rng(0)
        # A Latin hypercube: each case's draws cover its range evenly.
        quantiles = np.array([NormalDist().inv_cdf((run + 0.5) / _RUNS) for run in range(_RUNS)], np.float32)
        normal = random.permuted(np.tile(quantiles, (len(instance.cases), 1)), axis=1)
        drawn = lognormal(instance.cases.duration, variation(self.encoding, self._options), normal)

        early_by = self._options.assumptions.early_by(self.encoding.day) / self.encoding.minutes

        def judge(solution: Solution, penalties: float) -> float:
            room, start = solution
            planned = start.astype(np.float64)
            ends = replay(instance, room, planned, planned - early_by, drawn)
            return penalties + float(costs(instance, room, ends).mean())

        return LocalSearch(instance, self.penalties, new_control(), judge)

    def given(self, least_cost: Plan) -> list[Solution]:
        """Where to start from. The last is the booking, or `near`, where there is one."""
        found = [self.encoding.solution(plan) for plan in (least_cost, self._options.start) if plan]
        found += [self._reference] if (self._reference.room != NONE).any() else []
        return [self._whole.taken_from(solution) for solution in found]

    def chosen(self, search: LocalSearch, best: Individual) -> Plan:
        """A booking that keeps the rules and runs on time gives way only where a lower expected cost pays for it."""
        booking = self._unchanged_booking()
        if booking is None:
            return self.plan(best.solution)
        untidy = dict.fromkeys(("specialty_change", "late_room", "uneven", "further_room", "waiting"), 0.0)
        cases, prices = (
            with_columns(self.penalties.cases, urgency=0, late_start_price=0),
            self.penalties.prices._replace(**untidy),
        )
        plain = LocalSearch(
            search.instance, self.penalties._replace(cases=cases, prices=prices), new_control(), search.judge
        )
        both = (plain.finish(solution, new_state(0)) for solution in (booking, best.solution))
        return self.plan(min(both, key=by_score).solution)

    def plan(self, solution: Solution) -> Plan:
        whole = Solution(np.empty_like(solution.room), np.empty_like(solution.room))
        self._whole.put_into(whole, solution)
        return self.encoding.plan(whole)

    def _unchanged_booking(self) -> Solution | None:
        booked, told = self._whole.taken_from(self._reference), self.penalties.cases.told
        if (booked.room == NONE).any() or cost(self._whole.instance, booked):
            return None
        score, (room, start) = self.tidying_search.finish(booked, new_state(0))
        kept = (room == booked.room).all() and ((told == NONE) | (start == told)).all()
        return Solution(room, start) if kept and not score.faults and not score.cost else None
