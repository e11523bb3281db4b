from dataclasses import replace

import numpy as np
import pytest

from orsched import InputError, Progress, solve
from orsched.analysis.sweep.design import Design
from orsched.analysis.sweep.estimate import Pace, estimate, measure_pace, sweep_seconds
from orsched.analysis.sweep.running import Sweep, SweepRun, differ, run_sweep
from orsched.generated.days import paper_day
from orsched.solvers import Settings
from orsched.solvers.memetic.effort import child_moves

DAY = paper_day(20, 2, 1)


def sweep_of(*costs):
    design = Design(Settings("ga"), {"population": [10 * (at + 1) for at in range(len(costs))]}, len(costs[0]))
    runs = [
        SweepRun(one, cost, 1, ((0, cost),)) for one, own in zip(design.settings, costs, strict=True) for cost in own
    ]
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
        assert all(0 < run.reached_at <= run.seconds for run in tried.runs)
    assert sweep.bound == solve(DAY, iterations=20).lower_bound <= min(run.cost for run in sweep.runs)


def test_noise_is_seldom_taken_for_a_difference_and_a_real_one_is_found():
    random = np.random.default_rng(1)
    assert sum(differ(*random.exponential(size=(4, 5))) for _ in range(200)) <= 18
    assert sum(differ(*(random.normal(size=(2, 8)) + np.array([[0], [3]]))) for _ in range(50)) >= 48


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ([[100] * 3, [100] * 3], "Every run ended at the optimum. These settings make no difference on this day"),
        ([[101, 104, 105, 108], [102, 103, 106, 109]], "4.5% above the lower bound, but the differences are within"),
        ([[101, 102], [150, 160]], "within the noise of so few seeds"),
        ([[150, 151, 152, 153, 154], [101, 102, 103, 104, 105]], "Population size 20 did best, on average 3% above"),
        ([range(101, 106), range(150, 155)], "beat every other setting"),
        ([range(101, 106), range(102, 107), range(150, 155)], "with 1 other setting within the noise"),
    ],
)
def test_the_verdict_says_what_is_noise(costs, words):
    assert words in sweep_of(*costs).verdict


def test_settings_that_tie_on_cost_are_ranked_by_the_time_to_reach_it():
    tied = sweep_of([100] * 5, [100] * 5, [100] * 5)
    times = [*(3, 3, 3, 3, 3), *(0.8, 0.9, 1, 1.1, 1.2), *(0.7, 0.9, 1.1, 1.2, 1.3)]
    tied = replace(tied, runs=tuple(run._replace(reached_at=at) for run, at in zip(tied.runs, times, strict=True)))
    assert [tried.settings.population for tried in tied.ranked] == [20, 30, 10]
    assert [tied.standing(tried) for tried in tied.tried] == ["Same cost, slower", "Best", "Same cost"]
    assert "Population size 20 reached it soonest, in 1 s; Population size 10 took 3 s." in tied.verdict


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
    # Memetic's time goes by its moves: the pilot made those of three generations, and this makes five.
    memetic, moves = replace(pace, settings=Settings(population=4)), [child_moves(20, at, 4) for at in range(5)]
    assert memetic.seconds(Settings(population=4, iterations=4)) == pytest.approx(7 * sum(moves) / sum(moves[:3]) + 1)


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
