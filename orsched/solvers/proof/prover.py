"""The order in which bounds are tried."""

import math
import time
from collections.abc import Callable

import numpy as np

from orsched.kernels.common.instance import NEVER, Instance, Solution
from orsched.kernels.common.jit import Floats
from orsched.model import Day, metrics
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import typical_weight, with_pins_booked
from orsched.solvers.proof import enumeration, relaxations, time_indexed
from orsched.solvers.proof.bounds import IDLE, Bounds, Steps
from orsched.solvers.proof.branching import branch_and_bound
from orsched.solvers.proof.building import build, size
from orsched.solvers.proof.exact import FEW_CASES, Exact, rooms_are_no_choice
from orsched.solvers.proof.prices import Aim, Priced, by_ascent, by_columns, by_the_minute, priced_at
from orsched.solvers.watch import Outcome, Watch

_MOST_ARCS = 2_000_000
_MOST_OPTIONS = 2_000_000
_MOST_KINDS_FOR_ASCENT = 400
_MOST_CASES_FOR_INTERVALS = 32  # where rooms are a choice; beyond it CP-SAT gains nothing in seconds
_STEPS_FOR_OTHER_METHODS = 100
_GRACE_SECONDS = 0.08
_STEP_SECONDS = 0.005  # what a step counts for where there is no clock
_NO_USE = 0.02  # the share of the time for a line that knows less than the bound already shows


