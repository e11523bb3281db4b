"""A sound plan within seconds that needs no compiled kernel, for the time in which they compile.

It is the best of the given plan and the dispatch rules. Where the day is small enough, CP-SAT then lowers and bounds
its cost, and brings it back as near to the booking as that cost allows.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from orsched.model import Day, Plan, metrics
from orsched.model.check import violations
from orsched.model.conflicts import overloads
from orsched.model.timing import closed_up
from orsched.solvers import paper
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.encoding import Encoding
from orsched.solvers.proof.bounds import Bounds
from orsched.solvers.proof.exact import FEW_CASES
from orsched.solvers.proof.relaxations import overload_cost
from orsched.solvers.refusal import require_feasible
from orsched.solvers.result import Result
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, SearchOptions, Watch

_CHOOSING_SECONDS = 0.7  # after these, no further dispatch rule is tried if one plan is sound
_LOWERING_SECONDS = 1.2
_NEARING_SECONDS = 0.7
_MOST_CHOICES = 4000  # of a case and a room; larger models take too long to build
_MOST_RANKED_PAIRS = 150_000


def provisional_result(
    day: Day, settings: Settings, options: SearchOptions, stop: threading.Event | None = None
) -> Result | None:
    """None if no sound plan was found. The result is not marked provisional where the solver could add nothing.

    The day must have passed `require_consistent`, and `options.near` is its booking. Raises `InputError` where the
    rules are shown to leave no plan.
    """
    if not day.cases:
        return Result(day, Plan(()), method=settings.method)
    draft = _Draft(day, settings, options, Watch(stop=stop))
    draft.choose()
    settled = False
    if settings.method not in RULES and draft.suits_cp_sat:
        if draft.plan is None or not (options.aim == "practical" and options.near):
            draft.lower_cost()
        settled = draft.bring_nearer()
    return draft.result(settled)


class _Draft:
    """The best sound plan so far, and the bound."""

    def __init__(self, day: Day, settings: Settings, options: SearchOptions, watch: Watch) -> None:
        self._day, self._settings, self._options, self._watch = day, settings, options, watch
        self._encoding = Encoding(day)
        self._bounds = Bounds(self._encoding.whole_costs)
        self._bounds.raise_bound(overload_cost(self._encoding.instance))
        self._bounds.raise_bound(paper.lower_bound(day) / self._encoding.cost_step)
        self.plan: Plan | None = None

    @property
    def suits_cp_sat(self) -> bool:
        instance = self._encoding.instance
        pairs = (instance.allowed.sum(axis=0) ** 2).sum() * instance.ranked
        return instance.allowed.sum() <= _MOST_CHOICES and pairs <= _MOST_RANKED_PAIRS

    def choose(self) -> None:
        for plan in self._candidates():
            self._offer(plan)
            if self.plan and self._watch.seconds > _CHOOSING_SECONDS:
                break

    def _candidates(self) -> Iterator[Plan]:
        day, options = self._day, self._options
        if self._settings.method in RULES:
            yield dispatch(day, self._settings.method)
            return
        if options.start:
            yield options.start
            if self.plan and options.aim == "practical":
                return  # a dispatch rule would move nearly every case
        yield from (dispatch(day, rule) for rule in ("longest-first", "weight-duration", "list-order"))

    def lower_cost(self) -> None:
        bounds, encoding = self._bounds, self._encoding
        if bounds.proven or self._watch.interruption():
            return
        from orsched.solvers.proof import cp_sat
        from orsched.solvers.proof.interval_model import IntervalModel

        must_stop = self._after(_LOWERING_SECONDS)
        model = IntervalModel(encoding.instance, self._ceiling())
        if self.plan:
            model.hint(encoding.solution(self.plan))
        answer = cp_sat.run(model, math.inf, must_stop)
        if self.plan is None and answer.bound == math.inf:
            nearest = Outcome(dispatch(self._day, "longest-first"), "done", math.inf)
            require_feasible(self._day, nearest, self._settings, self._options)
        if answer.solution:
            self._offer(closed_up(self._day, encoding.plan(answer.solution)))
        if answer.bound < math.inf:
            bounds.raise_bound(answer.bound)

    def bring_nearer(self) -> bool:
        """Returns whether no plan of this cost is nearer."""
        if self.plan is None or self._watch.interruption():
            return False
        if not (self._options.near or _shares_surgeons(self._day)):
            return True
        from orsched.solvers.nearest import nearest

        must_stop = self._after(_NEARING_SECONDS)
        plan = nearest(self._day, self.plan, self._options, must_stop)
        if self._is_allowed(plan):
            self.plan = plan
        return not must_stop()

    def result(self, settled: bool) -> Result | None:
        day, settings, options = self._day, self._settings, self._options
        if self.plan is None:
            return None
        cost = metrics.cost(day, self.plan)
        proven = self._bounds.bound > self._bounds.just_below(self._steps(self.plan))
        bound = cost if proven else min(cost, metrics.tidy(self._bounds.bound * self._encoding.cost_step))
        # A run with an iteration limit must give the same plan, whether or not the kernels were compiled.
        free = settings.method == "memetic" and settings.iterations is None and options.aim == "least-cost"
        final = proven and free and ((settled and len(day.cases) <= FEW_CASES) or not _has_preferences(day))
        reason = "proven" if proven else "time"
        found = Result(day, self.plan, bound, settings.method, self._watch.seconds, reason, (), tuple(overloads(day)))
        return replace(found, aim=options.aim, provisional=not final)

    def _offer(self, plan: Plan) -> None:
        if self._steps(plan) < self._bounds.cost and self._is_allowed(plan):
            self.plan = plan
            self._bounds.lower_cost(self._steps(plan))

    def _is_allowed(self, plan: Plan) -> bool:
        near, limit = self._options.near, self._options.max_changes
        too_far = near and limit is not None and len(metrics.changed_cases(near, plan)) > limit
        return not too_far and not violations(self._day, plan)

    def _steps(self, plan: Plan) -> float:
        return round(metrics.cost(self._day, plan) / self._encoding.cost_step, 9)

    def _ceiling(self) -> float:
        """Just above the plan's cost, so that rounding cannot shut the plan itself out."""
        return self._bounds.cost * (1 + 1e-9) + 1e-6

    def _after(self, seconds: float) -> Callable[[], object]:
        end = time.perf_counter() + seconds
        return lambda: time.perf_counter() > end or self._watch.interruption()


def _shares_surgeons(day: Day) -> bool:
    return any(len(cases) > 1 for cases in day.lists.values())


def _has_preferences(day: Day) -> bool:
    """Whether the planner would tell plans of equal cost apart."""
    told = any(case.booked_room or case.booked_start or case.specialty or case.latest for case in day.cases)
    return told or _shares_surgeons(day)
