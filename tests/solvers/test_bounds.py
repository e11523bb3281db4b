"""Each kind of bound on its own, so that a fault in one cannot hide behind another."""

import math

import numpy as np
import pytest

from orsched import Case, Day, InputError, solve
from orsched.generated.days import paper_day
from orsched.kernels.common.instance import Solution
from orsched.kernels.common.timing import fit_room
from orsched.kernels.proof.pricing import lagrangian, new_paths
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.model.setup import alike_rooms
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import cost, groups, part, with_pins_booked
from orsched.solvers.memetic.local_search import LocalSearch
from orsched.solvers.memetic.penalties import change_penalties
from orsched.solvers.memetic.thread_pool import new_control
from orsched.solvers.proof import cp_sat, enumeration, prover
from orsched.solvers.proof.bounds import Bounds, completed
from orsched.solvers.proof.branching import branch_and_bound
from orsched.solvers.proof.building import build
from orsched.solvers.proof.interval_model import IntervalModel
from orsched.solvers.proof.job_tables import job_tables
from orsched.solvers.proof.prices import by_ascent, by_columns, by_the_minute, priced_at
from orsched.solvers.proof.relaxations import any_room, coarser, merged_bundles, overload_cost, rooms_alone
from orsched.solvers.proof.start_model import StartModel
from orsched.solvers.proof.time_indexed import TimeIndexed
from orsched.solvers.watch import SearchOptions
from tests.solvers import cross_check
from tests.solvers.tiny import OLD_RULES, RULES, optimum, tiny_day

NO_SURGEONS = [rule for rule in OLD_RULES if rule not in ("surgeons", "odd weights")]


def possible(days):
    """Each day that has a plan, as its instance and its optimum in steps of cost."""
    for day in days:
        if optimum(day) < math.inf and any(case.weight for case in day.cases):
            encoding = Encoding(day)
            yield with_pins_booked(encoding.instance), optimum(day) / encoding.cost_step


def linear_bound(instance, beyond_close=60):
    priced = completed(by_the_minute(completed(build(rooms_alone(instance), beyond_close))))
    completed(by_columns(priced, lambda bound: math.inf))
    return priced.bound


def test_pricing_finds_the_cheapest_path():
    for instance, _ in possible(map(tiny_day, range(40))):
        network = completed(build(instance, 2)).network
        prices = np.random.default_rng(0).uniform(-2, 12, len(network.demand))

        def cheapest(arc, network=network, rewards=(*prices, 0)):
            if arc == len(network.cost):
                return 0
            taken = network.cost[arc] - rewards[network.kind[arc]] + cheapest(network.take[arc])
            return min(taken, cheapest(network.skip[arc]))

        if len(network.cost) < 150:
            naive = prices @ network.demand + network.rooms @ [cheapest(arc) for arc in network.source]
            assert lagrangian(network, new_paths(network), prices) == pytest.approx(naive)


@pytest.mark.parametrize("beyond_close", [0, 60])
def test_column_generation_is_valid_and_mostly_exact(beyond_close):
    pairs = [(linear_bound(instance, beyond_close), best) for instance, best in possible(map(tiny_day, range(90)))]
    assert all(bound <= best + 1e-6 for bound, best in pairs)
    assert np.mean([bound > best - 1 for bound, best in pairs]) > (0.3 if beyond_close else 0.15)


def test_the_ascent_reaches_the_bound_of_column_generation():
    instance = Encoding(paper_day(30, 4, seed=1)).instance
    priced = completed(by_the_minute(completed(build(instance, 60))))
    completed(by_ascent(priced, priced.prices + 1, lambda bound: math.inf))
    assert priced.bound == pytest.approx(linear_bound(instance), abs=0.01)


@pytest.mark.parametrize("objective", [(), ("overtime",)])
def test_branching_alone_proves_days_without_surgeons(objective):
    rules = [[rule for at, rule in enumerate(NO_SURGEONS[:-1]) if (seed * 37 >> at) & 1] for seed in range(150)]
    for instance, best in possible(tiny_day(seed, (*chosen, *objective), 5) for seed, chosen in enumerate(rules)):
        bounds = Bounds(whole_costs=True, cost=round(best) + 7)
        root = priced_at(completed(build(instance, 90, merge_kinds=False)), np.zeros(len(instance.cases)))
        completed(branch_and_bound(root, bounds, same_cases=False))
        assert bounds.bound == round(best)


def test_branching_on_alike_cases_keeps_the_best_plan():
    # Here, cases of other lengths share their weight/duration with pairs of alike ones. The plan shows the cost.
    day = paper_day(60, 2, seed=3852153564)
    best, encoding = solve(day, iterations=5, prove=False), Encoding(day)
    bounds = Bounds(whole_costs=True, cost=best.cost + 1)
    proof = prover.Prover(encoding.instance, encoding.solution(best.plan), bounds)
    proof.run(lambda steps: steps > 600, by_the_clock=False)
    assert best.cost - 1 <= bounds.bound <= best.cost == 16629


