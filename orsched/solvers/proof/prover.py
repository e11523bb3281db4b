"""The order in which bounds are tried."""

import math
import time
from collections.abc import Callable

import numpy as np

from orsched.kernels.common.jit import Floats
from orsched.kernels.common.problem import Problem
from orsched.model import Day, metrics
from orsched.solvers.encoding import Encoding, Layout, typical_weight
from orsched.solvers.proof import relaxations
from orsched.solvers.proof.branching import branch_and_bound
from orsched.solvers.proof.building import build, size
from orsched.solvers.proof.ledger import Ledger, Steps
from orsched.solvers.proof.prices import Aim, Priced, by_ascent, by_columns, by_the_minute, priced_at
from orsched.solvers.proof.subsets import grow_subsets
from orsched.solvers.watch import Outcome, Watch

_MOST_ARCS = 2_000_000
_MOST_KINDS_FOR_ASCENT = 400
_MOST_CASES_FOR_SUBSETS = 60
_STEPS_FOR_OTHER_METHODS = 80
_GRACE_SECONDS = 0.08


class Prover:
    """Raises the ledger's bound a step at a time. `layout` is any sound plan; it says how late the day may run.

    Unless `exact`, it ends with the linear bounds.
    """

    def __init__(self, problem: Problem, layout: Layout, ledger: Ledger, exact: bool = True) -> None:
        self._problem, self._ledger, self._exact = problem, ledger, exact
        ends = layout.start + problem.duration * (not problem.weighted)
        self._beyond_close = max(0, int((ends - problem.closes[layout.room]).max())) + int(problem.length.mean() / 2)
        # Each line of attack, with how much of the time it has had.
        self._lines: dict[Steps[None], float] = {self._main_line(): 0}
        if len(problem.team):
            self._open(self._surgeons_alone())
        if problem.grouped:
            self._open(self._relaxed(relaxations.merged_lists(problem)))

    @property
    def finished(self) -> bool:
        return self._ledger.proven or not self._lines

    def run(self, enough: Callable[[int], bool], by_the_clock: bool) -> None:
        """Take steps until `enough(steps taken)`. Without the clock, the outcome depends on the steps alone."""
        steps = 0
        while not self.finished and not enough(steps):
            line, began = min(self._lines, key=self._lines.__getitem__), time.perf_counter()
            try:
                next(line)
                self._lines[line] += time.perf_counter() - began if by_the_clock else 1
            except StopIteration:
                del self._lines[line]
            steps += 1

    def close(self) -> None:
        """Free the graphs now. The lines refer back to the prover, so they would wait for the garbage collector."""
        self._lines.clear()

    def _open(self, line: Steps[None]) -> None:
        self._lines[line] = max(self._lines.values())

    def _aim(self, bound: float) -> float:
        self._ledger.raise_bound(bound)
        return self._ledger.just_below(self._ledger.cost)

    def _fits(self, problem: Problem) -> bool:
        return size(problem, self._beyond_close) <= _MOST_ARCS

    def _main_line(self) -> Steps[None]:
        problem = self._problem
        if not self._fits(problem):
            yield from self._rough_bound()
            return
        priced = yield from self._linear_bound(problem, self._beyond_close, self._aim)
        if self._exact:
            self._ledger.hints["linear"] = priced.layout
            prices = priced.prices[priced.graph.kind_of]
            self._open(self._branch(problem, prices))
            if len(prices) <= _MOST_CASES_FOR_SUBSETS:
                self._open(grow_subsets(problem, prices, self._ledger))
            if len(problem.team):
                self._open(self._with_surgeons(prices))

    def _linear_bound(self, problem: Problem, beyond_close: int, aim: Aim) -> Steps[Priced]:
        priced = yield from by_the_minute((yield from build(problem, beyond_close)))
        priced = priced.within(aim(priced.bound))
        yield
        if len(priced.prices) <= _MOST_KINDS_FOR_ASCENT:
            scale = 0.5 * np.maximum(priced.prices, typical_weight(problem) * priced.lengths)
            yield from by_ascent(priced, scale, aim)
            priced = priced.within(aim(priced.bound))
            if self._exact and problem is self._problem:
                self._ledger.hints["linear"] = priced.layout
        yield from by_columns(priced, aim)
        aim(priced.bound)
        return priced

    def _branch(self, problem: Problem, prices: Floats) -> Steps[None]:
        beyond_close, too_short = self._beyond_close, True
        while too_short and len(prices) <= _MOST_KINDS_FOR_ASCENT and size(problem, beyond_close) <= _MOST_ARCS:
            graph = yield from build(problem, beyond_close, merge_kinds=False)
            root = priced_at(graph, prices).within(self._aim(0))
            too_short = yield from branch_and_bound(root, self._ledger, same_cases=problem is self._problem)
            beyond_close = 2 * beyond_close + int(problem.length.max())

    def _with_surgeons(self, prices: Floats) -> Steps[None]:
        graph = yield from build(self._problem, self._beyond_close, timed=True)
        priced = priced_at(graph, prices[graph.kind_case]).within(self._aim(0))
        yield
        yield from by_columns(priced, self._aim)
        self._aim(priced.bound)

    def _relaxed(self, problem: Problem) -> Steps[None]:
        if self._fits(problem):
            priced = yield from self._linear_bound(problem, self._beyond_close, self._aim)
            if self._exact:
                yield from self._branch(problem, priced.prices[priced.graph.kind_of])

    def _surgeons_alone(self) -> Steps[None]:
        """The surgeons' own lateness. Then again, with the least weight spent on the rooms' overload instead."""
        alone, least = relaxations.surgeons_alone(self._problem), self._problem.weight.min()
        if not self._fits(alone) or not relaxations.can_run_late(alone):
            return
        if self._problem.weighted and (rooms := relaxations.overload_cost(self._problem)):
            rest = alone._replace(weight=alone.weight - least)
            yield from self._linear_bound(rest, self._beyond_close, lambda bound: self._aim(bound + rooms) - rooms)
        yield from self._relaxed(alone)

    def _rough_bound(self) -> Steps[None]:
        """For a day whose graph would be too large: drop the rules, and lengthen the steps of time if need be."""
        loose = relaxations.any_room(self._problem)
        factor = math.ceil(size(loose, self._beyond_close) / _MOST_ARCS)
        coarse, beyond_close = relaxations.coarser(loose, factor), self._beyond_close // factor
        if coarse.weight.any():
            yield from self._linear_bound(coarse, beyond_close, lambda bound: self._aim(bound * factor) / factor)


def with_bound(day: Day, outcome: Outcome, watch: Watch) -> Outcome:
    """Add the linear bound to another method's outcome, in a fixed number of steps or until its time is past."""
    encoding = Encoding(day)
    cost = metrics.cost(day, outcome.plan) / encoding.cost_step
    ledger = Ledger(encoding.whole_costs, round(cost) if encoding.whole_costs else cost)
    ledger.raise_bound(relaxations.overload_cost(encoding.problem))
    prover = Prover(encoding.problem, encoding.layout(outcome.plan), ledger, exact=False)
    grace = watch.seconds + _GRACE_SECONDS

    def enough(steps: int) -> bool:
        return steps >= _STEPS_FOR_OTHER_METHODS or (watch.seconds > grace and watch.interruption() is not None)

    prover.run(enough, by_the_clock=False)
    prover.close()
    bound = max(outcome.lower_bound, ledger.bound * encoding.cost_step)
    return outcome._replace(lower_bound=bound, proven=ledger.proven)
