import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from orsched import InputError, solve
from orsched.application.commands import set_rules
from orsched.generated.samples import OPENING_SAMPLE, load_sample
from orsched.ui import compilation
from orsched.ui.jobs import Job
from orsched.ui.session import MAX_UNDO, Session
from orsched.ui.shell import opening_work
from orsched.ui.visitors import KEEP_HOURS, MOST_VISITORS, Visitor, Visitors
from tests.planning.works import small_work
from tests.ui.sessions import session_on

HOUR = 3600


@pytest.fixture
def now():
    return [0]


@pytest.fixture
def store(now):
    visitors, work = Visitors(lambda: now[0]), small_work()
    return SimpleNamespace(get=lambda token: visitors.get(token, lambda: Visitor(work)))


def change(visitor):
    Session(visitor).do(set_rules, "Turnover", turnover=1)
    return visitor


def test_the_opening_work_is_the_sample_with_a_plan_that_the_solver_reaches():
    work = opening_work()
    assert work.day == load_sample(OPENING_SAMPLE), "Run: python -m orsched.ui.opening"
    assert work.plan_fits and not work.out_of_date
    result = solve(work.day, time_limit=120)
    least = work.result_for("least-cost")
    assert work.result.aim == "practical" and (result.cost, result.status) == (least.cost, least.status)


def test_each_token_has_its_own_session(store):
    mine = change(store.get("a"))
    assert Session(store.get("b")).work == small_work()
    assert store.get("a") is mine


def test_a_session_lasts_while_it_is_used_and_then_goes_with_its_jobs(store, now):
    mine = store.get("a")
    job = mine.start("long", Job("Waiting", lambda job: job.stop.wait(), compiled=False))
    for _ in range(2):
        now[0] += KEEP_HOURS * HOUR - 1
        assert store.get("a") is mine
    now[0] += KEEP_HOURS * HOUR + 1
    store.get("b")
    assert job.stop.is_set()
    assert store.get("a") is not mine


def test_a_full_store_drops_onlookers_first_and_then_the_least_recently_used(store):
    mine, onlooker = change(store.get("mine")), store.get("onlooker")
    for number in range(MOST_VISITORS - 1):
        change(store.get(f"other {number}"))
    assert store.get("mine") is mine
    oldest = store.get("other 0")
    assert store.get("onlooker") is not onlooker
    assert store.get("other 0") is oldest
    assert Session(store.get("other 1")).work == small_work()


def test_undo_and_redo_walk_the_changes_and_a_new_change_ends_redo():
    session = session_on(small_work())
    for _ in range(2):
        second = session.do(set_rules, "Second", turnover=20).work
    assert [step.label for step in session.day.undo] == ["Second"]
    for _ in range(2):
        session.undo()
    assert session.work == small_work() and [step.label for step in session.day.redo] == ["Second"]
    session.redo()
    assert session.work == second
    session.undo()
    session.do(set_rules, "Third", turnover=30)
    assert not session.day.redo and not session.errors


def test_undo_is_bounded():
    session = session_on(small_work())
    for minutes in range(11, MAX_UNDO + 16):
        session.do(set_rules, "Turnover", turnover=minutes)
    for _ in range(MAX_UNDO + 5):
        session.undo()
    assert session.work.setup.turnover == 15


def test_a_job_waits_for_the_compiler_and_can_be_stopped_meanwhile(monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(compilation, "finished", lambda *_: compiled.is_set())
    stopped, patient = Job("One", lambda job: 1), Job("Two", lambda job: 2)
    stopped.stop.set()
    stopped.wait()
    assert (stopped.result, stopped.error, patient.waiting, patient.running) == (None, None, True, True)
    compiled.set()
    patient.wait()
    assert patient.result == 2


@pytest.mark.parametrize(
    ("error", "message"), [(InputError("No rooms."), "No rooms."), (KeyError("x"), "Trying failed unexpectedly")]
)
def test_a_failed_job_leaves_a_message(error, message):
    def task(job):
        raise error

    job = Job("Trying", task, compiled=False)
    job.wait()
    assert job.error.startswith(message)


ENDLESS_STUDY = """
import threading
from orsched.ui.jobs import Job
from orsched.analysis.batch import run_batch

begun = threading.Event()
def endless(task, stop):
    begun.set()
    stop.wait()
Job("Study", lambda job: run_batch(endless, [1], stop=job.stop), compiled=False)
begun.wait()
"""


def test_a_running_study_does_not_keep_the_server_from_exiting():
    subprocess.run([sys.executable, "-c", ENDLESS_STUDY], check=True, timeout=60)


def test_pandas_is_whole_before_any_page_can_draw_a_chart():
    check = "import sys, orsched.ui.shell; sys.modules['pandas'].Series"
    subprocess.run([sys.executable, "-c", check], check=True, timeout=60)
