"""The weeks ahead in a workspace. Two rooms from 08:00 to 12:00, on Monday and Tuesday, with 10 minutes of turnover."""

import datetime
import io
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from orsched import Case, InputError
from orsched.export.weeks import weeks_workbook
from orsched.generated.waiting import waiting_sample
from orsched.intake.choices import Choices, UnsettledError
from orsched.intake.grids.files import open_file
from orsched.intake.waiting import read_waiting
from orsched.model.calendar_rules import CalendarRule
from orsched.model.check import violations
from orsched.model.horizon import WaitingCase
from orsched.model.setup import Setup, alike_rooms
from orsched.planning import edits
from orsched.planning.weeks import commands
from orsched.planning.weeks.advice import DraftAdvice
from orsched.planning.weeks.commands import WeeksEdit
from orsched.planning.weeks.state import WaitingList
from orsched.planning.weeks.urgency import days_by_scheme, waiting_costs
from orsched.planning.work import Work
from orsched.workspace import Actor, Workspace, weeks_rows
from orsched.workspace.weeks import WeeksStore
from tests.planning.works import planned

ME, MONDAY, TUESDAY = Actor("test"), "2127-01-06", "2127-01-07"
SETUP = Setup(alike_rooms(2, 480, 720), turnover=10, objective="overtime")
LIST = b"""Case,Patient,Surgeon,Minutes,Date listed,Priority,Not before,Ward,Nights,TCI date
U,Patient Upsilon,S1,200,2126-12-31,P1,,,,
L,Patient Lambda,S1,230,2125-06-01,P4,,4B,2,
A,Patient Alpha,S2,110,2126-12-01,P4,,4B,1,
B,Patient Beta,S2,110,2126-12-02,P4,2127-01-07,,,
T,Patient Tau,S3,230,2126-12-20,P4,,,,2127-01-07
C,Patient Gamma,S3,200,2126-12-25,P4,,,,
F,Patient Phi,S3,60,2126-12-25,P4,2127-06-01,,,
"""


def read(content, **choices):
    return read_waiting(open_file(content), Choices(**choices), SETUP)


def store_with(content=LIST, setup=SETUP, **terms):
    store = WeeksStore(Workspace())
    store.workspace.change_hospital(ME, "Set up", lambda _: setup)
    store.load(ME, WaitingList(read(content).cases if content else ()))
    return set_terms(store, **{"first": MONDAY, "weeks": 1, "weekdays": ("Monday", "Tuesday"), "fill": 100} | terms)


def set_terms(store, **terms):
    store.change(ME, "", lambda _, weeks: WeeksEdit(replace(weeks, terms=replace(weeks.terms, **terms)), ""))
    return store


def fill(store, evening_out=False):
    store.change(ME, "", lambda draft, weeks: commands.allocated(draft, weeks, evening_out, iterations=2))
    return {key: place and place.date for key, place in store.draft().places.items()}


def move(store, *target):
    return store.change(ME, "", lambda draft, weeks: commands.move(draft, weeks, *target))[1].done


def test_a_waiting_list_is_read_with_its_dates_and_names_each_bad_cell():
    cases = {case.id: case for case in read(LIST).cases}
    assert (cases["L"].listed, cases["L"].priority, cases["L"].ward, cases["L"].nights) == ("2125-06-01", "P4", "4B", 2)
    assert (cases["B"].ready, cases["T"].booked_date, cases["U"].duration, cases["U"].weight) == (
        TUESDAY,
        TUESDAY,
        200,
        1,
    )
    (problem,) = read(LIST.replace(b"2126-12-01", b"soon")).problems
    assert str(problem) == "Row 4, case A, column Date listed: 'soon' is not a date."
    other = b"Procedure;Duration (h);Decision to admit;Breach date;Clinical category;Expected LOS\n"
    other += b"Hip;1,5;01/02/2126;03/04/2127;Cat 2;3\n"
    with pytest.raises(UnsettledError, match="day or the month"):
        read(other)
    (case,) = read(other, date_order="day-first").cases
    assert (case.id, case.duration, case.listed, case.due, case.nights) == ("W1", 90, "2126-02-01", "2127-04-03", 3)
    assert days_by_scheme([case.priority, "P1b"], "Australia") == {"Cat 2": 90}
    assert len(read(b"Case,Minutes\n" + b"".join(b"X%d,60\n" % at for at in range(2001))).cases) == 2001


