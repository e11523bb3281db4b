"""The search's kernels against the plain-Python model."""

import math
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from orsched import Case, Day, InputError
from orsched.generated.days import hospital_day, paper_day
from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import new_state
from orsched.kernels.common.timing import EMPTY, LIVE, copy_layer, first_fit, hold_all, new_profile
from orsched.kernels.search.annealing import Best, Cooling
from orsched.kernels.search.blame import Guide
from orsched.kernels.search.breeding import cross
from orsched.kernels.search.metrics import measure_all
from orsched.kernels.search.room_search import anneal_rooms
from orsched.model import metrics
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.model.setup import alike_rooms
from orsched.model.timing import Timetable
from orsched.solvers import Settings
from orsched.solvers.dispatch import dispatch
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import room_costs
from orsched.solvers.memetic.island import Island
from orsched.solvers.memetic.local_search import Individual, Score
from orsched.solvers.memetic.population import Population, aligned
from orsched.solvers.memetic.practical import Preferences
from orsched.solvers.proof.bounds import Bounds
from orsched.solvers.watch import SearchOptions
from tests.solvers.tiny import tiny_day


def consistent_days():
    for day in [
        hospital_day(4, load=1.2),
        hospital_day(5, tight_surgeons=True),
        *(tiny_day(s, None, 12) for s in range(80)),
    ]:
        try:
            require_consistent(day)
        except InputError:
            continue
        yield day


def blank(day):
    return Solution(np.full(len(day.cases), NONE), np.zeros(len(day.cases), np.int64))


@pytest.mark.parametrize("overbooking", [False, True])
def test_the_kernels_first_fit_is_that_of_plain_python(overbooking):
    waited = 0
    for day in consistent_days():
        encoding, timetable = Encoding(day, [1 + min(room.open for room in day.rooms)]), Timetable(day)
        instance, origin = encoding.instance, encoding.time(0)
        if len(instance.pools) < len([pool for pool, users in day.constraints.users.items() if len(users) > 1]):
            continue  # a pool that was dropped can bind here, where rooms are not kept
        profile = new_profile(instance, overbooking)
        copy_layer(profile, EMPTY, LIVE)
        for number, case in enumerate(day.cases):
            room = int(instance.choices[number, 0])
            start, miss = first_fit(instance, profile, LIVE, number, room, instance.rooms[room].opens)
            expected = timetable.first_fit(case, day.rooms[room].name)
            if expected > day.constraints.window(case, day.rooms[room]).latest:
                assert miss > 0
                continue
            assert (start + origin, miss) == (expected, 0)
            assert hold_all(instance, profile, LIVE, number, start, True) == 0
            timetable.book(case, expected)
            waited += expected > day.constraints.window(case, day.rooms[room]).earliest
    assert waited > 30


def test_each_moves_predicted_gain_equals_the_recomputed_one():
    one_move = Cooling(moves=1, hot=300.0, cold=300.0, cost_price=1.0, miss_price=1.0, overuse_price=1.0)
    changed = 0
    for day in consistent_days():
        near = dispatch(day, "list-order")
        preferences = Preferences(day, SearchOptions(near=near, aim="practical"))
        encoding, search, rng = preferences.encoding, preferences.tidying_search, new_state(1)
        state = search.load(blank(day), rng)
        best, rows = Best(*blank(day), np.full(3, math.inf), search.control), state.lists.rows[:-2]

        guide = Guide(np.random.default_rng(0).random((len(day.cases), 9)), np.ones(len(rows)), margin=0.3)

        def total(state=state, rows=rows):
            return (
                (rows.cost + rows.miss + rows.penalties).sum()
                + state.pools.overuse.sum()
                + state.surgeons.penalties.sum()
            )

        for _ in range(100):
            before = total()
            predicted = anneal_rooms(search.instance, search.penalties, guide, state, one_move, best, rng)
            kept = state.placed.copy(), state.pools.overuse.copy(), state.profile.bits[LIVE].copy()
            measure_all(search.instance, search.penalties, state)
            assert total() - before == pytest.approx(predicted, abs=1e-6)
            assert all(map(np.array_equal, kept, (state.placed, state.pools.overuse, state.profile.bits[LIVE])))
            blame = room_costs(search.instance, Solution(kept[0].room, kept[0].start)) + 1
            np.subtract.at(blame, kept[0].room, guide.worth[np.arange(len(day.cases)), kept[0].start.clip(max=8)])
            assert rows.blame == pytest.approx(blame)
            changed += predicted != 0

            plan = preferences.plan(Solution(state.placed.room, state.placed.start))
            assert rows.cost.sum() * encoding.cost_step == pytest.approx(metrics.cost(day, plan))
            assert rows.changes.sum() == len(metrics.changed_cases(near, plan))
            assert (rows.miss.any() or state.pools.overuse.any()) == bool(violations(day, plan))
    assert changed > 1000


