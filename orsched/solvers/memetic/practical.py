"""The planner's preferences among plans: expected cost, and a price for each thing that she minds."""

from dataclasses import replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import new_state
from orsched.kernels.risk.replay import Times, costs, lognormal, replay
from orsched.kernels.search.penalties import Penalties
from orsched.model import Day, Plan, Slot, metrics
from orsched.model.prices import Prices
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import part, with_columns
from orsched.solvers.memetic.local_search import Individual, LocalSearch, by_score
from orsched.solvers.memetic.penalties import priced_penalties, told_starts, variation
from orsched.solvers.memetic.thread_pool import new_control
from orsched.solvers.watch import SearchOptions

_RUNS = 1024


class Preferences:
    """The whole day, on a grid that holds the starts that patients were told.

    Changes count from the `reference`: `near`, or else the booking.
    """

    def __init__(self, day: Day, options: SearchOptions) -> None:
        self.encoding = encoding = Encoding(day, (told for told in told_starts(day, options) if told is not None))
        self.options, self._whole = options, part(encoding.instance, np.arange(len(day.cases)))
        self.penalties = priced_penalties(encoding, options, self._whole)
        self._expected: dict[int, float] = {}
        self._by_prices: dict[Prices | None, Penalties] = {}
        self.tidying_search = LocalSearch(self._whole.instance, self.penalties, new_control())
        self.reference = self.solution(options.near) if options.near else self._whole.taken_from(encoding.booking())

    @property
    def minute(self) -> float:
        """What one minute of a light case's overtime costs in a search."""
        return self.penalties.minute

    def practical_search(self, prices: Prices | None = None, max_changes: int | None = None) -> LocalSearch:
        """Its moves go by an estimate for each room alone. Its individuals are ranked by a simulation of the day."""
        penalties = self._priced(prices)
        return self._judged(penalties if max_changes is None else penalties._replace(max_changes=max_changes))

    def change_search(self, prices: Prices | None = None) -> LocalSearch:
        """As `practical_search`, with a price on changes alone: a tidier day is no reason to change."""
        penalties = self._priced(prices)
        untidy = dict.fromkeys(("specialty_change", "late_room", "uneven", "further_room", "waiting"), 0.0)
        cases = with_columns(penalties.cases, urgency=0, late_start_price=0)
        return self._judged(penalties._replace(cases=cases, prices=penalties.prices._replace(**untidy)))

    def expected_cost(self, solution: Solution) -> float:
        """The solution's mean cost over the simulated runs. It is remembered, as many searches end at one solution."""
        if (key := hash(solution.room.tobytes() + solution.start.tobytes())) not in self._expected:
            instance, planned = self._whole.instance, solution.start.astype(np.float64)
            ends = replay(instance, solution.room, planned, planned - self.penalties.early_by, self._drawn)
            self._expected[key] = float(costs(instance, solution.room, ends).mean())
        return self._expected[key]

    def given(self, least_cost: Plan) -> list[Solution]:
        """Where to start from. The last is the reference, where there is one."""
        found = [self.solution(plan) for plan in (least_cost, self.options.start) if plan]
        return [*found, self.reference] if (self.reference.room != NONE).any() else found

    def chosen(self, best: Individual, judged: bool, prices: Prices | None = None) -> Plan:
        """A booking that keeps the rules and runs on time gives way only where a lower expected cost pays for it."""
        booking = self.sound_reference
        if booking is None or booking.score.cost:
            return self.plan(best.solution)
        search = self.change_search(prices)
        if not judged:
            search = LocalSearch(search.instance, search.penalties, new_control())
        both = (search.finish(one.solution, new_state(0)) for one in (booking, best))
        return self.plan(min(both, key=by_score).solution)

    def solution(self, plan: Plan) -> Solution:
        return self._whole.taken_from(self.encoding.solution(plan))

    def plan(self, solution: Solution) -> Plan:
        whole = Solution(np.empty_like(solution.room), np.empty_like(solution.room))
        self._whole.put_into(whole, solution)
        return self.encoding.plan(whole)

    def moved(self, plan: Plan) -> list[str]:
        """The cases that have another room, or another place in their room's order, than in the reference."""
        return metrics.changed_cases(self.reference_plan, plan)

    @cached_property
    def reference_plan(self) -> Plan:
        """Its cases are in the reference's rooms and order. Its times mean nothing."""
        own, day = self.penalties.cases, self.encoding.day
        rooms = [day.rooms[at].name for at in self._whole.rooms]
        homed = zip(day.cases, own.home, own.place, strict=True)
        slots = (Slot(case.id, rooms[home], int(at), int(at) + 1) for case, home, at in homed if home != NONE)
        return Plan(tuple(slots))

    @cached_property
    def sound_reference(self) -> Individual | None:
        """The reference, if it holds every case and keeps the rules as it stands."""
        booked, told = self.reference, self.penalties.cases.told
        if (booked.room == NONE).any():
            return None
        found = self.tidying_search.finish(booked, new_state(0))
        kept = (found.solution.room == booked.room).all() and ((told == NONE) | (found.solution.start == told)).all()
        return found if kept and not found.score.faults else None

    def _priced(self, prices: Prices | None) -> Penalties:
        """Where the reference breaks a rule, small shifts may be just what mends it."""
        if prices not in self._by_prices:
            options = replace(self.options, prices=prices or self.options.prices)
            no_nudges = options.ladder and bool(self.sound_reference)
            self._by_prices[prices] = priced_penalties(self.encoding, options, self._whole, no_nudges)
        return self._by_prices[prices]

    def _judged(self, penalties: Penalties) -> LocalSearch:
        def judge(solution: Solution, price: float) -> float:
            return price + self.expected_cost(solution)

        return LocalSearch(self._whole.instance, penalties, new_control(), judge)

    @cached_property
    def _drawn(self) -> Times:
        """A Latin hypercube: each case's draws cover its range evenly."""
        cases, random = self._whole.instance.cases, np.random.default_rng(0)
        quantiles = np.array([NormalDist().inv_cdf((run + 0.5) / _RUNS) for run in range(_RUNS)], np.float32)
        normal = random.permuted(np.tile(quantiles, (len(cases), 1)), axis=1)
        return lognormal(cases.duration, variation(self.encoding, self.options), normal)
