"""The studies on tiny days with every mix of rules, against enumeration."""

import math

import pytest

from orsched import InputError
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.bottleneck import find_bottlenecks
from orsched.analysis.what_if.changes import Variation, plan_change
from orsched.analysis.what_if.grid import empty_grid, plan_grid
from orsched.analysis.what_if.postponement import rank_postponements
from orsched.analysis.what_if.trial import Trial, plan_trial
from orsched.model.check import violations
from orsched.planning.work import Work
from orsched.solvers import Settings
from tests.solvers.tiny import RULES, optimum, tiny_day

BRIEF = Settings(iterations=3)


def require_best(answer):
    assert violations(answer.day, answer.plan) == []
    assert answer.lower_bound <= answer.cost == pytest.approx(optimum(answer.day))


@pytest.mark.parametrize("seed", range(6))
def test_every_scenario_is_sound_and_best_or_else_impossible(seed):
    work = Work.of(tiny_day(seed, most_cases=4, grid=5) if seed % 2 else tiny_day(seed, RULES, most_cases=3, grid=5))
    found = find_bottlenecks(work.setup, work.cases, BRIEF)
    for addition, after in found.tried:
        if isinstance(after, InputError):
            assert optimum(addition.day(work.cases)) == math.inf
            continue
        require_best(after)
        assert scenario_work(work, after, addition.setup).day == addition.day(work.cases)

    today = empty_grid(work.day, [1], [1]).today
    grid = plan_grid(empty_grid(work.day, [1, today.rooms + 1], [today.close]), BRIEF)
    for (cell, _), answer in grid.answers.items():
        if isinstance(answer, InputError):
            assert optimum(grid.day_for(cell)) == math.inf
            continue
        require_best(answer)
        assert violations(answer.day, grid.expectations[cell].result.plan) == []

    _, current = plan_trial(Trial(None, work.day, BRIEF), None)
    if not isinstance(current, InputError):
        for postponement in rank_postponements(current, BRIEF):
            require_best(postponement.result)
        doubled = Variation(longer_percent=100)
        if isinstance(longer := plan_change(work.day, doubled, BRIEF, current.plan), InputError):
            assert optimum(doubled.applied_to(work.day)) == math.inf
        else:
            require_best(longer)
