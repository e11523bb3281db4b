"""The search's kernels against the plain-Python model."""

import math
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from orsched import InputError
from orsched.generated.days import hospital_day, paper_day
from orsched.kernels.common.problem import NONE
from orsched.kernels.common.rng import new_state
from orsched.kernels.search.annealing import Best, Cooling
from orsched.kernels.search.board import CHANGES, CLASH, COST, HASSLE, MISS, TIES
from orsched.kernels.search.breeding import cross
from orsched.kernels.search.figures import measure_all
from orsched.kernels.search.room_search import anneal_rooms
from orsched.model import metrics
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.solvers.dispatch import dispatch
from orsched.solvers.encoding import Encoding, Layout
from orsched.solvers.memetic import goals
from orsched.solvers.memetic.population import Population, aligned
from orsched.solvers.memetic.workshop import Individual, Score, Workshop
from tests.solvers.tiny import tiny_day


def consistent_days():
    for day in [
        hospital_day(4, load=1.2),
        hospital_day(5, tight_surgeons=True),
        *(tiny_day(s, None, 12) for s in range(40)),
    ]:
        try:
            require_consistent(day)
        except InputError:
            continue
        yield day


def workshop_for(day, near=None):
    encoding = Encoding(day)
    goal = goals.tidying_goal(encoding, goals.search_goal(encoding, near, None), near)
    return encoding, Workshop(encoding.problem, goal, np.full(1, -1.0))


def blank(day):
    return Layout(np.full(len(day.cases), NONE), np.zeros(len(day.cases), np.int64))


def test_each_moves_predicted_gain_equals_the_recomputed_one():
    one_move, changed = Cooling(moves=1, hot=300.0, cold=300.0, cost_price=1.0, fault_price=1.0, clash_price=1.0), 0
    for day in consistent_days():
        near = dispatch(day, "list-order")
        encoding, workshop = workshop_for(day, near)
        problem, rng = encoding.problem, new_state(1)
        board = workshop.load(blank(day), rng)
        best = Best(board.room.copy(), board.start.copy(), np.full(3, math.inf))

        def total(board=board):
            return board.figures[:-2, [COST, MISS, TIES]].sum() + board.lists[:, [CLASH, HASSLE]].sum()

        for _ in range(150):
            before = total()
            predicted = anneal_rooms(problem, workshop.goal, board, one_move, best, workshop.control, rng)
            kept = board.room.copy(), board.start.copy()
            measure_all(problem, workshop.goal, board)
            assert total() - before == pytest.approx(predicted, abs=1e-6)
            assert np.array_equal(kept, (board.room, board.start))
            changed += predicted != 0

            plan = encoding.plan(Layout(board.room, board.start))
            assert board.figures[:-2, COST].sum() * encoding.cost_step == pytest.approx(metrics.cost(day, plan))
            assert board.figures[:-2, CHANGES].sum() == len(metrics.changed_cases(near, plan))
            assert (board.figures[:-2, MISS].any() or board.lists[:, CLASH].any()) == bool(violations(day, plan))
    assert changed > 1000


@pytest.mark.parametrize("search", ["anneal_rooms", "anneal_list"])
def test_a_searchs_score_is_its_plans(search):
    cooling = Cooling(moves=2000, hot=3.0, cold=0.2, cost_price=1.0, fault_price=5.0, clash_price=0.1)
    for day in consistent_days():
        encoding, workshop = workshop_for(day)
        score, layout = getattr(workshop, search)(blank(day), cooling, new_state(2))
        plan = encoding.plan(layout)
        assert score.cost * encoding.cost_step == pytest.approx(metrics.cost(day, plan))
        assert bool(score.faults) == bool(violations(day, plan))


@pytest.mark.parametrize("seed", range(20))
def test_crossover_passes_on_whole_rooms(seed):
    problem, rng = Encoding(paper_day(30, 6)).problem, np.random.default_rng(seed)
    mother, father = (rng.permutation(np.arange(30) % 6) for _ in range(2))
    child, start = mother.copy(), np.zeros(30, np.int64)
    cross(problem, father, child, start, np.ones(30, np.int64), np.empty(6, np.int64), new_state(seed))
    given = np.unique(father[start == 1])
    assert 1 <= len(given) <= 3
    assert all(np.array_equal(child == room, father == room) for room in given)
    rest = ~np.isin(father, given)
    assert np.array_equal(child[rest], np.where(np.isin(mother, given), NONE, mother)[rest])


def individual(cost, rooms):
    return Individual(Score(0, cost, 0), Layout(np.array(rooms), np.zeros(len(rooms), np.int64)))


def test_alike_rooms_under_other_names_are_no_distance_apart():
    day = paper_day(4, 2)
    one, two = individual(0, [0, 0, 1, 1]), individual(0, [1, 1, 0, 0])
    assert aligned(Encoding(day).problem, one, two)[1] == 0
    unequal = replace(day, rooms=(day.rooms[0], replace(day.rooms[1], close=999)))
    assert aligned(Encoding(unequal).problem, one, two)[1] == 4


def test_a_clone_goes_before_a_dearer_plan():
    population = Population(Encoding(paper_day(4, 2)).problem, 2)
    population.admit([individual(9, [0, 1, 0, 1]), individual(1, [0, 0, 1, 1]), individual(2, [1, 1, 0, 0])])
    assert [member.score.cost for member in population.members] == [1, 9]


_CHECKED_RUN = """
from dataclasses import replace
from orsched import solve
from orsched.generated.days import hospital_day, paper_day
from tests.solvers.test_optimum import assert_solved
from tests.solvers.tiny import tiny_day
for seed in range({days}):
    assert_solved(tiny_day(seed, None, {cases}))
if {days} > 10:
    day = hospital_day(6, load=1.15, tight_surgeons=True)
    for variant in (day, replace(day, one_room=True, objective="overtime"), paper_day(40, 2, 1)):
        solve(variant, iterations=3)
    solve(day, iterations=2, near=solve(day, "list-order").plan, max_changes=3)
"""


@pytest.mark.parametrize(("switch", "days", "cases"), [("NUMBA_BOUNDSCHECK", 120, 6), ("NUMBA_DISABLE_JIT", 4, 4)])
def test_the_kernels_under_numbas_checks(switch, days, cases, request):
    command = [sys.executable, "-c", _CHECKED_RUN.format(days=days, cases=cases)]
    run = subprocess.run(command, env=os.environ | {switch: "1"}, cwd=request.config.rootpath, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
