from dataclasses import replace

from orsched import Case, Day, Progress, solve
from orsched.analysis.runs import MOST_RUNS, RunLog, run_rows
from orsched.model.setup import alike_rooms
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.ui.shell import opening_work

# In list order B ends 60 minutes late and costs 180. With B first, A costs 60.
DAY = Day(alike_rooms(1, 0, 60), [Case("A", 60, 1), Case("B", 60, 3)])
DEAR, CHEAP = (
    replace(solve(DAY, method, prove=False), method="memetic", lower_bound=0, seconds=9)
    for method in ("list-order", "weight-duration")
)


def reaching(result, seconds, **changes):
    return replace(result, history=(Progress(0, 0.5, 999, 0, 0), Progress(1, seconds, result.cost, 0, 0)), **changes)


def test_runs_are_ranked_by_cost_then_time_and_share_the_best_bound():
    log = RunLog()
    log.add(Work.of(DAY), reaching(DEAR, 1))
    log.add(Work.of(DAY, settings=Settings(pc=0.1, iterations=3, seed=7)), reaching(CHEAP, 5, lower_bound=60))
    log.add(Work.of(DAY), reaching(CHEAP, 2))
    log.add(Work.of(DAY), replace(CHEAP, provisional=True))
    rows = run_rows(log.on(DAY))
    assert [(row["Run"], row["Cost"], row["Least cost above bound"], row["Reached at (s)"]) for row in rows] == [
        (3, 60, "Optimal", 2),
        (2, 60, "Optimal", 5),
        (1, 180, "120 (200.0%)", 1),
    ]
    assert rows[1]["Settings"] == "Population 4, Pc 0.1, Pm 0.2, 3 iterations, seed 7"
    assert log.on(replace(DAY, turnover=5)) == []


def test_a_run_that_ignored_rules_comes_last_and_keeps_its_own_bound():
    work = Work.of(replace(DAY, cases=(DAY.cases[0], replace(DAY.cases[1], earliest=60))))
    log = RunLog()
    for settings in (Settings("ga", iterations=5), Settings(iterations=2)):
        asked = work.deciding(settings=settings)
        log.add(asked, find_plan(asked, lenient=True))
    assert [(row["Cost"], row["Least cost above bound"], row["Note"]) for row in run_rows(log.on(work.day))] == [
        (180, "Optimal", ""),
        (60, "Optimal, without some rules", "Paper's model"),
    ]
    back = log.on(work.day)[0].bring_back(work).work
    assert back.on_papers_model and not back.out_of_date


def test_the_opening_plan_is_run_1_and_comes_back_with_its_least_cost_plan():
    work, log = opening_work(), RunLog()
    log.add_present(work)
    log.add_present(work)
    (run,), least = log.on(work.day), work.result_for("least-cost")
    (row,) = run_rows([run])
    assert row["Least cost found"] == least.cost < work.result.cost == row["Cost"]
    back = run.bring_back(Work.of(work.day, settings=Settings("ga"))).work
    assert (back.plan, back.result_for("least-cost").plan, back.settings) == (work.plan, least.plan, work.settings)
    assert not back.out_of_date


def test_only_the_latest_runs_are_kept():
    log = RunLog()
    for _ in range(MOST_RUNS + 1):
        log.add(Work.of(DAY), CHEAP)
    assert [run.number for run in log.on(DAY)] == list(range(2, MOST_RUNS + 2))
