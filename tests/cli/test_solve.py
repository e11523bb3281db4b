import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from orsched import Case, Day, Plan, Prices, Room
from orsched.cli import main
from orsched.intake.documents import save_setup
from orsched.model.booking import booked_plan
from orsched.model.check import violations
from orsched.model.setup import Setup, alike_rooms
from orsched.planning import solving
from orsched.planning.comparison import against_booking
from tests.planning.works import hospital_work, markup_work, planned, small_day

RULE = ("--method", "longest-first")


@pytest.fixture
def run(tmp_path, capsys):
    def run_(day, *arguments):
        (tmp_path / "day.json").write_text(json.dumps(day.to_dict()))
        return main(["solve", str(tmp_path / "day.json"), *map(str, arguments)]), *capsys.readouterr()

    return run_


def test_it_prints_a_readable_plan_and_the_moves(run):
    code, out, _ = run(small_day(**{case_id: {"booked_room": "OR 1"} for case_id in "ABCD"}), *RULE)
    assert code == 0 and "No plan can do better." in out and "08:00-10:00  A" in out
    assert "2 h 40 min less overtime" in out and "Move case B from OR 1 to OR 2, first, at 08:00." in out


def test_json_goes_to_standard_output_and_warnings_to_standard_error(run, tmp_path):
    day = small_day(**{case_id: {"surgeon": "S"} for case_id in "ABC"})
    code, out, err = run(day, *RULE, "--json", "--out", tmp_path / "plan.json")
    assert code == 0 and not violations(day, Plan.from_dict(json.loads(out)))
    assert json.loads((tmp_path / "plan.json").read_text()) == json.loads(out)
    assert "Warning: S has 4 h 40 min of cases" in err


@pytest.mark.parametrize("ending", [".csv", ".XLSX"])
@pytest.mark.parametrize("work", [hospital_work(4), markup_work()], ids=["hospital", "markup"])
def test_an_exported_schedule_reads_back_as_the_booking(run, tmp_path, capsys, work, ending):
    path = tmp_path / f"plan{ending}"
    plan = Plan.from_dict(json.loads(run(work.day, "--iterations", 1, "--json", "--out", path)[1]))
    assert main(["convert", str(path)]) == 0
    day = Day.from_dict(json.loads(capsys.readouterr().out))
    assert booked_plan(day).plan == plan
    for case in work.cases:
        again = day.case_by_id[case.id]
        assert (again.procedure, again.surgeon, again.extra) == (case.procedure, case.surgeon, case.extra)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("plan.pdf", "ending"),
        ("missing/plan.csv", "no folder"),
        ("folder.csv", "is a folder"),
        ("day.json", "being read"),
    ],
)
def test_a_bad_path_is_refused_before_solving(run, tmp_path, monkeypatch, name, reason):
    (tmp_path / "folder.csv").mkdir()
    monkeypatch.setattr(solving, "solve_with", lambda *_, **__: pytest.fail("It solved."))
    code, out, err = run(small_day(), "--out", tmp_path / name)
    assert (code, out) == (2, "") and reason in err


def test_max_changes_reaches_the_solver(run):
    day = small_day(**{case_id: {"booked_room": "OR 1"} for case_id in "ABCD"})
    assert json.loads(run(day, "--max-changes", 1, "--iterations", 5, "--json")[1])["cost"] == 30


def booked_late():
    """B runs 20 minutes over in OR 1, and OR 2 is free. A is booked an hour after opening."""
    cases = [Case("A", 100, booked_room="OR 1", booked_start=540), Case("B", 100, booked_room="OR 1", booked_start=640)]
    return Day(alike_rooms(2, 480, 720), cases, objective="overtime")


def test_the_practical_plan_follows_the_set_ups_prices_and_lists_its_changes(run, tmp_path):
    def plan(**prices):
        (tmp_path / "setup.json").write_bytes(save_setup(replace(Setup.of(booked_late()), prices=Prices(**prices))))
        options = ("--aim", "practical", "--setup", tmp_path / "setup.json", "--iterations", 3, "--json")
        return json.loads(run(booked_late(), *options)[1])

    kept = plan(moved_case=1000, earlier_start=1000, later_start=1000)
    assert (kept["cost"], kept["lower_bound"], kept["status"], kept["changes"]) == (20, 0, "feasible", [])
    # In a room each, at their booked times, B need not wait when A overruns.
    (change,) = plan(moved_case=0, reordered_case=0, earlier_start=1000, later_start=1000)["changes"]
    assert (change["room"], change["booked_room"], change["start"]) == ("OR 2", "OR 1", change["booked_start"])


def test_only_a_list_with_a_booking_has_changes_and_a_shifted_start_is_one(run):
    assert "changes" not in json.loads(run(small_day(), *RULE, "--json")[1])
    cases = [Case("A", 90, booked_room="or1"), Case("B", 60, booked_room="OR 1", booked_start=780), Case("C", 30)]
    changes = json.loads(run(Day(alike_rooms(1, 480, 960), cases), *RULE, "--json")[1])["changes"]
    assert changes == [{"id": "B", "room": "OR 1", "start": 570, "booked_room": "OR 1", "booked_start": 780}]


def test_the_json_and_the_page_agree_on_a_booking_that_has_no_times():
    day = Day(alike_rooms(1, 480, 960), [Case(name, 60, booked_room="OR 1") for name in "AB"])
    work = planned(day, {"OR 1": "BA"})
    listed = [change["id"] for change in work.result.to_dict()["changes"]]
    assert listed == [change.case.id for change in against_booking(work).changes] and len(listed) == 1


def test_open_and_close_set_the_hours_of_every_room(tmp_path, capsys):
    day = Day([*alike_rooms(2, 480, 960), Room("Half", 600, 720)], [Case("A", 60)])
    (tmp_path / "day.json").write_text(json.dumps(day.to_dict()))
    (tmp_path / "setup.json").write_bytes(save_setup(Setup.of(day)))
    (tmp_path / "list.csv").write_text("id,duration\nA,60\n")
    for source in ([tmp_path / "day.json"], [tmp_path / "list.csv", "--setup", tmp_path / "setup.json"]):
        assert main(["convert", *map(str, source), "--open", "07:00", "--close", "15:00"]) == 0
        assert [(room["open"], room["close"]) for room in json.loads(capsys.readouterr().out)["rooms"]] == [
            (420, 900)
        ] * 3


def test_ctrl_c_keeps_the_best_plan(run, monkeypatch):
    solve, handler = solving.solve_with, signal.getsignal(signal.SIGINT)

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        assert arguments[-1].is_set()
        return solve(*arguments)

    monkeypatch.setattr(solving, "solve_with", interrupted)
    code, out, err = run(small_day(), *RULE, "--json")
    assert code == 0 and len(json.loads(out)["schedule"]) == 4 and "Stopping" in err
    assert signal.getsignal(signal.SIGINT) is handler


def test_publishing_loads_neither_plotly_nor_pandas(tmp_path):
    (tmp_path / "list.csv").write_text("id,duration\nA,60\n")
    script = (
        "import sys; from orsched.cli import main\n"
        "for out in ('plan.html', 'plan.xlsx'):\n"
        "    assert main(['solve', 'list.csv', '--rooms', '1', '--method', 'list-order', '--out', out]) == 0\n"
        "assert not {'plotly', 'pandas', 'streamlit'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
