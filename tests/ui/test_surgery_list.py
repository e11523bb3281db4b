import io
from dataclasses import replace
from pathlib import Path

import pytest
import xlsxwriter

from orsched import InputError, Room, Surgeon
from orsched.application.commands import set_room_count, set_usual_time
from orsched.generated.days import paper_day
from orsched.generated.samples import SAMPLES, load_sample
from orsched.intake.documents import save_setup
from orsched.intake.editing import editable_rows, edited_cases
from orsched.model.setup import Setup
from orsched.planning import edits
from orsched.planning.work_file import save_work
from orsched.ui import solving
from orsched.ui.shell import opening_work
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.account import account_line
from orsched.ui.surgery_list.quick import change_date
from orsched.ui.surgery_list.state import file_days, lists_of
from tests.feed.mllp import siu
from tests.ui.sessions import awaits_only_confirmation, commit, keep_all, receive, session_on

LISTS = Path(__file__).parents[1] / "intake" / "lists"
MONDAY = b"Date,Case,Surgeon,Room,Minutes,Rooms at once\n2127-01-06,A,S1,T1,60,2\n2127-01-06,B,S2,T2,90,\n"
TUESDAY = b"Date,Case,Surgeon,Room,Minutes\n2127-01-07,C,S1,T2,30\n2127-01-07,D,s2,T3,45\n"


@pytest.fixture
def session():
    return session_on()


@pytest.fixture
def page(open_page, monkeypatch):
    monkeypatch.setattr(solving, "start_if_unplanned", lambda session: None)
    return open_page("surgery_list")


def drop(app, content, name="list.csv", confirm=True):
    next(box for box in app.file_uploader if box.label == "Your surgery list").set_value(
        (name, content, "text/csv")
    ).run()
    assert not app.exception
    if confirm and awaits_only_confirmation(app.session_state.session):
        press(app, "Load")


def press(app, label):
    next(button for button in app.button if button.label.replace("\\", "").startswith(label)).click().run()
    assert not app.exception


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def change(session, setup=None, **fields):
    commit(session, session.work.deciding(setup=replace(setup or session.work.setup, **fields)), "Change")


def rules(session):
    return replace(session.work.setup, layouts=Setup().layouts)


def rooms(session):
    return [room.name for room in session.work.day.rooms]


def test_a_layout_is_confirmed_once_beside_its_rows_and_again_when_the_headers_change(page):
    app, session = page
    drop(app, hours := MONDAY.replace(b"Minutes", b"Hours").replace(b"60", b"1").replace(b"90", b"1.5"), confirm=False)
    shown = app.table[0].value.set_index("Read as").loc["**Duration**"]
    assert session.on_sample and list(shown) == ["Hours", ":gray[1] → 1 h", r":gray[1\.5] → 1 h 30 min"]
    press(app, "Load 2 cases")
    loading.receive(session, "next.csv", hours.replace(b"01-06", b"01-13"))
    assert session.date == "2127-01-13"
    loading.receive(session, "other.csv", TUESDAY)
    assert session.date == "2127-01-13" and lists_of(session).pending.has_new_layout


def test_each_layout_keeps_its_own_answers(session):
    for date, header, unit in (("06", b"Length", "hours"), ("07", b"Dauer", "minutes")):
        loading.receive(session, "list.csv", b"Date,Case,%b\n2127-01-%b,A,5\n" % (header, date.encode()))
        loading.load(session, lists_of(session).pending.choosing(duration_unit=unit))
    loading.receive(session, "list.csv", b"Date,Case,Length\n2127-01-08,A,5\n")
    assert (session.date, session.work.cases[0].duration) == ("2127-01-08", 300)


def test_an_upload_of_messages_takes_no_other_case_off(session):
    receive(session, "first.hl7", siu("A") + siu("B", start="09:00"))
    receive(session, "later.hl7", siu("C", start="10:00") + siu("A", "S15") + siu("D", minutes=None))
    assert [case.id for case in session.work.cases] == ["B", "C"] and "Refused 1 message" in session.errors[0]