class Prover:
    """Raises the bound a step at a time. `solution` need not be feasible; it says how late the day may run.

    Without `exact`, it ends with the linear bounds.
    """

    def __init__(self, instance: Instance, solution: Solution, bounds: Bounds, exact: Exact | None = None) -> None:
        self._instance, self._bounds, self._exact = instance, bounds, exact
        cases = instance.cases
        ends = solution.start + cases.duration * (not instance.weighted)
        latest = max(0, int((ends - instance.rooms.closes[solution.room]).max()))
        self._beyond_close = latest + int(cases.length.mean() / 2)
        self._rooms_alone = relaxations.rooms_alone(instance)
        # Each line of attack, with how much of the time it has had, and the share that it is due.
        self._had: dict[Steps[None], float] = {}
        self._share: dict[Steps[None], float] = {}
        self._idle: dict[Steps[None], float] = {}  # the cost at which each had nothing to do
        self._steps_owed = 0
        self._open(self._opening())

    @property
    def busy(self) -> bool:
        return not self._bounds.proven and bool(self._ready())

    def run(self, enough: Callable[[int], bool], by_the_clock: bool) -> None:
        """Take steps until `enough(steps taken)`. Without the clock, the outcome depends on the steps alone."""
        steps = 0
        while self.busy and not enough(steps):
            steps += 1
            if self._steps_owed:
                self._steps_owed -= 1
                continue
            line, began, cost = min(self._ready(), key=self._had.__getitem__), time.perf_counter(), self._bounds.cost
            try:
                notice = next(line) or 0
            except StopIteration:
                del self._had[line]
                continue
            if notice == IDLE:
                self._idle[line], notice = cost, 0
            # A long step also pays before it is taken, so that the quick ones of other lines come first.
            taken = time.perf_counter() - began if by_the_clock else _STEP_SECONDS
            self._had[line] += (taken + notice) / self._share[line]
            self._steps_owed = 0 if by_the_clock else int(notice / _STEP_SECONDS)

    def close(self) -> None:
        """Free the graphs now. The lines refer back to the prover, so they would wait for the garbage collector."""
        for lines in (self._had, self._share, self._idle):
            lines.clear()

    def _ready(self) -> list[Steps[None]]:
        return [line for line in list(self._had) if self._idle.get(line) != self._bounds.cost]

    def _open(self, line: Steps[None], share: float = 1) -> None:
        self._had[line], self._share[line] = min(map(self._had.__getitem__, self._ready()), default=0), share

    def _aim(self, bound: float) -> float:
        self._bounds.raise_bound(bound)
        return self._bounds.just_below(self._bounds.cost)

    def _opening(self) -> Steps[None]:
        instance, exact = self._instance, self._exact
        if exact and self._bounds.cost == math.inf:
            search = exact.by_intervals(0.2)
            while self._bounds.cost == math.inf:
                yield next(search, IDLE)
        if exact and rooms_are_no_choice(instance) and len(instance.cases) > FEW_CASES:
            self._open(exact.by_intervals(0.2, from_below=True), 4)
            self._open(exact.by_intervals(0.1), 0.5)
            self._open(self._by_starts(), 0.5)
            return
        self._open(self._by_rooms())
        hurried = (instance.cases.deadline < NEVER) & (instance.cases.deadline > instance.cases.release)
        if len(instance.pools) or len(instance.blocks) or hurried.any():
            self._open(self._by_starts(), 3)
        elif exact and instance.bundled:
            self._open(exact.by_intervals(0.1))
        if instance.bundled:
            self._open(self._by_bundles())

    def _by_starts(self) -> Steps[None]:
        instance, exact, beyond_close = self._instance, self._exact, 2 * self._beyond_close
        if time_indexed.size(instance, beyond_close) > _MOST_OPTIONS:
            instance, exact = relaxations.any_room(instance), None
            if time_indexed.size(instance, beyond_close) > _MOST_OPTIONS:
                return
        relaxation = time_indexed.TimeIndexed(instance, beyond_close)
        for schedule in (time_indexed.ROUGH, time_indexed.FINE):
            yield from relaxation.ascend(schedule, self._aim)
            self._bounds.guide = relaxation.guide()
        if not exact:
            return
        cases, led_by_intervals = len(instance.cases), rooms_are_no_choice(instance)
        if FEW_CASES < cases <= _MOST_CASES_FOR_INTERVALS and not led_by_intervals:
            self._open(exact.by_intervals(0.05), 0.3)
        yield from enumeration.climb(relaxation, self._bounds, exact.offer)
        if cases <= FEW_CASES:
            self._open(exact.by_intervals(0.05), 8)
        yield from exact.by_starts(relaxation, 0.5)

    def _by_rooms(self) -> Steps[None]:
        instance = self._rooms_alone
        if size(instance, self._beyond_close) > _MOST_ARCS:
            yield from self._rough_bound()
            return
        priced = yield from self._linear_bound(instance, self._beyond_close, self._aim)
        if self._exact:
            self._bounds.hints["linear"] = priced.solution
            outdone = self._bounds.bound > priced.bound + max(1, typical_weight(instance))
            self._open(self._branch(instance, priced), _NO_USE if outdone else 1)

    def _by_bundles(self) -> Steps[None]:
        instance = relaxations.merged_bundles(self._instance)
        if size(instance, self._beyond_close) <= _MOST_ARCS:
            priced = yield from self._linear_bound(instance, self._beyond_close, self._aim)
            if self._exact:
                yield from self._branch(instance, priced)

    def _linear_bound(self, instance: Instance, beyond_close: int, aim: Aim) -> Steps[Priced]:
        priced = yield from by_the_minute((yield from build(instance, beyond_close)))
        priced = priced.within(aim(priced.bound))
        yield None
        if len(priced.prices) <= _MOST_KINDS_FOR_ASCENT:
            scale = 0.5 * np.maximum(priced.prices, typical_weight(instance) * priced.lengths)
            yield from by_ascent(priced, scale, aim)
            priced = priced.within(aim(priced.bound))
            if self._exact and instance is self._rooms_alone:
                self._bounds.hints["linear"] = priced.solution
        yield from by_columns(priced, aim)
        aim(priced.bound)
        return priced

    def _branch(self, instance: Instance, priced: Priced) -> Steps[None]:
        prices: Floats = priced.prices[priced.graph.kind_of]
        beyond_close, too_short = self._beyond_close, True
        while too_short and len(prices) <= _MOST_KINDS_FOR_ASCENT and size(instance, beyond_close) <= _MOST_ARCS:
            graph = yield from build(instance, beyond_close, merge_kinds=False)
            root = priced_at(graph, prices).within(self._aim(0))
            too_short = yield from branch_and_bound(root, self._bounds, same_cases=instance is self._rooms_alone)
            beyond_close = 2 * beyond_close + int(instance.cases.length.max())

    def _rough_bound(self) -> Steps[None]:
        """For a day whose graph would be too large: drop the rules, and lengthen the steps of time if need be."""
        loose = relaxations.any_room(self._rooms_alone)
        factor = math.ceil(size(loose, self._beyond_close) / _MOST_ARCS)
        coarse, beyond_close = relaxations.coarser(loose, factor), self._beyond_close // factor
        if coarse and coarse.cases.weight.any():
            yield from self._linear_bound(coarse, beyond_close, lambda bound: self._aim(bound * factor) / factor)


def with_bound(day: Day, outcome: Outcome, watch: Watch) -> Outcome:
    """Add the linear bounds to another method's outcome, in a fixed number of steps or until its time is past."""
    encoding = Encoding(day)
    cost, instance = metrics.cost(day, outcome.plan) / encoding.cost_step, with_pins_booked(encoding.instance)
    bounds = Bounds(encoding.whole_costs, round(cost) if encoding.whole_costs else cost)
    bounds.raise_bound(relaxations.overload_cost(instance))
    prover, grace = Prover(instance, encoding.solution(outcome.plan), bounds), watch.seconds + _GRACE_SECONDS

    def enough(steps: int) -> bool:
        return steps >= _STEPS_FOR_OTHER_METHODS or (watch.seconds > grace and watch.interruption() is not None)

    prover.run(enough, by_the_clock=False)
    prover.close()
    bound = max(outcome.lower_bound, bounds.bound * encoding.cost_step)
    return outcome._replace(lower_bound=bound, proven=bounds.proven)
