"""`import`, `days`, `export`, `log` and `backup`."""

import csv
import json
from contextlib import closing

import pytest

from orsched.cli import main
from orsched.intake.documents import save_setup
from orsched.model.setup import Setup, alike_rooms
from orsched.planning import moves
from orsched.planning.work_file import open_work
from orsched.workspace import Actor, Workspace
from tests.application.exports import DATE, ROWS, export_bytes

WEEK = export_bytes() + export_bytes("2127-01-08", A=ROWS["A"].replace("120", "540")).split(b"\n", 1)[1]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run_(command, content=None, code=0, workspace="days.db"):
        if content:
            (tmp_path / command.split()[1]).write_bytes(content)
        assert main([*command.split(), *["--workspace", workspace] * bool(workspace)]) == code, capsys.readouterr()
        return capsys.readouterr()[bool(code)]

    return run_


def test_every_date_is_imported_and_a_second_import_changes_nothing(run, tmp_path):
    assert run("import week.csv --turnover 5", WEEK) == f"{DATE}: Added 5 cases.\n2127-01-08: Added 5 cases.\n"
    content = (tmp_path / "days.db").read_bytes()
    for again in ("import week.csv --turnover 5", "import week.csv"):
        assert run(again).count("Nothing has changed") == 2 and (tmp_path / "days.db").read_bytes() == content
    first, second = json.loads(run("days --json"))
    assert first == {"date": DATE, "state": "draft", "cases": 5, "overtime": 0, "planned": False}
    assert second["overtime"] == 60 and "Wed 2127-01-08 |     5 | draft |   1 h, as booked" in run("days")


def test_a_later_export_keeps_hers_says_so_and_lists_what_is_gone(run, tmp_path):
    run("import list.csv", export_bytes())
    run(f"export {DATE} --out plan.csv")
    with closing(Workspace(tmp_path / "days.db")) as workspace:
        workspace.apply(DATE, Actor("Anne"), "set_duration", lambda work: moves.set_duration(work, "C", 75))
    said = run("import list.csv", export_bytes(C=ROWS["C"].replace("60", "80"), D=None))
    assert "1 changed (C), 1 gone (D). Case C, duration: kept yours, 75 min, not 80 min. Taken off the day" in said
    run(f"export {DATE} --out plan.csv")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert {row["Case"]: row["Duration (min)"] for row in rows} == {"A": "120", "B": "90", "C": "75", "E": "60"}
    log = json.loads(run(f"log --date {DATE} --json"))
    commands = [entry["command"] for entry in log]
    assert commands == ["load", "take_plan", "download", "set_duration", "merge_export", "download"]
    assert f"Anne  {DATE}  Case C now takes 1 h 15 min" in run("log")


def test_saved_work_and_a_backup_carry_a_day_to_another_workspace(run, tmp_path):
    run("import list.csv", export_bytes())
    run("import list.csv", export_bytes(D=None))
    run(f"export {DATE} --out work.json")
    run("backup --out copy.db")
    run("import work.json", workspace="other.db")
    for workspace in ("days.db", "copy.db", "other.db"):
        assert "Nothing has changed" in run("import work.json", workspace=workspace)
        run(f"export {DATE} --out again.json", workspace=workspace)
        assert (tmp_path / "again.json").read_bytes() == (tmp_path / "work.json").read_bytes()
    assert [case.id for case in open_work((tmp_path / "work.json").read_bytes()).taken_off] == ["D"]


def test_the_first_set_up_becomes_the_hospitals(run, tmp_path):
    (tmp_path / "hospital.json").write_bytes(save_setup(Setup(alike_rooms(3, 450, 900), turnover=20)))
    run("import list.csv --setup hospital.json", export_bytes())
    run("import next.csv --date 2127-01-09", export_bytes(without=["Date"]))
    with closing(Workspace(tmp_path / "days.db")) as workspace:
        assert [(len(day.rooms), day.turnover) for day in (workspace.get(date).day for date in workspace.dates())] == [
            (3, 20)
        ] * 2


def test_a_bad_date_is_named_and_stops_no_other(run):
    assert "2127-01-08 was not imported" in run("import week.csv", WEEK.replace(b"540", b"soon"), code=2)
    assert [day["date"] for day in json.loads(run("days --json"))] == [DATE]


@pytest.mark.parametrize(
    ("command", "workspace", "cause"),
    [
        ("days", "typo.db", "does not exist"),
        ("days", None, "No days are kept on this computer"),
        ("log", "list.csv", "not a workspace"),
        ("dashboard", "list.csv", "not a workspace"),
        ("days", ".", "is a folder"),
        ("import undated.csv --rooms 1", "days.db", "Give it one with --date"),
        ("export 2127-02-02 --out x.json", "days.db", "has no day Sun 2127-02-02"),
        ("export Monday --out x.json", "days.db", "must be written as"),
        ("backup --out days.db", "days.db", "it is the workspace itself"),
        ("backup --out nowhere/copy.db", "days.db", "Cannot write"),
    ],
)
def test_a_mistake_is_named(run, tmp_path, command, workspace, cause):
    run("import list.csv", export_bytes())
    (tmp_path / "undated.csv").write_text("Minutes\n60\n")
    assert cause in run(command, code=2, workspace=workspace) and not (tmp_path / "typo.db").exists()