def test_an_odd_reading_and_an_unknown_zone_are_asked_about(page):
    app, session = page
    drop(app, b"Case,Start,Minutes\n" + b"".join(b"%d,2127-01-06T0%d:00Z,60\n" % (at, at) for at in range(4)))
    assert "time zone is not known" in said(app.warning)
    app.selectbox("time zone").set_value("Asia/Singapore").run()
    press(app, "Load 4 cases")
    assert session.work.cases[0].booked_start == 480 and session.visitor.workspace.hospital().time_zone
    receive(session, "odd.csv", b"Date,Case,Minutes\n" + b"".join(b"2127-01-07,%d,900\n" % at for at in range(4)))
    assert "the usual case takes 15 h" in said(app.switch_page("pages/surgery_list.py").run().warning)
    press(app, "It is right")
    press(app, "Load 4 cases")
    assert session.date == "2127-01-07"


def test_a_clean_file_leads_to_the_plan(page):
    app, session = page
    drop(app, MONDAY, "monday.csv")
    assert (session.work.title, list(session.work.day.case_by_id), session.work.result) == (
        "monday.csv",
        ["A", "B"],
        None,
    )
    assert "No plan yet" in said(app.subheader)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"Case,Surgeon\nA,B\n", "No duration column"),
        (b"Case,Minutes\n", "no cases"),
    ],
)
def test_a_bad_file_names_the_cause_and_leaves_the_list(page, content, cause):
    app, session = page
    drop(app, content)
    assert cause in said(app.error)
    assert session.work == opening_work()


def test_questions_are_asked_once_and_kept_in_the_set_up(page):
    app, session = page
    content = b"Case,Date,Duration,Priority\nA,01/02/27,1.5,Urgent\nB,01/02/27,2,Routine\n"
    drop(app, content)
    assert app.button(key="load list").disabled
    press(app, "Hours: 1.5 is 1 h 30 min")
    press(app, "Month first")
    assert app.number_input(key="priority Urgent").value == 3
    app.number_input(key="priority Urgent").set_value(7).run()
    assert session.work == opening_work()
    press(app, "Load 2 cases")
    assert [(case.duration, case.weight) for case in session.work.cases] == [(90, 7), (120, 1)]
    assert session.work.setup.priority_weights == {"Urgent": 7, "Routine": 1}
    receive(session, "next.csv", content.replace(b"01/02", b"01/03"))
    assert (session.work.date, session.work.cases[0].weight) == ("2027-01-03", 7)


def test_columns_can_be_chosen_and_serve_the_next_list(page):
    app, session = page
    drop(app, (LISTS / "no_header.csv").read_bytes())
    app.selectbox(key="column duration").set_value("6").run()
    app.selectbox(key="column id").set_value("2").run()
    press(app, "Load 3 cases")
    assert session.work.setup.columns == {"duration": "6", "id": "2"}
    receive(session, "next.csv", b"2027-01-13,8001,GS,A,C2,75\n2027-01-13,8002,GS,A,C2,20\n")
    loading.start_afresh(session, lists_of(session).arrival)
    assert [(case.id, case.duration) for case in session.work.cases] == [("8001", 75), ("8002", 20)]
    receive(session, "other.csv", MONDAY)
    assert list(session.work.day.case_by_id) == ["A", "B"]


def test_the_sheet_is_asked_for_where_several_hold_lists(page):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for name, minutes in (("Monday", 30), ("Tuesday", 45)):
            book.add_worksheet(name).write_column(0, 0, ["Minutes", minutes])
    app, session = page
    drop(app, file.getvalue(), "week.xlsx")
    app.selectbox(key="list sheet").set_value("Tuesday").run()
    press(app, "Load 1 case")
    assert session.work.cases[0].duration == 45


