"""Making one plan: loading a layout, improving it by local search, and scoring it."""

import math
import threading
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats
from orsched.kernels.common.problem import Problem
from orsched.kernels.common.rng import State
from orsched.kernels.search.board import CHANGES, HASSLE, MISS, TIES, Board, Goal, new_board
from orsched.kernels.search.building import fill
from orsched.kernels.search.figures import measure_all
from orsched.kernels.search.list_search import anneal_list, new_queue
from orsched.kernels.search.room_search import Best, Cooling, anneal_rooms, excess
from orsched.solvers.encoding import Layout


class Score(NamedTuple):
    """Compared in this order. A plan with no faults is sound."""

    faults: float
    cost: float
    ties: float


class Individual(NamedTuple):
    score: Score
    layout: Layout


class Workshop:
    """Can be used from many threads at once. Setting `control[0]` ends their searches at that cost or less."""

    def __init__(self, problem: Problem, goal: Goal, control: Floats) -> None:
        self.problem, self.goal, self.control = problem, goal, control
        self.fault_price = 10 * max(1.0, float(problem.weight.max())) * len(problem.weight)
        self._local = threading.local()

    def finish(self, layout: Layout, rng: State) -> Individual:
        """Place the cases that have no room, and start every case as early as the layout's order allows."""
        board = self._load(layout, rng)
        queue = new_queue(self.problem, np.argsort(board.start, kind="stable"), board.room)
        best = self._no_best()
        anneal_list(
            self.problem, queue, Cooling(0, 1.0, 1.0, 1.0, 1.0, 1.0, 1, 1.0, 1.0, 0, 0), best, self.control, rng
        )
        timed = Layout(best.room, best.start)
        board = self._load(timed, rng)
        figures = board.figures[: len(self.problem.opens)].sum(axis=0)
        faults = max(best.score[0], figures[MISS]) + excess(self.goal, figures[CHANGES])
        return Individual(Score(faults, best.score[1], figures[TIES] + board.lists[:, HASSLE].sum()), timed)

    def anneal_rooms(self, layout: Layout, cooling: Cooling, rng: State, to_beat: Score | None = None) -> Individual:
        board, best = self._load(layout, rng), self._no_best()
        if to_beat:
            best.score[:] = to_beat
            best.room[:], best.start[:] = layout
        anneal_rooms(self.problem, self.goal, board, cooling, best, self.control, rng)
        ends = [Layout(board.room.copy(), board.start.copy())]
        if best.score[0] < math.inf:
            ends.append(Layout(best.room, best.start))
        return min((self.finish(end, rng) for end in ends), key=lambda individual: individual.score)

    def anneal_list(self, layout: Layout, cooling: Cooling, rng: State) -> Individual:
        board, best = self._load(layout, rng), self._no_best()
        queue = new_queue(self.problem, np.argsort(board.start, kind="stable"), board.room)
        anneal_list(self.problem, queue, cooling._replace(fault_price=self.fault_price), best, self.control, rng)
        return self.finish(Layout(best.room, best.start), rng)

    def _load(self, layout: Layout, rng: State) -> Board:
        if not hasattr(self._local, "board"):
            self._local.board = new_board(self.problem)
        # Pinned starts take their rooms first, while there is a choice.
        order = np.lexsort((layout.start, (layout.room < 0) & ~self.problem.pinned))
        fill(self.problem, self._local.board, order, layout.room, layout.start, self.fault_price, rng)
        measure_all(self.problem, self.goal, self._local.board)
        return self._local.board

    def _no_best(self) -> Best:
        return Best(np.zeros_like(self.problem.length), np.zeros_like(self.problem.length), np.full(3, math.inf))
