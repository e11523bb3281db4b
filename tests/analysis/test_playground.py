import threading
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from orsched import Progress, Result, check_plan, solve
from orsched.analysis.playground import EXPERIMENTS, GENERATED_DAY, SEEDS, USUAL, diversity, run_trial
from orsched.analysis.runs import settings_effect
from orsched.generated.days import paper_day

DAYS = [GENERATED_DAY, paper_day(30, 4, seed=1), paper_day(30, 4, seed=2)]
trial = cache(lambda at, settings: run_trial(DAYS[at], settings))


def test_a_trial_is_the_papers_algorithm_with_each_seed():
    settings = replace(USUAL, population=8, iterations=50)
    found = trial(0, settings)
    results = [solve(GENERATED_DAY, "paper", population=8, pc=0.5, pm=0.5, iterations=50, seed=n) for n in range(SEEDS)]
    assert found.costs == sorted(result.cost for result in results)
    assert found.mean_iterations == np.mean([result.history[-1].iteration for result in results])
    assert not check_plan(GENERATED_DAY, found.middle_run.plan)
    assert Result(GENERATED_DAY, found.middle_run.plan).cost == found.costs[SEEDS // 2]
    (stop := threading.Event()).set()
    assert run_trial(GENERATED_DAY, settings, stop) is None


def test_diversity_is_the_mean_share_of_genes_that_differ():
    genes = np.random.default_rng(0).integers(0, 4, (7, 5)).astype(np.int16)
    assert diversity(genes) == pytest.approx(np.mean([one != two for one, two in combinations(genes, 2)]))


@pytest.mark.parametrize("at", range(len(DAYS)))
def test_each_experiments_sentence_is_true(at):
    usual, tried = trial(at, USUAL), {name: trial(at, one.settings) for name, one in EXPERIMENTS.items()}
    for name, one in tried.items():
        assert one.mean_cost > usual.mean_cost, name
    assert tried["No mutation"].mean_diversity[-1] < usual.mean_diversity[-1] / 2
    assert tried["A tiny population"].mean_iterations < usual.mean_iterations / 2
    assert min(run.best[0] for run in tried["No local search"].runs) > max(run.best[0] for run in usual.runs)


@pytest.mark.parametrize(
    ("bests", "proven", "words"),
    [
        ([9], True, "so the settings could not matter"),
        ([9], False, "ended with its first generation"),
        ([9, 9, 9], False, "2 iterations of breeding found no better"),
        ([10, 9, 8, 8], True, "by 20%. Its last gain came in iteration 2."),
    ],
)
def test_one_line_says_what_the_generations_did(bests, proven, words):
    result = solve(GENERATED_DAY, "list-order")
    history = tuple(Progress(at, 0, best, best, 0) for at, best in enumerate(bests))
    assert settings_effect(result) == ""
    assert words in settings_effect(replace(result, history=history, lower_bound=result.cost * proven))