def test_all_bad_rows_are_shown_together(page):
    app, _ = page
    drop(app, (LISTS / "two_bad_rows.csv").read_bytes())
    shown = app.data_editor[0].value[["Row", "Case", "Column", "Value"]]
    assert shown.to_numpy().tolist() == [[3, "B", "duration", "soon"], [5, "D", "duration", "-30"]]
    press(app, "Cancel")
    assert "Duration (min)" in app.data_editor[0].value


def test_a_bad_day_waits_for_review_while_the_others_load(page):
    app, session = page
    receive(session, "days.csv", (LISTS / "outlier_on_another_day.csv").read_bytes())
    change_date(session, "2027-01-12")
    app.run().selectbox(key="loaded date").set_value("2027-01-13").run()
    assert (session.work.date, lists_of(session).pending.date) == ("2027-01-12", "2027-01-13")
    days = file_days(session)
    assert len(days["2027-01-12"].cases) == 2
    assert "3100" in str(days["2027-01-13"])


WEEK = b"Date,Case,Room,Minutes\n2027-02-16,A,T1,60\n2027-02-16,B,T1,30\n2027-02-17,C,T1,45\n"


def test_each_date_keeps_its_work(session):
    def pick(date):
        change_date(session, date)
        return session.work

    receive(session, "week.csv", WEEK)
    pick("2027-02-16")
    change(session, turnover=15)
    first = session.do(edits.take_off, "B").work
    assert pick("2027-02-17").setup.turnover == 0
    change(session, turnover=25)
    second = session.work
    assert pick("2027-02-16") is first
    assert "1 case planned, 2 left out (1 not on this date, 1 taken off)" in account_line(session)
    assert pick("2027-02-17") is second
    receive(session, "week.csv", WEEK)
    assert pick("2027-02-16") is first and "has nothing new" in session.news[-1]


def test_capacities_are_asked_once_for_each_new_name(page):
    app, session = page
    content = b"Case,Minutes,Equipment,Recovery (min)\nA,60,C-arm; Tray,30\nB,30,Laser,\n"
    drop(app, content)
    assert app.number_input(key="capacity Laser").value == 1
    app.number_input(key="capacity C-arm").set_value(2).run()
    app.number_input(key="capacity Tray").set_value(None).run()
    app.number_input(key="list recovery beds").set_value(3).run()
    press(app, "Load 2 cases")
    day = session.work.day
    assert ({each.name: each.capacity for each in day.resources}, day.recovery_beds) == ({"C-arm": 2, "Laser": 1}, 3)
    receive(session, "next.csv", content.lower())
    loading.start_afresh(session, lists_of(session).arrival)
    assert (session.work.title, session.work.day.cases[0].needs) == ("next.csv", ("C-arm",))
    receive(session, "third.csv", content.replace(b"Laser", b"Robot"))
    assert lists_of(session).pending.unsized_needs == ["Robot"]


def test_leaving_out_cancelled_cases_is_suggested_and_remembered(page):
    app, session = page
    content = b"Case,Minutes,Status\nA,60,\nB,30,Cancelled\n"
    drop(app, content, confirm=False)
    app.checkbox(key="leave out cancelled").uncheck().run()
    assert app.button(key="load list").label == "Load 2 cases"
    app.checkbox(key="leave out cancelled").check().run()
    press(app, "Load 1 case")
    receive(session, "next.csv", content.replace(b"60", b"75"))
    loading.merge(session, lists_of(session).arrival)
    assert session.work.title == "next.csv" and "1 case planned, 1 left out (1 cancelled)" in account_line(session)


def test_a_doubtful_date_column_a_clock_and_a_site_are_chosen(page):
    app, session = page
    rows = "A,2027-01-29,2027-02-16,North,1,1:00,60\nB,2027-03-01,2027-02-16,South,1,2:00,60\n"
    drop(app, f"Case,Planned date,Date,Site,Room,Start,Minutes\n{rows}".encode())
    press(app, "Afternoon: 13:00")
    press(app, "Date")
    app.selectbox(key="list site").set_value("South").run()
    press(app, "Load 1 case")
    assert (session.work.date, session.work.cases[0].booked_start, rooms(session)) == ("2027-02-16", 840, ["1"])


