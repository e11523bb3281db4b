import json
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from orsched import solve
from orsched.analysis.experiment import report, trial
from orsched.analysis.experiment.design import CLASSES, Design
from orsched.analysis.experiment.tally import Score, by_class, tally
from orsched.analysis.experiment.trial import CpuWatch, MethodRun, Trial, baseline, run_trial
from orsched.cli import main
from orsched.generated.days import paper_day
from orsched.model.timing import earliest_plan
from orsched.solvers import Settings
from orsched.solvers.watch import Watch
from tests.paper import naive


def made_up(paper, ga, optimum, bound=None, cases=10):
    runs = MethodRun(paper, 1, 100), MethodRun(ga, 1, 300), MethodRun(2 * ga, 0.3, 100)
    bound = optimum if bound is None else bound
    return Trial(cases, 2, 0, *runs, optimum, optimum, bound, optimum / 2, optimum / 4, 2 * optimum, paper - ga)


def test_the_design_is_the_papers():
    tasks = Design().tasks()
    assert len(tasks) == len({task.settings.seed for task in tasks}) == 360
    assert [(task.cases, task.rooms) for task in tasks[:18]] == [(n, m) for n in range(10, 61, 10) for m in (2, 4, 6)]
    assert Design(2).tasks() == tasks[:36] != Design(2, Settings("paper", seed=1)).tasks()


def test_a_trial_runs_the_real_methods_on_equal_terms(monkeypatch):
    monkeypatch.setattr(trial, "PROOF_SECONDS", 0.2)
    task = Design(1, Settings("paper", iterations=200)).tasks()[CLASSES.index((30, 4))]
    found, day, seed = run_trial(task), paper_day(30, 4, task.settings.seed), task.settings.seed
    assert found.paper.cost == solve(day, "paper", iterations=200, seed=seed, prove=False).cost
    assert found.ga_equal_iterations.cost == solve(day, "ga", iterations=200, seed=seed, prove=False).cost
    assert found.ga_equal_iterations.iterations == found.paper.iterations == 200
    assert found.ga.seconds >= found.paper.seconds
    assert max(found.lb_m, found.lb_f, found.bound) <= found.optimum <= min(found.memetic, found.paper.cost)


def test_covert_can_spoil_an_optimal_plan():
    # Case 1 has the larger index, 7/8 x 14/16 against 7.5/10. First, it leaves case 2 to cost 7.5 x 8 and not 7 x 8.
    day = naive.day_of([8, 10], [7, 7.5], rooms=1, closing=10)
    assert naive.optimum(day) == 56
    assert trial._covert_harm(day, earliest_plan(day, [("2", "R0"), ("1", "R0")])) == 4


def test_time_spent_waiting_is_not_charged():
    cpu, wall = CpuWatch(None, None), Watch()
    time.sleep(0.2)
    assert cpu.seconds < wall.seconds - 0.1


def test_a_converged_baseline_starts_afresh_and_keeps_its_best():
    day, settings = paper_day(30, 4), Settings("paper", population=4, pm=0)
    once = solve(day, "ga", population=4, pm=0, prove=False)
    again = baseline(day, settings, Watch(), iterations=300)
    assert once.stop_reason == "converged"
    assert again.starts > 1 and again.iterations == 300 and again.cost < once.cost


def test_the_tally_by_hand():
    trials = [made_up(110, 120, 100), made_up(0, 0, 0), made_up(260, 200, 200, bound=180, cases=20)]
    total = tally(trials)
    assert (total.equal_time, total.equal_iterations) == (Score(1, 1, 1), Score(2, 1, 0))
    assert total.gap_percent == {"ga": 10, "paper": 20, "memetic": 0}
    assert total.bound_percent == {"LB_M": 50, "LB_F": 25, "ours": 95}
    assert (total.zero_cost_days, total.unproven_days, total.printed_bound_above_optimum) == (1, 1, 2)
    assert total.best_plans_spoilt_by_covert == 1
    assert {size: row.days for size, row in by_class(trials).items()} == {(10, 2): 2, (20, 2): 1}
    assert [row["Proven"] for row in report.class_rows(trials)] == ["2 of 2", "0 of 1", "2 of 3"]
    assert "On 1 day the optimum was not proven" in report.findings(trials)[-1]


def test_the_sign_test():
    assert Score(5, 9, 0).p_value == 2 / 32
    assert Score(1, 0, 9).p_value == 2 * 11 / 1024
    assert Score(3, 0, 3).p_value == Score(0, 4, 0).p_value == 1


@pytest.mark.parametrize(
    ("paper", "ga", "days", "verdict"),
    [
        (1, 2, 9, "the paper's algorithm is the better"),
        (2, 1, 9, "genetic algorithm is the better"),
        (1, 2, 3, "within chance"),
    ],
)
def test_the_verdict_follows_the_figures(paper, ga, days, verdict):
    equal_time = report.findings([made_up(paper, ga, 1)] * days)[0]
    assert verdict in equal_time and "the genetic algorithm ran 3.0 iterations" in equal_time


def test_days_that_cost_nothing_have_no_gap():
    free = [replace(made_up(0, 0, 0), paper=MethodRun(0, 0, 0))]
    assert report.class_rows(free)[0]["The paper's algorithm: gap"] == "–"
    assert "more than 0% of the days" in " ".join(report.findings(free))


def test_the_command(capsys, monkeypatch):
    monkeypatch.setattr(trial, "PROOF_SECONDS", 0.01)
    command = ["experiment", "--repeats", "1", "--iterations", "20"]
    assert main([*command, "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["wins"] + figures["ties"] + figures["losses"] == len(figures["classes"]) == 18
    assert figures["wins"] == sum(row["wins"] for row in figures["classes"])
    assert main(command) == 0
    text = capsys.readouterr().out
    assert "92.5%" in text and sum(line.startswith("|") for line in text.splitlines()) == 2 + 18 + 1


@pytest.mark.parametrize(("option", "cause"), [(["--repeats", "0"], "number of repeats"), (["--pc", "2"], "Pc")])
def test_bad_options_are_named(capsys, option, cause):
    assert main(["experiment", *option]) == 2
    assert cause in capsys.readouterr().err


def test_the_command_loads_no_numba_until_it_runs():
    code = "import sys, orsched.cli.experiment; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
