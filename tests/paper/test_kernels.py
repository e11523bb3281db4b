import os
import subprocess
import sys
from collections import Counter
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from orsched.kernels.common.rng import new_state
from orsched.kernels.paper import chromosome, covert, selection, variation
from orsched.model import metrics
from orsched.model.check import violations
from orsched.solvers import Settings
from orsched.solvers.paper.coding import decode, encode
from orsched.solvers.paper.evolution import Evolution
from tests.paper import naive


def array(genes):
    return np.array(genes, np.int16)


@naive.quick
@given(naive.days(), st.data())
def test_cost_is_that_of_the_decoded_plan(day, data):
    genes = data.draw(naive.chromosomes(day))
    plan = decode(day, array(genes))
    assert violations(day, plan) == []
    assert chromosome.cost(encode(day), array(genes)) == naive.cost(day, genes) == metrics.cost(day, plan)


@naive.quick
@given(naive.days(most_cases=20), st.data())
def test_covert_follows_the_formula_and_keeps_ties_in_order(day, data):
    genes = data.draw(naive.chromosomes(day))
    improved, problem = array(genes), encode(day)
    covert.covert(problem, improved)
    assert improved.tolist() == naive.covert(day, genes)
    time = data.draw(st.integers(0, 80))
    for case in range(len(day.cases)):
        assert covert.covert_index(problem, case, time) == float(naive.covert_index(day, case, time))


def test_crossover_at_every_pair_of_cut_points():
    first, second = [1, 4, 7, 0, 2, 3, 5, 6, 8, 4, 6], [8, 2, 6, 4, 0, 1, 3, 7, 5, 1, 9]
    child, kept = array(first), np.ones(9, np.bool_)
    for start in range(9):
        for end in range(start + 1, 10):
            variation.crossover(array(first), array(second), start, end, child, kept)
            assert child.tolist() == naive.crossover(first, second, 9, start, end)
            assert set(np.flatnonzero(kept)) == set(first[start:end])


def test_every_segment_can_be_drawn():
    state = new_state(1)
    drawn = {variation.draw_segment(4, state) for _ in range(300)}
    assert drawn == {(start, end) for start in range(4) for end in range(start + 1, 5)}


def test_every_mutation_can_be_drawn_and_each_changes_something():
    genes, state, drawn = [2, 0, 1, 1, 1, 3], new_state(2), Counter()
    for _ in range(1000):
        rule, at, value = variation.draw_mutation(array(genes), 3, state)
        mutant = array(genes)
        variation.mutate(mutant, 3, rule, at, value)
        assert genes != mutant.tolist() == naive.mutate(genes, 3, rule == variation.SWAP, at, value)
        drawn[rule, at, value] += 1
    assert len(drawn) == 3 * 2 + 3 * 3
    assert 450 < sum(times for (rule, _, _), times in drawn.items() if rule == variation.SWAP) < 550


@pytest.mark.parametrize(
    ("genes", "cases", "rule"),
    [([1, 0], 2, variation.SWAP), ([0, 1], 1, variation.PARTITION), ([0], 1, variation.UNCHANGED)],
)
def test_only_a_rule_that_applies_is_drawn(genes, cases, rule):
    state = new_state(3)
    assert {variation.draw_mutation(array(genes), cases, state)[0] for _ in range(20)} == {rule}


def test_every_chromosome_can_be_in_the_first_population():
    problem, state, genes, seen = encode(naive.day_of([1] * 3, [1] * 3, 3, 5)), new_state(4), array([0] * 5), set()
    for _ in range(2000):
        chromosome.randomise(problem, genes, state)
        assert sorted(genes[:3]) == [0, 1, 2] and 0 <= genes[3] <= genes[4] <= 3
        seen.add(tuple(genes))
    assert len(seen) == 6 * 10


@naive.quick
@given(st.lists(st.sampled_from([0.0, 1.0, 2.5, 40.0]), min_size=1, max_size=9), st.floats(1e-9, 1 - 1e-9))
def test_the_wheel(costs, pointer):
    wheel = np.zeros(len(costs))
    selection.build_wheel(np.array(costs), wheel)
    assert wheel.tolist() == pytest.approx(list(accumulate(naive.chances(costs))))
    assert selection.spin(wheel, pointer) == next(at for at, edge in enumerate(wheel) if pointer < edge)


def test_convergence_overlooks_rounding_errors():
    best, mean, convergence = selection.summary(np.array([0.1 + 0.2, 0.3, 0.9, 0.5]))
    assert (best, mean, convergence) == (0.3, pytest.approx(0.5), 0.5)


@pytest.mark.parametrize("method", ["paper", "ga"])
def test_each_iteration_is_the_papers_steps_on_the_recorded_choices(method):
    day = naive.day_of([4, 9, 12, 7, 6, 10, 5, 8], [8, 3, 5, 9, 2, 4, 7, 6], 3, 14, turnover=1)
    evolution = Evolution(day, Settings(method, population=10, pc=0.45, pm=0.34, iterations=15))
    pool, choices = evolution.pool, evolution.choices
    evolution.next_iteration()
    if method == "paper":
        assert all(naive.covert(day, genes) == genes for genes in pool.genes[:10].tolist())
    while not evolution.stop_reason:
        everyone = pool.genes[:10].tolist()
        edges = list(accumulate(naive.chances([naive.cost(day, genes) for genes in everyone])))
        _, best, mean, convergence = evolution.next_iteration()
        assert choices.parents.tolist() == np.searchsorted(edges, choices.parent_pointers).tolist()
        for (one, two), segment in zip(choices.parents, choices.segments, strict=True):
            child = naive.crossover(everyone[one], everyone[two], 8, *segment)
            everyone.append(naive.covert(day, child) if method == "paper" else child)
        everyone += [
            naive.mutate(everyone[source], 8, rule == variation.SWAP, at, value)
            for source, rule, at, value in choices.mutations.tolist()
        ]
        assert len(everyone) == 10 + 5 + 3  # 4.5 children round up, and 3.4 mutants down
        costs = [naive.cost(day, genes) for genes in everyone]
        assert pool.genes[:10].tolist() == [everyone[row] for row in choices.survivors]
        assert choices.survivors[0] == costs.index(min(costs))
        assert all(naive.chances(costs)[row] > 0 for row in choices.survivors)
        kept = [costs[row] for row in choices.survivors]
        assert (best, mean, convergence) == pytest.approx((min(costs), sum(kept) / 10, kept.count(min(costs)) / 10))


@pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="this is that pass")
def test_these_tests_pass_as_plain_python_where_every_index_is_checked():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "ORSCHED_REQUIRE_BROWSER": "0"}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
