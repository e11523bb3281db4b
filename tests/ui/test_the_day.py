"""The pages on a day under way."""

import datetime

import pytest

from orsched import Actual
from orsched.model import zones
from orsched.planning.live import events
from orsched.planning.live.publication import publish
from tests.planning.test_live import morning
from tests.planning.works import small_work, theatre_work
from tests.ui.sessions import session_on
from tests.ui.test_plan_page import click, labelled, words


def test_the_day_follows_the_clock_with_no_step_of_undo(open_page, monkeypatch):
    time = [datetime.datetime(2027, 1, 12, 8, 20)]
    monkeypatch.setattr(zones, "now_in", lambda zone: time[0])
    app, session = open_page(work=events.start_day(small_work(), 480, "2027-01-12").work)
    assert "Now 08:20" in words(app) and session.work.plan.starts["A"] == 500 and not session.day.undo
    assert session.day.stored.facts.now == 480 and len(session.visitor.samples.log()) == 1
    click(app, "So far as planned")
    assert session.work.day.case_by_id["A"].actual == Actual("OR 1", 480) and session.work.plan == small_work().plan
    time[0] = time[0].replace(hour=9, minute=40)  # the page is not drawn again, as on a phone that sleeps
    app.button("room Finish D").click().run()
    assert session.work.facts.actuals["D"].end == 580
    time[0] += datetime.timedelta(days=1)
    assert "Nothing has been recorded since 09:40" in words(app.run()) and session.work.result.overtime_minutes == 60
    click(app, "Close: 2 cases ran as planned")
    assert session.work.facts.closed and not any(button.label == "Re-plan" for button in app.button)


def test_the_panel_corrects_a_time_and_refuses_one_that_makes_no_sense(open_page):
    app, session = open_page(work=morning())
    app.selectbox("case").set_value("A").run()
    labelled(app.text_input, "Finished at").set_value("7:00").run()
    assert "must be after its start" in words(app)
    labelled(app.text_input, "Started at").set_value("8:25").run()
    assert session.work.plan.starts["B"] == 635 and "2 changes since revision 1" in words(app)
    click(app, "It has not started")
    assert session.work.plan.starts["A"] == 540


def test_undo_does_not_take_back_an_issue():
    session = session_on(morning())
    session.do(events.more_time, "A")
    session.do_for_good(publish, session.work)
    session.undo()
    assert session.work.publications[-1].revision == 2 and session.work.plan == morning().plan


@pytest.mark.parametrize("page", ["plan", "surgery_list", "rules", "what_if", "risk", "solver_settings"])
def test_every_page_opens_and_leaves_the_day_as_it_is(open_page, page):
    work = events.record(events.start_day(theatre_work(), 600).work, "A", Actual("OR 2", 470)).work
    app, session = open_page(page, work)
    assert not app.error and session.work == work