@pytest.mark.parametrize("search", ["anneal_rooms", "anneal_list"])
def test_a_searchs_score_is_its_plans(search):
    cooling = Cooling(moves=2000, hot=3.0, cold=0.2, cost_price=1.0, miss_price=5.0, overuse_price=0.1)
    for day in consistent_days():
        preferences = Preferences(day, SearchOptions())
        score, solution = getattr(preferences.tidying_search, search)(blank(day), cooling, new_state(2))
        plan = preferences.plan(solution)
        assert score.cost * preferences.encoding.cost_step == pytest.approx(metrics.cost(day, plan))
        assert bool(score.faults) == bool(violations(day, plan))


@pytest.mark.parametrize("seed", range(20))
def test_crossover_passes_on_whole_rooms(seed):
    rng = np.random.default_rng(seed)
    mother, father = (rng.permutation(np.arange(30) % 6) for _ in range(2))
    child, start = mother.copy(), np.zeros(30, np.int64)
    cross(
        Solution(father, np.ones(30, np.int64)),
        Solution(child, start),
        seed % 6,
        np.zeros(6, np.int64),
        new_state(seed),
    )
    given = np.unique(father[start == 1])
    assert 1 <= len(given) <= 3
    assert all(np.array_equal(child == room, father == room) for room in given)
    rest = ~np.isin(father, given)
    assert np.array_equal(child[rest], np.where(np.isin(mother, given), NONE, mother)[rest])


def individual(cost, rooms):
    return Individual(Score(0, cost, 0), Solution(np.array(rooms), np.zeros(len(rooms), np.int64)))


def test_alike_rooms_under_other_names_are_no_distance_apart():
    day = paper_day(4, 2)
    one, two = individual(0, [0, 0, 1, 1]), individual(0, [1, 1, 0, 0])
    assert aligned(Encoding(day).instance, one, two)[1] == 0
    unequal = replace(day, rooms=(day.rooms[0], replace(day.rooms[1], close=999)))
    assert aligned(Encoding(unequal).instance, one, two)[1] == 4


def test_a_clone_goes_before_a_dearer_plan():
    population = Population(Encoding(paper_day(4, 2)).instance, 2)
    population.admit([individual(9, [0, 1, 0, 1]), individual(1, [0, 0, 1, 1]), individual(2, [1, 1, 0, 0])])
    assert [member.score.cost for member in population.members] == [1, 9]


def test_every_kernel_keeps_within_its_arrays(request):
    command, uncompiled = [sys.executable, "-m", "tests.solvers.uncompiled"], os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run(command, env=uncompiled, cwd=request.config.rootpath, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()


def test_a_solution_that_breaks_a_rule_is_never_called_proven():
    # Both must start at once in the one room. The nearest solution costs nothing, which meets the bound of 0.
    day = Day(alike_rooms(1, 0, 99), [Case(name, 5, latest=0) for name in "AB"])
    island = Island(Preferences(day, SearchOptions()).tidying_search, Settings(), [], Bounds(whole_costs=True))
    assert island.best.score.faults and island.best.score.cost == island.bounds.bound and not island.solved
