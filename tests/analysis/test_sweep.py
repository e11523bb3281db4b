from dataclasses import replace

import numpy as np
import pytest

from orsched import InputError, Progress, solve
from orsched.analysis.sweep.design import Design
from orsched.analysis.sweep.estimate import Pace, estimate, measure_pace, sweep_seconds
from orsched.analysis.sweep.noise import differ
from orsched.analysis.sweep.running import Run, Sweep, run_sweep
from orsched.generated.days import paper_day
from orsched.solvers import Settings

DAY = paper_day(20, 2, 1)


def sweep_of(*costs):
    design = Design(Settings("ga"), {"population": [10 * (at + 1) for at in range(len(costs))]}, len(costs[0]))
    runs = [Run(one, cost, 1, ((0, cost),)) for one, own in zip(design.settings, costs, strict=True) for cost in own]
    return Sweep(DAY, design, 100, runs=tuple(runs))


@pytest.mark.parametrize("method", ["paper", "ga", "memetic"])
def test_each_run_is_the_solvers_own_with_that_setting_and_seed(method):
    design = Design(Settings(method, population=4, seed=7), {"iterations": [3, 1], "pm": [0.5, 1]}, seeds=2)
    sweep = run_sweep(DAY, design)
    assert [(tried.settings.iterations, tried.settings.pm) for tried in sweep.tried] == [
        (1, 0.5),
        (1, 1),
        (3, 0.5),
        (3, 1),
    ]
    for tried in sweep.tried:
        alone = [solve(DAY, **vars(replace(tried.settings, seed=seed)), prove=False).cost for seed in (7, 8)]
        assert tried.costs == alone
        curve = [cost for _, cost in tried.curve]
        assert curve == sorted(curve, reverse=True)
        assert curve[-1] == tried.mean
    assert sweep.bound == solve(DAY, iterations=20).lower_bound <= min(run.cost for run in sweep.runs)


def test_noise_is_seldom_taken_for_a_difference_and_a_real_one_is_found():
    random = np.random.default_rng(1)
    assert sum(differ(*random.exponential(size=(4, 5))) for _ in range(200)) <= 18
    assert sum(differ(*(random.normal(size=(2, 8)) + np.array([[0], [3]]))) for _ in range(50)) >= 48


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ([[100] * 3, [100] * 3], "no difference on this day: every run ended at the optimum"),
        ([[101, 104, 105, 108], [102, 103, 106, 109]], "4.5% above the lower bound, but the differences are within"),
        ([[101, 102], [150, 160]], "within the noise of so few seeds"),
        ([[150, 151, 152, 153, 154], [101, 102, 103, 104, 105]], "Population size 20 did best, on average 3% above"),
        ([range(101, 106), range(150, 155)], "beat every other setting"),
        ([range(101, 106), range(102, 107), range(150, 155)], "with 1 other setting within the noise"),
    ],
)
def test_the_verdict_says_what_is_noise(costs, words):
    assert words in sweep_of(*costs).verdict


def test_the_estimate_follows_the_runs_the_cores_and_the_limits():
    timed = Design(Settings(time_limit=2), {"pc": [0, 1]}, seeds=30)
    assert estimate(timed, None, 4) == "60 runs: about 30 s on 4 cores."
    # A pilot of two members whose iterations end at 1, 3 and 7 s, and which takes a second to finish.
    history = tuple(Progress(at, seconds, 0, 0, 0) for at, seconds in enumerate([1, 3, 7]))
    pace = Pace(
        Settings("ga", population=2).resolved(), replace(measure_pace(DAY, "ga").pilot, seconds=8, history=history)
    )
    design = Design(Settings("ga", population=4), {"iterations": [1, 4]}, seeds=2)
    assert sweep_seconds(design, pace, 1) == 2 * ((2 * 3 + 1) + (2 * (7 + 4 + 4) + 1))
    assert sweep_seconds(design, pace, 64) == 31
    assert sweep_seconds(replace(design, base=Settings("ga", population=4, time_limit=10)), pace, 1) == 2 * (7 + 10)
    # On 20 cases, each of memetic's four children makes 3,000, then 9,000, then always 20,000 moves.
    memetic = replace(pace, settings=Settings(population=4))
    assert memetic.seconds(Settings(population=4, iterations=4)) == 7 * 72_000 / 32_000 + 1


@pytest.mark.parametrize(
    ("method", "varied", "seeds", "words"),
    [
        ("ga", {"pc": [0.1, 0.2], "pm": [0.1, 0.2]}, 251, "1,004 runs; the limit is 1,000"),
        ("ga", {"iterations": [1, 10**6]}, 2, "at most 100,000 iterations"),
        ("ga", {"pc": [0.5, 2]}, 2, "Pc, the crossover rate, must be a number from 0 to 1"),
        ("ga", {"population": [2.5, 4]}, 2, "whole number"),
        ("ga", {"pc": [0.5, 0.5]}, 2, "two different values"),
        ("ga", {"seed": [1, 2]}, 2, "must be one of population"),
        ("ga", {"pc": [0, 1], "pm": [0, 1], "population": [2, 3]}, 2, "one or two"),
        ("ga", {"pc": [0, 1]}, 1, "number of seeds"),
        ("list-order", {"pc": [0, 1]}, 2, "method of a sweep"),
    ],
)
def test_a_bad_or_oversized_sweep_is_refused(method, varied, seeds, words):
    with pytest.raises(InputError, match=words):
        Design(Settings(method), varied, seeds)
