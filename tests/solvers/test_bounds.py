"""Each kind of bound on its own, so that a fault in one cannot hide behind another."""

import math

import numpy as np
import pytest

from orsched import Case, Day, solve
from orsched.generated.days import paper_day
from orsched.kernels.proof.pricing import lagrangian, new_paths
from orsched.model.setup import alike_rooms
from orsched.solvers.encoding import Encoding
from orsched.solvers.proof import prover
from orsched.solvers.proof.branching import branch_and_bound
from orsched.solvers.proof.building import build
from orsched.solvers.proof.ledger import Ledger, completed
from orsched.solvers.proof.prices import by_ascent, by_columns, by_the_minute, priced_at
from orsched.solvers.proof.relaxations import (
    any_room,
    can_run_late,
    coarser,
    merged_lists,
    overload_cost,
    surgeons_alone,
)
from orsched.solvers.proof.subsets import grow_subsets
from tests.solvers.tiny import RULES, optimum, tiny_day

NO_SURGEONS = [rule for rule in RULES if rule not in ("surgeons", "odd weights")]


def possible(days):
    """Each day that has a plan, as its problem and its optimum in steps of cost."""
    for day in days:
        if optimum(day) < math.inf and any(case.weight for case in day.cases):
            encoding = Encoding(day)
            yield encoding.problem, optimum(day) / encoding.cost_step


def linear_bound(problem, beyond_close=60, timed=False):
    priced = completed(by_the_minute(completed(build(problem, beyond_close, timed))))
    completed(by_columns(priced, lambda bound: math.inf))
    return priced.bound


def test_pricing_finds_the_cheapest_path():
    for problem, _ in possible(map(tiny_day, range(40))):
        network = completed(build(problem, 2)).network
        prices = np.random.default_rng(0).uniform(-2, 12, len(network.demand))

        def cheapest(arc, network=network, rewards=(*prices, 0)):
            if arc == len(network.cost):
                return 0
            taken = network.cost[arc] - rewards[network.kind[arc]] + cheapest(network.take[arc])
            return min(taken, cheapest(network.skip[arc]))

        if len(network.cost) < 150:
            naive = prices @ network.demand + network.rooms @ [cheapest(arc) for arc in network.source]
            assert lagrangian(network, new_paths(network), prices) == pytest.approx(naive)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("beyond_close", [0, 60])
def test_column_generation_is_valid_and_mostly_exact(timed, beyond_close):
    pairs = [
        (linear_bound(problem, beyond_close, timed), best) for problem, best in possible(map(tiny_day, range(120)))
    ]
    assert all(bound <= best + 1e-6 for bound, best in pairs)
    assert np.mean([bound > best - 1 for bound, best in pairs]) > (0.5 if beyond_close else 0.2)


def test_the_ascent_reaches_the_bound_of_column_generation():
    problem = Encoding(paper_day(30, 4, seed=1)).problem
    priced = completed(by_the_minute(completed(build(problem, 60))))
    completed(by_ascent(priced, priced.prices + 1, lambda bound: math.inf))
    assert priced.bound == pytest.approx(linear_bound(problem), abs=0.01)


@pytest.mark.parametrize("objective", [(), ("overtime",)])
def test_branching_alone_proves_days_without_surgeons(objective):
    rules = [[rule for at, rule in enumerate(NO_SURGEONS[:-1]) if (seed * 37 >> at) & 1] for seed in range(150)]
    for problem, best in possible(tiny_day(seed, (*chosen, *objective)) for seed, chosen in enumerate(rules)):
        ledger = Ledger(whole_costs=True, cost=round(best) + 7)
        root = priced_at(completed(build(problem, 90, merge_kinds=False)), np.zeros(len(problem.length)))
        completed(branch_and_bound(root, ledger, same_cases=False))
        assert ledger.bound == round(best)


def test_branching_on_alike_cases_keeps_the_best_plan():
    # Here, cases of other lengths share their weight/duration with pairs of alike ones. The plan shows the cost.
    day = paper_day(60, 2, seed=3852153564)
    best, encoding = solve(day, iterations=5, prove=False), Encoding(day)
    ledger = Ledger(whole_costs=True, cost=best.cost + 1)
    proof = prover.Prover(encoding.problem, encoding.layout(best.plan), ledger)
    proof.run(lambda steps: steps > 600, by_the_clock=False)
    assert best.cost - 1 <= ledger.bound <= best.cost == 16629


def test_huge_prices_gain_nothing_from_rounding():
    # At any high prices the cheapest path does both cases, so the exact bound is its cost: B ends 1 late.
    day = Day(alike_rooms(1, 0, 5), [Case("A", 3, 2), Case("B", 3, 1)])
    graph = completed(build(Encoding(day).problem, 20, merge_kinds=False))
    graph = graph.only((graph.start == 3 * graph.network.kind) & (graph.network.kind < 2))
    bounds = [priced_at(graph, prices).bound for prices in 10 ** np.random.default_rng(0).uniform(2, 17, (300, 2))]
    assert max(bounds) == pytest.approx(1)


def test_subsets_alone_prove_any_tiny_day():
    for problem, best in possible(map(tiny_day, range(200))):
        ledger = Ledger(whole_costs=False, cost=best + 7)
        completed(grow_subsets(problem, problem.weight, ledger))
        assert ledger.bound == pytest.approx(best)


def test_relaxations_never_cost_more():
    days = [
        *map(tiny_day, range(80)),
        *(tiny_day(seed, ("surgeons", "one room", "own turnover")) for seed in range(40)),
    ]
    for problem, best in possible(days):
        relaxed = [(any_room(problem), 1), (coarser(problem, 2), 2), (coarser(any_room(problem), 3), 3)]
        assert overload_cost(problem) <= best + 1e-6
        if len(problem.team):
            relaxed.append((alone := surgeons_alone(problem), 1))
            assert can_run_late(alone) or linear_bound(alone) < 1e-6
        for easier, factor in relaxed + ([(merged_lists(problem), 1)] if problem.grouped else []):
            assert not easier.weight.any() or factor * linear_bound(easier) <= best + 1e-6


def test_a_day_too_large_for_its_graph_still_gets_a_bound(monkeypatch):
    day = Day(alike_rooms(3, 0, 480), [Case(str(at), 97 + 7 * at) for at in range(14)], turnover=11)
    best = solve(day, iterations=30)
    monkeypatch.setattr(prover, "_MOST_ARCS", 5000)
    assert 0.8 * best.cost < solve(day, iterations=3).lower_bound < best.cost == best.lower_bound


def test_decimal_weights_round_the_bound_to_their_own_step():
    # One room closes at 1. The heavier case goes first, and the other ends 1 late at 0.3 a minute.
    day = Day(alike_rooms(1, 0, 1), [Case("A", 1, 0.3), Case("B", 1, 0.7)])
    assert solve(day).to_dict().items() >= {"cost": 0.3, "lower_bound": 0.3, "status": "optimal"}.items()
