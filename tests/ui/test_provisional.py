"""The dashboard while the kernels compile."""

from dataclasses import replace

import pytest

from orsched.planning import edits
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.ui import compilation, solving
from tests.planning.works import small_day
from tests.ui.sessions import commit


def settled(app, session):
    for _ in range(2):
        app.run()
        if job := session.jobs.get(solving.JOB):
            job.wait()
    assert not app.run().exception
    return " ".join(text.value for text in app.markdown)


@pytest.fixture
def cold_page(open_page, monkeypatch):
    """A list that was loaded on a cold cache, and the set of the packages that are compiled."""
    app, session = open_page()
    compiled = set()
    monkeypatch.setattr(compilation, "finished", lambda *packages: compiled.issuperset(packages or ["every one"]))
    commit(session, Work.of(small_day(), settings=Settings(iterations=2)), "Load")
    assert "Provisional" in settled(app, session) and session.work.result.provisional
    return app, session, compiled


def test_the_plan_is_improved_by_itself_once_and_that_can_be_undone(cold_page):
    app, session, compiled = cold_page
    compiled |= {"search", "proof"}
    assert "Provisional" not in settled(app, session) and not session.work.result.provisional
    session.undo()
    assert "Provisional" in settled(app, session)


def test_an_edited_plan_stays_and_improving_it_is_offered(cold_page):
    app, session, compiled = cold_page
    commit(session, edited := edits.take_off(session.work, "A").work, "Take off")
    compiled |= {"search", "proof"}
    assert "Provisional" in settled(app, session) and session.work == edited
    next(button for button in app.button if button.label == "Improve the plan").click()
    assert "Provisional" not in settled(app, session) and "A" not in session.work.plan.starts


def test_new_rules_get_a_provisional_plan_too(cold_page):
    app, session, _ = cold_page
    commit(session, session.work.deciding(setup=replace(session.work.setup, turnover=7)), "Turnover")
    app.run().button(key="solve").click()
    assert "Provisional" in settled(app, session) and session.work.plan_fits