def test_nothing_of_a_sample_reaches_her_own_days(session):
    loading.load_sample_named(session, "large_centre")
    session.do(set_room_count, 3)
    session.do(set_usual_time, "close", "17:00")
    assert not session.visitor.workspace.dates() and not session.visitor.workspace.log()
    receive(session, "tuesday.csv", TUESDAY)
    assert rules(session) == Setup((Room("T2", 480, 960), Room("T3", 480, 960)), objective="overtime")


def test_a_set_up_that_she_kept_survives_the_next_list_and_a_sample(session):
    receive(session, "monday.csv", MONDAY)
    own = (Room("T1", 480, 780, ("ENT",)), Room("T2", 480, 960))
    change(session, rooms=own, turnover=20, surgeons=(*session.work.setup.surgeons, Surgeon("S2", arrival=600)))
    keep_all(session)
    loading.load_sample_named(session, "day_surgery")
    assert session.work.day == load_sample("day_surgery")
    change(session, turnover=5)
    receive(session, "tuesday.csv", TUESDAY)
    surgeons = Surgeon("S1", 2), Surgeon("S2", arrival=600)
    assert rules(session) == Setup(own, surgeons, turnover=20, objective="overtime")
    assert session.visitor.workspace.hospital().objective == "weighted"
    assert session.work.cases[1].surgeon == "S2"


def test_an_opened_set_up_is_kept_whole_even_where_it_matches_the_sample(session):
    setup = replace(session.work.setup, rooms=session.work.setup.rooms[:4])
    receive(session, "set-up.json", save_setup(setup))
    receive(session, "tuesday.csv", TUESDAY)
    assert rules(session) == replace(setup, objective="overtime")  # as the list has no weights


def test_saved_work_can_be_dropped_in_too(session):
    receive(session, "monday.csv", MONDAY)
    receive(session, "saved.json", save_work(opening_work()))
    assert session.work.plan == opening_work().plan


def test_a_list_with_no_rooms_gets_as_many_as_it_fills(session):
    receive(session, "list.csv", b"Minutes\n" + b"240\n" * 6)
    assert len(rooms(session)) == 3
    assert "names no rooms" in session.news[-1]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_loads_and_shows(page, name):
    app, session = page
    loading.load_sample_named(session, name)
    session.tab.next_page = None
    assert session.work.day == load_sample(name)
    assert len(app.run().data_editor[0].value) == len(session.work.cases)
    assert len(file_days(session)) == (5 if name == "one_week" else 0)


def test_edited_rows_are_read_like_a_files_and_the_rest_are_untouched():
    work = opening_work()
    rows = editable_rows(work.day, work.cases)
    rows[0] |= {"Duration (min)": "1h15", "Surgeon": work.cases[-1].surgeon.upper(), "Pinned room": "2"}
    cases = edited_cases(work.setup, work.cases, [*rows[:-1], {}, {"Duration (min)": "30"}])
    assert (cases[0].duration, cases[0].surgeon, cases[0].pinned_room) == (75, work.cases[-1].surgeon, "OR 2")
    assert cases[1:-1] == work.cases[1:-1]
    assert cases[-1].duration == 30 and cases[-1].id not in {case.id for case in cases[:-1]}
    with pytest.raises(InputError, match=r"(?s)Row 1.*'soon'.*Row 2.*'9ish'"):
        edited_cases(work.setup, work.cases, [rows[0] | {"Duration (min)": "soon"}, rows[1] | {"Start": "9ish"}])


def test_a_paper_day_is_edited_in_plain_units():
    day = paper_day(3, 2)
    rows = editable_rows(day, day.cases)
    rows[0] |= {"Duration (units)": "2", "Earliest start (units)": "5"}
    assert edited_cases(Setup.of(day), day.cases, rows)[0] == replace(day.cases[0], duration=2, earliest=5)