def test_waiting_costs_as_much_for_each_minute_and_rises_with_the_wait():
    def left(duration, listed):
        return waiting_costs(WaitingCase("A", duration, listed=listed), 0, MONDAY, TUESDAY)["left_cost"] / duration

    assert left(400, "2126-12-01") == pytest.approx(left(100, "2126-12-01"), rel=0.01)
    assert left(400, "2126-01-01") > 1.5 * left(40, "2126-12-01")


def test_urgent_and_long_waiting_cases_come_first_and_the_rest_say_why_they_wait():
    store = store_with()
    dates = fill(store)
    assert {dates["U"], dates["L"]} == {MONDAY, TUESDAY} and dates["T"] == TUESDAY and dates["F"] is None
    advice, draft = DraftAdvice(store.draft(), ()), store.draft()
    assert advice.why_waiting("F") == "It is not ready before Sun 2127-06-01."
    assert all("short" in advice.why_waiting(case.id) for case in draft.waiting if case.id != "F")
    assert (draft.figures.treated, draft.figures.unused_sessions, draft.figures.overtime) == (4, 0, 0)
    best = advice.one_more_session()[0]
    assert (best.whom, best.date, best.cases) == ("S2", TUESDAY, ("A", "B"))
    assert fill(set_terms(store, fill=60))["L"] and all(len(own) == 1 for own in store.draft().lists)


def test_sessions_follow_blocks_holidays_and_leave():
    rules = [
        CalendarRule("block", "OR 1", 480, 600, ("S2",), on=("Monday",)),
        CalendarRule("block", "OR 2", 660, on=(MONDAY,)),
        CalendarRule("absence", "S1", 0, on=(MONDAY,)),
    ]
    store = store_with(LIST.replace(b",2127-01-07\nC", b",\nC"), SETUP.with_calendar(rules), holidays=(TUESDAY,))
    hours = [(one.room, one.open, one.close, one.kept_for) for one in store.draft().outlook.sessions]
    assert hours == [("OR 1", 480, 600, ("S2",)), ("OR 1", 600, 720, ()), ("OR 2", 480, 660, ())]
    assert [key for key, date in fill(store).items() if date] == ["A"]
    assert "S1 does not operate" in DraftAdvice(store.draft(), ()).why_waiting("U")


def test_a_drag_keeps_the_rules_and_a_told_date_holds_until_it_is_freed():
    store = store_with(beds={"4B": 1})
    assert move(store, "L", MONDAY, "OR 1").endswith("at 08:00: the session is 96% full, 219 days past its due date.")
    assert move(store, "U", MONDAY, "OR 1").count("3 h 20 min more overtime") == 1
    for target, cause in (
        (("A", TUESDAY, "OR 2"), "4B has no free bed on the night of 2127-01-07"),
        (("B", MONDAY, "OR 2"), "not ready before"),
        (("T", MONDAY, "OR 2"), "has been told Tue 2127-01-07"),
        (("C", "2127-01-08", "OR 2"), "it is closed"),
    ):
        with pytest.raises(InputError, match=cause):
            move(store, *target)
    store.change(ME, "", lambda _, weeks: commands.set_freed(weeks, "T", True))
    move(store, "T", MONDAY, "OR 2")
    move(store, "C")
    dates = fill(store)
    assert [dates[key] for key in "LUTAC"] == [MONDAY, MONDAY, MONDAY, None, None]
    assert store.draft().offers["T"] == TUESDAY