def test_huge_prices_gain_nothing_from_rounding():
    # At any high prices the cheapest path does both cases, so the exact bound is its cost: B ends 1 late.
    day = Day(alike_rooms(1, 0, 5), [Case("A", 3, 2), Case("B", 3, 1)])
    graph = completed(build(Encoding(day).instance, 20, merge_kinds=False))
    graph = graph.only((graph.start == 3 * graph.network.kind) & (graph.network.kind < 2))
    bounds = [priced_at(graph, prices).bound for prices in 10 ** np.random.default_rng(0).uniform(2, 17, (300, 2))]
    assert max(bounds) == pytest.approx(1)


def time_indexed(instance, beyond_close):
    relaxation = TimeIndexed(instance, beyond_close)
    completed(relaxation.ascend((80, 0.05, 0.002), lambda bound: math.inf))
    return relaxation


def test_the_time_indexed_bound_is_what_trying_every_start_gives():
    for instance, _ in possible(tiny_day(seed, grid=1) for seed in range(40)):
        relaxation = TimeIndexed(instance, 5)
        prices, horizon = np.random.default_rng(0).uniform(0, 1, relaxation.capacity.shape), relaxation.horizon
        of_pools, of_rooms = np.split(prices, [len(instance.pools)])
        naive = -(of_pools * relaxation.capacity[: len(of_pools)]).sum()
        for own, count, paid_from in zip(of_rooms, relaxation.room_counts, relaxation.paid_from, strict=True):
            finishes = (max(0, finish - paid_from) - own[:finish].sum() for finish in range(horizon + 1))
            naive += count * (-own.sum() if instance.weighted else min(finishes))
        for case, own in enumerate(instance.cases):
            held = instance.demands[case, : own.demand_count]
            naive += min(
                (own.weight * max(0, at + own.duration - instance.rooms[room].closes) if instance.weighted else 0)
                + (0 if instance.weighted else max(0, at + own.length - horizon))
                + of_rooms[number, at : at + own.length].sum()
                + sum(of_pools[pool, at + begin : at + end].sum() for pool, begin, end in held)
                for number, room in enumerate(relaxation.class_room)
                for at in range(instance.rooms[room].opens, horizon + 1)
                if instance.allowed[case, room] and fit_room(instance, case, room, at) == (at, 0)
            )
        assert relaxation.evaluate(prices, 1.0)[0] == pytest.approx(naive, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("beyond_close", [0, 40])
def test_the_time_indexed_bound_and_its_whole_form_are_valid_and_mostly_exact(beyond_close):
    exact = []
    for instance, best in possible(tiny_day(seed, grid=1) for seed in range(90)):
        relaxation = time_indexed(instance, beyond_close)
        assert relaxation.bound <= best + 1e-6
        if (instance.cases.weight % 1 == 0).all():
            bound = cp_sat.run(StartModel(relaxation, round(best)), 5, lambda: False).bound
            assert relaxation.bound - 1e-6 <= bound <= best + 1e-6
            exact.append(bound == round(best))
    assert np.mean(exact) > (0.6 if beyond_close else 0.4)


@pytest.mark.parametrize("beyond_close", [0, 60])
def test_partial_plans_give_a_valid_bound_at_any_prices(beyond_close):
    for seed, (instance, best) in enumerate(possible(tiny_day(seed, grid=1) for seed in range(90))):
        relaxation = time_indexed(instance, beyond_close)
        relaxation.prices = relaxation.prices + seed % 2 * np.random.default_rng(seed).random(relaxation.prices.shape)
        found = completed(enumeration.search(relaxation, job_tables(relaxation), best, 10**6))
        assert found.solution
        assert found.bound <= best + 1e-6


def test_partial_plans_alone_solve_days_whose_rules_they_know():
    unknown = {"positions", "one room", "own turnover", "prep"}
    for seed in range(120):
        rules = [rule for at, rule in enumerate(RULES) if rule not in unknown and (seed + 9) ** 7 >> at & 1]
        for instance, best in possible([tiny_day(seed, rules, 5, grid=1)]):
            relaxation, offers = time_indexed(instance, 60), []
            bounds = Bounds(bool((instance.cases.weight % 1 == 0).all()), 2 * round(best) + 3)
            completed(enumeration.climb(relaxation, bounds, offers.append))
            assert bounds.bound == pytest.approx(best)
            assert cost(instance, offers[0]) == pytest.approx(best)


def test_a_case_may_wait_for_the_bed_of_one_that_starts_later():
    # One bed. A can start at 0, but B must start at 1 and has the bed from 3 to 7. So A ends at 7, 1 past closing.
    cases = [Case("A", 5, recovery=3), Case("B", 2, recovery=4, earliest=1, latest=1)]
    relaxation = time_indexed(Encoding(Day(alike_rooms(2, 0, 6), cases, recovery_beds=1)).instance, 20)
    found = completed(enumeration.search(relaxation, job_tables(relaxation), 9, 100))
    assert (found.bound, found.solution.start.tolist()) == (1, [2, 1])


def test_blame_goes_to_the_room_that_wastes_time_and_not_to_the_late_one():
    # 22 of work in two rooms of 10, so 2 of overtime at least. With 13 and 9, the idle step is the only waste.
    cases = [Case(str(at), duration) for at, duration in enumerate((7, 6, 5, 4))]
    encoding = Encoding(Day(alike_rooms(2, 0, 10), cases, objective="overtime"))
    whole = part(encoding.instance, np.arange(4))
    search = LocalSearch(whole.instance, change_penalties(encoding, SearchOptions(), whole), new_control())
    relaxation = TimeIndexed(whole.instance, 10)
    completed(relaxation.ascend((2000, 0.05, 0.0001), lambda bound: math.inf))
    search.guide = relaxation.guide()
    blame = search.blame(Solution(np.array([0, 0, 1, 1]), np.array([0, 7, 0, 5])))
    assert blame.sum() == pytest.approx(3 - relaxation.bound, abs=0.01)
    assert blame[1] > blame[0]


def test_the_interval_model_alone_solves_or_refuses_any_tiny_day():
    refused = 0
    for day in (tiny_day(seed, most_cases=6 if seed < 90 else 5) for seed in range(200)):
        try:
            require_consistent(day)
        except InputError:
            assert optimum(day) == math.inf
            continue
        encoding = Encoding(day)
        answer = cp_sat.run(IntervalModel(with_pins_booked(encoding.instance), math.inf), 5, lambda: False)
        assert answer.bound * encoding.cost_step == pytest.approx(optimum(day))
        refused += answer.solution is None
        if answer.solution:
            assert violations(day, encoding.plan(answer.solution)) == []
            assert cost(encoding.instance, answer.solution) == pytest.approx(answer.bound)
    assert refused > 2


def test_relaxations_never_cost_more():
    days = [
        *map(tiny_day, range(80)),
        *(tiny_day(seed, ("surgeons", "one room", "own turnover"), 5) for seed in range(40)),
    ]
    for instance, best in possible(days):
        relaxed = [(any_room(instance), 1), (coarser(instance, 2), 2), (coarser(any_room(instance), 3), 3)]
        assert overload_cost(instance) <= best + 1e-6
        for easier, factor in relaxed + ([(merged_bundles(instance), 1)] if instance.bundled else []):
            assert not easier or not easier.cases.weight.any() or factor * linear_bound(easier) <= best + 1e-6


def test_groups_share_no_room_and_no_pool():
    # B links rooms 1 and 2, and C's surgeon links room 3 to them. D is alone in room 4.
    rooms = {"A": "1", "B": "12", "C": "3", "D": "4"}
    cases = [
        Case(name, 5, surgeon="S" * (name in "AC"), rooms=[f"OR {at}" for at in own]) for name, own in rooms.items()
    ]
    instance = Encoding(Day(alike_rooms(5, 0, 9), cases)).instance
    assert [part(instance, group).rooms.tolist() for group in groups(instance)] == [[0, 1, 2], [3]]


def test_a_day_too_large_for_its_graph_still_gets_a_bound(monkeypatch):
    day = Day(alike_rooms(3, 0, 480), [Case(str(at), 97 + 7 * at) for at in range(14)], turnover=11)
    best = solve(day, iterations=30)
    monkeypatch.setattr(prover, "_MOST_ARCS", 5000)
    assert 0.8 * best.cost < solve(day, iterations=3).lower_bound < best.cost == best.lower_bound


def test_decimal_weights_round_the_bound_to_their_own_step():
    # One room closes at 1. The heavier case goes first, and the other ends 1 late at 0.3 a minute.
    day = Day(alike_rooms(1, 0, 1), [Case("A", 1, 0.3), Case("B", 1, 0.7)])
    assert solve(day).to_dict().items() >= {"cost": 0.3, "lower_bound": 0.3, "status": "optimal"}.items()


def test_no_bound_passes_a_plan_on_days_too_large_to_enumerate():
    compared = [found for found in map(cross_check.faults, range(6)) if found is not None]
    assert len(compared) >= 3 and not any(compared)
