"""What holds for one date, for some weekdays or always. DATE is a Tuesday."""

from dataclasses import replace

import pytest

from orsched import Absence, Block, InputError, Resource, Room, Surgeon
from orsched.application.commands import set_room_count, set_rules, set_usual_time
from orsched.application.hospital import day_rules
from orsched.application.loading import CaseFile
from orsched.intake.documents import open_setup, save_setup
from orsched.model.calendar_rules import CalendarRule
from orsched.model.setup import Setup
from orsched.planning.live import events
from orsched.workspace import Actor
from tests.application.exports import DATE, export_bytes, planned_as_booked
from tests.ui.sessions import keep_all, receive, session_on

WEDNESDAY, NEXT_TUESDAY, PAST = "2127-01-08", "2127-01-14", "2020-01-07"
BLOCK = Block(900, 960)


def load(session, date, **changes):
    receive(session, f"{date}.csv", export_bytes(date, **changes))
    return session.work


def type_rules(session):
    first, second = session.work.setup.rooms
    rooms = replace(first, blocks=(BLOCK,)), replace(second, close=780)
    session.do(set_rules, "Type", rooms=rooms, surgeons=(Surgeon("S1", away=[Absence(840)]),))


def has_them(work):
    rooms = work.day.rooms
    found = {rooms[0].blocks == (BLOCK,), rooms[1].close == 780, work.day.surgeon("S1").away == (Absence(840),)}
    assert len(found) == 1
    return found.pop()


@pytest.mark.parametrize(
    ("on", "wednesday", "next_tuesday"), [(None, False, False), (("Tuesday",), False, True), ((), True, True)]
)
@pytest.mark.parametrize("loaded_first", [False, True])
def test_what_is_typed_on_a_day_is_for_that_day_unless_she_says_otherwise(on, wednesday, next_tuesday, loaded_first):
    session = session_on()
    for date in (PAST, *(WEDNESDAY, NEXT_TUESDAY) * loaded_first, DATE):
        load(session, date)
    type_rules(session)
    if on is not None:
        keep_all(session, on)
        assert not day_rules(session.visitor.workspace.hospital(), session.work)
    assert [has_them(load(session, date)) for date in (PAST, DATE, WEDNESDAY, NEXT_TUESDAY)] == [
        False,
        True,
        wednesday,
        next_tuesday,
    ]


def test_a_change_to_the_set_up_leaves_a_day_under_way_and_what_was_typed_and_can_be_undone():
    session, workspace = (session := session_on()), session.visitor.workspace
    workspace.add(DATE, running := events.start_day(planned_as_booked(), 480).work, Actor("test"))
    workspace.add(NEXT_TUESDAY, planned_as_booked(date=NEXT_TUESDAY), Actor("test"))
    load(session, WEDNESDAY)
    session.do(set_rules, "Type", turnover=10)
    session.change_hospital("Set up", lambda setup: replace(setup, turnover=20, objective="overtime"))
    assert workspace.get(DATE) == running and (session.work.day.turnover, session.work.day.objective) == (
        10,
        "overtime",
    )
    assert workspace.get(NEXT_TUESDAY).day.turnover == 20 and workspace.get(NEXT_TUESDAY).out_of_date
    session.undo()
    assert workspace.hospital().turnover == 0 and workspace.get(NEXT_TUESDAY).plan_fits


def test_a_plan_that_keeps_a_new_rule_is_not_put_out_of_date():
    session = session_on()
    session.visitor.workspace.add(DATE, work := planned_as_booked(), Actor("test"))
    session.change_hospital("Block", lambda setup: setup.with_calendar([CalendarRule("block", "OR 1", 900, 960)]))
    after = session.visitor.workspace.get(DATE)
    assert after.day.rooms[0].blocks == (BLOCK,) and after.plan == work.plan and not after.out_of_date


def test_a_rule_that_always_holds_is_lifted_for_one_weekday():
    session = session_on()
    load(session, DATE)
    type_rules(session)
    keep_all(session)
    session.do(set_rules, "Lift", surgeons=())
    keep_all(session, ("Tuesday",))
    away = [load(session, date).day.surgeon("S1").away for date in (WEDNESDAY, NEXT_TUESDAY)]
    assert away == [(Absence(840),), ()]


def test_hours_of_every_room_reach_rooms_that_later_lists_bring_and_more_rooms_can_be_kept():
    session = session_on()
    load(session, DATE)
    session.do(set_usual_time, "close", "17:00")
    keep_all(session)
    assert [room.close for room in load(session, WEDNESDAY, F="F,Z,Toe,S4,45,OR 7,08:00").day.rooms] == [1020] * 3
    session.do(set_room_count, 4)
    keep_all(session)
    assert [room.close for room in load(session, NEXT_TUESDAY).day.rooms] == [1020] * 4


def test_a_date_goes_before_a_weekday_and_that_before_always_in_a_saved_set_up():
    rules = [
        CalendarRule("hours", "or1", 480, 700, on=(DATE,)),
        CalendarRule("hours", "OR 1", 480, 800, on=("Tuesday",)),
        CalendarRule("hours", None, 480, 900),
        CalendarRule("closed", "OR 2", on=("Wednesday",)),
        CalendarRule("absence", "C-arm", 600, units=1),
        CalendarRule("arrival", "s1", 540),
    ]
    setup = open_setup(save_setup(Setup(resources=(Resource("C-arm", 2),)).with_calendar(rules)))
    days = [CaseFile.open(export_bytes(date), setup=setup).load().work.day for date in (DATE, NEXT_TUESDAY, WEDNESDAY)]
    assert [[room.close for room in day.rooms] for day in days] == [[700, 900], [800, 900], [900]]
    assert days[0].resources[0].away == (Absence(600, None, 1),) and days[0].release(days[0].cases[0]) == 540
    with pytest.raises(InputError, match="closes every room on Wed"):
        replace(setup, rooms=(Room("OR 2", 480, 960),)).on(WEDNESDAY)
