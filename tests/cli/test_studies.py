import json
import multiprocessing
import socket
import sys
from concurrent.futures import ProcessPoolExecutor, wait
from functools import partial
from importlib import import_module
from types import ModuleType

import pytest

from orsched import Plan, solve
from orsched.analysis import cluster as clusters
from orsched.analysis.what_if.grid import empty_grid, plan_grid
from orsched.analysis.what_if.postponement import rank_postponements
from orsched.cli import main
from orsched.generated.days import paper_day
from orsched.model.check import violations
from orsched.solvers import Settings

WEEK = """date,id,duration,room
2027-01-11,A,300,OR 1
2027-01-11,B,300,OR 1
2027-01-11,C,100,OR 2
2027-01-12,D,3000,OR 1
2027-01-13,E,500,OR 1
2027-01-13,F,60,OR 2
"""


@pytest.fixture
def run(tmp_path, capsys):
    def run_(command, content, *options, status=0):
        path = tmp_path / ("list.csv" if isinstance(content, str) else "day.json")
        path.write_text(content if isinstance(content, str) else json.dumps(content.to_dict()))
        assert main([command, str(path), *options]) == status
        out, errors = capsys.readouterr()
        return errors if status else json.loads(out) if "--json" in options else out

    return run_


@pytest.fixture(scope="module", autouse=True)
def blank_main():
    """Streamlit's AppTest leaves the dashboard as __main__, which a spawned process would run."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "__main__", ModuleType("__main__"))
        yield


@pytest.fixture(scope="module")
def dask():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    options["worker_dashboard_address"] = "127.0.0.1:0"
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        yield cluster


def test_risk_prints_the_plan_with_each_rooms_risk(run):
    data = run("risk", "id,duration\nA,480\n", "--rooms", "2", "--cv", "0.3", "--json")
    used, unused = sorted(data["risk"]["rooms"], key=lambda room: -room["expected_overtime"])
    assert (data["cost"], data["schedule"][0]["room"]) == (0, used["name"])
    assert used["overrun_probability"] == pytest.approx(0.442, abs=0.02)
    assert used["expected_overtime"] == pytest.approx(56, abs=3)
    assert (unused["overrun_probability"], unused["expected_overtime"]) == (0, 0)


def test_a_column_sets_each_cases_variation(run):
    data = run("risk", "id,duration,cv\nA,470,0\n", "--rooms", "1", "--json")
    assert data["risk"]["rooms"][0]["overrun_probability"] == 0


def test_risk_can_plan_for_uncertainty_and_prints_both_plans(run):
    day, options = paper_day(20, 3, 2), ("--iterations", "3", "--plan-for-uncertainty", "--no-early-starts")
    data = run("risk", day, *options, "--json")
    assert not violations(day, Plan.from_dict(data))
    assert data["risk"]["expected_cost"] < data["ordinary"]["risk"]["expected_cost"]
    text = run("risk", day, *options)
    assert "No case starts before its planned time." in text
    assert "less expected weighted cost on 10,000 fresh runs" in text


def test_what_if_needs_no_rooms_but_the_counts(run):
    cases = "id,duration\n" + "".join(f"{at},240\n" for at in range(5))
    scenarios = run("what-if", cases, "--room-counts", "3,1,2", "--iterations", "2", "--json")["scenarios"]
    assert [(one["rooms"], one["cost"], one["overtime_minutes"]) for one in scenarios] == [
        (1, 1440, 720),
        (2, 240, 240),
        (3, 0, 0),
    ]
    text = run("what-if", cases, "--rooms", "3", "--closing-times", "12:00, 16:00", "--iterations", "2", "--cv", "0")
    assert "Open 5 rooms until 12:00: staffing costs 20,000 with no overtime expected, 4,000 less" in text
    assert [one["staffing_cost"] for one in scenarios] == [29000, 23000, 24000]
    assert scenarios[2]["expected_overtime_minutes"] > 0
    assert scenarios[2]["expected_staffing_cost"] > 24000


def test_bottleneck_gives_what_one_more_room_saves(run):
    cases, options = "id,duration\nA,300\nB,300\n", ("--rooms", "1", "--iterations", "2")
    data = run("bottleneck", cases, *options, "--json")
    assert [(one["kind"], one["name"], one["saved_minutes"]) for one in data["additions"]] == [("room", "OR 2", 120)]
    assert "One more room (OR 2) would save most: all 2 h" in run("bottleneck", cases, *options)


def test_the_studies_open_the_lists_own_rooms_before_they_add_any(run):
    cases = "id,duration,room\nA,300,East\nB,400,West\n"
    (addition,) = run("bottleneck", cases, "--rooms", "1", "--iterations", "2", "--json")["additions"]
    assert (addition["name"], addition["saved_minutes"]) == ("East", 220)


def test_many_days_gives_each_day_the_total_and_the_reasons(run):
    data = run("many-days", WEEK, "--iterations", "2", "--json")
    assert [(day["booked_overtime_minutes"], day["overtime_minutes"]) for day in data["days"]] == [(120, 0), (20, 20)]
    assert data["total"]["saved_minutes"] == 120
    assert data["problems"][0]["date"] == "2027-01-12"
    assert "3000" in data["problems"][0]["problem"]
    assert "2 h less" in run("many-days", WEEK, "--iterations", "2")


def test_a_sweep_prints_a_row_for_each_setting_and_a_verdict(run):
    text = run("sweep", paper_day(40, 4, 1), "--method", "ga", "--vary", "iterations=1,200", "--seeds", "6")
    assert "Iterations 200 did best" in text
    assert text.count("Worse") == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["risk", "--cv", "-1"], "coefficient of variation"),
        (["what-if", "--room-counts", "3,x"], "--room-counts must be numbers"),
        (["what-if", "--room-counts", "2.5"], "whole number"),
        (["what-if", "--closing-times", "teatime"], "--closing-times: 'teatime'"),
        (["what-if", "--closing-times", "06:00"], "No scenario has a plan"),
        (["what-if", "--overtime-multiple", "nan"], "overtime multiple"),
        (["sweep", "--vary", "pc"], "NAME=VALUES"),
        (["sweep", "--vary", "pc=0,1", "--seeds", "501"], "the limit is 1,000"),
    ],
)
def test_bad_options_exit_2_with_the_cause(run, arguments, words):
    assert words in run(arguments[0], "id,duration\nA,60\n", "--rooms", "1", *arguments[1:], status=2)


@pytest.mark.parametrize(
    ("command", "content", "options"),
    [
        ("what-if", paper_day(25, 3, 1), ["--room-counts", "2,3", "--closing-times", "40,41"]),
        ("sweep", paper_day(25, 3, 1), ["--method", "paper", "--vary", "pc=0.2,0.9", "--seeds", "3"]),
        ("many-days", WEEK, []),
    ],
    ids=["what-if", "sweep", "many-days"],
)
def test_a_dask_cluster_gives_the_same_results(run, dask, command, content, options):
    given = dask.scheduler.n_tasks
    here = run(command, content, *options, "--iterations", "2", "--json")
    there = run(command, content, *options, "--iterations", "2", "--json", "--scheduler", dask.scheduler_address)
    for row in here.get("settings", []) + there.get("settings", []):
        del row["mean_seconds"], row["mean_seconds_to_cost"]
    assert here == there
    assert dask.scheduler.n_tasks > given


@pytest.mark.parametrize("finished", [0, 1])
@pytest.mark.parametrize(
    ("command", "count"),
    [
        (["what-if", "--room-counts", "2,3"], lambda data: len(data["scenarios"])),
        (["sweep", "--vary", "pm=0.1,0.2", "--method", "ga", "--seeds", "2"], lambda data: len(data["settings"])),
        (["many-days"], lambda data: len(data["days"])),
        (["experiment", "--quick"], lambda data: data["days"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_failed_cluster_prints_what_had_finished_and_the_cause(
    dask, command, count, finished, tmp_path, capsys, monkeypatch
):
    submit, sent = clusters._WatchedExecutor.submit, []

    def failing_later(executor, task):
        wait(sent)
        sent.append(submit(executor, task if len(sent) < finished else partial(import_module, "absent")))
        return sent[-1]

    monkeypatch.setattr(clusters._WatchedExecutor, "submit", failing_later)
    (path := tmp_path / "list.csv").write_text(WEEK if command == ["many-days"] else WEEK[: WEEK.index("2027-01-12")])
    file = [] if command[0] == "experiment" else [str(path)]
    assert main([*command, *file, "--iterations", "2", "--json", "--scheduler", dask.scheduler_address]) == 2
    out, errors = capsys.readouterr()
    assert (count(json.loads(out)) if out else 0) == finished
    assert "A Dask worker cannot run orsched: No module named 'absent'" in errors
    assert errors.endswith("only those that had finished.\n" if finished else "Nothing had finished.\n")


def test_other_processes_give_the_same_plans():
    day, settings = paper_day(12, 2, 1), Settings(iterations=2)
    grid, current = empty_grid(day, [2, 3], [20, 25]), solve(day, iterations=2)

    def plans(executor):
        cells = plan_grid(grid, settings, executor=executor).answers.values()
        ranking = rank_postponements(current, settings, executor=executor)
        return [result.plan for result in (*cells, *(one.result for one in ranking))]

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert plans(pool) == plans(None)


def test_a_scheduler_that_does_not_answer_is_named(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "_CONNECT_SECONDS", 0.5)
    for malformed in ("nonsense://127.0.0.1:1", "127.0.0.1"):
        assert "takes an address such as" in run("many-days", WEEK, "--scheduler", malformed, status=2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        assert f"No Dask scheduler answers at '{address}'" in run("many-days", WEEK, "--scheduler", address, status=2)


def test_without_dask_the_message_names_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "orsched[dask]" in run("many-days", WEEK, "--scheduler", "127.0.0.1:1", status=2)


def test_risk_writes_the_plan_that_it_simulated(run, tmp_path):
    out = tmp_path / "plan.json"
    printed = run("risk", WEEK, "--date", "2027-01-11", "--iterations", "2", "--json", "--out", str(out))
    assert len(printed.pop("risk")["rooms"]) == 2 and json.loads(out.read_text()) == printed