def test_accepting_makes_the_days_and_a_case_taken_off_one_waits_again():
    store = store_with()
    dates, workspace = fill(store), store.workspace
    seen = store.draft()
    with pytest.raises(InputError, match="is a viewer"):
        store.accept(Actor("onlooker", may_change=False), seen)
    assert not workspace.dates() and store.accept(ME, seen) == "Gave 3 cases a date, on 2 days."
    assert store.draft().places == seen.places and not store.draft().placed and fill(store) == dates
    for date in (MONDAY, TUESDAY):
        work = workspace.require(date)
        assert work.plan_fits and set(work.plan.starts) == {key for key in dates if dates[key] == date}
    book = openpyxl.load_workbook(io.BytesIO(weeks_workbook(store.draft(), store.weeks().offers, str)))
    assert book.sheetnames[:3] == ["Offers", "Still waiting", "S1"] and book["Offers"].max_row == 4
    assert "Patient Upsilon" in {cell for row in book["S1"].values for cell in row}

    at = seen.allocation.session_of["T"]
    workspace.apply(TUESDAY, ME, "take_off", lambda work: edits.take_off(work, "T"))
    draft = store.draft()
    assert draft.outlook.entries["T"].left == seen.places["T"][:2] and draft.places["T"] is None
    assert "T" in [case.id for case in DraftAdvice(draft, ()).fillers(at)]
    move(store, "T", *seen.places["T"][:2])
    store.accept(ME, store.draft())
    assert not workspace.require(TUESDAY).taken_off


def test_booked_days_hold_when_sessions_are_filled_and_few_cases_move_when_they_are_evened_out():
    store = store_with(b"Case,Minutes\nN,50\n")
    for date, lengths, lists in ((MONDAY, (220, 120, 220), ("12", "3")), (TUESDAY, (60, 220), ("1", "2"))):
        cases = [Case(str(at), own, surgeon=None if own == 220 else "S") for at, own in enumerate(lengths, 1)]
        work = planned(SETUP.day(cases, date), dict(zip(("OR 1", "OR 2"), lists, strict=True)))
        store.workspace.add(date, work, ME)
    before = store.draft()
    assert before.figures.overtime == 110 and fill(store)["N"] == TUESDAY
    assert all(store.draft().places[key] == place for key, place in before.places.items() if place)
    store.change(ME, "", lambda _, weeks: commands.discard(weeks))
    fill(store, evening_out=True)
    assert store.draft().offers == {f"2 of {MONDAY}": MONDAY} and store.draft().figures.overtime == 0
    store.accept(ME, store.draft())
    assert [case.id for case in store.workspace.require(MONDAY).taken_off] == ["2"]
    assert [case.id for case in store.draft().waiting] == ["N"]


def test_treated_cases_leave_the_list_with_their_patient_details():
    store, past = store_with(), (datetime.date.today() - datetime.timedelta(9)).isoformat()
    store.workspace.add(past, Work.new([Case("U", 200)], SETUP, past), ME)
    assert "U" not in store.draft().places
    store.workspace.set_keep_days(5, ME)
    assert "U" not in store.draft().places and "Upsilon" not in repr(store.waiting())


def test_the_sample_is_filled_into_sound_days():
    sample = waiting_sample(MONDAY, rooms=4, weeks=2)
    store = store_with(
        sample.content, sample.setup, weeks=2, weekdays=("Monday", "Tuesday", "Friday"), beds=sample.beds
    )
    fill(store)
    draft = store.draft()
    assert draft.figures.treated > 40 and not draft.unsound_dates
    assert not any(violations(work.day, work.plan) for work in draft.days.values())
    assert all(used <= sample.beds[ward] for (ward, _), used in draft.beds.items())


def test_a_case_longer_than_the_fill_line_gets_a_session_to_itself():
    store = store_with(b"Case,Minutes\nA,300\nB,60\nC,400\n", fill=80)
    assert [key for key, date in fill(store).items() if date] == ["A", "B"]
    assert ["A"] in store.draft().lists and store.draft().figures.overtime == 60


def test_a_kept_waiting_list_and_draft_of_format_1_open_whole():
    rows = json.loads(Path(__file__).with_name("weeks_format_1.json").read_text("utf-8"))
    waiting, weeks = (weeks_rows.parsed(name, json.dumps(rows[name])) for name in ("waiting list", "weeks"))
    assert waiting.cases == read(LIST).cases
    assert weeks.placed["L"] == (MONDAY, "OR 1", 480) and weeks.by_hand == {"L"} and weeks.accepted == {"U": TUESDAY}
    assert (weeks.terms.beds, weeks.terms.freed, weeks.terms.days_allowed["P1"]) == ({"4B": 1}, ("T",), 7)
