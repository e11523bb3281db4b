"""The workspace's file: who can read it, what leaves it, and what becomes of it when things go wrong."""

import datetime
import json
import os
import shutil
import sqlite3
import threading
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from orsched import Actual, Case, InputError, Pin
from orsched.application.commands import set_rules
from orsched.intake.documents import open_durations, open_setup
from orsched.planning import edits
from orsched.planning.live import events
from orsched.planning.work_file import open_work, save_work
from orsched.workspace import UNDATED, Actor, Workspace, WorkspaceError, database, schema
from orsched.workspace.importing import import_day
from tests.application.exports import DATE, planned_as_booked

ANNE = Actor("Anne")
TESTS = Path(__file__).parents[1]
DETAILS = (b"Alpha", b"Epsilon", b"Hernia", b"Secret-7", b"export.csv")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "days.db"


@pytest.fixture
def workspace(path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.05)
    with closing(Workspace(path, create=True)) as opened:
        opened.add(DATE, planned_as_booked(), ANNE)
        yield opened


def do(workspace, command, *values, date=DATE, **named):
    return workspace.apply(date, ANNE, command.__name__, lambda work: command(work, *values, **named)).edit.work


def worked_day(workspace, date):
    if date != DATE:
        workspace.add(date, planned_as_booked(date=date), ANNE)
    do(workspace, edits.add_case, Case("Secret-7", 30, extra=(("Note", "Alpha " * 2000),)), date=date)
    do(workspace, events.start_day, 480, date=date)
    do(workspace, events.cancel, "E", date=date)
    return do(workspace, events.record, "Secret-7", Actual("OR 2", 480, 500), date=date)


def left_in(path):
    return [text for text in DETAILS for file in path.parent.iterdir() if text in file.read_bytes()]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_the_file_its_folder_and_a_backup_are_hers_alone(workspace, path):
    workspace.backup(copy := path.with_name("copy.db"))
    assert [one.stat().st_mode & 0o777 for one in (path.parent, path, copy)] == [0o700, 0o600, 0o600]


def test_the_calendar_follows_a_day_from_draft_to_done(workspace):
    def state():
        return workspace.days()[0][1:]

    assert state() == ("draft", 5, 0, True)
    do(workspace, set_rules, "Hours", rooms=tuple(replace(room, close=720) for room in planned_as_booked().day.rooms))
    assert state() == ("draft", 5, 30, False)
    do(workspace, set_rules, "Hours", rooms=planned_as_booked().day.rooms)
    do(workspace, events.start_day, 480)
    assert state()[0] == "under way"
    do(workspace, events.clear_day)
    assert state()[0] == "published"
    do(workspace, events.set_now, 900)
    do(workspace, events.ran_as_published)
    assert state() == ("done", 5, 0, True)


def test_a_deleted_day_is_gone_from_the_file_and_the_log(workspace, path):
    worked_day(workspace, DATE)
    assert set(left_in(path)) == set(DETAILS)
    workspace.delete(DATE, Actor("Ben"))
    assert not left_in(path) and not workspace.days()
    assert [entry[1:] for entry in workspace.log()] == [("Ben", DATE, "delete", "Deleted the day.")]


def test_patient_details_go_when_they_are_past_keeping_and_the_figures_stay(workspace, path):
    workspace.delete(DATE, ANNE)
    date = (datetime.date.today() - datetime.timedelta(31)).isoformat()
    before, calendar = worked_day(workspace, date), workspace.days()
    workspace.set_keep_days(40, ANNE)
    assert workspace.get(date) == before
    workspace.set_keep_days(30, ANNE)
    assert not left_in(path) and workspace.days() == calendar and not workspace.expired(30)
    assert [entry.command for entry in workspace.log(date)][-3:] == ["cancel", "record", "expire"]
    with closing(Workspace(path)) as reopened:
        after = reopened.get(date)
    assert [(slot.room, slot.start) for slot in after.plan.slots] == [
        (slot.room, slot.start) for slot in before.plan.slots
    ]
    with pytest.raises(InputError, match="further back than the 30 days"):
        import_day(workspace, planned_as_booked(date=date), ANNE)


def test_the_day_with_no_date_is_given_one_with_its_plan_and_log(workspace):
    workspace.add(UNDATED, undated := planned_as_booked(without=["Date"]), ANNE)
    with pytest.raises(InputError, match="already a day"):
        workspace.give_date(DATE, ANNE)
    workspace.give_date("2127-01-08", ANNE)
    work = workspace.get("2127-01-08")
    assert (work.day.date, work.plan, work.plan_fits) == ("2127-01-08", undated.plan, True)
    assert workspace.dates() == [DATE, "2127-01-08"] and len(workspace.log("2127-01-08")) == 2


