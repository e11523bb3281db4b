"""The order in which bounds are tried."""

import math
import time
from collections.abc import Callable

import numpy as np

from orsched.kernels.common.problem import Problem
from orsched.model import Day, metrics
from orsched.solvers.encoding import Encoding, Layout, typical_weight
from orsched.solvers.proof import graph as graphs
from orsched.solvers.proof.branching import branch_and_bound
from orsched.solvers.proof.ledger import Ledger, Steps
from orsched.solvers.proof.prices import Priced, by_ascent, by_columns, by_the_minute
from orsched.solvers.proof.relaxations import any_room, coarser, merged_lists
from orsched.solvers.proof.subsets import grow_subsets
from orsched.solvers.watch import Outcome, Watch

_STEPS_FOR_OTHER_METHODS = 60
_MOST_ARCS = 1_500_000
_MOST_KINDS_FOR_ASCENT = 400


class Prover:
    """Raises the ledger's bound a step at a time. `layout` is any sound plan; it says how late the day may run."""

    def __init__(self, problem: Problem, layout: Layout, ledger: Ledger, exact: bool = True) -> None:
        self._problem, self._ledger, self._exact = problem, ledger, exact
        ends = layout.start + problem.duration * (not problem.weighted)
        self._beyond_close = max(0, int((ends - problem.closes[layout.room]).max())) + int(problem.length.mean() / 2)
        # Each line of attack, with how much of the time it has had.
        self._lines: dict[Steps[None], float] = {self._first_bounds(): 0}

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

    def _open(self, line: Steps[None]) -> None:
        self._lines[line] = max(self._lines.values())

    def _first_bounds(self) -> Steps[None]:
        problem, beyond = self._problem, self._beyond_close
        if graphs.size(problem, beyond) > _MOST_ARCS:
            yield from self._rough_bound()
            return
        if problem.grouped:
            self._open(self._rooms_alone(merged_lists(problem)))
        priced = yield from self._linear_bound(problem, beyond, self._goal)
        if self._exact:
            prices = priced.prices[priced.graph.kind_of]
            self._open(self._branch(problem, prices))
            if len(problem.length) <= 60:
                self._open(grow_subsets(problem, prices, self._ledger))
            if len(problem.team):
                self._open(self._with_surgeons(prices))

    def _goal(self, bound: float) -> float:
        self._ledger.raise_bound(bound)
        return self._ledger.just_below(self._ledger.cost)

    def _linear_bound(self, problem: Problem, beyond: int, goal: Callable[[float], float]) -> Steps[Priced]:
        priced = yield from by_the_minute(graphs.build(problem, beyond))
        kinds = len(priced.prices)
        if priced.bound <= goal(priced.bound):
            priced = priced.within(goal(priced.bound))
        if kinds <= _MOST_KINDS_FOR_ASCENT and len(priced.use) * kinds < ASC:
            scale = 0.5 * np.maximum(priced.prices, typical_weight(problem) * priced.lengths)
            yield from by_ascent(priced, scale, 25 * (kinds + 10), goal)
            priced = priced.within(goal(priced.bound))
        yield from by_columns(priced, goal)
        goal(priced.bound)
        if problem is self._problem and len(arcs := priced.most_used_arcs()):
            self._ledger.hints.append(lambda: priced.graph.layout(arcs))
        return priced

    def _rooms_alone(self, problem: Problem) -> Steps[None]:
        priced = yield from self._linear_bound(problem, self._beyond_close, self._goal)
        if self._exact:
            yield from self._branch(problem, priced.prices[priced.graph.kind_of])

    def _branch(self, problem: Problem, prices: np.ndarray) -> Steps[None]:
        if len(prices) <= _MOST_KINDS_FOR_ASCENT and graphs.size(problem, self._beyond_close) <= _MOST_ARCS:
            graph = graphs.build(problem, self._beyond_close, merge_kinds=False)
            root = Priced(graph, prices, 0.0, np.zeros(len(graph.start))).within(self._goal(0))
            yield from branch_and_bound(root, self._ledger, same_cases=problem is self._problem)

    def _with_surgeons(self, prices: np.ndarray) -> Steps[None]:
        graph = graphs.build(self._problem, self._beyond_close, timed=True)
        yield
        priced = Priced(graph, prices[graph.kind_case], 0.0, np.zeros(len(graph.start))).within(self._goal(0))
        yield from by_columns(priced, self._goal)
        self._goal(priced.bound)

    def _rough_bound(self) -> Steps[None]:
        """For a day whose graph would be too large: drop the rules, and lengthen the steps of time if need be."""
        loose = any_room(self._problem)
        factor = math.ceil(graphs.size(loose, self._beyond_close) / _MOST_ARCS)
        coarse = coarser(loose, factor)
        if coarse.weight.any():
            yield from self._linear_bound(
                coarse, self._beyond_close // factor, lambda bound: self._goal(bound * factor) / factor
            )


def with_bound(day: Day, outcome: Outcome, watch: Watch) -> Outcome:
    """Add the linear bound to another method's outcome, in a fixed number of steps or until time is well past."""
    encoding = Encoding(day)
    cost = metrics.cost(day, outcome.plan) / encoding.cost_step
    ledger = Ledger(encoding.whole_costs, round(cost) if encoding.whole_costs else cost)
    prover = Prover(encoding.problem, encoding.layout(outcome.plan), ledger, exact=False)
    deadline = watch.seconds + (0 if watch.interruption() == "stopped" else max(0, watch.remaining)) + 0.08
    prover.run(lambda steps: steps >= _STEPS_FOR_OTHER_METHODS or watch.seconds > deadline, by_the_clock=False)
    bound = max(outcome.lower_bound, ledger.bound * encoding.cost_step)
    return outcome._replace(lower_bound=bound, proven=ledger.proven)


ASC = 3e6
