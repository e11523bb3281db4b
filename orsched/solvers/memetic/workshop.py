"""Making one plan: loading a layout, improving it by local search, and scoring it."""

import math
import threading
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats
from orsched.kernels.common.problem import Problem
from orsched.kernels.common.rng import State
from orsched.kernels.search.annealing import Best, Cooling
from orsched.kernels.search.board import CHANGES, CLASH, COST, HASSLE, MISS, TIES, Board, Goal, new_board
from orsched.kernels.search.building import fill
from orsched.kernels.search.figures import measure_all
from orsched.kernels.search.list_search import Queue, anneal_list, new_queue, time_queue
from orsched.kernels.search.room_search import anneal_rooms, excess
from orsched.solvers.encoding import Layout


class Score(NamedTuple):
    """Compared in this order. A plan with no faults is sound."""

    faults: float
    cost: float
    ties: float

    def gains_on(self, other: "Score") -> bool:
        """Better by more than the ties."""
        return self[:2] < other[:2]


class Individual(NamedTuple):
    score: Score
    layout: Layout


class Workshop:
    """Can be used from many threads at once. Setting `control[0]` ends their searches at that cost or less."""

    def __init__(self, problem: Problem, goal: Goal, control: Floats) -> None:
        self.problem, self.goal, self.control = problem, goal, control
        self.fault_price = 10 * max(1.0, float(problem.weight.max())) * len(problem.weight)
        self._local = threading.local()

    @property
    def halted(self) -> bool:
        return self.control[0] == math.inf

    def finish(self, layout: Layout, rng: State) -> Individual:
        """Place the cases that have no room, and start every case as early as the layout's order allows."""
        queue = self._queue(layout, rng)
        faults, cost, _ = time_queue(self.problem, queue)
        timed = Layout(queue.room, queue.start)
        board = self.load(timed, rng)
        figures = board.figures[: len(self.problem.opens)].sum(axis=0)
        ties = figures[TIES] + board.lists[:, HASSLE].sum()
        return Individual(Score(faults + excess(self.goal, figures[CHANGES]), cost, ties), timed)

    def sketch(self, layout: Layout, clash_price: float, rng: State) -> tuple[float, Layout]:
        """Place the cases that have no room, and guess at the outcome's worth without settling its clashes."""
        board = self.load(layout, rng)
        figures = board.figures[: len(self.problem.opens)].sum(axis=0)
        worth = figures[COST] + self.fault_price * figures[MISS] + clash_price * board.lists[:, CLASH].sum()
        return worth, Layout(board.room.copy(), board.start.copy())

    def anneal_rooms(
        self, layout: Layout, cooling: Cooling, rng: State, to_beat: Individual | None = None
    ) -> Individual:
        board, best = self.load(layout, rng), self._no_best()
        if to_beat:
            best.score[:] = to_beat.score
            best.room[:], best.start[:] = to_beat.layout
        anneal_rooms(self.problem, self.goal, board, cooling, best, self.control, rng)
        ends = [Layout(board.room.copy(), board.start.copy())]
        if best.score[0] < math.inf:
            ends.append(Layout(best.room, best.start))
        return min((self.finish(end, rng) for end in ends), key=lambda individual: individual.score)

    def anneal_list(self, layout: Layout, cooling: Cooling, rng: State) -> Individual:
        queue, best = self._queue(layout, rng), self._no_best()
        anneal_list(self.problem, queue, cooling._replace(fault_price=self.fault_price), best, self.control, rng)
        return self.finish(Layout(best.room, best.start), rng)

    def load(self, layout: Layout, rng: State) -> Board:
        if not hasattr(self._local, "board"):
            self._local.board = new_board(self.problem)
        # Pinned starts take their rooms first, while there is a choice.
        order = np.lexsort((layout.start, (layout.room < 0) & ~self.problem.pinned))
        fill(self.problem, self._local.board, order, layout.room, layout.start, self.fault_price, rng)
        measure_all(self.problem, self.goal, self._local.board)
        return self._local.board

    def _queue(self, layout: Layout, rng: State) -> Queue:
        board = self.load(layout, rng)
        return new_queue(self.problem, np.argsort(board.start, kind="stable"), board.room)

    def _no_best(self) -> Best:
        return Best(np.zeros_like(self.problem.length), np.zeros_like(self.problem.length), np.full(3, math.inf))