def sql(*statements):
    def run(path):
        with closing(sqlite3.connect(path, isolation_level=None)) as connection:
            for statement in statements:
                connection.execute(statement)

    return run


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.write_bytes(b"Case,Minutes\n" * 99), "is damaged, or is not a workspace"),
        (lambda path: path.write_bytes(path.read_bytes()[:10_000]), "is damaged"),
        (
            lambda path: path.write_bytes(path.read_bytes()[:4096] + b"\xff" * (path.stat().st_size - 4096)),
            "is damaged",
        ),
        (lambda path: path.write_bytes(path.read_bytes().replace(b'"duration":120', b'"duration":110')), "checksum"),
        (sql("DROP TABLE days"), "is damaged"),
        (sql("PRAGMA user_version = 99"), "version 99, from a newer orsched"),
        (sql("PRAGMA application_id = 7"), "another program's database"),
    ],
)
def test_a_file_that_will_not_do_is_named_and_left_as_it_is(workspace, path, damage, cause):
    workspace.close()
    damage(path)
    content = path.read_bytes()
    with pytest.raises(WorkspaceError, match=f"days.db.*{cause}"), closing(Workspace(path, create=True)) as opened:
        do(opened, edits.take_off, "A")
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("trouble", "relief", "cause"),
    [
        ("query_only = ON", "query_only = OFF", "read-only"),
        ("max_page_count = 1", "max_page_count = 9999", "disk is full"),
    ],
)
def test_a_change_that_cannot_be_written_is_refused_whole(workspace, trouble, relief, cause):
    large = Case("X", 30, extra=(("Note", "x" * 50_000),))
    workspace._database._connection.execute(f"PRAGMA {trouble}")
    with pytest.raises(WorkspaceError, match=cause):
        do(workspace, edits.add_case, large)
    assert (workspace.get(DATE), len(workspace.log())) == (planned_as_booked(), 1)
    workspace._database._connection.execute(f"PRAGMA {relief}")
    assert "X" in do(workspace, edits.add_case, large).plan.starts


@pytest.mark.parametrize("lock", ["BEGIN IMMEDIATE", "BEGIN; SELECT * FROM days"])
def test_a_change_to_a_locked_file_is_refused_and_not_shown(workspace, path, lock):
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        for statement in lock.split(";"):
            other.execute(statement).fetchall()
        with pytest.raises(WorkspaceError, match="locked by another program"):
            do(workspace, edits.take_off, "A")
        assert workspace.get(DATE) == planned_as_booked()
    assert [case.id for case in do(workspace, edits.take_off, "B").taken_off] == ["B"]


def test_a_backup_is_whole_while_another_writes(workspace, path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_SECONDS", 60)

    def write():
        with closing(Workspace(path)) as other:
            for number in range(25):
                do(other, edits.add_case, Case(f"X{number}", 5))

    (writer := threading.Thread(target=write)).start()
    with closing(Workspace(path)) as source:
        while True:
            writing = writer.is_alive()
            source.backup(copy := path.with_name("copy.db"))
            with closing(Workspace(copy)) as opened:
                assert (cases := len(opened.get(DATE).cases)) == 4 + len(opened.log())
            if not writing:
                break
    assert cases == 30


def version_1(path):
    path.parent.mkdir()
    return shutil.copy(TESTS / "workspace" / "workspace_version_1.sqlite3", path)


def test_version_1_opens_whole(path):
    with closing(Workspace(version_1(path))) as workspace:
        assert [day[:3] for day in workspace.days()] == [(DATE, "under way", 6), ("2127-01-08", "draft", 5)]
        work, hospital = workspace.get(DATE), workspace.hospital()
        assert work == open_work((TESTS / "planning" / "work_version_3.json").read_bytes())
        assert hospital == open_setup((TESTS / "model" / "setup_version_3.json").read_bytes())
        assert (hospital.early_by, hospital.calendar[0].on, workspace.keep_days()) == (30, ("Tuesday",), 90)
        assert (work.case_by_id["C"].pin, work.listing.cases[2].pin, work.listing.gone) == (Pin("OR 2"), None, {"B"})
        assert (work.facts.actuals, work.facts.cancelled) == ({"A": Actual("OR 1", 480)}, {"E"})
        assert [issue.revision for issue in work.publications] == [1, 2] and work.plan_fits
        assert work.by_hand == {"C"}
        assert workspace.get("2127-01-08").setup.durations == hospital.durations is not None
        assert workspace.log(DATE)[1].text.startswith("Moved case C")


def test_a_later_version_is_reached_whole_or_not_at_all(path, monkeypatch):
    content, first = version_1(path).read_bytes(), schema.MIGRATIONS
    monkeypatch.setattr(schema, "MIGRATIONS", (*first, ("ALTER TABLE log ADD COLUMN more", "DROP TABLE nothing")))
    with pytest.raises(WorkspaceError):
        Workspace(path)
    assert path.read_bytes() == content
    monkeypatch.setattr(schema, "MIGRATIONS", (*first, ("CREATE TABLE more (x)",)))
    for _ in range(2):
        with closing(Workspace(path)) as workspace:
            assert workspace.get(DATE).plan_fits


@pytest.mark.parametrize("version", [1, 2, 3])
def test_saved_work_and_set_ups_of_each_format_go_in_and_come_out_whole(path, version):
    work = open_work(saved := (TESTS / "planning" / f"work_version_{version}.json").read_bytes())
    setup = open_setup((TESTS / "model" / f"setup_version_{version}.json").read_bytes())
    with closing(Workspace(path, create=True)) as workspace:
        workspace.change_hospital(ANNE, "Open", lambda _: setup)
        import_day(workspace, work, ANNE)
    with closing(Workspace(path)) as workspace:
        assert (workspace.get(work.date or UNDATED), workspace.hospital()) == (work, setup)
        assert json.loads(save_work(workspace.get(work.date or UNDATED)))["format"] == json.loads(saved)["format"]


def test_learnt_durations_are_stored_once(workspace, path):
    durations = open_durations((TESTS / "durations" / "durations_version_1.json").read_bytes())
    workspace.add("2127-01-08", planned_as_booked(date="2127-01-08"), ANNE)
    workspace.change_hospital(ANNE, "Learn", lambda setup: replace(setup, durations=durations, use_durations=True))
    with closing(Workspace(path)) as reopened:
        assert [reopened.get(date).setup.learnt for date in reopened.dates()] == [durations] * 2
    assert path.read_bytes().count(b"orsched durations") == 1
