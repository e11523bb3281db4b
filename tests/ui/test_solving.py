"""What becomes of a run when the work changes under it."""

import threading
from dataclasses import replace

import pytest

from orsched import Case, Day, solve
from orsched.model.setup import alike_rooms
from orsched.planning import edits
from orsched.planning.work import Work
from orsched.ui import compilation, solving
from tests.ui.sessions import commit, session_on

DAY = Day(alike_rooms(2, 480, 600), (Case("A", 60), Case("B", 60), Case("C", 120)))
UNSOLVED = Work.of(DAY)
SOLVED = UNSOLVED.with_result(solve(DAY, "list-order"))  # C runs an hour late; longest first needs no overtime


@pytest.fixture
def finish(monkeypatch):
    """Runs are held until `finish(session)` lets them end."""
    release = threading.Event()

    def held(work, **options):
        release.wait()
        return solve(work.day, "longest-first")

    def finish_(session):
        release.set()
        session.jobs[solving.JOB].wait()
        solving.collect(session)

    monkeypatch.setattr(compilation, "finished", lambda *_: True)
    monkeypatch.setattr(solving, "find_plan", held)
    monkeypatch.setattr(solving, "_QUICK_SECONDS", 0)
    yield finish_
    release.set()


def started(work):
    session = session_on(work)
    solving.start(session)
    return session


def with_turnover(work):
    return work.deciding(setup=replace(work.setup, turnover=10))


def test_a_new_plan_can_be_undone(finish):
    finish(session := started(SOLVED))
    assert session.work.result.cost == 0
    session.undo()
    assert session.work.result.cost == 60


def test_a_first_plan_is_no_step_of_its_own(finish):
    finish(session := started(UNSOLVED))
    assert session.work.plan_fits and session.last_step is None


def test_rules_changed_meanwhile_are_kept_and_the_plan_is_out_of_date(finish):
    session = started(SOLVED)
    commit(session, with_turnover(session.work), "Turnover")
    finish(session)
    assert (session.work.day.turnover, session.work.result.cost, session.work.out_of_date) == (10, 0, True)


def test_an_edit_made_meanwhile_is_not_overwritten(finish):
    session = started(SOLVED)
    edited = edits.take_off(session.work, "A").work
    commit(session, edited, "Take off")
    finish(session)
    assert session.work == edited
    assert "dropped" in session.news[0]


def test_a_list_changed_before_its_first_plan_is_solved_afresh(finish):
    session = started(UNSOLVED)
    first = session.jobs[solving.JOB]
    commit(session, with_turnover(session.work), "Turnover")
    solving.collect(session)
    solving.start_if_unplanned(session)
    finish(session)
    assert first.stop.is_set()
    assert session.work.plan_fits and session.work.result.day.turnover == 10
