"""The solver against enumeration."""

import math

import pytest

from orsched import InputError, solve
from orsched.model.check import violations
from orsched.solvers.dispatch import RULES as DISPATCH_RULES
from tests.solvers.tiny import RULES, optimum, tiny_day


def assert_solved(day):
    if optimum(day) == math.inf:
        with pytest.raises(InputError, match=r"C\d"):
            solve(day, iterations=30)
        return
    result = solve(day, iterations=30)
    assert violations(day, result.plan) == []
    assert result.cost == pytest.approx(optimum(day)), day
    assert result.lower_bound == result.cost, day
    assert all(step.lower_bound <= optimum(day) + 1e-6 for step in result.history)


@pytest.mark.parametrize("block", range(8))
def test_any_mix_of_rules_is_solved_and_proven(block):
    for seed in range(18 * block, 18 * block + 18):
        assert_solved(tiny_day(seed, most_cases=6 if seed < 90 else 5))


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_with_surgeons(rule):
    for seed in range(4):
        assert_solved(tiny_day(seed, {"surgeons", rule}, 5))


def must_start_by_some_time(day, case):
    return any(day.constraints.window(case, room).latest < math.inf for room in day.rooms)


@pytest.mark.parametrize("method", DISPATCH_RULES)
def test_dispatch_rules_keep_the_rules_and_carry_a_valid_bound(method):
    planned = possible = 0
    for day in map(tiny_day, range(60)):
        possible += optimum(day) < math.inf
        try:
            result = solve(day, method)
        except InputError:
            assert optimum(day) == math.inf or any(map(must_start_by_some_time, [day] * len(day.cases), day.cases))
            continue
        planned += 1
        assert violations(day, result.plan) == []
        assert result.lower_bound - 1e-6 <= optimum(day) <= result.cost + 1e-6
    assert planned > 0.85 * possible
