"""Keeping days, merging a later export, and the Days page."""

import pytest

from orsched.application.commands import set_rules
from orsched.planning import moves
from orsched.ui import keeping, solving
from orsched.ui.surgery_list import loading
from orsched.workspace import Actor, own_workspace_path
from tests.application.exports import DATE, ROWS, export_bytes, planned_as_booked
from tests.ui.sessions import receive
from tests.ui.test_plan_page import click, figure, labelled, words
from tests.ui.test_surgery_list import drop, press


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ORSCHED_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setattr(solving, "start_if_unplanned", lambda session: None)
    monkeypatch.setattr(keeping, "_files", opened := {})
    yield
    for workspace in opened.values():
        workspace.close()


def test_nothing_reaches_the_disk_until_she_says_so_and_then_no_sample_does(open_page):
    app, session = open_page()
    assert "Nothing is kept" not in words(app)
    drop(app, export_bytes())
    assert "Nothing is kept" in words(app) and not own_workspace_path().parent.exists()
    click(app, keeping.KEEP)
    assert "Nothing is kept" not in words(app) and b"Patient Alpha" in own_workspace_path().read_bytes()
    content = own_workspace_path().read_bytes()
    loading.load_sample_named(session, "one_week")
    app.switch_page("pages/plan.py").run().number_input("turnover").set_value(44).run()
    assert session.work.setup.turnover == 44 and own_workspace_path().read_bytes() == content
    _, later = open_page()
    assert (later.date, len(later.work.cases)) == (DATE, 5)


def test_her_own_workspace_is_not_for_browsers_behind_a_proxy(open_page, monkeypatch):
    app, _ = open_page()
    drop(app, export_bytes())
    click(app, keeping.KEEP)
    monkeypatch.setattr(type(keeping.st.context), "headers", {"Host": "theatres.invalid:443"})
    app, session = open_page()
    assert session.on_sample
    drop(app, export_bytes())
    assert "Nothing is kept" in words(app) and keeping.KEEP not in [button.label for button in app.button]


def test_a_damaged_workspace_is_named_and_never_written_over(open_page):
    own_workspace_path().parent.mkdir()
    own_workspace_path().write_bytes(b"damaged" * 99)
    app, session = open_page()
    assert "is damaged" in words(app)
    drop(app, export_bytes())
    click(app, keeping.KEEP)
    assert "is damaged" in words(app) and "Nothing is kept" in words(app) and session.date == DATE
    assert own_workspace_path().read_bytes() == b"damaged" * 99


def test_an_address_whose_day_is_gone_says_so(open_page):
    app, _ = open_page()
    app.query_params["date"] = DATE
    assert f"There is no day {DATE}, so another is shown. No days are kept" in words(app.run())


def test_a_later_export_is_shown_and_asked_about_before_anything_changes(open_page):
    app, session = open_page("surgery_list")
    session.visitor.workspace.add(DATE, planned_as_booked(), Actor("test"))
    session.open(DATE)
    before = session.do(moves.set_duration, "C", 75).work
    drop(app, export_bytes(C=ROWS["C"].replace("60", "80"), D=None, F="F,Z,Toe,S4,45,OR 2,13:00"))
    assert [figure(app, kind) for kind in ("New", "Changed", "Gone")] == ["1"] * 3 and session.work == before
    assert list(app.dataframe[0].value["Case"]) == ["F", "C", "D"]
    app.radio[0].set_value("theirs").run()
    click(app, "Merge")
    assert session.work.case_by_id["C"].duration == 80 and session.work.plan_fits
    session.undo()
    assert session.work == before


def test_a_list_with_no_date_is_asked_for_one_once_days_are_kept(open_page):
    app, session = open_page("surgery_list")
    drop(app, export_bytes(without=["Date"]))
    assert session.date == ""
    click(app, keeping.KEEP)
    app.switch_page("pages/surgery_list.py").run()
    drop(app, export_bytes(without=["Date"], A=None))
    app.date_input("list date").set_value(DATE).run()
    press(app, "Load 4 cases for Tue")
    assert session.visitor.workspace.dates() == ["", DATE]


def test_a_rule_typed_on_a_day_is_kept_with_one_click(open_page):
    app, session = open_page("rules")
    receive(session, "list.csv", export_bytes())
    session.tab.next_page = None
    app.run().text_input("close").set_value("17:00").run()
    assert "Every room is open from 08:00 to 17:00" in words(app)
    click(app, "Every Tuesday")
    app.session_state["rules"] = "Other days"
    assert app.run().data_editor[0].value.iloc[0].tolist()[:5] == [
        "Tue",
        "Room's hours",
        "Every room",
        "08:00",
        "17:00",
    ]
    click(app, "Undo")
    assert not session.visitor.workspace.hospital().calendar and session.work.day.rooms[0].close == 1020


def test_the_calendar_loads_a_files_other_dates_and_deletes_a_day(open_page):
    app, session = open_page("days")
    later = [
        export_bytes(f"2127-01-0{day}", A=ROWS["A"].replace("120", text)) for day, text in ((8, "540"), (9, "soon"))
    ]
    receive(session, "week.csv", export_bytes() + b"".join(rows.split(b"\n", 1)[1] for rows in later))
    session.tab.next_page = None
    session.do(set_rules, "Change the turnover", turnover=5)
    press(app.run(), "Load the other 2 days")
    assert "5 cases, 1 h overtime as booked" in words(app) and "need your answers" in words(app)
    assert app.dataframe[0].value["What"][0] == "Change the turnover (turnover: 5 min)."
    click(app, "Delete for good")
    assert session.visitor.workspace.dates() == [session.date] == ["2127-01-08"]


def on_tab(app):
    app.session_state["days tab"] = "What is kept"  # AppTest forgets the open tab at each run
    return app.run()


def test_the_button_says_how_many_days_would_lose_their_details(open_page):
    app, session = open_page("days")
    receive(session, "old.csv", export_bytes("2020-01-07"))
    session.tab.next_page = None
    click(app.run(), keeping.KEEP)
    labelled(on_tab(app).number_input, "Days for which patient details are kept").set_value(30)
    labelled(on_tab(app).button, "Set this, and remove the details of 1 day now").click()
    on_tab(app)
    assert b"Alpha" not in own_workspace_path().read_bytes() and session.work.cases[0].procedure is None
